package simd

import "math"

// The functions here give the bits of their namesakes in package math, several times as fast in the usual cases.

func moderate(x float64) bool { return math.Abs(x) > 0x1p-200 && math.Abs(x) < 0x1p200 }

// ModOf is math.Mod. The remainder is always a float64, so a fused multiply-add finds it exactly.
func ModOf(x, y float64) float64 {
	a, b := math.Abs(x), math.Abs(y)
	if a < b {
		return x
	}
	if !moderate(a) || !moderate(b) || a >= b*0x1p50 {
		return math.Mod(x, y)
	}
	quotient := float64(int64(a / b))
	rest := math.FMA(-quotient, b, a)
	if rest < 0 { // the division rounded up to a whole number
		rest = math.FMA(1-quotient, b, a)
	}
	return math.Copysign(rest, x)
}

// PowOf is math.Pow.
func PowOf(x, y float64) float64 {
	switch square := float64(x * x); {
	case !moderate(x):
	case y == 2:
		return square
	case y == 3:
		return float64(x * square)
	case y == 4:
		return float64(square * square)
	case math.Abs(y) <= 32 && math.Abs(y) != 0.5 && math.Abs(x) > 0x1p-15 && math.Abs(x) < 0x1p15 && (x > 0 || y == float64(int(y))):
		return smallPower(x, y)
	}
	return math.Pow(x, y)
}

// smallPower is x^y where no product can overflow: a power from -1/2 to 1/2, times repeated squares.
func smallPower(x, y float64) float64 {
	whole, product := int(math.Abs(y)), 1.0
	if fraction := math.Abs(y) - float64(whole); fraction != 0 {
		if fraction > 0.5 {
			whole, fraction = whole+1, fraction-1
		}
		product = math.Exp(fraction * math.Log(x))
	}
	for ; whole != 0; whole, x = whole>>1, x*x {
		if whole&1 != 0 {
			product *= x
		}
	}
	if y < 0 {
		return 1 / product
	}
	return product
}
