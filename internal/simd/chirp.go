package simd

import "math"

// Chirp is a phase that is a cubic in the sample number: its value, on which a cycle is 2^64, and its three differences.
type Chirp struct{ Phase, Step, Bend, Jerk uint64 }

// Add adds (level + i rise) times the table's value at the phase to dst[i]. The table ends with a guard point.
func (c Chirp) Add(dst, table []float64, level, rise float64) {
	i, size := 0, uint64(len(table[1:]))
	if lanes := lanesFor(len(dst) / 2); lanes > 1 {
		if i = len(dst) &^ (lanes - 1); lanes == 8 {
			addChirpAVX512(&dst[0], &table[0], i, size, c.Phase, c.Step, c.Bend, c.Jerk, level, rise)
		} else {
			addChirpAVX2(&dst[0], &table[0], i, size, c.Phase, c.Step, c.Bend, c.Jerk, level, rise)
		}
		if i == len(dst) {
			return
		}
		n := uint64(i)
		c = Chirp{c.Phase + n*c.Step + n*(n-1)/2*c.Bend + n*(n-1)*(n-2)/6*c.Jerk, c.Step + n*c.Bend + n*(n-1)/2*c.Jerk, c.Bend + n*c.Jerk, c.Jerk}
	}
	points, phase, step, bend := placeOf(table, 2), c.Phase, c.Step, c.Bend
	for sample := float64(i); i < len(dst); i, sample = i+1, sample+1 {
		at := phase >> 32 * size
		pair, fraction := points.plus(int(at>>32)), math.Float64frombits(at&(1<<32-1)|(1023+20)<<52)-(1<<20)
		dst[i] += float64((level + float64(sample*rise)) * (*pair.at(0) + float64((*pair.at(1)-*pair.at(0))*fraction)))
		phase, step, bend = phase+step, step+bend, bend+c.Jerk
	}
}
