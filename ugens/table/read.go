// Package table holds the opcodes that make, read, write and describe function tables.
package table

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

const family = "tables"

const exampleWave = "iwave ftgen 0, 0, 64, 10, 1, .5\n"

// The lines of Params that readers and writers share.
const (
	switchedTable = "\nkfn: the table, which may be another in each period"
	indexParams   = `
		ixmode: 0 if the index counts points, and otherwise it runs from 0 to 1 over the table
		ixoff: an offset that is added to the index, in the same unit`
	readParams = `
		xres: the value
		xndx: the index; see ixmode
		ifn: the table
		iwrap: 0 if an index outside the table stays at an end; otherwise it wraps round` + switchedTable + indexParams
)

func init() {
	const options = ", ixmode=0, ixoff=0, iwrap=0"
	fixed := func(lookup scan.Lookup) []builtin.Form {
		unit := func() ugens.Unit { return &reader{lookup: lookup} }
		return []builtin.Form{
			{Signature: "ires <- indx, ifn" + options, Once: func(c *ugens.Init) error { return readOnce(c, lookup) }},
			{Signature: "kres <- kndx, ifn" + options, New: func() ugens.Unit { return &controlReader{reader: reader{lookup: lookup}} }},
			{Signature: "ares <- xndx, ifn" + options, New: unit},
			{Signature: "kres <- andx, ifn" + options, New: func() ugens.Unit { return &periodReader{reader{lookup: lookup}} }},
		}
	}
	switching := func(lookup scan.Lookup) []builtin.Form {
		unit := func() ugens.Unit { return &switchingReader{reader: reader{lookup: lookup}} }
		return []builtin.Form{{Signature: "kres <- kndx, kfn" + options, New: unit}, {Signature: "ares <- xndx, kfn" + options, New: unit}}
	}
	const twoWaves = "i1 ftgen 1, 0, 64, 10, 1\ni2 ftgen 2, 0, 128, 10, 1, 0, .3\nkwave = (timeinsts() < .5 ? 1 : 2)\n"
	builtin.Declare(builtin.Opcode{
		Name: "table", Aliases: []string{"ptable"}, Family: family, Facts: builtin.GetsPoint, Params: readParams, Forms: fixed(scan.Truncating),
		Doc:     "Reads the point of a table at or below an index.",
		Example: "inotes ftgen 0, 0, 4, -2, 220, 275, 330, 440\nout oscili:a(.5, table:k(phasor:k(2), inotes, 1))",
	}, builtin.Opcode{
		Name: "tablei", Aliases: []string{"ptablei"}, Family: family, Params: readParams, Forms: fixed(scan.Linear),
		Doc:     "Reads a table at an index, with linear interpolation.",
		Example: exampleWave + "out .5 * tablei:a(phasor:a(220) + oscili:a(.3, 110), iwave, 1, 0, 1)",
	}, builtin.Opcode{
		Name: "table3", Aliases: []string{"ptable3"}, Family: family, Params: readParams, Forms: fixed(scan.Cubic),
		Doc:     "Reads a table at an index, with cubic interpolation, which is linear in the first and the last interval.",
		Example: exampleWave + "out .5 * table3:a(phasor:a(220), iwave, 1)",
	}, builtin.Opcode{
		Name: "tablekt", Family: family, Params: readParams, Forms: switching(scan.Truncating),
		Doc:     "Reads the point at or below an index, in a table that can change as the note plays.",
		Example: twoWaves + "out .5 * tablekt:a(phasor:a(220), kwave, 1)",
	}, builtin.Opcode{
		Name: "tableikt", Family: family, Params: readParams, Forms: switching(scan.Linear),
		Doc:     "Reads at an index with linear interpolation, in a table that can change as the note plays.",
		Example: twoWaves + "out .5 * tableikt:a(phasor:a(220), kwave, 1)",
	}, builtin.Opcode{
		Name: "table3kt", Family: family, Params: readParams, Forms: switching(scan.Cubic),
		Doc:     "Reads at an index with cubic interpolation, in a table that can change as the note plays.",
		Example: twoWaves + "out .5 * table3kt:a(phasor:a(220), kwave, 1)",
	})
}

// addressing turns an index into a place in a table.
type addressing struct {
	simd.Index
	table      *ugens.Table
	normalised bool
}

// configure reads ixmode, ixoff and iwrap, which start at argument first.
func (a *addressing) configure(c *ugens.Init, first int) {
	a.normalised = c.Float(first) != 0
	a.Index = simd.Index{Offset: c.Float(first + 1), Scale: 1, Wrap: c.Float(first+2) != 0}
}

// points returns the table as it is now, and scales the index to it.
func (a *addressing) points() []float64 {
	if a.normalised {
		a.Scale = float64(a.table.Len())
	}
	return a.table.Data
}

