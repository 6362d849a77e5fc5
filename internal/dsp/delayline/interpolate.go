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

// Tap is a place between two samples of a line, for linear interpolation.
type Tap struct {
	newer, older int
	fraction     float64
}

// Tap returns the place delay samples before the newest one. Any delay will do: one outside the
// line folds round it.
func (l *Line) Tap(delay float64) Tap {
	whole, fraction := TwoPoint.Split(delay)
	n := len(l.ring)
	if uint(whole) < uint(n-1) {
		return Tap{whole + 1, whole + 2, fraction}
	}
	whole = (whole%n + n) % n
	return Tap{whole + 1, (whole+1)%n + 1, fraction}
}

// AtTap returns the signal at a tap of this line.
func (l *Line) AtTap(t Tap) float64 {
	y := l.ring[l.index(t.newer)]
	return y + float64((l.ring[l.index(t.older)]-y)*t.fraction)
}

// Folded returns the signal at Tap(delay).
func (l *Line) Folded(delay float64) float64 { return l.AtTap(l.Tap(delay)) }
