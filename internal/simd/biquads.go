package simd

// Recursion is a way to compute a second-order section. Package biquad has each for a single one, with the same bits.
type Recursion uint8

// The recursions.
const (
	Direct1 Recursion = iota // y = B0 x + B1 X1 + B2 X2 - A2 Y2 - A1 Y1
	Direct2                  // w = x - A2 Y2 - A1 Y1, y = B2 Y2 + B1 Y1 + B0 w; Y1 and Y2 remember w
	Poles                    // y = B0 x - A2 Y2 - A1 Y1
)

// Biquads is four second-order sections, which run in little more time than one: each would
// otherwise wait for its own last sample.
type Biquads struct {
	B0, B1, B2, A1, A2 [4]float64
	X1, X2, Y1, Y2     [4]float64
	// In and Out have one length. Two lanes may share their signals if all else is equal too, but no Out is an In.
	In, Out [4][]float64
}

// Run filters samples lo to hi.
func (q *Biquads) Run(recursion Recursion, lo, hi int) {
	if n := (hi - lo) &^ 3; useAVX2 && n > 0 {
		_ = q.Out[0][lo:hi]
		switch recursion {
		case Direct1:
			direct1AVX2(&q.B0[0], lo, lo+n)
		case Direct2:
			direct2AVX2(&q.B0[0], lo, lo+n)
		default:
			polesAVX2(&q.B0[0], lo, lo+n)
		}
		if lo += n; lo == hi {
			return
		}
	}
	for lane := 0; lane < 4; lane += 2 {
		switch recursion {
		case Direct1:
			q.direct1(lane, lo, hi)
		case Direct2:
			q.direct2(lane, lo, hi)
		default:
			q.poles(lane, lo, hi)
		}
	}
}

// The plain loops take two lanes, which is as many as the registers hold.

func (q *Biquads) pair(lane, lo, hi int) (a, b int, inA, inB, outA, outB []float64) {
	a, b = lane&2, lane&2+1
	inA = q.In[a][lo:hi]
	return a, b, inA, q.In[b][lo:][:len(inA)], q.Out[a][lo:][:len(inA)], q.Out[b][lo:][:len(inA)]
}

func (q *Biquads) direct1(lane, lo, hi int) {
	a, b, inA, inB, outA, outB := q.pair(lane, lo, hi)
	xa1, xa2, ya1, ya2, xb1, xb2, yb1, yb2 := q.X1[a], q.X2[a], q.Y1[a], q.Y2[a], q.X1[b], q.X2[b], q.Y1[b], q.Y2[b]
	for i, xa := range inA {
		xb := inB[i]
		ya := float64(q.B0[a]*xa) + float64(q.B1[a]*xa1) + float64(q.B2[a]*xa2) - float64(q.A2[a]*ya2) - float64(q.A1[a]*ya1)
		yb := float64(q.B0[b]*xb) + float64(q.B1[b]*xb1) + float64(q.B2[b]*xb2) - float64(q.A2[b]*yb2) - float64(q.A1[b]*yb1)
		outA[i], outB[i] = ya, yb
		xa1, xa2, ya1, ya2, xb1, xb2, yb1, yb2 = xa, xa1, ya, ya1, xb, xb1, yb, yb1
	}
	q.X1[a], q.X2[a], q.Y1[a], q.Y2[a], q.X1[b], q.X2[b], q.Y1[b], q.Y2[b] = xa1, xa2, ya1, ya2, xb1, xb2, yb1, yb2
}

func (q *Biquads) direct2(lane, lo, hi int) {
	a, b, inA, inB, outA, outB := q.pair(lane, lo, hi)
	a1, a2, b1, b2 := q.Y1[a], q.Y2[a], q.Y1[b], q.Y2[b]
	for i, x := range inA {
		wa := x - float64(q.A2[a]*a2) - float64(q.A1[a]*a1)
		wb := inB[i] - float64(q.A2[b]*b2) - float64(q.A1[b]*b1)
		outA[i] = float64(q.B2[a]*a2) + float64(q.B1[a]*a1) + float64(q.B0[a]*wa)
		outB[i] = float64(q.B2[b]*b2) + float64(q.B1[b]*b1) + float64(q.B0[b]*wb)
		a1, a2, b1, b2 = wa, a1, wb, b1
	}
	q.Y1[a], q.Y2[a], q.Y1[b], q.Y2[b] = a1, a2, b1, b2
}

func (q *Biquads) poles(lane, lo, hi int) {
	a, b, inA, inB, outA, outB := q.pair(lane, lo, hi)
	a1, a2, b1, b2 := q.Y1[a], q.Y2[a], q.Y1[b], q.Y2[b]
	for i, x := range inA {
		ya := float64(q.B0[a]*x) - float64(q.A2[a]*a2) - float64(q.A1[a]*a1)
		yb := float64(q.B0[b]*inB[i]) - float64(q.A2[b]*b2) - float64(q.A1[b]*b1)
		outA[i], outB[i] = ya, yb
		a1, a2, b1, b2 = ya, a1, yb, b1
	}
	q.Y1[a], q.Y2[a], q.Y1[b], q.Y2[b] = a1, a2, b1, b2
}
