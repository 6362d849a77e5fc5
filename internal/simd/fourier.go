package simd

// Radix4 is one pass of a Stockham transform of N complex values, held as N real parts and then N
// imaginary parts. stride is 1 in the first pass and grows fourfold. With m = N / (4 stride),
// twiddles holds six runs of m values: the real and the imaginary parts of w^p, w^2p and w^3p,
// where w = exp(-2 pi i stride / N). dst and x do not overlap.
func Radix4(dst, x, twiddles []float64, stride int) {
	n := len(x) / 2
	quarter, m := n/4, n/4/stride
	dst, twiddles = dst[:len(x)], twiddles[:6*m]
	switch {
	case !useAVX2 || quarter < 4:
	case stride == 1:
		radix4FirstAVX2(&dst[0], &x[0], &twiddles[0], quarter, m)
		return
	default:
		radix4AVX2(&dst[0], &x[0], &twiddles[0], quarter, m, stride)
		return
	}
	re, im := x[:n], x[n:]
	for p := range m {
		w1r, w1i, w2r, w2i := twiddles[p], twiddles[m+p], twiddles[2*m+p], twiddles[3*m+p]
		w3r, w3i := twiddles[4*m+p], twiddles[5*m+p]
		for a := p * stride; a < (p+1)*stride; a++ {
			b, c, d, o := a+quarter, a+2*quarter, a+3*quarter, a+3*p*stride
			sr, si, dr, di := re[a]+re[c], im[a]+im[c], re[a]-re[c], im[a]-im[c]
			tr, ti, er, ei := re[b]+re[d], im[b]+im[d], re[b]-re[d], im[b]-im[d]
			dst[o], dst[n+o] = sr+tr, si+ti
			dst[o+stride], dst[n+o+stride] = ComplexProduct(dr+ei, di-er, w1r, w1i)
			dst[o+2*stride], dst[n+o+2*stride] = ComplexProduct(sr-tr, si-ti, w2r, w2i)
			dst[o+3*stride], dst[n+o+3*stride] = ComplexProduct(dr-ei, di+er, w3r, w3i)
		}
	}
}

// ComplexProduct returns (ar + i ai) (br + i bi).
func ComplexProduct(ar, ai, br, bi float64) (re, im float64) {
	return float64(ar*br) - float64(ai*bi), float64(ar*bi) + float64(ai*br)
}

// Untangle sets y[k] = c + w[k] (z[k] - c), where c is the conjugate of z[n-1-k] and n = len(yr).
// It turns the transform of a real signal packed in pairs into the signal's own, and back.
// y and z do not overlap.
func Untangle(yr, yi, zr, zi, wr, wi []float64) {
	n, k := len(yr), 0
	yi, zr, zi, wr, wi = yi[:n], zr[:n], zi[:n], wr[:n], wi[:n]
	if vector(n) {
		untangleAVX2(&yr[0], &yi[0], &zr[0], &zi[0], &wr[0], &wi[0], n)
		k = n &^ 3
	}
	for ; k < n; k++ {
		cr, ci := zr[n-1-k], zi[n-1-k]
		re, im := ComplexProduct(zr[k]-cr, zi[k]+ci, wr[k], wi[k])
		yr[k], yi[k] = re+cr, im-ci
	}
}
