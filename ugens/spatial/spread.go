package spatial

import "math"

// cloud is a sound with its spread: virtual sources round its direction.
type cloud struct {
	spread  float64
	sources []virtualSource
	room    [16]virtualSource
}

// virtualSource lies so far along the sound's direction, and along two others at right angles.
type virtualSource struct {
	along, aside, above float64
	base                int // that held it last
}

// widen sets the sources for a spread in degrees. In a ring they lie on both sides. Otherwise there
// are four on a cone, four between those, and eight half way in.
func (c *cloud) widen(spread float64, dimensions int) {
	c.spread, c.sources = spread, c.room[:0]
	add := func(v vector) { // each keeps its base
		c.sources = c.sources[:len(c.sources)+1]
		s := &c.sources[len(c.sources)-1]
		s.along, s.aside, s.above = v[0], v[1], v[2]
	}
	axis := vector{1, 0, 0}
	switch add(axis); {
	case spread == 0:
	case dimensions == 2:
		for _, part := range [...]float64{1, 0.5, 0.25} {
			sin, cos := sinCos(spread * part)
			add(vector{cos, sin})
			add(vector{cos, -sin})
		}
	default:
		sin, cos := sinCos(spread)
		rim := [4]vector{{cos, 0, sin}, {cos, -sin, 0}, {cos, 0, -sin}, {cos, sin, 0}}
		for i, p := range rim {
			between := p.plus(rim[(i+1)%4]).unit()
			if i > 0 { // Csound's gains lack one of the four
				add(p)
			}
			add(between)
			add(axis.plus(p).unit())
			add(axis.plus(between).unit())
		}
	}
}

// pan sets the gains, whose squares sum to 1. A spread, from 0 to 100, adds sources up to that many
// degrees away, and above 70 a share for every speaker.
func (c *cloud) pan(l *layout, gains []float64, towards vector, spread float64) {
	if spread = clamp(spread, 0, 100); spread != c.spread || len(c.sources) == 0 {
		c.widen(spread, l.dimensions)
	}
	aside, above := vector{-towards[1], towards[0]}, vector{}
	if spread > 0 && l.dimensions == 3 {
		if aside = towards.cross(vector{towards[1], towards[2], -towards[0]}); aside.length() < 1e-6 {
			aside = towards.cross(vector{1, 0, 0})
		}
		aside = aside.unit()
		above = aside.cross(towards)
	}
	clear(gains)
	for i := range c.sources {
		s := &c.sources[i]
		on := func(axis int) float64 {
			return float64(s.along*towards[axis]) + float64(s.aside*aside[axis]) + float64(s.above*above[axis])
		}
		s.base = l.add(gains, on(0), on(1), on(2), s.base)
	}
	if spread > 70 {
		for i, excess := 0, (spread-70)/30; i < len(gains); i++ {
			gains[i] += float64(20 * excess * excess)
		}
	}
	power := 0.0
	for _, gain := range gains {
		power += float64(gain * gain)
	}
	if power > 0 {
		scale := 1 / math.Sqrt(power)
		for i := range gains {
			gains[i] *= scale
		}
	}
}

// gain returns that of speaker i for a direction.
func (t *base) gain(i int, x, y, z float64) float64 {
	return float64(t.inverse[i][0]*x) + float64(t.inverse[i][1]*y) + float64(t.inverse[i][2]*z)
}

// inside is the least gain of a direction that a base holds. Bases do not overlap.
const inside = 1e-9

// add adds the gains for one direction, and returns the number of its base. It tries the likely one first.
func (l *layout) add(gains []float64, x, y, z float64, likely int) int {
	third, t := l.dimensions-1, &l.bases[likely]
	a, b, c := t.gain(0, x, y, z), t.gain(1, x, y, z), t.gain(third, x, y, z)
	if !(a > inside && b > inside && c > inside) {
		likely = l.search(x, y, z)
		t = &l.bases[likely]
		if a, b, c = t.gain(0, x, y, z), t.gain(1, x, y, z), t.gain(third, x, y, z); !(max(a, b, c) > 0) {
			a, b, c = 1, 1, 1
		}
	}
	give := func(i int, gain float64) {
		if speaker := t.speakers[i]; speaker < len(gains) && gain > 0 {
			gains[speaker] += gain
		}
	}
	give(0, a)
	give(1, b)
	if third == 2 {
		give(2, c)
	}
	return likely
}

// search returns the base that holds a direction, or else the one that misses by least.
func (l *layout) search(x, y, z float64) (best int) {
	fewest, greatest := 4, 0.0
	for n := range l.bases {
		t, negative, least := &l.bases[n], 0, math.Inf(1)
		for i := 0; i < l.dimensions && negative <= fewest; i++ {
			gain := t.gain(i, x, y, z)
			if gain < least {
				least = gain
			}
			if gain < -0.05 {
				negative++
			}
		}
		if negative < fewest || negative == fewest && least > greatest {
			if best, fewest, greatest = n, negative, least; least > inside {
				break
			}
		}
	}
	return best
}