type reader struct {
	addressing
	lookup scan.Lookup
}

var unity = []float64{1}

func (r *reader) Init(c *ugens.Init) (err error) {
	r.configure(c, 2)
	r.table, err = builtin.HostOf(c).TableForLater(c.Float(1))
	return err
}

func readOnce(c *ugens.Init, lookup scan.Lookup) (err error) {
	r := reader{lookup: lookup}
	r.configure(c, 2)
	if r.table, err = c.Table(c.Float(1)); err != nil {
		return err
	}
	c.Set(0, r.at(c.Float(0)))
	return nil
}

func (r *reader) Process(b *ugens.Block) {
	switch {
	case b.N() > 1:
		r.Map(b.Out(0), b.In(0))
	case r.lookup == scan.Linear:
		builtin.Wires(b).Results[0].Data[builtin.Wires(b).Own.Lo] = r.LineAt(r.points(), scan.First(b, 0))
	default:
		builtin.Wires(b).Results[0].Data[builtin.Wires(b).Own.Lo] = r.at(scan.First(b, 0))
	}
}

func (r *reader) at(x float64) float64 {
	table := r.points()
	i, past := r.Locate(x, len(table)-1)
	switch {
	case r.lookup == scan.Truncating:
		return table[i]
	case r.lookup == scan.Linear || i == 0 || i+2 >= len(table):
		return simd.Between(table, i, past)
	}
	return simd.Cubic(table[i-1], table[i], table[i+1], table[i+2], past)
}

func (r *reader) Map(dst, x []float64) {
	if table := r.points(); r.lookup == scan.Cubic {
		r.ReadCubic(dst, table, x, simd.Between)
	} else {
		r.Read(dst, table, x, unity, r.lookup == scan.Linear)
	}
}

func (r *reader) MapsLike(other ugens.Unit) bool {
	o, ok := other.(*reader)
	if control, isControl := other.(*controlReader); isControl {
		o, ok = &control.reader, true
	}
	return ok && o.table == r.table && o.lookup == r.lookup && o.normalised == r.normalised && o.Wrap == r.Wrap &&
		math.Float64bits(o.Offset) == math.Float64bits(r.Offset)
}

// Points covers the neighbours that interpolation takes.
func (r *reader) Points(b *ugens.Block) (first, count int) {
	size, x := len(r.points())-1, b.In(0)
	lo, hi := x[0], x[0]
	for _, index := range x {
		if !(index >= lo) {
			lo = min(lo, index)
		} else if index > hi {
			hi = index
		}
	}
	lo, hi = (lo+r.Offset)*r.Scale, (hi+r.Offset)*r.Scale
	if !r.Wrap {
		lo, hi = min(max(lo, 0), float64(size)), min(max(hi, 0), float64(size))
	}
	if !(hi-lo < float64(size) && math.Abs(lo) < 1<<40) {
		return 0, size
	}
	return int(lo) - 3, int(hi-lo) + 8
}

// controlReader reads a point that never moves as a shared control value, where notes write tables.
type controlReader struct {
	reader
	point builtin.Cell
}

func (r *controlReader) Init(c *ugens.Init) error {
	r.point = nil
	if index := c.Float(0) + c.Float(3); c.Float(2) == 0 && (r.lookup == scan.Truncating || index == math.Floor(index)) {
		r.point = fixedPoint(c, math.Floor(index))
	}
	if r.point != nil {
		return nil
	}
	return r.reader.Init(c)
}

// fixedPoint returns the cell of a point in the table of argument 1, if argument 0 is fixed and the engine has one.
func fixedPoint(c *ugens.Init, point float64) builtin.Cell {
	if !builtin.Setup(c).Args[0].Fixed || !(point >= 0 && point < math.MaxInt32) {
		return nil
	}
	return builtin.HostOf(c).TablePoint(c.Float(1), int(point))
}

func (r *controlReader) Process(b *ugens.Block) {
	if r.point != nil {
		r.point.Read(b, b.Out(0))
	} else {
		r.reader.Process(b)
	}
}

// periodReader reads at the first sample of each period of an audio index.
type periodReader struct{ reader }

func (r *periodReader) Process(b *ugens.Block) {
	out, x := b.Out(0), b.In(0)
	for k := range out {
		first, _ := b.Period(k)
		out[k] = r.at(x[first])
	}
}

type switchingReader struct {
	reader
	ref tableref.Ref
}

func (r *switchingReader) Init(c *ugens.Init) error {
	r.configure(c, 2)
	r.ref = tableref.Reading(c, 1)
	return nil
}

func (r *switchingReader) Process(b *ugens.Block) {
	out, x := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		if r.table = r.ref.At(b, lo); r.table == nil {
			return
		}
		r.Map(out[lo:hi], x[lo:hi])
	}
}
