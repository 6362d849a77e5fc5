package builtin

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Remainder is the % of the orchestra language: it has the sign of x, and is 0 where y is 0.
func Remainder(x, y float64) float64 {
	if y == 0 {
		return 0
	}
	return simd.ModOf(x, y)
}

// Bits returns the 32 bits that the bitwise operators see in x: those of the nearest whole number.
func Bits(x float64) int32 {
	if !(math.Abs(x) < 1<<63) {
		return 0 // the conversion would depend on the processor
	}
	return int32(int64(math.RoundToEven(x)))
}
