package simd

// AddCorrelation adds taps[j] x[i+j] to dst[i], for each j in turn: an FIR filter with its taps
// reversed. x has len(dst) + len(taps) - 1 values, and does not overlap dst.
func AddCorrelation(dst, x, taps []float64) {
	x = x[:len(dst)+len(taps)-1]
	done, lanes := wholeVectors(len(dst))
	switch {
	case len(taps) == 0:
	case lanes == 8:
		addCorrelationAVX512(&dst[0], &x[0], &taps[0], done, len(taps))
	case lanes == 4:
		addCorrelationAVX2(&dst[0], &x[0], &taps[0], done, len(taps))
	}
	for ; done+4 <= len(dst); done += 4 {
		d := dst[done : done+4]
		s0, s1, s2, s3 := d[0], d[1], d[2], d[3]
		for j, tap := range taps {
			w := x[done+j : done+j+4]
			s0 += float64(tap * w[0])
			s1 += float64(tap * w[1])
			s2 += float64(tap * w[2])
			s3 += float64(tap * w[3])
		}
		d[0], d[1], d[2], d[3] = s0, s1, s2, s3
	}
	for i := done; i < len(dst); i++ {
		sum := dst[i]
		for j, v := range x[i : i+len(taps)] {
			sum += float64(taps[j] * v)
		}
		dst[i] = sum
	}
}
