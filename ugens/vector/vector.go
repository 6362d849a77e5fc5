// Package vector holds the opcodes that treat a table as a vector of control signals.
package vector

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const family = "vectors"

const elementsParam = "\nxelements: the length of the vector, from 0"

// What examples share: two vectors of frequencies, and a chord that plays the first.
const (
	chords = "ia ftgen 0, 0, 4, -2, 220, 275, 330, 440\nib ftgen 0, 0, 4, -2, 196, 294, 392, 494\n"
	chord  = "\nout poscil:a(.1, table:k(0, ia)) + poscil:a(.1, table:k(1, ia)) + poscil:a(.1, table:k(2, ia)) + poscil:a(.1, table:k(3, ia))"
)

// writing returns the one form of an opcode that writes tables in every period.
func writing(args string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{{Signature: "<- " + args, Effects: builtin.WritesTables, New: unit}}
}

// vector is the first n points of a table, which may take in its guard point.
type vector struct {
	table *ugens.Table
	n     int
}

func (v vector) check() error {
	if v.n > len(v.table.Data) {
		return fmt.Errorf("table %d has %d points, too few for %d", v.table.Number, v.table.Len(), v.n)
	}
	return nil
}

// points needs operands.hold in the same period, since a table can be replaced.
func (v vector) points() []float64 { return v.table.Data[:v.n] }

// operands opens the vectors of a unit, and keeps the first error.
type operands struct {
	all []vector
	err error
}

// count returns argument i as a number of elements.
func (o *operands) count(c *ugens.Init, i int) int {
	n := step.Whole(c.Float(i))
	if n < 0 && o.err == nil {
		o.err = fmt.Errorf("a vector cannot have %g elements", c.Float(i))
	}
	return n
}

func (o *operands) read(c *ugens.Init, arg, n int) vector { return o.open(c.Table, c.Float(arg), n) }

func (o *operands) write(c *ugens.Init, arg, n int) vector {
	return o.open(builtin.HostOf(c).WritableTable, c.Float(arg), n)
}

func (o *operands) open(get func(float64) (*ugens.Table, error), number float64, n int) vector {
	v := vector{n: n}
	if o.err == nil {
		v.table, o.err = get(number)
	}
	if o.err == nil {
		o.all, o.err = append(o.all, v), v.check()
	}
	return v
}

// alloc returns n zeros.
func (o *operands) alloc(c *ugens.Init, n float64) (zeros []float64) {
	if o.err == nil {
		zeros, o.err = c.Alloc(n, "the state of the vector")
	}
	return zeros
}

// hold reports whether the tables still hold their vectors, and fails the note if not.
func (o *operands) hold(b *ugens.Block) bool {
	for _, v := range o.all {
		if v.n > len(v.table.Data) {
			b.Fail("%w", v.check())
			return false
		}
	}
	return true
}

// blend sets dst = (1 - t) from + t to.
func blend(dst, from, to []float64, t float64) {
	simd.Weigh(dst, from, to, 1-t, t)
}
