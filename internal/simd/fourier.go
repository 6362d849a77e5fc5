package simd

import "math"

// The passes here make a Stockham transform of n complex values. A buffer holds the real parts from
// its start and the imaginary parts from its middle, unless it holds pairs. dst and x do not overlap.

// Radix4 is a pass over a power of two of values, from 16. stride is 1 in the first pass, in which x
// may hold pairs, and grows fourfold. With m = n / (4 stride), which is at least 4, twiddles holds six
// runs of m values: the real and the imaginary parts of w^p, w^2p and w^3p, where w = exp(-2 pi i stride / n).
func Radix4(dst, x, twiddles []float64, n, stride int, pairs bool) {
	gap, quarter, m := len(dst)/2, n/4, n/4/stride
	step, imaginary := 1, gap
	if pairs {
		step, imaginary = 2, 1
	}
	to, from, w := placeOf(dst, gap+n), placeOf(x, (n-1)*step+imaginary+1), placeOf(twiddles, 6*m)
	if lanes := lanesFor(quarter); lanes > 1 {
		radix4Kernel(lanes, stride, pairs)(to.at(0), from.at(0), w.at(0), gap, quarter, m, stride)
		return
	}
	q := quarter * step
	for p := range m {
		w1r, w1i, w2r, w2i, w3r, w3i := *w.at(p), *w.at(m + p), *w.at(2*m + p), *w.at(3*m + p), *w.at(4*m + p), *w.at(5*m + p)
		for a := p * stride; a < (p+1)*stride; a++ {
			re, yr := from.plus(a*step), to.plus(a+3*p*stride)
			im, yi := re.plus(imaginary), yr.plus(gap)
			sr, dr := sumAndDifference(*re.at(0), *re.at(2 * q))
			tr, er := sumAndDifference(*re.at(q), *re.at(3 * q))
			si, di := sumAndDifference(*im.at(0), *im.at(2 * q))
			ti, ei := sumAndDifference(*im.at(q), *im.at(3 * q))
			*yr.at(0), *yi.at(0) = sr+tr, si+ti
			*yr.at(2 * stride), *yi.at(2 * stride) = ComplexProduct(sr-tr, si-ti, w2r, w2i)
			*yr.at(stride), *yi.at(stride) = ComplexProduct(dr+ei, di-er, w1r, w1i)
			*yr.at(3 * stride), *yi.at(3 * stride) = ComplexProduct(dr-ei, di+er, w3r, w3i)
		}
	}
}

func radix4Kernel(lanes, stride int, pairs bool) func(dst, x, twiddles *float64, gap, quarter, m, span int) {
	switch {
	case lanes == 4 && pairs:
		return radix4PairsAVX2
	case lanes == 4 && stride == 1:
		return radix4FirstAVX2
	case lanes == 4:
		return radix4AVX2
	case pairs:
		return radix4PairsAVX512
	case stride == 1:
		return radix4FirstAVX512
	case stride == 4:
		return radix4SecondAVX512
	}
	return radix4AVX512
}

func sumAndDifference(a, b float64) (sum, difference float64) { return a + b, a - b }

