package delayline

import "github.com/fmrender/fmrender/internal/simd"

// Linear returns the point at fraction f of the way from y0 to y1.
func Linear(y0, y1, f float64) float64 { return y0 + float64((y1-y0)*f) }

// Cubic returns the value at fraction f of the way from y0 to y1, on the cubic through four evenly
// spaced points.
func Cubic(before, y0, y1, after, f float64) float64 { return simd.Cubic(before, y0, y1, after, f) }

// LinearAt returns the signal at a fractional age, at least 1 and below Len.
func (l *Line) LinearAt(age float64) float64 {
	whole := int(age)
	return Linear(l.At(whole), l.At(whole+1), age-float64(whole))
}

// CubicAt returns the signal at a fractional age, at least 2 and below Len - 1.
func (l *Line) CubicAt(age float64) float64 {
	whole := int(age)
	return Cubic(l.At(whole-1), l.At(whole), l.At(whole+1), l.At(whole+2), age-float64(whole))
}

// Folded returns the signal delay samples before the newest one, with linear interpolation. Any
// delay will do: one outside the line folds round it.
func (l *Line) Folded(delay float64) float64 {
	whole, fraction := TwoPoint.Split(delay)
	n := len(l.ring)
	if uint(whole) < uint(n-1) {
		return Linear(l.At(whole+1), l.At(whole+2), fraction)
	}
	whole = (whole%n + n) % n
	return Linear(l.At(whole+1), l.At((whole+1)%n+1), fraction)
}
