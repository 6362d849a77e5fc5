package simd

import "math"

// The kernels here read tables of at least one point and a guard point. Where a frequency or an
// amplitude is a slice of one value, that value holds throughout. dst must not be the amplitude.

// Phase is a fixed-point phase accumulator, on which a cycle is 2^32.
type Phase struct {
	At uint32
	// Each step is the frequency times scale, as a whole number, shifted left by unused bits.
	unused   uint8
	truncate bool
	scale    float64
}

// Tune sets how frequencies become steps: at rate steps a second, with the given bits of
// precision, rounded to nearest or else towards zero. A truncated step that overflows 32 bits is 0.
func (p *Phase) Tune(rate float64, bits uint8, truncate bool) {
	p.unused, p.truncate, p.scale = 32-bits, truncate, float64(uint64(1)<<bits)/rate
}

// Step returns how far the phase moves in one sample at a frequency.
func (p *Phase) Step(hz float64) uint32 {
	if p.truncate {
		return truncated(hz*p.scale) << (p.unused & 31)
	}
	return rounded(hz*p.scale) << (p.unused & 31)
}

func rounded(step float64) uint32 { return uint32(math.Float64bits(float64(step) + rounder)) }

func truncated(step float64) uint32 {
	if step < 1<<31 && step > -(1<<31) {
		return uint32(int32(step))
	}
	return 0
}

// Locate returns the point at or before a phase in a table of size points, and the fraction past it.
func Locate(phase uint32, size int) (point int, fraction float64) {
	product := uint64(phase) * uint64(size)
	return int(product >> 32), float64(uint32(product)) * 0x1p-32
}

// PointAt returns the table's point at or before a phase.
func PointAt(table []float64, phase uint32) float64 {
	return table[uint64(phase)*uint64(len(table)-1)>>32]
}

// LineAt returns the table's value at a phase, on the line between two points.
func LineAt(table []float64, phase uint32) float64 {
	i, fraction := Locate(phase, len(table)-1)
	return Between(table, i, fraction)
}

// Between returns the value a fraction of the way from point i to the next.
func Between(table []float64, i int, fraction float64) float64 {
	return table[i] + float64((table[i+1]-table[i])*fraction)
}

// holdMask returns the mask that turns a sample's number into an index of x.
func holdMask(x []float64) int {
	if len(x) == 1 {
		return 0
	}
	return -1
}

// Scan sets dst[i] = amp[i] times the table's value at the phase, which then moves by hz[i].
func (p *Phase) Scan(dst, table, hz, amp []float64, interpolate bool) {
	if n := len(dst) &^ 3; n >= 16 && useAVX2 { // for fewer, setting up costs more than it saves
		p.scanByFours(dst[:n], table, hz, amp, interpolate)
		if n == len(dst) {
			return
		}
		dst, hz, amp = dst[n:], hz[n&holdMask(hz):], amp[n&holdMask(amp):]
	}
	gain := 1.0
	if len(amp) == 1 {
		gain = amp[0]
	}
	switch {
	case len(hz) == 1 && interpolate:
		p.At = steadyLines(dst, table, p.At, p.Step(hz[0]), gain)
	case len(hz) == 1:
		p.At = steadyPoints(dst, table, p.At, p.Step(hz[0]), gain)
	case p.truncate:
		p.At = truncatedScan(dst, table, hz, p.At, p.scale, 1<<p.unused, gain, interpolate)
	case interpolate:
		p.At = roundedLines(dst, table, hz, p.At, p.scale, 1<<p.unused, gain)
	default:
		p.At = roundedPoints(dst, table, hz, p.At, p.scale, 1<<p.unused, gain)
	}
	if len(amp) > 1 {
		Mul(dst, dst, amp)
	}
}

// ScanHeld is Scan where each of the frequencies holds for an equal part of dst.
func (p *Phase) ScanHeld(dst, table, hz, amp []float64, interpolate bool) {
	period := len(dst) / len(hz)
	if !useAVX2 || p.truncate || period < 4 {
		p.scanPeriods(dst, table, hz, amp, period, interpolate)
		return
	}
	n, size := len(dst)&^3, len(table[2:])+1
	p.At = uint32(heldProductsAVX2(&dst[0], &hz[0], len(hz), period, size, uint64(p.At), p.scale, uint64(p.unused)))
	if a, mask := masked(amp, n); interpolate {
		productsLineAVX2(&dst[0], &table[0], a, mask, n)
	} else {
		productsPointAVX2(&dst[0], &table[0], a, mask, n)
	}
	for i := n; i < len(dst); i++ {
		product := math.Float64bits(dst[i])
		y := table[product>>32]
		if interpolate {
			y = Between(table, int(product>>32), float64(uint32(product))*0x1p-32)
		}
		dst[i] = y * amp[i&holdMask(amp)]
	}
}

