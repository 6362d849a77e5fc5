package vector

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(name, doc string, confine func(points []float64, low, high float64)) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc,
			Params:  "ifn: the table with the vector\nkmin, kmax: the ends of the range" + elementsParam,
			Example: chords + "vcopy ia, ib, 4\n" + name + " ia, 250, line:k(500, p3, 300), 4" + chord,
			Forms:   writing("ifn, kmin, kmax, ielements", func() ugens.Unit { return &confiner{confine: confine} }),
		})
	}
	declare("vlimit", "Holds each element of a vector within a range.", limitAll)
	declare("vwrap", "Wraps each element of a vector into a range: what leaves at one end enters at the other.", outside(wrap))
	declare("vmirror", "Reflects each element of a vector at the ends of a range, until it lies within.", outside(mirror))
}

func limit(x, low, high float64) float64 {
	switch {
	case !(x > low):
		return low
	case x > high:
		return high
	}
	return x
}

func limitAll(points []float64, low, high float64) {
	for i, x := range points {
		points[i] = limit(x, low, high)
	}
}

// outside applies f to the points that do not lie between the ends.
func outside(f func(x, low, high float64) float64) func([]float64, float64, float64) {
	return func(points []float64, low, high float64) {
		for i, x := range points {
			if !(x > low && x < high) {
				points[i] = f(x, low, high)
			}
		}
	}
}

// wrap differs from the opcode wrap in that it exchanges the two ends themselves.
func wrap(x, low, high float64) float64 {
	switch {
	case low >= high:
		return (low + high) / 2
	case x >= high:
		return low + simd.ModOf(x-low, high-low)
	}
	return high - simd.ModOf(high-x, high-low)
}

func mirror(x, low, high float64) float64 {
	switch {
	case low >= high:
		return (low + high) / 2
	case x >= low && x <= high:
		return x
	}
	past := simd.ModOf(max(x-low, low-x), 2*(high-low))
	return low + min(past, 2*(high-low)-past)
}

type confiner struct {
	operands
	confine func(points []float64, low, high float64)
	vector  vector
}

func (u *confiner) Init(c *ugens.Init) error {
	u.operands = operands{}
	u.vector = u.write(c, 0, u.count(c, 3))
	return u.err
}

func (u *confiner) Process(b *ugens.Block) {
	if u.hold(b) {
		u.confine(u.vector.points(), b.At(1, 0), b.At(2, 0))
	}
}
