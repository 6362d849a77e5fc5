package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// resonator is a pair of poles: y[n] = x[n] + 2 r cos(w) y[n-1] - r² y[n-2].
type resonator struct{ a1, a2, y1, y2 float64 }

// tune sets the frequency, in cycles a sample, and the radius r.
func (r *resonator) tune(frequency, radius float64) {
	r.a1, r.a2 = 2*radius*simd.CosOf(2*math.Pi*frequency), radius*radius
}

func (r *resonator) step(x float64) float64 {
	y := x - float64(r.a2*r.y2) + float64(r.a1*r.y1)
	r.y1, r.y2 = y, r.y1
	return y
}

// band is step followed by zeros at 0 Hz and at half the sample rate: y[n] - y[n-2].
func (r *resonator) band(x float64) float64 {
	before := r.y2
	return r.step(x) - before
}
