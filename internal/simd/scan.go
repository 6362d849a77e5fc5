package simd

import "math/bits"

// Scan sets dst[i] = amp[i] times the table's value at the phase, which then moves by hz[i]. If hz or
// amp is shorter than dst, each of its values holds for an equal part of dst, a period. Unless one of
// them has a single value, they have the same periods.
func (p *Phase) Scan(dst, table, hz, amp []float64, interpolate bool) {
	n, periods := len(dst), 1
	if len(hz) < n {
		periods = len(hz)
	}
	if len(amp) < n && len(amp) > 1 {
		periods = len(amp)
	}
	if periods == 1 {
		p.ScanOnce(dst, table, hz, amp, interpolate)
		return
	}
	period, k := int(uint32(n)/uint32(periods)), 0
	switch {
	case !useAVX2 || period < 4:
	case len(hz) < n:
		if k = periods; period%4 != 0 { // the last period must not spill over
			k--
		}
		p.steadyByFours(dst, table, hz, amp, k, period, interpolate)
	case ScansWell(period) && n < 1<<16: // for more, the pace of the amplitude would not be exact
		p.modulatedByFours(dst, table, hz, amp, period, interpolate)
		return
	}
	part := func(x []float64) []float64 {
		if len(x) >= n {
			return x[k*period:][:period]
		}
		return x[k&holdMask(x):][:1]
	}
	for ; k < periods; k++ {
		p.ScanOnce(dst[k*period:][:period], table, part(hz), part(amp), interpolate)
	}
}

// ScansWell reports whether Scan is at its best for an amplitude with such periods, and a frequency for each sample.
func ScansWell(period int) bool { return period%4 == 0 }

// ScanOnce is Scan for a single period.
func (p *Phase) ScanOnce(dst, table, hz, amp []float64, interpolate bool) {
	if n := len(dst) &^ 3; n >= 16 && useAVX2 { // for fewer, setting up costs more than it saves
		if len(hz) == 1 {
			p.steadyByFours(dst, table, hz, amp, 1, n, interpolate)
		} else {
			p.modulatedByFours(dst[:n], table, hz, amp, 1&holdMask(amp), interpolate)
		}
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
		p.At = truncatedScan(dst, table, hz, p.At, p.scale, p.Centre, 1<<p.unused, gain, interpolate)
	case interpolate:
		p.At = roundedLines(dst, table, hz, p.At, p.scale, p.Centre, 1<<p.unused, gain)
	default:
		p.At = roundedPoints(dst, table, hz, p.At, p.scale, p.Centre, 1<<p.unused, gain)
	}
	if len(amp) > 1 {
		Mul(dst, dst, amp)
	}
}

// steadyByFours scans the first periods of dst, of n samples each.
func (p *Phase) steadyByFours(dst, table, hz, amp []float64, periods, n int, interpolate bool) {
	const bytes = 8
	size, shift := len(table[2:])+1, 0
	if size&(size-1) == 0 {
		shift = 32 - bits.TrailingZeros(uint(size))
	}
	ampMoves, ampStride, hzStride := len(amp) >= len(dst), bytes&holdMask(amp), bytes&holdMask(hz)
	if ampMoves {
		ampStride *= n
	}
	at, unused := uint64(p.At), uint64(p.unused)
	if interpolate {
		at = steadyLineAVX2(&dst[0], &table[0], &amp[0], &hz[0], ampStride, hzStride, periods, n, size, shift, at, unused, p.scale, p.Centre, p.truncate, ampMoves)
	} else {
		at = steadyPointAVX2(&dst[0], &table[0], &amp[0], &hz[0], ampStride, hzStride, periods, n, size, shift, at, unused, p.scale, p.Centre, p.truncate, ampMoves)
	}
	p.At = uint32(at)
}

// modulatedByFours takes an amplitude whose values last period samples: 1, a multiple of 4, or 0 for ever.
func (p *Phase) modulatedByFours(dst, table, hz, amp []float64, period int, interpolate bool) {
	n, width, size := len(dst), 4, len(table[2:])+1
	if useAVX512 && n >= 128 && (period == 1 || period%8 == 0) {
		n, width = n&^7, 8
	}
	pace := -period
	if period > 1 {
		pace = (width<<32 + period - 1) / period
	}
	d, t, a, h, at, unused := &dst[0], &table[0], &amp[0], &hz[:n][0], uint64(p.At), uint64(p.unused)
	switch wide := width == 8; {
	case wide && p.truncate && interpolate:
		at = truncatedLineAVX512(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case wide && p.truncate:
		at = truncatedPointAVX512(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case wide && interpolate:
		at = roundedLineAVX512(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case wide:
		at = roundedPointAVX512(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case p.truncate && interpolate:
		at = truncatedLineAVX2(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case p.truncate:
		at = truncatedPointAVX2(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	case interpolate:
		at = roundedLineAVX2(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	default:
		at = roundedPointAVX2(d, t, a, h, pace, n, size, at, unused, p.scale, p.Centre)
	}
	if p.At = uint32(at); n < len(dst) { // four are left, and the amplitude has no periods
		p.modulatedByFours(dst[n:], table, hz[n:], amp[n*period:], period, interpolate)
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
func roundedLines(dst, table, hz []float64, at uint32, scale, centre float64, unit uint32, gain float64) uint32 {
	next := table[1:]
	points := table[:len(next)]
	for i, v := range hz[:len(dst)] {
		dst[i], at = lineBetween(points, next, at)*gain, at+rounded((v+centre)*scale)*unit
	}
	return at
}

//go:noinline
func roundedPoints(dst, table, hz []float64, at uint32, scale, centre float64, unit uint32, gain float64) uint32 {
	for i, v := range hz[:len(dst)] {
		dst[i], at = PointAt(table, at)*gain, at+rounded((v+centre)*scale)*unit
	}
	return at
}

func truncatedScan(dst, table, hz []float64, at uint32, scale, centre float64, unit uint32, gain float64, interpolate bool) uint32 {
	next := table[1:]
	points := table[:len(next)]
	if interpolate {
		for i, v := range hz[:len(dst)] {
			dst[i], at = lineBetween(points, next, at)*gain, at+truncated((v+centre)*scale)*unit
		}
		return at
	}
	for i, v := range hz[:len(dst)] {
		dst[i], at = PointAt(table, at)*gain, at+truncated((v+centre)*scale)*unit
	}
	return at
}
