package simd

// Bands holds the weights by which four neighbouring points of a grid follow from the two states
// before: rows 0 to 4 for the last state, from two points below to two above, and rows 5 to 7
// for the state before that, from one below to one above.
type Bands [8][4]float64

// StepBands computes the states of a grid from the third on, each from the two before it. states holds
// them in a row, with four points for each of bands. Points beyond the grid count as 0.
func StepBands(states []float64, bands []Bands) {
	size := 4 * len(bands)
	if len(states) < 3*size {
		return
	}
	if useAVX2 && useAVX512 && len(bands) <= 8 && len(states) >= 8*size {
		stepBandsAVX512(&states[0], &bands[0][0][0], size, len(states)-3*size)
		return
	}
	if useAVX2 {
		stepBandsAVX2(&states[0], &bands[0][0][0], size, len(states)-3*size)
		return
	}
	for ; len(states) >= 3*size; states = states[size:] {
		before, last, next := states[:size], states[size:][:size], states[2*size:][:size]
		u0, u1, u2, u3, v0, v1 := 0.0, 0.0, last[0], last[1], 0.0, before[0]
		for i := range next {
			var u4, v2 float64
			if i+2 < len(last) {
				u4 = last[i+2]
			}
			if i+1 < len(before) {
				v2 = before[i+1]
			}
			w, k := &bands[i>>2], i&3
			old := float64(w[5][k]*v0) + float64(w[7][k]*v2) + float64(w[6][k]*v1)
			next[i] = (old + float64(w[2][k]*u2)) + (float64(w[0][k]*u0) + float64(w[4][k]*u4)) + (float64(w[1][k]*u1) + float64(w[3][k]*u3))
			u0, u1, u2, u3, v0, v1 = u1, u2, u3, u4, v1, v2
		}
	}
}
