package delayline

import "math"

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
	ring, start := l.ring, l.next-lead
	dst = dst[:len(delays)]
	for i, t := range delays {
		delay := float64(t * scale)
		if !(delay >= shortest && delay < longest) {
			return i
		}
		whole := int(delay)
		fraction := delay - float64(whole)
		if how == Nearest {
			whole = int(math.RoundToEven(delay))
		}
		at := start + i - whole
		if at < 0 {
			at += len(ring)
		}
		if at < 2 || at+1 >= len(ring) { // the points may straddle the end of the ring
			dst[i] = l.acrossEnd(how, whole+lead-i, fraction)
			continue
		}
		p := (*[4]float64)(ring[at-2 : at+2])
		switch how {
		case TwoPoint:
			dst[i] = Linear(p[2], p[1], fraction)
		case FourPoint:
			dst[i] = Cubic(p[3], p[2], p[1], p[0], fraction)
		default:
			dst[i] = p[2]
		}
	}
	return len(delays)
}

func (l *Line) acrossEnd(how Interpolation, age int, fraction float64) float64 {
	switch how {
	case TwoPoint:
		return Linear(l.At(age), l.At(age+1), fraction)
	case FourPoint:
		return Cubic(l.At(age-1), l.At(age), l.At(age+1), l.At(age+2), fraction)
	}
	return l.At(age)
}
