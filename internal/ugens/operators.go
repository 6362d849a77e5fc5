package ugens

import "math"

// Remainder is the % of the orchestra language: it has the sign of x, and is 0 where y is 0.
func Remainder(x, y float64) float64 {
	const exact = 1 << 53
	if y == 0 {
		return 0
	}
	// Counters are whole numbers, and math.Mod takes a step for every bit of the quotient.
	if x > 0 && x < exact && y > 0 && y < exact {
		if n, m := int64(x), int64(y); float64(n) == x && float64(m) == y {
			return float64(n % m)
		}
	}
	return math.Mod(x, y)
}

// Bits returns the 32 bits that the bitwise operators see in x: those of the nearest whole number.
func Bits(x float64) int32 {
	if !(math.Abs(x) < 1<<63) {
		return 0 // the conversion would depend on the processor
	}
	return int32(int64(math.RoundToEven(x)))
}
