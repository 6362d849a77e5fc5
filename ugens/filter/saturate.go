package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// saturateFully is tanh up to 4, and 1 from there on.
func saturateFully(x float64) float64 {
	if math.Abs(x) >= 4 {
		return math.Copysign(1, x)
	}
	return saturate(x)
}

// saturate is tanh. A ladder waits on ten of them a sample, so it keeps the chain of operations short.
// Up to 0.5 it is a Chebyshev fit in factors, within 4e-12. Up to 1.5 it is Lambert's continued
// fraction, cut after seven terms, within 4e-10.
func saturate(x float64) float64 {
	z := float64(x * x)
	if z <= 0.5*0.5 {
		a, b, c := z+1.5675374421513952, z-0.6609249792946041, z-2.5778081472599252
		return float64(x * 0.002552030475011894 * (float64(a*a) + 4.0610811697456315) * ((float64(b*b) + 6.979884297104375) * (float64(c*c) + 1.4602545278892642)))
	}
	if z > 1.5*1.5 {
		return simd.TanhOf(x)
	}
	zz := float64(z * z)
	above := (135135 + float64(17325*z)) + float64(zz*(378+z))
	below := (135135 + float64(62370*z)) + float64(zz*(3150+float64(28*z)))
	return x * above / below
}
