package simd

import "math"

// tanhLimit is where the hyperbolic tangent has become 1.
const tanhLimit = 20

// TanhOf returns tanh x, within a few units in the last place. With m = e^(2|x|) - 1 its magnitude is m / (m + 2).
func TanhOf(x float64) float64 {
	twice := 2 * math.Abs(x)
	if twice > 2*tanhLimit {
		twice = 2 * tanhLimit
	}
	rounded := float64(twice*math.Log2E) + rounder
	k := rounded - rounder
	r := twice - float64(k*ln2High) - float64(k*ln2Low)
	z := r * r
	w := z * z
	p := firstEight((*[8]float64)(expTerms[:8]), r) + float64(w*w*(expTerms[8]+float64(expTerms[9]*r)))
	power := math.Float64frombits(math.Float64bits(1) + math.Float64bits(rounded)<<52)
	m := float64(power*(r+float64(z*p))) + (power - 1)
	return math.Copysign(m/(m+2), x)
}

// Tanh sets dst[i] = TanhOf(x[i]).
func Tanh(dst, x []float64) { apply(dst, x, tanhAVX2, TanhOf) }

// Abs sets dst[i] = |x[i]|.
func Abs(dst, x []float64) {
	i := fours(len(dst))
	if x = x[:len(dst)]; i > 0 {
		i = absAVX2(&dst[0], &x[0], i)
	}
	for ; i < len(dst); i++ {
		dst[i] = math.Abs(x[i])
	}
}

// Sqrt sets dst[i] to the square root of x[i].
func Sqrt(dst, x []float64) {
	i := fours(len(dst))
	if x = x[:len(dst)]; i > 0 {
		i = sqrtAVX2(&dst[0], &x[0], i)
	}
	for ; i < len(dst); i++ {
		dst[i] = math.Sqrt(x[i])
	}
}

// Power sets dst[i] = |x[i]|^y, as e^(y ln |x[i]|), so that the error grows with that exponent. dst is not x.
func Power(dst, x []float64, y float64) {
	x = x[:len(dst)]
	switch y {
	case 0:
		Fill(dst, 1)
	case 1:
		Abs(dst, x)
	case 2:
		Mul(dst, x, x)
	default:
		Abs(dst, x)
		LogAbove(dst, dst, 0x1p-1022)
		MulConst(dst, dst, y)
		Exp(dst, dst)
		for i, v := range x {
			if exponent := math.Float64bits(v) << 1 >> 53; exponent-1 >= 0x7fe { // not a normal number
				dst[i] = math.Pow(math.Abs(v), y)
			}
		}
	}
}
