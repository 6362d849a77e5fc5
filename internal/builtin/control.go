package builtin

import (
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// AtControlRate makes a Form.New for a form with control results that tolerates audio arguments:
// the unit runs at the control rate, and sees the first sample of each period.
func AtControlRate(unit func() ugens.Unit) func() ugens.Unit {
	return func() ugens.Unit { return &atControlRate{unit: unit()} }
}

type atControlRate struct {
	unit    ugens.Unit
	block   ugens.Block
	samples [][]float64 // by argument; nil unless it is an audio signal
}

func (u *atControlRate) Init(c *ugens.Init) error {
	Wires(&u.block).Args = append(Wires(&u.block).Args[:0], Setup(c).Args...)
	u.samples = make([][]float64, len(Setup(c).Args))
	for i := range Setup(c).Args {
		if Setup(c).Kind(i) == wire.A {
			u.samples[i] = make([]float64, Setup(c).MaxBlock/c.Ksmps+2)
		}
	}
	slow := *c
	Setup(&slow).Audio = false
	return u.unit.Init(&slow)
}

func (u *atControlRate) Process(b *ugens.Block) {
	copy(Wires(&u.block).Args, Wires(b).Args)
	for i, samples := range u.samples {
		if samples == nil {
			continue
		}
		in := b.In(i)
		for k := range b.Periods() {
			lo, _ := b.Period(k)
			samples[Wires(b).Clock.Periods.Lo+k] = in[lo]
		}
		Wires(&u.block).Args[i] = wire.Arg{Type: wire.Type{Kind: wire.K}, Data: samples}
	}
	Wires(&u.block).Results, Wires(&u.block).Clock, Wires(&u.block).Own = Wires(b).Results, Wires(b).Clock, &Wires(b).Clock.Periods
	u.unit.Process(&u.block)
}
