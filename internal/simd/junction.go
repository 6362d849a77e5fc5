package simd

// JunctionRun is the most samples that a Junction takes at a time.
const JunctionRun = 256

// Junction joins eight waveguides without loss. Each has a low-pass filter where its waves arrive.
// The even lines belong to the left signal, and the odd ones to the right.
type Junction struct {
	Rows [8][JunctionRun]float64
	low  [2][4]float64 // the filters of the even lines, and of the odd
}

// Scatter takes the waves that arrive from the rows, from column first on, through low = pole low + gain wave.
// It replaces them with the waves that leave: the junction's pressure and the input, less the line's own
// last arrival. out gets level times the sum of the arrivals on each side.
func (j *Junction) Scatter(out, in [2][]float64, first int, pole, gain, level float64) {
	n, done := len(out[0]), 0
	if useAVX2 && n > 8 {
		// The kernel gives each sum a sample late, so it starts at the second, and leaves the last.
		done = 1 + (n-2)&^3
		j.scatter(out, in, first, 0, 1, pole, gain, level)
		scatterAVX2(&j.Rows[0][first:][:n][1], &j.low[0][0], &out[0][0], &out[1][:n][0], &in[0][:n][1], &in[1][:n][1], done-1, pole, gain, level)
		out[0][done-1], out[1][done-1] = sumOfFour(&j.low[0])*level, sumOfFour(&j.low[1])*level
	}
	j.scatter(out, in, first, done, n, pole, gain, level)
}

func sumOfFour(x *[4]float64) float64 { return (x[0] + x[1]) + (x[2] + x[3]) }

func (j *Junction) scatter(out, in [2][]float64, first, lo, hi int, pole, gain, level float64) {
	left, right, inLeft, inRight, r := out[0][:hi], out[1][:hi], in[0][:hi], in[1][:hi], &j.Rows
	s0, s2, s4, s6, s1, s3, s5, s7 := j.low[0][0], j.low[0][1], j.low[0][2], j.low[0][3], j.low[1][0], j.low[1][1], j.low[1][2], j.low[1][3]
	even, odd := (s0+s2)+(s4+s6), (s1+s3)+(s5+s7)
	for i := lo; i < hi; i++ {
		k := (first + i) & (JunctionRun - 1)
		pressure := float64((even + odd) * 0.25)
		even, odd = pressure+inLeft[i], pressure+inRight[i]
		r[0][k], s0 = even-s0, float64(s0*pole)+float64(r[0][k]*gain)
		r[1][k], s1 = odd-s1, float64(s1*pole)+float64(r[1][k]*gain)
		r[2][k], s2 = even-s2, float64(s2*pole)+float64(r[2][k]*gain)
		r[3][k], s3 = odd-s3, float64(s3*pole)+float64(r[3][k]*gain)
		r[4][k], s4 = even-s4, float64(s4*pole)+float64(r[4][k]*gain)
		r[5][k], s5 = odd-s5, float64(s5*pole)+float64(r[5][k]*gain)
		r[6][k], s6 = even-s6, float64(s6*pole)+float64(r[6][k]*gain)
		r[7][k], s7 = odd-s7, float64(s7*pole)+float64(r[7][k]*gain)
		even, odd = (s0+s2)+(s4+s6), (s1+s3)+(s5+s7)
		left[i], right[i] = even*level, odd*level
	}
	j.low = [2][4]float64{{s0, s2, s4, s6}, {s1, s3, s5, s7}}
}
