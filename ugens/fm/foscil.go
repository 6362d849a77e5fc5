// Package fm holds the opcodes for frequency and phase modulation.
package fm

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const family = "fm"

const pairParams = `
	ares: the carrier
	xamp: the factor on the carrier, in any unit
	kcps: the common frequency, in Hz
	xcar: the carrier's frequency over kcps
	xmod: the modulator's frequency over kcps
	kndx: the index of modulation: the peak deviation over the modulator's frequency
	ifn: a table with one cycle of both; -1 for a sine
	iphs: the starting phase in cycles, from 0 to 1; if negative, the phases go on from the note before`

func init() {
	form := func(interpolate bool) []builtin.Form {
		return []builtin.Form{{
			Signature: "ares <- xamp, kcps, xcar, xmod, kndx, ifn=-1, iphs=0",
			New:       func() ugens.Unit { return &foscil{interpolate: interpolate} },
		}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "foscil", Family: family, Forms: form(false),
		Doc:     "Chowning's FM pair, without interpolation: a carrier whose frequency a modulator sweeps.",
		Params:  pairParams,
		Resumes: "iphs<0",
		Example: "isine ftgen 0, 0, 8192, 10, 1\nout foscil(.5, 220, 1, 1, line:k(0, 1, 5), isine)",
	}, builtin.Opcode{
		Name: "foscili", Family: family, Forms: form(true),
		Doc:     "Chowning's FM pair, with linear interpolation: a carrier whose frequency a modulator sweeps.",
		Params:  pairParams,
		Resumes: "iphs<0",
		Example: "kdecay expon 1, 1, .02\nout foscili(.5 * kdecay, 200, 1, 1.4, 8 * kdecay, -1)",
	})
}

// foscil is y = amp table[carrier], where the carrier's frequency is cps (car + index mod table[modulator]).
type foscil struct {
	carrier, modulator simd.Phase
	table              *ugens.Table
	interpolate        bool
}

func (f *foscil) Init(c *ugens.Init) (err error) {
	for _, p := range []*simd.Phase{&f.carrier, &f.modulator} {
		p.Tune(c.SR, scan.PhaseBits, true)
		scan.StartPhase(&p.At, c.Float(6))
	}
	f.table, err = c.Table(c.Float(5))
	return err
}

func (f *foscil) Process(b *ugens.Block) {
	if b.N() == 1 {
		f.oneFrame(b)
		return
	}
	signal := scan.Signal
	if builtin.Wires(b).Args[3].Type.Kind != wire.A {
		signal = scan.Coarse
	}
	modulatorHz := product(b.Temp(0), signal(b, 1), signal(b, 3))
	deviation := product(b.Temp(1), modulatorHz, signal(b, 4))
	hz := b.Out(0)
	f.modulator.Scan(hz, f.table.Data, modulatorHz, deviation, f.interpolate)
	if centre := product(b.Temp(0), scan.Signal(b, 1), scan.Signal(b, 2)); len(centre) == 1 {
		f.carrier.Centre = centre[0]
	} else {
		f.carrier.Centre = 0
		simd.Add(hz, hz, centre)
	}
	scan.Scan(b, &f.carrier, f.table.Data, hz, f.interpolate)
}

func (f *foscil) oneFrame(b *ugens.Block) {
	var modulator, carrier float64
	if table := f.table.Data; f.interpolate {
		modulator, carrier = simd.LineAt(table, f.modulator.At), simd.LineAt(table, f.carrier.At)
	} else {
		modulator, carrier = simd.PointAt(table, f.modulator.At), simd.PointAt(table, f.carrier.At)
	}
	b.Out(0)[0] = carrier * scan.First(b, 0)
	cps := scan.First(b, 1)
	modulatorHz := cps * scan.First(b, 3)
	f.modulator.At += f.modulator.Step(modulatorHz)
	f.carrier.Centre = float64(cps * scan.First(b, 2))
	f.carrier.At += f.carrier.Step(float64(modulator * (modulatorHz * scan.First(b, 4))))
}

// product multiplies two signals, either of which may be one held value, into the start of dst.
func product(dst, x, y []float64) []float64 {
	switch dst = dst[:max(len(x), len(y))]; {
	case len(x) == 1:
		simd.MulConst(dst, y, x[0])
	case len(y) == 1:
		simd.MulConst(dst, x, y[0])
	default:
		simd.Mul(dst, x, y)
	}
	return dst
}

// add adds a signal, which may be one held value, to dst.
func add(dst, x []float64) {
	if len(x) == 1 {
		simd.AddConst(dst, dst, x[0])
	} else {
		simd.Add(dst, dst, x)
	}
}