// LastPass ends a transform with a radix of 4 or 8, which needs no table. If it writes pairs, each has
// its imaginary part first, as an inverse transform wants them.
func LastPass(dst, x []float64, n, radix int, pairs bool) {
	gap, span := len(x)/2, n/radix
	step, toReal, toImaginary := 1, 0, gap
	if pairs {
		step, toReal, toImaginary = 2, 1, 0
	}
	to, from := placeOf(dst, (n-1)*step+toReal+toImaginary+1), placeOf(x, gap+n)
	if lanes := lanesFor(span); lanes > 1 {
		kernels := [...]func(dst, x *float64, gap, span int){
			last4AVX2, last4PairsAVX2, last8AVX2, last8PairsAVX2, last4AVX512, last4PairsAVX512, last8AVX512, last8PairsAVX512,
		}
		kernels[lanes/8*4+radix/8*2+step-1](to.at(0), from.at(0), gap, span)
		return
	}
	o := n / 4 * step
	for a := range span {
		re, im, yr, yi := from.plus(a), from.plus(a+gap), to.plus(a*step+toReal), to.plus(a*step+toImaginary)
		r0, r1, r2, r3 := *re.at(0), *re.at(span), *re.at(2 * span), *re.at(3 * span)
		i0, i1, i2, i3 := *im.at(0), *im.at(span), *im.at(2 * span), *im.at(3 * span)
		if radix == 8 { // the differences of the halves, turned by eighths, give the odd results, and their sums the even ones
			re, im, yr, yi = re.plus(4*span), im.plus(4*span), yr.plus(o/2), yi.plus(o/2)
			var p0, p1, p2, p3, q0, q1, q2, q3 float64
			r0, p0 = sumAndDifference(r0, *re.at(0))
			r1, p1 = sumAndDifference(r1, *re.at(span))
			r2, p2 = sumAndDifference(r2, *re.at(2 * span))
			r3, p3 = sumAndDifference(r3, *re.at(3 * span))
			i0, q0 = sumAndDifference(i0, *im.at(0))
			i1, q1 = sumAndDifference(i1, *im.at(span))
			i2, q2 = sumAndDifference(i2, *im.at(2 * span))
			i3, q3 = sumAndDifference(i3, *im.at(3 * span))
			const h = math.Sqrt2 / 2
			tr, er := sumAndDifference(float64((p1+q1)*h), float64((q3-p3)*h))
			ei, ti := sumAndDifference(float64((q1-p1)*h), float64((p3+q3)*h))
			sr, dr := sumAndDifference(p0, q2)
			di, si := sumAndDifference(q0, p2)
			*yr.at(0), *yr.at(2 * o), *yr.at(o), *yr.at(3 * o) = sr+tr, sr-tr, dr+ei, dr-ei
			*yi.at(0), *yi.at(2 * o), *yi.at(o), *yi.at(3 * o) = si+ti, si-ti, di-er, di+er
			yr, yi = yr.plus(-o/2), yi.plus(-o/2)
		}
		sr, dr, tr, er, si, di, ti, ei := r0+r2, r0-r2, r1+r3, r1-r3, i0+i2, i0-i2, i1+i3, i1-i3
		*yr.at(0), *yr.at(2 * o), *yr.at(o), *yr.at(3 * o) = sr+tr, sr-tr, dr+ei, dr-ei
		*yi.at(0), *yi.at(2 * o), *yi.at(o), *yi.at(3 * o) = si+ti, si-ti, di-er, di+er
	}
}

// ComplexProduct returns (ar + i ai) (br + i bi).
func ComplexProduct(ar, ai, br, bi float64) (re, im float64) {
	return float64(ar*br) - float64(ai*bi), float64(ar*bi) + float64(ai*br)
}

// Untangle turns the transform of a real signal packed in pairs into the signal's own, and back. With
// n = len(yr) - 1, c the conjugate of z[n-k] and d = (wr[k] + i turn wi[k]) (z[k] - c), it sets y[k] to
// scale (c + d), and y[n-k] to the conjugate of scale (z[k] - d), for each k below n / 2. y and z do not overlap.
func Untangle(yr, yi, zr, zi, wr, wi []float64, turn, scale float64) {
	n, half := len(yr)-1, len(yr)/2
	yi, zr, zi, wr, wi = yi[:len(yr)], zr[:len(yr)], zi[:len(yr)], wr[:half], wi[:half]
	k, lanes := wholeVectors(half)
	switch lanes {
	case 8:
		untangleAVX512(&yr[0], &yi[0], &zr[0], &zi[0], &wr[0], &wi[0], k, n, turn, scale)
	case 4:
		untangleAVX2(&yr[0], &yi[0], &zr[0], &zi[0], &wr[0], &wi[0], k, n, turn, scale)
	}
	for ; k < half; k++ {
		ar, ai, cr, ci := zr[k], zi[k], zr[n-k], zi[n-k]
		dr, di := ComplexProduct(ar-cr, ai+ci, wr[k], wi[k]*turn)
		yr[k], yi[k], yr[n-k], yi[n-k] = (dr+cr)*scale, (di-ci)*scale, (ar-dr)*scale, (di-ai)*scale
	}
	if n%2 == 0 {
		yr[half], yi[half] = zr[half]*scale, -zi[half]*scale
	}
}
