package delayline

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Interpolation is a way to read between samples.
type Interpolation uint8

// The interpolations.
const (
	Nearest   Interpolation = iota // the nearest sample; a tie goes to the even delay
	Truncated                      // the delay without its fraction
	TwoPoint                       // see Linear
	FourPoint                      // see Cubic
)

// Split returns the whole and the fractional part of a delay, as the interpolation sees them.
// A delay that is not a number, or absurdly long, counts as 0.
func (how Interpolation) Split(delay float64) (whole int, fraction float64) {
	if !(math.Abs(delay) < 1<<30) {
		return 0, 0
	}
	switch how {
	case Nearest:
		return int(math.RoundToEven(delay)), 0
	case Truncated:
		return int(delay), 0
	}
	floor := math.Floor(delay)
	return int(floor), delay - floor
}

// Sweep reads a moving delay: dst[i] is the signal at the age delays[i] scale + lead - i. It stops
// at the first delay below shortest or not below longest, and returns how many samples it has read.
// Within those limits the caller sees to it that every point read has an age from 1 to Len.
func (l *Line) Sweep(how Interpolation, dst, delays []float64, scale float64, lead int, shortest, longest float64) int {
	dst = dst[:len(delays)]
	for i := 0; i < len(dst); i++ {
		if how >= TwoPoint {
			if i += simd.Sweep(dst[i:], l.ring, delays[i:], how == FourPoint, scale, shortest, longest, l.next-lead+i); i == len(dst) {
				break
			}
		}
		delay := float64(delays[i] * scale)
		if !(delay >= shortest && delay < longest) {
			return i
		}
		whole, fraction := how.Split(delay)
		dst[i] = l.between(how, whole+lead-i, fraction)
	}
	return len(dst)
}

func (l *Line) between(how Interpolation, age int, fraction float64) float64 {
	switch how {
	case TwoPoint:
		return Linear(l.At(age), l.At(age+1), fraction)
	case FourPoint:
		return Cubic(l.At(age-1), l.At(age), l.At(age+1), l.At(age+2), fraction)
	}
	return l.At(age)
}
