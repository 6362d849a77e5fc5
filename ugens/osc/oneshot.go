package osc

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const oneShotParams = `
	kres: the table's value times kamp
	idel: the seconds for which the first point is held
	kamp: the factor on the table, in any unit
	idur: the seconds taken to read the table; if negative, it is read backwards
	ifn: the table; -1 for a sine`

func init() {
	once := func(lookup scan.Lookup) []builtin.Form {
		return []builtin.Form{{Signature: "kres <- idel, kamp, idur, ifn=-1", New: func() ugens.Unit { return &oscil1{lookup: lookup} }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "oscil1", Family: family, Forms: once(scan.Truncating),
		Doc:     "Reads a table once, without interpolation, and holds its end. It serves as an envelope.",
		Params:  oneShotParams,
		Example: "ishape ftgen 0, 0, 513, 7, 0, 12, 1, 500, 0\nout oscili:a(oscil1(.1, .5, .8, ishape), 440)",
	}, builtin.Opcode{
		Name: "oscil1i", Family: family, Forms: once(scan.Linear),
		Doc:     "Reads a table once, with linear interpolation, and holds its end. It serves as an envelope.",
		Params:  oneShotParams,
		Example: "ishape ftgen 0, 0, 17, 5, 1, 16, .01\nout oscili:a(oscil1i(0, .5, 1, ishape), 440)",
	}, builtin.Opcode{
		Name: "osciln", Aliases: []string{"oscilx"}, Family: family,
		Doc: "Reads a table itimes times, ifrq times a second, and then falls silent.",
		Params: waveParams + `
			ifrq: the passes a second, from 0
			ifn: the table, which is read without interpolation
			itimes: the number of passes`,
		Example: "iwave ftgen 0, 0, 4096, 10, 1\nout osciln(.5, 441.3, iwave, 200)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, ifrq, ifn, itimes", New: ugens.New[osciln]}},
	})
}

type oscil1 struct {
	table       *ugens.Table
	phase, step int // a cycle is the whole table
	wait        int // periods before the phase moves; negative once it has stopped
	lookup      scan.Lookup
}

func (o *oscil1) Init(c *ugens.Init) (err error) {
	o.wait, o.phase, o.step = whole(c.Float(0)*c.KR()), 0, whole(cycle/c.KR()/c.Float(2))
	if c.Float(2) <= 0 {
		o.phase = cycle - 1
	}
	o.table, err = c.Table(c.Float(3))
	return err
}

func (o *oscil1) Process(b *ugens.Block) {
	out, table := b.Out(0), o.table.Data
	for i, amp := range b.In(1) {
		switch at := uint32(o.phase) << (32 - scan.PhaseBits); {
		case o.phase == cycle:
			out[i] = table[len(table)-1] * amp
		case o.lookup == scan.Linear:
			out[i] = simd.LineAt(table, at) * amp
		default:
			out[i] = simd.PointAt(table, at) * amp
		}
		if o.wait > 0 {
			o.wait--
		} else if o.wait == 0 {
			if o.phase += o.step; o.phase < 0 || o.phase >= cycle {
				o.phase, o.wait = max(0, min(o.phase, cycle)), -1
			}
		}
	}
}

// osciln steps through points 0 to size - 1. The sample before its last wrap is already silent.
type osciln struct {
	table    *ugens.Table
	at, step float64
	passes   int
}

func (o *osciln) Init(c *ugens.Init) (err error) {
	if o.table, err = c.Table(c.Float(2)); err != nil {
		return err
	}
	if !(c.Float(1) >= 0) {
		return fmt.Errorf("ifrq must not be negative, but is %g", c.Float(1))
	}
	o.at, o.step, o.passes = 0, float64(o.table.Len())*c.Float(1)*(1/c.SR), whole(math.Min(c.Float(3), math.MaxInt32))
	return nil
}

func (o *osciln) Process(b *ugens.Block) {
	out, last := b.Out(0), float64(o.table.Len()-1)
	clear(out)
	for i, amp := range b.In(0) {
		value := o.table.Data[int(min(o.at, last))]
		if o.at += o.step; o.at > last {
			o.at -= last
			o.passes--
		}
		if o.passes <= 0 {
			return
		}
		out[i] = value * amp
	}
}
