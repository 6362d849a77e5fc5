// Package biquad holds the second-order section behind the filters:
//
//	H(z) = (B0 + B1/z + B2/z²) / (1 + A1/z + A2/z²)
//
// The two direct forms sound the same while the coefficients rest, and differ as they move. Both
// keep one multiplication and one subtraction between successive samples, since that chain, not
// the amount of arithmetic, sets the speed of a recursive filter. dst may be x.
package biquad

// Coefficients define a section.
type Coefficients struct{ B0, B1, B2, A1, A2 float64 }

// Direct1 is a section in direct form I: it remembers inputs and outputs.
type Direct1 struct {
	Coefficients
	X1, X2, Y1, Y2 float64
}

// Run filters x into dst.
func (f *Direct1) Run(dst, x []float64) {
	b0, b1, b2, a1, a2 := f.B0, f.B1, f.B2, f.A1, f.A2
	x1, x2, y1, y2 := f.X1, f.X2, f.Y1, f.Y2
	dst = dst[:len(x)]
	for i, x0 := range x {
		y := float64(b0*x0) + float64(b1*x1) + float64(b2*x2) - float64(a2*y2) - float64(a1*y1)
		dst[i] = y
		x1, x2, y1, y2 = x0, x1, y, y1
	}
	f.X1, f.X2, f.Y1, f.Y2 = x1, x2, y1, y2
}

// Step filters one sample.
func (f *Direct1) Step(x float64) float64 {
	f.Y1, f.Y2 = float64(f.B0*x)+(float64(f.B1*f.X1)+float64(f.B2*f.X2)-float64(f.A2*f.Y2))-float64(f.A1*f.Y1), f.Y1
	f.X1, f.X2 = x, f.X1
	return f.Y1
}

// Direct2 is a section in direct form II: the poles come first, and it remembers their output.
type Direct2 struct {
	Coefficients
	W1, W2 float64
}

// Run filters x into dst.
func (f *Direct2) Run(dst, x []float64) {
	b0, b1, b2, a1, a2 := f.B0, f.B1, f.B2, f.A1, f.A2
	w1, w2 := f.W1, f.W2
	dst = dst[:len(x)]
	for i, x0 := range x {
		w := x0 - float64(a2*w2) - float64(a1*w1)
		dst[i] = float64(b2*w2) + float64(b1*w1) + float64(b0*w)
		w1, w2 = w, w1
	}
	f.W1, f.W2 = w1, w2
}

// RunPoles is Run for a section without zeros: it leaves B1 and B2 out, and applies B0 first.
func (f *Direct1) RunPoles(dst, x []float64) {
	b0, a1, a2, y1, y2 := f.B0, f.A1, f.A2, f.Y1, f.Y2
	dst = dst[:len(x)]
	for i, x0 := range x {
		y := float64(b0*x0) - float64(a2*y2) - float64(a1*y1)
		dst[i] = y
		y1, y2 = y, y1
	}
	f.Y1, f.Y2 = y1, y2
}

// Allpass filters one sample with the zeros that mirror the poles; it ignores B0, B1 and B2.
func (f *Direct2) Allpass(x float64) float64 {
	w := x - (float64(f.A2*f.W2) + float64(f.A1*f.W1))
	y := f.W2 + float64(f.A1*f.W1) + float64(f.A2*w)
	f.W1, f.W2 = w, f.W1
	return y
}
