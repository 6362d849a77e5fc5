// Package simd holds the vector kernels. Each has an AVX2 version, chosen at run time, and a plain
// Go twin that gives the same bits, so neither uses fused multiply-add. The length of dst decides
// how much is done. dst may be one of the inputs, but must not overlap one otherwise.
package simd

// Fill sets dst[i] = v.
func Fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

// Hold repeats each x[k] n times: dst[k n + j] = x[k]. dst has room for len(x) n values.
func Hold(dst, x []float64, n int) {
	for k, v := range x {
		Fill(dst[k*n:(k+1)*n], v)
	}
}

// Add sets dst[i] = x[i] + y[i].
func Add(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// AddConst sets dst[i] = x[i] + c.
func AddConst(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] + c
	}
}

// Sub sets dst[i] = x[i] - y[i].
func Sub(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

// SubConst sets dst[i] = x[i] - c.
func SubConst(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] - c
	}
}

// Mul sets dst[i] = x[i] * y[i].
func Mul(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// MulConst sets dst[i] = x[i] * c.
func MulConst(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] * c
	}
}

// Div sets dst[i] = x[i] / y[i].
func Div(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// DivConst sets dst[i] = x[i] / c.
func DivConst(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] / c
	}
}

// ConstSub sets dst[i] = c - x[i].
func ConstSub(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = c - x[i]
	}
}

// ConstDiv sets dst[i] = c / x[i].
func ConstDiv(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = c / x[i]
	}
}

// Peak returns the largest magnitude in x, and whether every value is finite.
func Peak(x []float64) (peak float64, finite bool) {
	var zero float64
	for _, v := range x {
		zero += float64(v * 0)
		peak = max(peak, v, -v)
	}
	return peak, zero == 0
}
