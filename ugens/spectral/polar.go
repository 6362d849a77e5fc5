package spectral

import "math"

// Phases are counted in turns. The conversions here are good to about 1e-11, and several times as
// fast as those of package math.

const tableSteps = 512

var (
	circle  [tableSteps]struct{ sin, cos float64 }
	arctans [tableSteps/2 + 1]float64 // of 0 to 1
)

func init() {
	for i := range circle {
		circle[i].sin, circle[i].cos = math.Sincos(2 * math.Pi * float64(i) / tableSteps)
	}
	for i := range arctans {
		arctans[i] = math.Atan(float64(i)/(tableSteps/2)) / (2 * math.Pi)
	}
}

// rounder, added and subtracted, rounds a number below 2^51 to the nearest whole one.
const rounder = 3 << 51

// wrap returns a phase from -1/2 to 1/2.
func wrap(turns float64) float64 { return float64(turns) - (float64(turns) + rounder - rounder) }

// sincos turns the nearest entry of the table by the small rest of the angle.
func sincos(turns float64) (sin, cos float64) {
	x := float64(turns * tableSteps)
	shifted := x + rounder
	near := &circle[math.Float64bits(shifted)%tableSteps]
	d := (x - (shifted - rounder)) * (2 * math.Pi / tableSteps)
	dd := d * d
	s, c := d*(1-float64(dd*(1.0/6))), 1-float64(dd*(0.5-float64(dd*(1.0/24))))
	return float64(near.sin*c) + float64(near.cos*s), float64(near.cos*c) - float64(near.sin*s)
}

// octants maps the angle within an octant to the circle, by the signs of re and im and by which is larger.
var octants = [8]struct{ start, direction float64 }{
	{0, 1}, {0.25, -1}, {0.5, -1}, {0.25, 1}, {0, -1}, {-0.25, 1}, {-0.5, 1}, {-0.25, -1},
}

// angle returns the phase of re + i im, by atan t = atan u + atan((t - u) / (1 + t u)) with u from the table.
func angle(re, im float64) float64 {
	const sign = 1 << 63
	r, i := math.Float64bits(re), math.Float64bits(im)
	x, y := r&^sign, i&^sign
	octant := &octants[(x-y)>>63|r>>63<<1|i>>63<<2]
	t := math.Float64frombits(min(x, y)) / math.Float64frombits(max(x, y))
	if !(t <= 1) {
		return 0
	}
	step := int(float64(t*(tableSteps/2)) + 0.5)
	u := float64(step) / (tableSteps / 2)
	d := (t - u) / (1 + float64(t*u))
	within := arctans[step] + float64(d*(1/(2*math.Pi)-float64(d*d*(1/(6*math.Pi)))))
	return octant.start + float64(octant.direction*within)
}

func power(re, im float64) float64 { return float64(re*re) + float64(im*im) }

// times returns the product of two complex numbers.
func times(aRe, aIm, bRe, bIm float64) (re, im float64) {
	return float64(aRe*bRe) - float64(aIm*bIm), float64(aRe*bIm) + float64(aIm*bRe)
}

// lerp goes from a at 0 to b at 1.
func lerp(a, b, at float64) float64 { return a + float64(at*(b-a)) }

// clamp keeps x from lo to hi, and makes NaN lo.
func clamp(x, lo, hi float64) float64 {
	if x > lo {
		return min(x, hi)
	}
	return lo
}

// wrapInto brings x into the range from 0 up to length, by whole lengths. What is no number becomes 0.
func wrapInto(x, length float64) float64 {
	if x = math.Mod(x, length); x < 0 {
		x += length
	}
	if x < length {
		return x
	}
	return 0
}
