package simd

import "math"

// The kernels here read tables of at least one point and a guard point. Where a frequency or an
// amplitude is a slice of one value, that value holds throughout. dst may be the frequency, but not the amplitude.

// Phase is a fixed-point phase accumulator, on which a cycle is 2^32.
type Phase struct {
	At     uint32
	Centre float64 // is added to every frequency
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
	if hz += p.Centre; p.truncate {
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

// masked returns where a kernel finds n values of x, and the mask for their index.
func masked(x []float64, n int) (*float64, int) {
	if len(x) == 1 {
		return &x[0], 0
	}
	return &x[:n][0], -1
}
