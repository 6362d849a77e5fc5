package simd

// Lags is the number of lags that the pitch tracker's kernels handle at once.
const Lags = 64

// SquaredDifferences sets dst[j] to the sum of (x[2i] - y[2i+j])^2 over i from 0 to count - 1.
func SquaredDifferences(dst *[Lags]float32, x, y []float32, count int) {
	x, y = x[:2*count-1], y[:2*count-2+Lags]
	for j := 0; j < Lags; j += 4 {
		var s0, s1, s2, s3 float32
		for i := 0; i < len(x); i += 2 {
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
	*dst = [Lags]float32{}
	for i, w := range weights {
		for j, v := range &rows[i] {
			dst[j] += float32(w * v)
		}
	}
}
