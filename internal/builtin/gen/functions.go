package gen

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// values is GEN02.
func values(r *request) error {
	if r.data == nil {
		r.rescale = false // as in Csound, when the size is deferred
		if err := r.allocate(float64(len(r.args))); err != nil {
			return err
		}
	}
	copy(r.data, r.args)
	return nil
}

// horner returns c[0] + c[1] x + c[2] x^2 + ...
func horner(c []float64, x float64) float64 {
	y := 0.0
	for _, term := range slices.Backward(c) {
		y = float64(y*x) + term
	}
	return y
}

// overInterval fills the table with f from left to right. The points lie on multiples of their
// spacing, so that x = 0 falls on one.
func (r *request) overInterval(left, right float64, f func(x float64) float64) error {
	if right <= left {
		return fmt.Errorf("the interval from %g to %g is empty", left, right)
	}
	step := (right - left) / float64(r.size())
	first := math.Trunc(left / step)
	for i := range r.data {
		r.data[i] = f((first + float64(i)) * step)
	}
	return nil
}

// polynomial is GEN03.
func polynomial(r *request) error {
	return r.overInterval(r.args[0], r.args[1], func(x float64) float64 { return horner(r.args[2:], x) })
}

// chebyshev is GEN13 and GEN14: a sum of Chebyshev polynomials of the first or second kind, by
// Clenshaw's recurrence. The constant term of the first kind counts half.
func chebyshev(r *request, kind int) error {
	reach, amplitude, strengths := r.args[0], r.args[1], r.args[2:]
	if reach <= 0 || amplitude <= 0 {
		return fmt.Errorf("the x range and the amplitude must be above 0, not %g and %g", reach, amplitude)
	}
	return r.overInterval(-reach/amplitude, reach/amplitude, func(x float64) float64 {
		var b0, b1, b2 float64
		for _, h := range slices.Backward(strengths) {
			b0, b1, b2 = h+float64(2*x*b0)-b1, b0, b1
		}
		if kind == 1 {
			return (b0 - b2) / 2
		}
		return b0
	})
}

// quadrature is GEN15. It also makes the table with the next number.
func quadrature(r *request) error {
	if len(r.args)%2 != 0 {
		return errors.New("the last strength has no phase")
	}
	if r.table.Number == 0 {
		return errors.New("it makes two tables, so the first needs a number of its own, not 0")
	}
	inPhase, inQuadrature := slices.Clone(r.args[:2]), slices.Clone(r.args[:2])
	for a := r.args[2:]; len(a) > 0; a = a[2:] {
		inPhase = append(inPhase, a[0]*simd.CosOf(a[1]*(math.Pi/180)))
		inQuadrature = append(inQuadrature, a[0]*simd.SinOf(a[1]*(math.Pi/180)))
	}
	second := *r
	second.table = &ugens.Table{Number: r.table.Number + 1}
	r.args, second.args = inPhase, slices.Delete(inQuadrature, 2, 3)
	if err := chebyshev(r, 1); err != nil {
		return err
	}
	if err := errors.Join(second.allocate(float64(r.size())), chebyshev(&second, 2), second.finish()); err != nil {
		return err
	}
	_, err := r.host.PutTable(second.table, false)
	return err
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
	for i := range r.data {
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
	for i := range r.data {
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

// graph draws f between the first two arguments. Argument keep, unless 0, turns rescaling off.
func graph(r *request, keep int, f func(float64) float64) error {
	r.rescale = r.optional(keep, 0) == 0
	for i := range r.data {
		r.data[i] = f(r.args[0] + (r.args[1]-r.args[0])*float64(i)/float64(r.size()))
	}
	return nil
}

// sone is the loudness curve x (x / equal)^(33/78).
func sone(r *request) error {
	return graph(r, 3, func(x float64) float64 { return x * math.Pow(x/r.args[2], 33.0/78) })
}

// farey lists the fractions from 0 to 1 whose denominators do not exceed the order.
func farey(r *request) error {
	order, mode := whole(r.args[0]), whole(r.optional(1, 0))
	if order < 1 || mode < 0 || mode > 4 {
		return fmt.Errorf("the order must be at least 1 and the mode 0 to 4, not %d and %d", order, mode)
	}
	r.rescale = false
	a, b, c, d := 0, 1, 1, order // a/b, and c/d after it
	for i := 0; i < r.size() && a <= b && (mode != 1 || a < b); i++ {
		x := float64(a) / float64(b)
		r.data[i] = [...]float64{x, float64(c)/float64(d) - x, float64(b), float64(b) / float64(order), x + 1}[mode]
		k := (order + b) / d
		a, b, c, d = c, d, k*c-a, k*d-b
		if d == 0 {
			d = 1
		}
	}
	return nil
}
