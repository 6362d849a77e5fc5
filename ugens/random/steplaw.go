package random

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// The distributions of gendy's steps. Any other number is the even one.
const (
	cauchyLaw = iota + 1
	logisticLaw
	hyperbolicLaw
	arcsineLaw
	exponentialLaw
	givenLaw
)

// stepLaw turns an even draw into a step from -1 to 1, by the inverse of a distribution whose tails
// are cut: the smaller its parameter a, the more of them.
type stepLaw struct {
	kind    int
	a       float64
	span    float64 // of the Cauchy law's angle
	perFull float64 // 1 / inverse(1)
}

func (l *stepLaw) step(kind, a, draw float64) float64 {
	if kind, a := int(within(kind, 0, givenLaw+1)), within(a, 0.0001, 1); kind != l.kind || a != l.a {
		if l.kind, l.a = kind, a; kind == cauchyLaw {
			l.span = math.Atan(10 * a)
		}
		l.perFull = 1 / l.inverse(1)
	}
	x := float64(l.inverse(draw) * l.perFull)
	switch l.kind {
	case hyperbolicLaw: // the factor is 1 / ln 0.001
		return float64(math.Log(float64(0.999*x)+0.001)*(2*-0.1447648)) - 1
	case exponentialLaw:
		return float64(2*x) - 1
	case givenLaw:
		return float64(2*l.a) - 1
	}
	return x
}

// inverse is the law's curve at u, from 0 to 1, in any scale.
func (l *stepLaw) inverse(u float64) float64 {
	centred := float64(2*u) - 1
	switch l.kind {
	case cauchyLaw:
		return tangent(l.span * centred)
	case logisticLaw:
		x := float64(0.998 * l.a * centred)
		return math.Log((1 - x) / (1 + x))
	case hyperbolicLaw:
		return tangent(1.5692255 * l.a * u) // 0.999 pi / 2
	case arcsineLaw:
		return simd.SinOf(math.Pi / 2 * l.a * centred)
	case exponentialLaw:
		return math.Log(1 - float64(0.999*l.a*u))
	}
	return centred
}

func tangent(x float64) float64 { return simd.SinOf(x) / simd.CosOf(x) }

// reflected mirrors x at low and high until it lies between them. What is not finite gives low.
func reflected(x, low, high float64) float64 {
	if x >= low && x <= high {
		return x
	}
	span, past := high-low, math.Abs(x-low)
	if past > 2*span {
		past = math.Mod(past, 2*span)
	}
	return within(high-math.Abs(past-span), low, high)
}

// within holds x from low to high. NaN gives low.
func within(x, low, high float64) float64 {
	if x > low {
		return min(x, high)
	}
	return low
}
