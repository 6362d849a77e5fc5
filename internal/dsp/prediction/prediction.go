// Package prediction has the all-pole model of linear prediction:
//
//	y[n] = x[n] - a[0] y[n-1] - a[1] y[n-2] - ...
//
// It finds the coefficients a from an autocorrelation or a cepstrum, converts between them and the
// poles, and runs the filter.
package prediction

import "math"

// Levinson sets a to the best predictor of a signal with the autocorrelation r, which has more than
// len(a) lags. It returns the share of the power that is left unpredicted.
func Levinson(a, r []float64) float64 {
	clear(a)
	if !(r[0] > 0) {
		return 0
	}
	left := r[0]
	for m := range a {
		sum := r[m+1]
		for i, c := range a[:m] {
			sum += float64(c * r[m-i])
		}
		reflection := -sum / left
		if !(math.Abs(reflection) < 1) { // rounding has used up the signal
			break
		}
		for i, j := 0, m-1; i <= j; i, j = i+1, j-1 {
			a[i], a[j] = a[i]+float64(reflection*a[j]), a[j]+float64(reflection*a[i])
		}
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
// samples always lie in a row, the newest first.
type Filter struct {
	past   []float64
	newest int
}

// Over returns a filter of order len(zeros) / 2.
func Over(zeros []float64) Filter { return Filter{past: zeros} }

// Order returns the number of coefficients.
func (f *Filter) Order() int { return len(f.past) / 2 }

// Run filters gain times x into y. Coefficients that a lacks count as 0.
func (f *Filter) Run(y, x, a []float64, gain float64) {
	order := f.Order()
	a = a[:min(len(a), order)]
	for n := range y {
		past := f.past[f.newest:][:len(a)]
		var s0, s1, s2, s3 float64 // four sums, the newest samples last, so that they need not wait for each other
		i := len(a)
		for ; i >= 4; i -= 4 {
			c, p := a[i-4:i], past[i-4:i]
			s0, s1, s2, s3 = s0+float64(c[0]*p[0]), s1+float64(c[1]*p[1]), s2+float64(c[2]*p[2]), s3+float64(c[3]*p[3])
		}
		for ; i > 0; i-- {
			s0 += float64(a[i-1] * past[i-1])
		}
		y[n] = float64(gain*x[n]) - (s1 + s2 + s3) - s0
		if f.newest--; f.newest < 0 {
			f.newest = order - 1
		}
		f.past[f.newest], f.past[f.newest+order] = y[n], y[n]
	}
}
