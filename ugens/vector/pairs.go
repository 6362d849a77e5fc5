package vector

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// combine sets dst to a function of x and y. dst is x.
type combine func(dst, x, y []float64)

func power(dst, x, y []float64) {
	for i := range dst {
		dst[i] = simd.PowOf(x[i], y[i])
	}
}

func init() {
	const (
		call   = " ia, ic, 3, 1" + chord
		both   = "ifn1: the table with the first vector, which is changed\nifn2: the table with the second vector; it may be the same"
		params = both + elementsParam + verboseParam + `
			xdstoffset: the point at which the first vector starts. Elements outside its table are left out.
			xsrcoffset: the point at which the second starts. Elements before its table make those of the first 0 at init time and in vcopy; so do those after it in vcopy and vmultv_i. Any other leave them as they are.`
	)
	declare := func(name, doc, second string, playing, once pair) {
		tables := chords + "ic ftgen 0, 0, 4, -2, " + second + "\n"
		once.apply, once.clearsBefore = playing.apply, true
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc + ", again in every period.", Params: params, Example: tables + "tablecopy ia, ib\n" + name + call,
			Forms: writing("ifn1, ifn2, kelements, kdstoffset=0, ksrcoffset=0, kverbose=0", func() ugens.Unit { fresh := playing; return &fresh }),
		}, builtin.Opcode{
			Name: name + "_i", Family: family, Doc: doc + ", once at init time.", Params: params, Example: tables + name + "_i" + call,
			Forms: []builtin.Form{{Signature: "<- ifn1, ifn2, ielements, idstoffset=0, isrcoffset=0", Effects: builtin.WritesTables, Once: once.once}},
		})
	}
	declare("vaddv", "Adds to each element of a vector that of another", "20, 30, 50", pair{apply: simd.Add}, pair{accumulates: true})
	declare("vsubv", "Takes from each element of a vector that of another", "20, 30, 50", pair{apply: simd.Sub}, pair{})
	declare("vmultv", "Multiplies each element of a vector by that of another", "1.5, 2, .75", pair{apply: simd.Mul}, pair{clearsAfter: true})
	declare("vdivv", "Divides each element of a vector by that of another", "1.5, 2, .75", pair{apply: simd.Div}, pair{})
	declare("vpowv", "Raises each element of a vector to the power of that of another", "1.1, .9, 1.05", pair{apply: power}, pair{})
	declare("vexpv", "Replaces each element of a vector with that of another raised to its power", "1.02, 1.017, 1.014",
		pair{apply: func(dst, x, y []float64) { power(dst, y, x) }}, pair{})
	declare("vcopy", "Replaces each element of a vector with that of another", "500, 600, 700",
		pair{apply: func(dst, _, y []float64) { copy(dst, y) }, clearsBefore: true, clearsAfter: true}, pair{clearsAfter: true})
	builtin.Declare(builtin.Opcode{
		Name: "vmap", Family: family,
		Doc: "Replaces each element of a vector, taken as an index, with that element of another vector, once at init time.",
		Params: `
			ifn1: the table with the indices, from 0; their fractions are dropped
			ifn2: another table, with the values
			idstoffset, isrcoffset: the points at which the two vectors start, from 0` + elementsParam,
		Example: "ia ftgen 0, 0, 4, -2, 2, 0, 0, 1\nib ftgen 0, 0, 4, -2, 196, 294, 392, 494\nvmap ia, ib, 4, 0, 1" + chord,
		Forms:   []builtin.Form{{Signature: "<- ifn1, ifn2, ielements, idstoffset=0, isrcoffset=0", Effects: builtin.WritesTables, Once: lookUp}},
	})
}

// pair combines two vectors. Both may take in the guard points of their tables.
type pair struct {
	apply                     combine
	clearsBefore, clearsAfter bool // elements whose partners lie before or after the source become 0
	accumulates               bool // within one table, an element may meet a partner that has just been changed
	to, from                  *ugens.Table
	backwards                 bool // the last pass went that way
	warning
}

func (u *pair) Init(c *ugens.Init) error {
	var o operands
	u.host, u.to, u.from = builtin.HostOf(c), o.write(c, 0, 0).table, o.read(c, 1, 0).table
	return o.err
}

func (u pair) once(c *ugens.Init) error {
	err := u.Init(c)
	if err == nil {
		u.run(step.Whole(c.Float(2)), step.Whole(c.Float(3)), step.Whole(c.Float(4)), true)
	}
	return err
}

func (u *pair) Process(b *ugens.Block) {
	u.run(step.Whole(b.At(2, 0)), step.Whole(b.At(3, 0)), step.Whole(b.At(4, 0)), b.At(5, 0) != 0)
}

func (u *pair) run(n, start, sourceStart int, verbose bool) {
	to, from, shift := u.to.Data, u.from.Data, sourceStart-start
	if verbose && start+n > len(to) {
		u.passes(u.to)
	} else if verbose && sourceStart+n > len(from) {
		u.passes(u.from)
	}
	start, end := max(start, 0), min(start+n, len(to))
	if start >= end {
		return
	}
	lo, hi := min(max(-shift, start), end), min(max(len(from)-shift, start), end) // those with partners
	switch {
	case lo == hi:
	case u.to != u.from || shift == 0:
		u.applyAll(to[lo:hi], from[lo+shift:hi+shift])
	case shift > 0 || u.accumulates:
		for i := lo; i < hi; i++ {
			u.apply(to[i:i+1], to[i:i+1], from[i+shift:][:1])
		}
	default:
		for i := hi - 1; i >= lo; i-- {
			u.apply(to[i:i+1], to[i:i+1], from[i+shift:][:1])
		}
	}
	if u.clearsBefore {
		clear(to[start:lo])
	}
	if u.clearsAfter {
		clear(to[hi:end])
	}
}

// applyAll goes through long vectors forwards and backwards in turn, so as to start on what is still in the cache.
func (u *pair) applyAll(x, y []float64) {
	const part = 4096
	u.backwards = !u.backwards
	for done := 0; done < len(x); done += part {
		lo, hi := done, min(done+part, len(x))
		if u.backwards {
			lo, hi = len(x)-hi, len(x)-lo
		}
		u.apply(x[lo:hi], x[lo:hi], y[lo:hi])
	}
}

func lookUp(c *ugens.Init) error {
	var o operands
	n, start, sourceStart := o.count(c, 2), o.count(c, 3), o.count(c, 4)
	to, from := o.write(c, 0, start+n), o.read(c, 1, sourceStart)
	if o.err != nil {
		return o.err
	} else if to.table == from.table {
		return errors.New("the indices and the values must be in different tables")
	}
	indices, values := to.points()[start:], from.table.Data[sourceStart:]
	for i, x := range indices {
		if !(x > -1 && x < float64(len(values))) {
			return fmt.Errorf("index %g is outside table %d", x, from.table.Number)
		}
		indices[i] = values[int(x)]
	}
	return nil
}
