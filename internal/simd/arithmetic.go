// Package simd holds the vector kernels. Each has an AVX2 version, chosen at run time, and a plain
// Go twin that gives the same bits, so neither uses fused multiply-add. The length of dst decides
// how much is done. dst may be one of the inputs, but must not overlap one otherwise.
package simd

import "math"

// Fill sets dst[i] = v.
func Fill(dst []float64, v float64) {
	if vector(len(dst)) {
		held := v
		holdAVX2(&dst[0], &held, 1, len(dst))
		return
	}
	fill(dst, v)
}

func fill(dst []float64, v float64) {
	for ; len(dst) >= 4; dst = dst[4:] {
		dst[0], dst[1], dst[2], dst[3] = v, v, v, v
	}
	for i := range dst {
		dst[i] = v
	}
}

// Hold repeats each x[k] n times: dst[k n + j] = x[k]. dst has room for len(x) n values.
func Hold(dst, x []float64, n int) {
	dst = dst[:len(x)*n]
	if n >= 8 && n <= 16 && vector(len(dst)) {
		holdShortAVX2(&dst[0], &x[0], len(x), n)
		return
	}
	if n >= 4 && vector(len(dst)) {
		holdAVX2(&dst[0], &x[0], len(x), n)
		return
	}
	if n < 4 {
		for k, v := range x {
			fill(dst[k*n:(k+1)*n], v)
		}
		return
	}
	end := 0
	for _, v := range x {
		i := end
		for end += n; i < end-4; i += 4 {
			d := dst[i : i+4 : i+4]
			d[0], d[1], d[2], d[3] = v, v, v, v
		}
		d := dst[end-4 : end : end]
		d[0], d[1], d[2], d[3] = v, v, v, v
	}
}

// Add sets dst[i] = x[i] + y[i].
func Add(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	if vector(len(dst)) {
		addAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a, b := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8]), (*[8]float64)(y[i:i+8])
		d[0], d[1], d[2], d[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
		d[4], d[5], d[6], d[7] = a[4]+b[4], a[5]+b[5], a[6]+b[6], a[7]+b[7]
	}
	for ; i < len(dst); i++ {
		dst[i] = x[i] + y[i]
	}
}

// AddScaled sets dst[i] += x[i] c.
func AddScaled(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		addScaledAVX2(&dst[0], &x[0], &dst[0], c, len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-3; i += 4 {
		d, a := (*[4]float64)(dst[i:i+4]), (*[4]float64)(x[i:i+4])
		d[0], d[1], d[2], d[3] = d[0]+float64(a[0]*c), d[1]+float64(a[1]*c), d[2]+float64(a[2]*c), d[3]+float64(a[3]*c)
	}
	for ; i < len(dst); i++ {
		dst[i] += float64(x[i] * c)
	}
}

// Sub sets dst[i] = x[i] - y[i].
func Sub(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	if vector(len(dst)) {
		subAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a, b := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8]), (*[8]float64)(y[i:i+8])
		d[0], d[1], d[2], d[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
		d[4], d[5], d[6], d[7] = a[4]-b[4], a[5]-b[5], a[6]-b[6], a[7]-b[7]
	}
	for ; i < len(dst); i++ {
		dst[i] = x[i] - y[i]
	}
}

// Mul sets dst[i] = x[i] * y[i].
func Mul(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	if vector(len(dst)) {
		mulAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a, b := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8]), (*[8]float64)(y[i:i+8])
		d[0], d[1], d[2], d[3] = a[0]*b[0], a[1]*b[1], a[2]*b[2], a[3]*b[3]
		d[4], d[5], d[6], d[7] = a[4]*b[4], a[5]*b[5], a[6]*b[6], a[7]*b[7]
	}
	for ; i < len(dst); i++ {
		dst[i] = x[i] * y[i]
	}
}

// Div sets dst[i] = x[i] / y[i].
func Div(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	if vector(len(dst)) {
		divAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// AddConst sets dst[i] = x[i] + c.
func AddConst(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		addConstAVX2(&dst[0], &x[0], c, len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8])
		d[0], d[1], d[2], d[3] = a[0]+c, a[1]+c, a[2]+c, a[3]+c
		d[4], d[5], d[6], d[7] = a[4]+c, a[5]+c, a[6]+c, a[7]+c
	}
	for ; i < len(dst); i++ {
		dst[i] = x[i] + c
	}
}

// MulConst sets dst[i] = x[i] * c.
func MulConst(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		mulConstAVX2(&dst[0], &x[0], c, len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8])
		d[0], d[1], d[2], d[3] = a[0]*c, a[1]*c, a[2]*c, a[3]*c
		d[4], d[5], d[6], d[7] = a[4]*c, a[5]*c, a[6]*c, a[7]*c
	}
	for ; i < len(dst); i++ {
		dst[i] = x[i] * c
	}
}

// DivConst sets dst[i] = x[i] / c.
func DivConst(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		divConstAVX2(&dst[0], &x[0], c, len(dst))
		return
	}
	for i := range dst {
		dst[i] = x[i] / c
	}
}

// ConstSub sets dst[i] = c - x[i].
func ConstSub(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		constSubAVX2(&dst[0], &x[0], c, len(dst))
		return
	}
	i := 0
	for ; i < len(dst)-7; i += 8 {
		d, a := (*[8]float64)(dst[i:i+8]), (*[8]float64)(x[i:i+8])
		d[0], d[1], d[2], d[3] = c-a[0], c-a[1], c-a[2], c-a[3]
		d[4], d[5], d[6], d[7] = c-a[4], c-a[5], c-a[6], c-a[7]
	}
	for ; i < len(dst); i++ {
		dst[i] = c - x[i]
	}
}

// ConstDiv sets dst[i] = c / x[i].
func ConstDiv(dst, x []float64, c float64) {
	x = x[:len(dst)]
	if vector(len(dst)) {
		constDivAVX2(&dst[0], &x[0], c, len(dst))
		return
	}
	for i := range dst {
		dst[i] = c / x[i]
	}
}

// SubConst sets dst[i] = x[i] - c.
func SubConst(dst, x []float64, c float64) { AddConst(dst, x, -c) }

// Peak returns the largest magnitude in x, and whether every value is finite.
func Peak(x []float64) (peak float64, finite bool) {
	// Magnitudes are ordered as their bits are, with infinity and NaN above all others.
	const infinity = 0x7ff << 52
	var greatest uint64
	if n := len(x) &^ 7; vector(n) {
		if v, high := peakAVX2(&x[0], n); high < infinity>>32 {
			greatest, x = math.Float64bits(v), x[n:]
		}
	}
	for _, v := range x {
		greatest = max(greatest, math.Float64bits(v)&^(1<<63))
	}
	return math.Float64frombits(greatest), greatest < infinity
}

// AddScaledTwice adds x times c to a, and x times d to b.
func AddScaledTwice(a, b, x []float64, c, d float64) {
	done := 0
	if b, x = b[:len(a)], x[:len(a)]; vector(len(a)) {
		done = len(a) &^ 7
		addScaledTwiceAVX2(&a[0], &b[0], &x[0], c, d, done)
	}
	for i := done; i < len(a); i++ {
		a[i] += float64(x[i] * c)
		b[i] += float64(x[i] * d)
	}
}
