package simd

// Chirp is a phase that is a cubic in the sample number: its value, on which a cycle is 2^64, and its three differences.
type Chirp struct{ Phase, Step, Bend, Jerk uint64 }

func (c Chirp) next() Chirp { return Chirp{c.Phase + c.Step, c.Step + c.Bend, c.Bend + c.Jerk, c.Jerk} }

// Add adds (level + i rise) times the table's value at the phase to dst[i]. The table ends with a guard point.
func (c Chirp) Add(dst, table []float64, level, rise float64) {
	i, size := fours(len(dst)), uint64(len(table)-1)
	if _ = table[1]; i > 0 {
		var lanes [4][4]uint64 // of four samples in a row: the phase, and its differences over four samples
		for k := range 4 {
			lanes[0][k], lanes[1][k], lanes[2][k], lanes[3][k] = c.Phase, 4*c.Step+6*c.Bend+4*c.Jerk, 16*c.Bend+48*c.Jerk, 64*c.Jerk
			c = c.next()
		}
		addChirpAVX2(&dst[0], &table[0], &lanes[0][0], i, size, level, rise)
		if i == len(dst) {
			return
		}
		n := uint64(i - 4)
		c = Chirp{c.Phase + n*c.Step + n*(n-1)/2*c.Bend + n*(n-1)*(n-2)/6*c.Jerk, c.Step + n*c.Bend + n*(n-1)/2*c.Jerk, c.Bend + n*c.Jerk, c.Jerk}
	}
	for ; i < len(dst); i, c = i+1, c.next() {
		dst[i] += float64((level + float64(float64(i)*rise)) * LineAt(table, uint32(c.Phase>>32)))
	}
}
