package simd

// PlateWeights weigh the neighbours of a point on a grid, alike on both sides. A is 1 or 2 points across, D as many rows down.
type PlateWeights struct {
	Own, A1, A2, D1, D2, Diagonal float64 // in the last state
	OldOwn, OldA1, OldD1          float64 // in the state before
}

// StepPlate sets points lo to hi of next from the last state and the one before, whose rows lie down apart.
func StepPlate(next, last, before []float64, lo, hi, down int, w *PlateWeights) {
	_, _, _, _ = last[lo-2*down], last[hi+2*down-1], before[hi+down-1], next[hi-1]
	if n := (hi - lo) &^ 7; useAVX2 && n > 0 {
		if useAVX512 {
			stepPlateAVX512(&next[lo], &last[lo], &before[lo], &w.Own, n, down)
		} else {
			stepPlateAVX2(&next[lo], &last[lo], &before[lo], &w.Own, n, down)
		}
		lo += n
	}
	next = next[lo:hi]
	n := len(next)
	u, above, below, top, bottom := last[lo-2:][:n+4], last[lo-down-1:][:n+2], last[lo+down-1:][:n+2], last[lo-2*down:][:n], last[lo+2*down:][:n]
	v, vAbove, vBelow := before[lo-1:][:n+2], before[lo-down:][:n], before[lo+down:][:n]
	left, middle := above[0]+below[0], above[1]+below[1]
	for i := range next {
		right := above[i+2] + below[i+2]
		across := float64(w.Own*u[i+2]) + float64(w.A1*(u[i+1]+u[i+3])) + float64(w.A2*(u[i]+u[i+4]))
		upright := float64(w.D1*middle) + float64(w.D2*(top[i]+bottom[i])) + float64(w.Diagonal*(left+right))
		old := float64(w.OldOwn*v[i+1]) + float64(w.OldA1*(v[i]+v[i+2])) + float64(w.OldD1*(vAbove[i]+vBelow[i]))
		next[i], left, middle = across+upright+old, middle, right
	}
}
