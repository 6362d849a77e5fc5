package simd

// firstLanes[4-n:] is a mask for the first n of four lanes.
var firstLanes = [8]uint64{1 << 63, 1 << 63, 1 << 63, 1 << 63}

// Energies cuts x into periods as long as weights, and sets dst[k] to the sum of weights[j] x[j]^2
// over period k. The terms are added in four lanes.
func Energies(dst, x, weights []float64) {
	n := len(weights)
	x = x[:len(dst)*n]
	if useAVX2 && n >= 4 && len(dst) > 0 {
		energiesAVX2(&dst[0], &x[0], &weights[0], &firstLanes[4-n%4], len(dst), n)
		return
	}
	for k := range dst {
		var s0, s1, s2, s3 float64
		v, w := x[k*n:(k+1)*n], weights
		for ; len(v) >= 4 && len(w) >= 4; v, w = v[4:], w[4:] {
			s0 += float64(w[0] * (v[0] * v[0]))
			s1 += float64(w[1] * (v[1] * v[1]))
			s2 += float64(w[2] * (v[2] * v[2]))
			s3 += float64(w[3] * (v[3] * v[3]))
		}
		if len(v) > 0 {
			s0 += float64(w[0] * (v[0] * v[0]))
		}
		if len(v) > 1 {
			s1 += float64(w[1] * (v[1] * v[1]))
		}
		if len(v) > 2 {
			s2 += float64(w[2] * (v[2] * v[2]))
		}
		dst[k] = (s0 + s2) + (s1 + s3)
	}
}

// GlideGain cuts x into len(from) periods of n values, and sets dst[j] = x[j] (from[k] + j step[k])
// within period k. dst does not overlap x.
func GlideGain(dst, x, from, step []float64, n int) {
	dst, x, step = dst[:len(from)*n], x[:len(from)*n], step[:len(from)]
	if useAVX2 && n >= 4 && len(from) > 0 {
		glideGainAVX2(&dst[0], &x[0], &from[0], &step[0], len(from), n, float64(n-4))
		return
	}
	for k, gain := range from {
		out, slope, j := dst[k*n:(k+1)*n], step[k], 0.0
		for i, v := range x[k*n:][:len(out)] {
			out[i] = v * (gain + float64(j*slope))
			j++
		}
	}
}
