package ugens

// AtControlRate makes a Form.New for a form with control results that tolerates audio arguments:
// the unit runs at the control rate, and sees the first sample of each period.
func AtControlRate(unit func() Unit) func() Unit {
	return func() Unit { return &atControlRate{unit: unit()} }
}

type atControlRate struct {
	unit    Unit
	block   Block
	samples [][]float64 // by argument; nil unless it is an audio signal
}

func (u *atControlRate) Init(c *Init) error {
	u.block.Args = append(u.block.Args[:0], c.Args...)
	u.samples = make([][]float64, len(c.Args))
	for i := range c.Args {
		if c.Kind(i) == A {
			u.samples[i] = make([]float64, c.MaxBlock/c.Ksmps+2)
		}
	}
	slow := *c
	slow.Audio = false
	return u.unit.Init(&slow)
}

func (u *atControlRate) Process(b *Block) {
	copy(u.block.Args, b.Args)
	for i, samples := range u.samples {
		if samples == nil {
			continue
		}
		in := b.In(i)
		for k := range b.Periods() {
			lo, _ := b.Period(k)
			samples[b.Clock.Periods.Lo+k] = in[lo]
		}
		u.block.Args[i] = Arg{Type: Type{Kind: K}, Data: samples}
	}
	u.block.Results, u.block.Clock, u.block.Own = b.Results, b.Clock, &b.Clock.Periods
	u.unit.Process(&u.block)
}
