package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	// y[n] = (1 - p) x[n] + p y[n-1]
	low := recipe{structure: polesOnly, trig: cosine, design: func(s *section) {
		p := biquad.HalfPowerPoleOf(s.cos)
		s.first.B0, s.first.A1 = 1-p, -p
	}}
	// y[n] = p (y[n-1] + x[n] - x[n-1])
	high := recipe{structure: direct1, trig: cosine, design: func(s *section) {
		p := biquad.HalfPowerPoleOf(s.cos)
		s.first.B0, s.first.B1, s.first.A1 = p, -p, -p
	}}

	declare("tone", "A gentle low-pass filter, 3 dB down at xhp and falling 6 dB an octave.",
		"xhp: the frequency at which one filter is 3 dB down, in Hz, from 0 to sr/2",
		saw+"out tone(asaw, expon:k(4000, p3, 100))",
		low.form("ares <- asig, xhp, iskip=0"))
	declare("atone", "A gentle high-pass filter, the complement of tone.",
		"xhp: the frequency at which one filter is 3 dB down, in Hz, from 0 to sr/2",
		saw+"out atone(asaw, expon:k(100, p3, 4000))",
		high.form("ares <- asig, xhp, iskip=0"))
	declare("tonex", "A stack of tone filters in series, for a steeper slope.",
		"xhp: the frequency at which one filter is 3 dB down, in Hz, from 0 to sr/2",
		saw+"out tonex(asaw, expon:k(4000, p3, 200), 3)",
		lagging(low.form("ares <- asig, xhp, inumlayer=4, iskip=0")))
	declare("atonex", "A stack of atone filters in series, for a steeper slope. As in Csound, it has one fewer than inumlayer.",
		"xhp: the frequency at which one filter is 3 dB down, in Hz, from 0 to sr/2",
		saw+"out atonex(asaw, expon:k(100, p3, 2000), 3)",
		lagging(recipe{trig: cosine, design: high.design, idle: 1}.form("ares <- asig, xhp, inumlayer=4, iskip=0")))
	declare("tonek", "The low-pass filter tone for a control signal.",
		"khp: the frequency at which the filter is 3 dB down, in Hz, from 0 to kr/2",
		saw+"out asaw * tonek(phasor:k(4), 10)",
		low.form("kres <- ksig, khp, iskip=0"))
	declare("atonek", "The high-pass filter atone for a control signal.",
		"khp: the frequency at which the filter is 3 dB down, in Hz, from 0 to kr/2",
		saw+"out asaw * atonek(phasor:k(4), 10)",
		high.form("kres <- ksig, khp, iskip=0"))
}

// lagging makes a stack take its cutoff as Csound's does: from the end of the period before.
func lagging(form builtin.Form) builtin.Form {
	return builtin.Form{Signature: form.Signature, New: func() ugens.Unit { return &laggingStack{section: form.New().(*section)} }}
}

type laggingStack struct {
	*section
	next float64
}

func (u *laggingStack) Init(c *ugens.Init) error {
	u.next = c.Float(1)
	return u.section.Init(c)
}

func (u *laggingStack) Process(b *ugens.Block) {
	out, in, done := b.Out(0), b.In(0), 0
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		if u.next != u.control[0] {
			u.run(out[done:lo], in[done:lo])
			u.control[0], done = u.next, lo
			u.redesign()
		}
		u.next = b.At(1, hi-1)
	}
	u.run(out[done:], in[done:])
}
