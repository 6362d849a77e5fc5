package simd

// GlidingBiquads is Biquads in direct form 1, with coefficients that move by a step before each sample.
type GlidingBiquads struct {
	Biquads
	Steps [5][4]float64 // of B0, B1, B2, A1 and A2
}

// Glide filters samples lo to hi.
func (q *GlidingBiquads) Glide(lo, hi int) {
	if n := (hi - lo) &^ 3; useAVX2 && n > 0 {
		_ = q.Out[0][lo:hi]
		glidingAVX2(&q.B0[0], lo, lo+n)
		lo += n
	}
	for k := 0; k < 4 && lo < hi; k++ {
		b0, b1, b2, a1, a2, x1, x2, y1, y2 := q.B0[k], q.B1[k], q.B2[k], q.A1[k], q.A2[k], q.X1[k], q.X2[k], q.Y1[k], q.Y2[k]
		out := q.Out[k][lo:hi]
		for i, x := range q.In[k][lo:hi] {
			b0, b1, b2, a1, a2 = b0+q.Steps[0][k], b1+q.Steps[1][k], b2+q.Steps[2][k], a1+q.Steps[3][k], a2+q.Steps[4][k]
			y := float64(b0*x) + float64(b1*x1) + float64(b2*x2) - float64(a2*y2) - float64(a1*y1)
			out[i], x1, x2, y1, y2 = y, x, x1, y, y1
		}
		q.B0[k], q.B1[k], q.B2[k], q.A1[k], q.A2[k], q.X1[k], q.X2[k], q.Y1[k], q.Y2[k] = b0, b1, b2, a1, a2, x1, x2, y1, y2
	}
}
