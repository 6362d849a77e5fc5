package simd

import "math"

// Lags is the number of lags that the pitch tracker's kernels handle at once.
const Lags = 64

// SquaredDifferences sets dst[j] to the sum of (x[i] - y[i+j])^2 over count values of i, from 0 and step apart.
func SquaredDifferences(dst *[Lags]float32, x, y []float32, count, step int) {
	last := (count - 1) * step
	x, y = x[:last+1], y[:last+Lags]
	if useAVX2 {
		squaredDifferencesAVX2(&dst[0], &x[0], &y[0], count, 4*step)
		return
	}
	for j := 0; j < Lags; j += 8 {
		squaredDifferences((*[8]float32)(dst[j:]), x, y[j:], step)
	}
}

func squaredDifferences(dst *[8]float32, x, y []float32, step int) {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	square := func(d float32) float32 { return float32(d * d) }
	for i := 0; uint(i) < uint(len(x)); i += step {
		v, w := x[i], (*[8]float32)(y[i:i+8])
		s0, s1, s2, s3 = s0+square(w[0]-v), s1+square(w[1]-v), s2+square(w[2]-v), s3+square(w[3]-v)
		s4, s5, s6, s7 = s4+square(w[4]-v), s5+square(w[5]-v), s6+square(w[6]-v), s7+square(w[7]-v)
	}
	*dst = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
}

// MixRows sets dst[j] to the sum of weights[i] rows[i][j]. There is at least one row.
func MixRows(dst *[Lags]float32, rows [][Lags]float32, weights []float32) {
	weights = weights[:len(rows)]
	if useAVX2 {
		mixRowsAVX2(&dst[0], &rows[0][0], &weights[0], len(rows))
		return
	}
	for j := 0; j < Lags; j += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for i, w := range weights {
			v := (*[8]float32)(rows[i][j : j+8])
			s0, s1, s2, s3 = s0+float32(w*v[0]), s1+float32(w*v[1]), s2+float32(w*v[2]), s3+float32(w*v[3])
			s4, s5, s6, s7 = s4+float32(w*v[4]), s5+float32(w*v[5]), s6+float32(w*v[6]), s7+float32(w*v[7])
		}
		*(*[8]float32)(dst[j:]) = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// Distance returns the sum of |x[i] - y[i]| over the length of x.
func Distance(x, y []float64) float64 {
	y = y[:len(x)]
	var sums [16]float64
	whole := len(x) &^ 15
	if vector(whole) {
		distanceAVX2(&sums[0], &x[0], &y[0], whole)
	} else {
		for i, v := range x[:whole] {
			sums[i&15] += math.Abs(v - y[i])
		}
	}
	var sum float64
	for i := range 4 {
		sum += (sums[i] + sums[i+4]) + (sums[i+8] + sums[i+12])
	}
	for i := whole; i < len(x); i++ {
		sum += math.Abs(x[i] - y[i])
	}
	return sum
}
