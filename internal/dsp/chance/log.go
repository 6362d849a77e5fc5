package chance

import "math"

// QuickLog returns ln x to 11 digits, in a fraction of math.Log's time. x is finite and not
// negative; below 2^-1022 the result stays at about -709.
func QuickLog(x float64) float64 {
	// x = 2^e m with m from sqrt(1/2) to sqrt(2), and ln m = 2 atanh s = 2 (s + s^3/3 + s^5/5 + ...).
	const rootHalf = 0x3fe6a09e667f3bcd
	bits := int64(math.Float64bits(x))
	e := (bits - rootHalf) >> 52
	m := math.Float64frombits(uint64(bits - e<<52))
	s := (m - 1) / (m + 1)
	z := float64(s * s)
	zz := float64(z * z)
	low, middle := 2+float64(z*(2.0/3)), 2.0/5+float64(z*(2.0/7))
	high := 2.0/9 + float64(z*(2.0/11)) + float64(zz*(2.0/13))
	return float64(float64(e)*math.Ln2) + float64(s*(low+float64(zz*(middle+float64(zz*high)))))
}
