package simd

import "math"

// FinePhase is a phase accumulator on which a cycle is 2^64. Steps are rounded to 2^-48 of a
// cycle, so an hour's drift stays below a millionth of one.
type FinePhase struct {
	at    uint64
	scale float64
}

// Tune sets the number of steps a second.
func (p *FinePhase) Tune(rate float64) { p.scale = 0x1p48 / rate }

// Next returns the phase in radians, from 0 to 2 pi, and moves it by one sample at a frequency.
func (p *FinePhase) Next(hz float64) float64 {
	cycles := math.Float64frombits(p.at>>12|0x3ff<<52) - 1
	p.at += math.Float64bits(float64(hz*p.scale)+rounder) << 16
	return float64(cycles * (2 * math.Pi))
}

// Angles sets dst[i] = Next(hz[i]) + offset[i]. A slice of one value holds throughout.
func (p *FinePhase) Angles(dst, hz, offset []float64) {
	i := 0
	if vector(len(dst)) {
		i = len(dst) &^ 3
		h, hzMask := masked(hz, i)
		o, offsetMask := masked(offset, i)
		p.at = anglesAVX2(&dst[0], h, o, hzMask, offsetMask, i, p.at, p.scale)
	}
	phase := *p
	for hzMask, offsetMask := holdMask(hz), holdMask(offset); i < len(dst); i++ {
		dst[i] = phase.Next(hz[i&hzMask]) + offset[i&offsetMask]
	}
	p.at = phase.at
}
