// Package prediction has the all-pole model of linear prediction:
//
//	y[n] = x[n] - a[0] y[n-1] - a[1] y[n-2] - ...
//
// It finds the coefficients a from an autocorrelation or a cepstrum, converts between them and the
// poles, and runs the filter.
package prediction

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Levinson sets a to the best predictor of a signal with the autocorrelation r, which has more than
// len(a) lags. It returns the share of the power that is left unpredicted.
func Levinson(a, r []float64) float64 {
	clear(a)
	if !(r[0] > 0) {
		return 0
	}
	left := r[0]
	for m := range a {
		reflection := -(r[m+1] + simd.Convolved(a[:m], r[1:])) / left
		if !(math.Abs(reflection) < 1) { // rounding has used up the signal
			break
		}
		simd.AddMirrored(a[:m], reflection)
		a[m], left = reflection, left*(1-float64(reflection*reflection))
	}
	return left / r[0]
}

// FromCepstrum sets a to the first terms of exp(-c[1]/z - c[2]/z^2 - ...). c has more than len(a) terms.
func FromCepstrum(a, c []float64) {
	for m := range a {
		sum := 0.0
		for i, earlier := range a[:m] {
			sum += float64(float64(m-i) * c[m-i] * earlier)
		}
		a[m] = -c[m+1] - sum/float64(m+1)
	}
}

// Stable reports whether all poles lie inside the unit circle, by undoing Levinson's steps. It overwrites a.
func Stable(a []float64) bool {
	for m := len(a) - 1; m >= 0; m-- {
		reflection := a[m]
		if !(math.Abs(reflection) < 1) {
			return false
		}
		scale := 1 - float64(reflection*reflection)
		for i, j := 0, m-1; i <= j; i, j = i+1, j-1 {
			a[i], a[j] = (a[i]-float64(reflection*a[j]))/scale, (a[j]-float64(reflection*a[i]))/scale
		}
	}
	return true
}

// Filter is the state of the all-pole filter. It holds its past twice over, so that the latest
// samples always lie in a row, the newest last.
type Filter struct {
	past   []float64
	oldest int
}

// Over returns a filter of order len(zeros) / 2.
func Over(zeros []float64) Filter { return Filter{past: zeros} }

// Order returns the number of coefficients.
func (f *Filter) Order() int { return len(f.past) / 2 }

// Run filters gain times x into y. Coefficients that a lacks count as 0.
func (f *Filter) Run(y, x, a []float64, gain float64) {
	// Only the latest samples are added one by one, so that the sum of the others need not wait for them.
	const latest = 8
	order := f.Order()
	a = a[:min(len(a), order)]
	near := len(a)
	if near >= 3*latest {
		near = latest + near%latest
	}
	for n := range y {
		past, sum := f.past[f.oldest+order-len(a):][:len(a)], float64(gain*x[n])
		if near < len(a) {
			sum -= simd.Convolved(a[near:], past)
		}
		recent, other, i := past[len(a)-near:], 0.0, near
		for ; i > 2; i -= 2 {
			c, p := a[i-2:i], recent[near-i:near-i+2]
			sum, other = sum-float64(c[1]*p[0]), other+float64(c[0]*p[1])
		}
		for sum -= other; i > 0; i-- {
			sum -= float64(a[i-1] * recent[near-i])
		}
		y[n], f.past[f.oldest], f.past[f.oldest+order] = sum, sum, sum
		if f.oldest++; f.oldest == order {
			f.oldest = 0
		}
	}
}
