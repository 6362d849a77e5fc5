package simd

import (
	"math"
	"math/bits"
)

// Cursor moves through a table at a steady pace. The whole table, up to its guard point, is 2^64
// long, so the place wraps by itself, and is the same however a run is cut. The kernels read its fields.
type Cursor struct {
	Table    []float64
	At, Step uint64
	Coarse   bool // it takes the point before its place, and does not interpolate
}

// Turns returns a number of cycles as a place or a step of a Cursor. What is not finite gives 0.
func Turns(cycles float64) uint64 {
	if !(cycles < 0.5 && cycles > -0.5) {
		if cycles -= math.Floor(cycles + 0.5); !(cycles < 0.5 && cycles >= -0.5) {
			return 0
		}
	}
	return uint64(int64(cycles * 0x1p64))
}

// between returns the point at or before a place in a table of size points, and the fraction past it.
func between(place uint64, size int) (point uint64, fraction float64) {
	point, rest := bits.Mul64(place, uint64(size))
	return point, float64(int64(rest>>12)) * 0x1p-52
}

// lineAtPlace interpolates in a table given as its points and, equally long, the points after them.
func lineAtPlace(points, next []float64, place uint64) float64 {
	i, fraction := between(place, len(points))
	return points[i] + float64((next[i]-points[i])*fraction)
}

// Next returns the value at the cursor, and moves it on.
func (c *Cursor) Next() float64 {
	i, fraction := between(c.At, len(c.Table)-1)
	if c.At += c.Step; c.Coarse {
		return c.Table[i]
	}
	return Between(c.Table, int(i), fraction)
}

// Places sets dst to the next places, in points of the table.
func (c *Cursor) Places(dst []float64) {
	at, step, scale := c.At, c.Step, float64(len(c.Table)-1)*0x1p-52
	for i := range dst {
		dst[i], at = float64(int64(at>>12))*scale, at+step
	}
	c.At = at
}

// Read sets dst[i] = amp[i] times the next value. An amp of one value holds throughout. dst may be amp.
func (c *Cursor) Read(dst, amp []float64) {
	i, mask := 0, holdMask(amp)
	if _ = c.Table[1]; useAVX2 && len(dst) >= 4 {
		a, _ := masked(amp, len(dst))
		i = len(dst) &^ 3
		readCursorAVX2(&dst[0], a, mask, i, &c.Table)
	}
	if c.Coarse {
		for ; i < len(dst); i++ {
			dst[i] = c.Next() * amp[i&mask]
		}
		return
	}
	next, at, step := c.Table[1:], c.At, c.Step
	for points := c.Table[:len(next)]; i < len(dst); i++ {
		dst[i], at = lineAtPlace(points, next, at)*amp[i&mask], at+step
	}
	c.At = at
}

// AddGrain adds to each of dst the next value of sound, times that of window times gain.
func AddGrain(dst []float64, sound, window *Cursor, gain float64) {
	if _, _ = sound.Table[1], window.Table[1]; useAVX2 && len(dst) >= 4 {
		n := len(dst) &^ 3
		addGrainAVX2(&dst[0], n, &sound.Table, &window.Table, gain)
		if dst = dst[n:]; len(dst) == 0 {
			return
		}
	}
	addGrain(dst, sound, window, gain)
}

func addGrain(dst []float64, sound, window *Cursor, gain float64) {
	x, w, xNext, wNext := sound.Table, window.Table, sound.Table[1:], window.Table[1:]
	x, w = x[:len(xNext)], w[:len(wNext)]
	xAt, xStep, wAt, wStep := sound.At, sound.Step, window.At, window.Step
	sound.At, window.At = xAt+uint64(len(dst))*xStep, wAt+uint64(len(dst))*wStep
	point := func(table []float64, place uint64) float64 {
		i, _ := bits.Mul64(place, uint64(len(table)))
		return table[i]
	}
	switch {
	case sound.Coarse && window.Coarse:
		for i := range dst {
			dst[i] += float64(point(x, xAt) * (point(w, wAt) * gain))
			xAt, wAt = xAt+xStep, wAt+wStep
		}
	case sound.Coarse:
		for i := range dst {
			dst[i] += float64(point(x, xAt) * (lineAtPlace(w, wNext, wAt) * gain))
			xAt, wAt = xAt+xStep, wAt+wStep
		}
	case window.Coarse:
		for i := range dst {
			dst[i] += float64(lineAtPlace(x, xNext, xAt) * (point(w, wAt) * gain))
			xAt, wAt = xAt+xStep, wAt+wStep
		}
	default:
		for i := range dst {
			dst[i] += float64(lineAtPlace(x, xNext, xAt) * (lineAtPlace(w, wNext, wAt) * gain))
			xAt, wAt = xAt+xStep, wAt+wStep
		}
	}
}

// AddStereoGrain is AddGrain at a gain of 1, for a sound of interleaved pairs that ends with a guard pair. Neither cursor is coarse.
func AddStereoGrain(left, right []float64, sound, window *Cursor) {
	i, x, wNext := 0, sound.Table, window.Table[1:]
	right = right[:len(left)]
	if _, _ = x[3], wNext[0]; useAVX2 && len(left) >= 4 {
		i = len(left) &^ 3
		addStereoGrainAVX2(&left[0], &right[0], i, &sound.Table, &window.Table)
	}
	xAt, wAt := sound.At, window.At
	for w := window.Table[:len(wNext)]; i < len(left); i++ {
		point, fraction := between(xAt, len(x)/2-1)
		p, level := x[2*point:2*point+4], lineAtPlace(w, wNext, wAt)
		left[i] += float64((p[0] + float64((p[2]-p[0])*fraction)) * level)
		right[i] += float64((p[1] + float64((p[3]-p[1])*fraction)) * level)
		xAt, wAt = xAt+sound.Step, wAt+window.Step
	}
	sound.At, window.At = xAt, wAt
}
