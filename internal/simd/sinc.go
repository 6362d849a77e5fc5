package simd

// The kernels here weight point i by (-1)^i (1 - taper d²)² / d, with d = first + i: a windowed sinc
// without its sine. That is 1/d + d (taper² d² - 2 taper), and in each whole block of points, those
// half a block apart share one division. The number n of points is a multiple of four, and first lies
// between -n/2 and 1 - n/2, so every d is exact and none is 0.
const sincBlock = 16

// sincWindow holds the terms of height / d + d (cubic d² + linear).
type sincWindow struct{ height, linear, cubic float64 }

func newSincWindow(taper, height float64) sincWindow {
	return sincWindow{height, float64(-2 * taper * height), taper * taper * height}
}

func (w sincWindow) weight(d, inverse float64) float64 {
	return float64(inverse) + float64(d*(float64(d*d*w.cubic)+w.linear))
}

// pair returns the weights at d and half a block on.
func (w sincWindow) pair(d, on float64) (float64, float64) {
	shared := w.height / (d * on)
	return float64(shared*on) + float64(d*(float64(d*d*w.cubic)+w.linear)), float64(shared*d) + float64(on*(float64(on*on*w.cubic)+w.linear))
}

// Tapered sets dst to the weights, times height.
func Tapered(dst []float64, first, taper, height float64) {
	w, d := newSincWindow(taper, height), first
	switch {
	case len(dst) == 0:
		return
	case useAVX2 && useAVX512:
		taperedAVX512(&dst[0], len(dst), d, w.height, w.linear, w.cubic)
		return
	case useAVX2:
		taperedAVX2(&dst[0], len(dst), d, w.height, w.linear, w.cubic)
		return
	}
	odd := newSincWindow(taper, -height)
	for ; len(dst) >= sincBlock; dst, d = dst[sincBlock:], d+sincBlock/2 {
		for i := 0; i < sincBlock/2; i, d = i+2, d+2 {
			dst[i], dst[i+8] = w.pair(d, d+8)
			dst[i+1], dst[i+9] = odd.pair(d+1, d+9)
		}
	}
	for ; len(dst) >= 2; dst, d = dst[2:], d+2 {
		dst[0], dst[1] = w.weight(d, w.height/d), odd.weight(d+1, odd.height/(d+1))
	}
}

// TaperedSum returns the weighted sum of x.
func TaperedSum(x []float64, first, taper float64) float64 {
	w, d := newSincWindow(taper, 1), first
	switch {
	case len(x) == 0:
		return 0
	case useAVX2 && useAVX512:
		return taperedSumAVX512(&x[0], len(x), d, w.height, w.linear, w.cubic)
	case useAVX2:
		return taperedSumAVX2(&x[0], len(x), d, w.height, w.linear, w.cubic)
	}
	var sums [8]float64
	for ; len(x) >= sincBlock; x, d = x[sincBlock:], d+sincBlock/2 {
		for i := range sums {
			near, far := w.pair(d, d+8)
			sums[i] += float64(near*x[i]) + float64(far*x[i+8])
			d++
		}
	}
	four := [4]float64{sums[0] + sums[4], sums[1] + sums[5], sums[2] + sums[6], sums[3] + sums[7]}
	for i, v := range x {
		four[i&3] += float64(w.weight(d, 1/d) * v)
		d++
	}
	return (four[0] + four[2]) - (four[1] + four[3])
}

// WeightedSum returns the sum of weights[i] x[i]. The number of weights is a multiple of four.
func WeightedSum(x, weights []float64) float64 {
	switch x = x[:len(weights)]; {
	case len(x) == 0:
		return 0
	case useAVX2 && useAVX512:
		return weightedSumAVX512(&x[0], &weights[0], len(x))
	case useAVX2:
		return weightedSumAVX2(&x[0], &weights[0], len(x))
	}
	var sums [8]float64
	for ; len(x) >= sincBlock; x, weights = x[sincBlock:], weights[sincBlock:] {
		a, b := (*[sincBlock]float64)(x), (*[sincBlock]float64)(weights)
		for i := range sums {
			sums[i] += float64(a[i]*b[i]) + float64(a[i+8]*b[i+8])
		}
	}
	four := [4]float64{sums[0] + sums[4], sums[1] + sums[5], sums[2] + sums[6], sums[3] + sums[7]}
	for i, v := range x {
		four[i&3] += float64(weights[i] * v)
	}
	return (four[0] + four[2]) + (four[1] + four[3])
}
