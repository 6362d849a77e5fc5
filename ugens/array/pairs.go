package array

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	declare := func(name, doc, result string, f func(x, y float64) float64) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc,
			Params:  "xres: " + result + ", for each element\nxx: an array\nxy: a number, or an array that is at least as long",
			Example: "ix[] fillarray 3, -7, 12\niy[] fillarray 4, 5, 5\nires[] " + name + " ix, iy\nprintarray ires",
			Forms: slices.Concat(
				bothRates("ires[] <- ix[], iy[]", "kres[] <- kx[], ky[]", 0, combine(f, vector{}, leading)),
				bothRates("ires[] <- ix[], iy", "kres[] <- kx[], ky", 0, combine(f, vector{}, leading))),
		})
	}
	declare("fmax", "Takes the larger of two values, element by element.", "the larger of x and y", func(x, y float64) float64 { return max(x, y) })
	declare("fmin", "Takes the smaller of two values, element by element.", "the smaller of x and y", func(x, y float64) float64 { return min(x, y) })
	declare("fmod", "Takes the remainder of a division, element by element.", "what is left of x / y, with the sign of x, or 0 where y is 0", builtin.Remainder)
	declare("hypot", "Measures the distance of points from the origin, element by element.", "the square root of x^2 + y^2",
		func(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) })
	builtin.Declare(builtin.Opcode{
		Name: "cmp", Family: family,
		Doc: "Compares signals frame by frame, or arrays element by element. With two operators it tests whether each element lies in a range.",
		Params: `
			xres: 1 where the comparison holds, and 0 elsewhere
			xx: the left side, or what is tested against a range
			xy: the right side; an array must be as long as the left one at least
			Soperator: "<", "<=", ">", ">=", "==" or "!="
			xlow, xhigh: the ends of the range
			Slow, Shigh: "<" to leave that end out of the range, or "<=" to take it in`,
		Example: "out 0.3 * cmp(oscili:a(1, 220), \">\", 0.5)",
		Forms: slices.Concat(
			[]builtin.Form{{Signature: "ares <- ax, Soperator, xy", New: ugens.New[comparator]}},
			bothRates("ires[] <- ix[], Soperator, iy[]", "kres[] <- kx[], Soperator, ky[]", 0, compare),
			bothRates("ires[] <- ix[], Soperator, iy", "kres[] <- kx[], Soperator, ky", 0, compare),
			bothRates("ires[] <- ilow, Slow, ix[], Shigh, ihigh", "kres[] <- klow, Slow, kx[], Shigh, khigh", 0, within)),
	})
}

// relation is what a comparison gives where its left side is less, equal, greater, or not a number.
type relation struct{ less, equal, greater, unordered float64 }

var relations = map[string]relation{
	"<": {less: 1}, "<=": {less: 1, equal: 1}, ">": {greater: 1}, ">=": {greater: 1, equal: 1},
	"==": {equal: 1}, "=": {equal: 1}, "!=": {less: 1, greater: 1, unordered: 1},
}

func relationOf(operator string) (relation, error) {
	r, known := relations[operator]
	if !known {
		return r, fmt.Errorf("%q is no comparison: write <, <=, >, >=, == or !=", operator)
	}
	return r, nil
}

func (r *relation) of(x, y float64) float64 {
	switch {
	case x < y:
		return r.less
	case x > y:
		return r.greater
	case x == y:
		return r.equal
	}
	return r.unordered
}

type comparator struct{ relation }

func (u *comparator) Init(c *ugens.Init) (err error) {
	u.relation, err = relationOf(c.Text(1))
	return err
}

func (u *comparator) Process(b *ugens.Block) {
	out := b.Out(0)
	x, y := b.In(0)[:len(out)], b.In(2)[:len(out)]
	for i := range out {
		out[i] = u.of(x[i], y[i])
	}
}

func compare(c *step.Call) error {
	r, err := relationOf(c.Text(1))
	if err != nil {
		return err
	}
	if _, err := leading([]wire.Arg{c.Args[0], c.Args[2]}); err != nil && !sizing(c) {
		return err
	}
	out, err := shaped(c, c.Array(0))
	for i, x := range c.Array(0).Numbers[:len(out)] {
		if c.Args[2].Type.Array {
			out[i] = r.of(x, c.Array(2).Numbers[i])
		} else {
			out[i] = r.of(x, c.Float(2))
		}
	}
	return err
}

func within(c *step.Call) error {
	above, badLow := relationOf(c.Text(1))
	below, badHigh := relationOf(c.Text(3))
	out, err := shaped(c, c.Array(2))
	for i, x := range c.Array(2).Numbers[:len(out)] {
		out[i] = above.of(c.Float(0), x) * below.of(x, c.Float(4))
	}
	return cmp.Or(badLow, badHigh, err)
}
