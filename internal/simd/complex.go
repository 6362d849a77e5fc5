package simd

// Products sets y[k] = a[k] (br[k] + i turn bi[k]): with a turn of -1, a times the conjugate of b.
// Each part of y may be any part of a or b.
func Products(yr, yi, ar, ai, br, bi []float64, turn float64) {
	n := len(yr)
	yi, ar, ai, br, bi = yi[:n], ar[:n], ai[:n], br[:n], bi[:n]
	k := fours(n)
	if k > 0 {
		productsAVX2(&yr[0], &yi[0], &ar[0], &ai[0], &br[0], &bi[0], k, turn)
	}
	for ; k < n; k++ {
		yr[k], yi[k] = ComplexProduct(ar[k], ai[k], br[k], bi[k]*turn)
	}
}

// SumProducts adds to the spectrum in dst the product of each spectrum in x and the same one in y, in turn.
// A spectrum is a multiple of eight real parts, and then as many imaginary parts.
func SumProducts(dst, x, y []float64) {
	const together = 4 // more would be more streams than a processor fetches ahead
	n, width := len(dst)/2, len(dst)
	for y = y[:len(x)]; len(x) >= width; {
		count := min(len(x)/width, together)
		switch lanesFor(n) {
		case 8:
			sumProductsAVX512(&dst[0], &x[0], &y[0], n, count)
		case 4:
			sumProductsAVX2(&dst[0], &x[0], &y[0], n, count)
		default:
			count = 1
			re, im, xr, xi, yr, yi := dst[:n], dst[n:][:n], x[:n], x[n:][:n], y[:n], y[n:][:n]
			for k := range re {
				r, i := ComplexProduct(xr[k], xi[k], yr[k], yi[k])
				re[k], im[k] = re[k]+r, im[k]+i
			}
		}
		x, y = x[count*width:], y[count*width:]
	}
}

// Normalise scales each re[k] + i im[k] to a length of 1. One that is shorter than 1e-100 becomes the real number fallback.
func Normalise(re, im []float64, fallback float64) {
	im = im[:len(re)]
	k := fours(len(re))
	if k > 0 {
		normaliseAVX2(&re[0], &im[0], k, fallback)
	}
	for ; k < len(re); k++ {
		if length := lengthOf(re[k], im[k]); length < 1e-100 {
			re[k], im[k] = fallback, 0
		} else {
			scale := 1 / length
			re[k], im[k] = re[k]*scale, im[k]*scale
		}
	}
}
