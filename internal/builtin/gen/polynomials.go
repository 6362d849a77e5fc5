package gen

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const reach = `
			irange: the table covers x from -irange to irange, above 0; usually 1
			iamplitude: the amplitude of the sinusoid that gives those strengths, above 0; usually 1`
	const strengths = reach + "\nistrength: the amplitude of each harmonic in turn, from harmonic 0, the offset"
	declare(routine{
		number: 3, fill: polynomial, least: 3, args: "ileft, iright, icoefficient...",
		doc:     "A polynomial, as for waveshaping.",
		params:  "ileft, iright: x at the two ends of the table, in rising order\nicoefficient: the factor of each power of x in turn, from the constant",
		example: "itable ftgen 0, 0, 513, 3, -1, 1, 0, 3, 0, -4" + asShaper,
	}, routine{
		number: 13, fill: func(r *request) error { return chebyshev(r, 1) }, least: 3, args: "irange, iamplitude, istrength...", params: strengths,
		doc:     "A waveshaper that turns a cosine into given harmonics: a sum of Chebyshev polynomials of the first kind.",
		example: "itable ftgen 0, 0, 513, 13, 1, 1, 0, 1, -.5, -.3, .2" + asShaper,
	}, routine{
		number: 14, fill: func(r *request) error { return chebyshev(r, 2) }, least: 3, args: "irange, iamplitude, istrength...", params: strengths,
		doc:     "A waveshaper from Chebyshev polynomials of the second kind. Its output for a cosine, times the sine, has each strength one harmonic higher.",
		example: "itable ftgen 0, 0, 513, 14, 1, 1, 0, 1, -.5, -.3, .2" + asShaper,
	}, routine{
		number: 15, fill: quadrature, least: 4, args: "irange, iamplitude, istrength, iphase, imore...",
		doc: "Two waveshapers for phase quadrature, which together give harmonics of any phase: this table as by GEN13, and the next as by GEN14.",
		params: reach + `
			istrength, iphase: the amplitude of harmonic 0, and its phase in degrees
			imore: the same for each harmonic after it`,
		example: "itable ftgen 1, 0, 513, 15, 1, 1, 0, 0, 1, 30, .5, 60, .3, 200" + asShaper,
	})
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
	for i := range r.points() {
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
	second.reserved = 0
	defer second.release()
	second.table = &ugens.Table{Number: r.table.Number + 1}
	r.args, second.args = inPhase, slices.Delete(inQuadrature, 2, 3)
	if err := chebyshev(r, 1); err != nil {
		return err
	}
	if err := second.allocate(float64(r.size())); err != nil {
		return err
	}
	if err := errors.Join(chebyshev(&second, 2), second.finish()); err != nil {
		return err
	}
	second.release()
	_, err := r.host.PutTable(second.table, false)
	return err
}
