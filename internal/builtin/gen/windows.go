package gen

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	declare(routine{
		number: 12, fill: logBessel, least: 1, args: "iright",
		doc:     "The logarithm of the Bessel function I0, which levels asymmetric FM. As in Csound, it falls short past x = 8.",
		params:  "iright: the x at the end of the table, which starts at 0",
		example: "itable ftgen 0, 0, 513, 12, 6" + asEnvelope,
	}, routine{
		number: 20, fill: window, least: 1, args: "ishape, ipeak=1, ioption=1",
		doc: "A window, for grains and spectral analysis.",
		params: `
			ishape: 1 Hamming, 2 Hann, 3 triangle, 4 Blackman, 5 Blackman-Harris, 6 Gaussian, 7 Kaiser, 8 rectangle, 9 sinc
			ipeak: the height, unless the table is rescaled
			ioption: the deviation of the Gaussian in twelfths of the table; Kaiser's beta, which is 0 if left out; the zeros on each side of the sinc`,
		example: "itable ftgen 0, 0, 513, 20, 7, 1, 6" + asEnvelope,
	})
}

// smallBessel is the modified Bessel function I0 for |x| <= 3.75 (Abramowitz and Stegun 9.8.1).
func smallBessel(x float64) float64 {
	t := x / 3.75
	return horner([]float64{1, 3.5156229, 3.0899424, 1.2067492, 0.2659732, 0.0360768, 0.0045813}, t*t)
}

// bessel is I0 for any x (Abramowitz and Stegun 9.8.2).
func bessel(x float64) float64 {
	if x = math.Abs(x); x < 3.75 {
		return smallBessel(x)
	}
	return simd.ExpOf(x) / math.Sqrt(x) * horner([]float64{0.39894228, 0.01328592, 0.00225319, -0.00157565,
		0.00916281, -0.02057706, 0.02635537, -0.01647633, 0.00392377}, 3.75/x)
}

// logBessel is GEN12. As in Csound it keeps to the short polynomial, which falls below ln I0 past x = 8.
func logBessel(r *request) error {
	for i := range r.points() {
		r.data[i] = math.Log(smallBessel(r.args[0] * float64(i) / float64(r.size())))
	}
	return nil
}

// window is GEN20.
func window(r *request) error {
	shape, err := windowShape(r)
	if err != nil {
		return err
	}
	peak := r.optional(1, 1)
	for i := range r.points() {
		r.data[i] = peak * shape(float64(i)/float64(r.size()))
	}
	return nil
}

// windowShape returns the window over t from 0 to 1, with Csound's constants.
func windowShape(r *request) (func(t float64) float64, error) {
	cosineSum := func(terms ...float64) func(float64) float64 {
		return func(t float64) (y float64) {
			for k, term := range terms {
				y += float64(term * simd.CosOf(2*math.Pi*float64(k)*t))
			}
			return y
		}
	}
	option := r.optional(2, 1)
	switch whole(r.args[0]) {
	case 1:
		return cosineSum(0.54, -0.46), nil
	case 2:
		return cosineSum(0.5, -0.5), nil
	case 3:
		middle := float64(r.size()/2) / float64(r.size())
		return func(t float64) float64 {
			if t < middle {
				return 2 * t
			}
			return 2 * (1 - t)
		}, nil
	case 4:
		return cosineSum(0.42, -0.5, 0.08), nil
	case 5:
		return cosineSum(0.35878, -0.48829, 0.14128, -0.01168), nil
	case 6:
		return func(t float64) float64 { x := 12 * (t - 0.5) / option; return simd.ExpOf(-x * x / 2) }, nil
	case 7:
		beta := r.optional(2, 0)
		return func(t float64) float64 { return bessel(beta*math.Sqrt(4*t*(1-t))) / bessel(beta) }, nil
	case 8:
		return cosineSum(1), nil
	case 9:
		return func(t float64) float64 {
			if x := 2 * math.Pi * option * (t - 0.5); x != 0 {
				return simd.SinOf(x) / x
			}
			return 1
		}, nil
	}
	return nil, fmt.Errorf("there is no window %g; the windows are 1 to 9", r.args[0])
}
