package simd

import "math"

// The elementary functions reduce their argument to a short interval and evaluate a polynomial
// there, pairwise (Estrin's scheme), which keeps the latency low. The error is within two units
// in the last place. Unlike package math they give the same bits on every machine, up to the
// limits past which they hand over to it.
const (
	sineLimit = 1 << 26 // multiples of piHigh and piMiddle are exact up to here
	expLimit  = 700     // the result is a normal number up to here

	// Adding rounder leaves the nearest integer in the low bits of the sum.
	rounder = 0x1.8p52

	piHigh, piMiddle, piLow = 0x1.921fb5p+1, 0x1.110b46p-25, 0x1.1a62633145c07p-53
	ln2High, ln2Low         = 0x1.62e42feep-1, 0x1.a39ef35793c76p-33
)

// The AVX2 kernels read these too. The terms interpolate at Chebyshev nodes.
var (
	// sin r = r + r^3 (c0 + c1 r^2 + ...) for |r| <= pi/2
	sineTerms = [8]float64{-0.16666666666666666, 0.008333333333333316, -0.00019841269841254971, 2.7557319219162273e-06,
		-2.5052107616873647e-08, 1.6058977304519656e-10, -7.643970043159376e-13, 2.731441604451164e-15}
	// exp r = 1 + r + r^2 (c0 + c1 r + ...) for |r| <= ln(2)/2
	expTerms = [10]float64{0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063,
		0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, 2.7557268464831627e-06,
		2.7620085455018414e-07, 2.510038319586702e-08}
)

// SinOf returns sin x.
func SinOf(x float64) float64 {
	if !(x < sineLimit && x > -sineLimit) {
		return math.Sin(x)
	}
	rounded := float64(x*(1/math.Pi)) + rounder
	return reducedSine(x, rounded-rounder, signs[math.Float64bits(rounded)&1])
}

// CosOf returns cos x.
func CosOf(x float64) float64 {
	if !(math.Abs(x) < sineLimit) {
		return math.Cos(x)
	}
	rounded := float64(x*(1/math.Pi)) + 0.5 + rounder
	return reducedSine(x, rounded-rounder-0.5, signs[math.Float64bits(rounded)&1])
}

var signs = [2]float64{1, -1}

// reducedSine returns sign sin(x - k pi), within [-1, 1].
func reducedSine(x, k, sign float64) float64 {
	r := x - float64(k*piHigh) - float64(k*piMiddle) - float64(k*piLow)
	z := float64(r * r)
	p := firstEight(&sineTerms, z)
	y := r + float64(r*z*p)
	if y > 1 || y < -1 {
		y = math.Copysign(1, y)
	}
	return float64(y * sign)
}

// firstEight returns c0 + c1 z + ... + c7 z^7.
func firstEight(c *[8]float64, z float64) float64 {
	w := z * z
	return c[0] + float64(c[1]*z) + float64(w*(c[2]+float64(c[3]*z))) +
		float64(w*w*(c[4]+float64(c[5]*z)+float64(w*(c[6]+float64(c[7]*z)))))
}

// ExpOf returns e^x.
func ExpOf(x float64) float64 {
	if !(math.Abs(x) < expLimit) {
		return math.Exp(x)
	}
	rounded := float64(x*math.Log2E) + rounder
	k := rounded - rounder
	return reducedExp(x-float64(k*ln2High)-float64(k*ln2Low), rounded)
}

// Exp2Of returns 2^x, exactly for whole numbers.
func Exp2Of(x float64) float64 {
	if !(math.Abs(x) < expLimit) {
		return math.Exp2(x)
	}
	rounded := x + rounder
	return reducedExp(float64((x-(rounded-rounder))*math.Ln2), rounded)
}

// reducedExp returns e^r 2^k, where k is in the low bits of rounded.
func reducedExp(r, rounded float64) float64 {
	z := r * r
	w := z * z
	p := firstEight((*[8]float64)(expTerms[:8]), r) + float64(w*w*(expTerms[8]+float64(expTerms[9]*r)))
	y := 1 + (r + float64(z*p))
	return math.Float64frombits(math.Float64bits(y) + math.Float64bits(rounded)<<52)
}

// Sin sets dst[i] = SinOf(x[i]).
func Sin(dst, x []float64) { apply(dst, x, sinAVX2, SinOf) }

// Cos sets dst[i] = CosOf(x[i]).
func Cos(dst, x []float64) { apply(dst, x, cosAVX2, CosOf) }

// Exp sets dst[i] = ExpOf(x[i]).
func Exp(dst, x []float64) { apply(dst, x, expAVX2, ExpOf) }

// Exp2 sets dst[i] = Exp2Of(x[i]).
func Exp2(dst, x []float64) { apply(dst, x, exp2AVX2, Exp2Of) }

// apply runs a kernel, which works by fours and stops before a value past its limit, and gives
// what it leaves to the scalar function.
func apply(dst, x []float64, kernel func(dst, x *float64, n int) (done int), scalar func(float64) float64) {
	x = x[:len(dst)]
	for i := 0; i < len(dst); {
		end := len(dst)
		if useAVX2 && end-i >= 4 {
			i += kernel(&dst[i], &x[i], end-i)
			end = min(end, i+4)
		}
		for ; i < end; i++ {
			dst[i] = scalar(x[i])
		}
	}
}
