package level

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	both := func(args string, unit func() ugens.Unit) []builtin.Form {
		return []builtin.Form{
			{Signature: "kres <- ksig, " + args, New: unit}, {Signature: "ares <- xsig, " + args, New: unit},
			{Signature: "kres <- asig, " + args, New: builtin.AtControlRate(unit)},
		}
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "integ", Family: family, Resumes: "iskip", Doc: "The running sum of a signal.",
			Params: `
				xres: the running sum
				xsig: the input
				iskip: if not 0, it goes on from the state that the last note or init pass left`,
			Example: "out integ(poscil:a(0.01, 220))", Forms: both("iskip=0", ugens.New[integrate]),
		},
		builtin.Opcode{
			Name: "diff", Family: family, Resumes: "iskip", Doc: "The difference between each sample and the one before.",
			Params: `
				xres: the running difference
				xsig: the input
				iskip: if not 0, it goes on from the state that the last note or init pass left`,
			Example: "out diff(poscil:a(8, 440))", Forms: both("iskip=0", ugens.New[differentiate]),
		},
		builtin.Opcode{
			Name: "samphold", Family: family, Resumes: "ivstor",
			Doc: "Passes a signal while the gate is above 0, and otherwise holds its last value. It starts from val, unless vstor is not 0.",
			Params: `
				xres: the signal, passed or held
				xsig: the input
				xgate: passes the input while above 0
				ival: the value held at first
				ivstor: if not 0, the value that the last note or init pass held is kept`,
			Example: "out samphold(poscil:a(0.5, 220), mpulse(1, 0.001))",
			Forms: []builtin.Form{
				{Signature: "kres <- ksig, kgate, ival=0, ivstor=0", New: ugens.New[sampleAndHold]},
				{Signature: "ares <- xsig, xgate, ival=0, ivstor=0", New: ugens.New[sampleAndHold]},
				{Signature: "kres <- xsig, xgate, ival=0, ivstor=0", New: builtin.AtControlRate(ugens.New[sampleAndHold])},
			},
		},
		builtin.Opcode{
			Name: "fold", Family: family, Doc: "Holds each sample for incr samples, which aliases as a lower sample rate would.",
			Params: `
				ares: the stepped signal
				asig: the input
				kincr: the samples in each step, from 1 up`,
			Example: "out fold(poscil:a(0.5, 440), line:k(1, p3, 40))",
			Forms:   []builtin.Form{{Signature: "ares <- asig, kincr", New: ugens.New[fold]}},
		},
		builtin.Opcode{
			Name: "denorm", Family: family,
			Doc:     "In Csound it adds faint noise to keep tiny numbers from slowing the processor. Here they are flushed to zero, so the signals stay as they are.",
			Params:  "asig: any number of signals",
			Example: "asine poscil 0.5, 440\ndenorm asine\nout asine",
			Forms:   []builtin.Form{{Signature: "<- asig...", Once: stateless{}.Init}},
		},
	)
}

// memory is one value that the second argument can keep from being cleared.
type memory struct{ last float64 }

func (u *memory) Init(c *ugens.Init) error {
	if c.Float(1) == 0 {
		u.last = 0
	}
	return nil
}

type integrate struct{ memory }

func (u *integrate) Process(b *ugens.Block) {
	out, sum := b.Out(0), u.last
	for i, x := range b.In(0)[:len(out)] {
		sum += x
		out[i] = sum
	}
	u.last = sum
}

type differentiate struct{ memory }

func (u *differentiate) Process(b *ugens.Block) {
	out, last := b.Out(0), u.last
	for i, x := range b.In(0)[:len(out)] {
		out[i], last = x-last, x
	}
	u.last = last
}

type sampleAndHold struct{ held float64 }

func (u *sampleAndHold) Init(c *ugens.Init) error {
	if c.Float(3) == 0 {
		u.held = c.Float(2)
	}
	return nil
}

func (u *sampleAndHold) Process(b *ugens.Block) {
	out, in, held := b.Out(0), b.In(0), u.held
	for i, gate := range b.In(1) {
		if gate > 0 {
			held = in[i]
		}
		out[i] = held
	}
	u.held = held
}

type fold struct{ held, now, due float64 }

func (u *fold) Init(*ugens.Init) error {
	*u = fold{}
	return nil
}

func (u *fold) Process(b *ugens.Block) {
	out, in, s := b.Out(0), b.In(0), *u
	for i, length := range b.In(1) {
		if s.due < s.now {
			s.held, s.due = in[i], s.due+length
		}
		s.now++
		out[i] = s.held
	}
	*u = s
}
