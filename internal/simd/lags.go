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
	for j := 0; j < Lags; j += 4 {
		var s0, s1, s2, s3 float32
		for i := 0; i < len(x); i += step {
			v, w := x[i], y[i+j:i+j+4]
			d0, d1, d2, d3 := v-w[0], v-w[1], v-w[2], v-w[3]
			s0 += float32(d0 * d0)
			s1 += float32(d1 * d1)
			s2 += float32(d2 * d2)
			s3 += float32(d3 * d3)
		}
		dst[j], dst[j+1], dst[j+2], dst[j+3] = s0, s1, s2, s3
	}
}

// MixRows sets dst[j] to the sum of weights[i] rows[i][j]. There is at least one row.
func MixRows(dst *[Lags]float32, rows [][Lags]float32, weights []float32) {
	weights = weights[:len(rows)]
	if useAVX2 {
		mixRowsAVX2(&dst[0], &rows[0][0], &weights[0], len(rows))
		return
	}
	*dst = [Lags]float32{}
	for i, w := range weights {
		for j, v := range &rows[i] {
			dst[j] += float32(w * v)
		}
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