func (p *Phase) scanPeriods(dst, table, hz, amp []float64, period int, interpolate bool) {
	scan, gain := steadyPoints, 1.0
	if interpolate {
		scan = steadyLines
	}
	if len(amp) == 1 {
		gain = amp[0]
	}
	for k, v := range hz {
		p.At = scan(dst[k*period:][:period], table, p.At, p.Step(v), gain)
	}
	if len(amp) > 1 {
		Mul(dst, dst, amp)
	}
}

// The plain loops are functions of their own, so that all they need stays in registers. unit is
// the phase of a step of 1.

// lineBetween is LineAt for a table given as its points and, equally long, the points after them.
func lineBetween(points, next []float64, phase uint32) float64 {
	product := uint64(phase) * uint64(len(points))
	y := points[product>>32]
	return y + float64((next[product>>32]-y)*(float64(uint32(product))*0x1p-32))
}

//go:noinline
func steadyLines(dst, table []float64, at, step uint32, gain float64) uint32 {
	next := table[1:]
	points := table[:len(next)]
	for i := range dst {
		dst[i], at = lineBetween(points, next, at)*gain, at+step
	}
	return at
}

//go:noinline
func steadyPoints(dst, table []float64, at, step uint32, gain float64) uint32 {
	for i := range dst {
		dst[i], at = PointAt(table, at)*gain, at+step
	}
	return at
}

//go:noinline
func roundedLines(dst, table, hz []float64, at uint32, scale float64, unit uint32, gain float64) uint32 {
	next := table[1:]
	points := table[:len(next)]
	for i, v := range hz[:len(dst)] {
		dst[i], at = lineBetween(points, next, at)*gain, at+rounded(v*scale)*unit
	}
	return at
}

//go:noinline
func roundedPoints(dst, table, hz []float64, at uint32, scale float64, unit uint32, gain float64) uint32 {
	for i, v := range hz[:len(dst)] {
		dst[i], at = PointAt(table, at)*gain, at+rounded(v*scale)*unit
	}
	return at
}

func truncatedScan(dst, table, hz []float64, at uint32, scale float64, unit uint32, gain float64, interpolate bool) uint32 {
	next := table[1:]
	points := table[:len(next)]
	if interpolate {
		for i, v := range hz[:len(dst)] {
			dst[i], at = lineBetween(points, next, at)*gain, at+truncated(v*scale)*unit
		}
		return at
	}
	for i, v := range hz[:len(dst)] {
		dst[i], at = PointAt(table, at)*gain, at+truncated(v*scale)*unit
	}
	return at
}

// masked returns where a kernel finds n values of x, and the mask for their index.
func masked(x []float64, n int) (*float64, int) {
	if len(x) == 1 {
		return &x[0], 0
	}
	return &x[:n][0], -1
}

func (p *Phase) scanByFours(dst, table, hz, amp []float64, interpolate bool) {
	n, size := len(dst), len(table[2:])+1
	a, mask := masked(amp, n)
	d, t, at, unused := &dst[0], &table[0], uint64(p.At), uint64(p.unused)
	switch {
	case len(hz) == 1 && interpolate:
		at = steadyLineAVX2(d, t, a, mask, n, size, at, uint64(p.Step(hz[0])))
	case len(hz) == 1:
		at = steadyPointAVX2(d, t, a, mask, n, size, at, uint64(p.Step(hz[0])))
	case p.truncate && interpolate:
		at = truncatedLineAVX2(d, t, a, mask, n, size, at, &hz[:n][0], p.scale, unused)
	case p.truncate:
		at = truncatedPointAVX2(d, t, a, mask, n, size, at, &hz[:n][0], p.scale, unused)
	case interpolate:
		at = roundedLineAVX2(d, t, a, mask, n, size, at, &hz[:n][0], p.scale, unused)
	default:
		at = roundedPointAVX2(d, t, a, mask, n, size, at, &hz[:n][0], p.scale, unused)
	}
	p.At = uint32(at)
}
