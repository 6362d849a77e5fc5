package level

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		tone  = "asine poscil 0.5, 110\n"
		heard = "\nout upsamp(kres)"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "upsamp", Family: family, Doc: "Makes an audio signal of a control signal by holding each value.",
			Params: `
				ares: the audio signal
				ksig: the control signal`,
			Example: "kres poscil 0.5, 110" + heard,
			Forms:   []builtin.Form{{Signature: "ares <- ksig", New: ugens.New[upsample]}},
		},
		builtin.Opcode{
			Name: "interp", Family: family, Resumes: "iskip",
			Doc: "Makes an audio signal of a control signal by gliding to each value across its period, as a() does. " +
				"It starts from value, from the signal itself if mode is not 0, or from where it was if skip is not 0.",
			Params: `
				ares: the audio signal
				ksig: the control signal
				iskip: if not 0, it goes on from the state that the last note or init pass left
				imode: if not 0, it starts from the first value of the signal
				ivalue: the value that it starts from otherwise`,
			Example: "kres poscil 0.5, 110\nout interp(kres)",
			Forms:   []builtin.Form{{Signature: "ares <- ksig, iskip=0, imode=0, ivalue=0", New: ugens.New[interpolate]}},
		},
		builtin.Opcode{
			Name: "downsamp", Family: family,
			Doc: "Makes a control signal of an audio signal: the first sample of each period, or the mean of its first wlen samples.",
			Params: `
				kres: the control signal
				asig: the audio signal
				iwlen: the samples to average, from 0 to ksmps`,
			Example: tone + "kres downsamp asine" + heard,
			Forms:   []builtin.Form{{Signature: "kres <- asig, iwlen=0", New: ugens.New[downsample]}},
		},
		builtin.Opcode{
			Name: "vaget", Family: family, Doc: "Picks one sample, counted from 0, out of each control period.",
			Params: `
				kres: the sample
				kindex: its place in the period, from 0 to ksmps - 1
				asig: the audio signal`,
			Example: tone + "kres vaget ksmps - 1, asine" + heard,
			Forms:   []builtin.Form{{Signature: "kres <- kindex, asig", New: ugens.New[pick]}},
		},
		builtin.Opcode{
			Name: "max_k", Family: family,
			Doc: "On each trigger, reports on the signal since the last one: its largest magnitude (type 1), " +
				"its maximum (2), its minimum (3) or its mean (4).",
			Params: `
				kres: the last report
				asig: the signal to watch
				ktrig: asks for a report when not 0
				itype: 1 for the largest magnitude, 2 the maximum, 3 the minimum, 4 the mean`,
			Example: tone + "kres max_k asine * line:a(1, p3, 0), metro(20), 1\nout poscil:a(kres, 440)",
			Forms:   []builtin.Form{{Signature: "kres <- asig, ktrig, itype", New: ugens.New[summary]}},
		},
		builtin.Opcode{
			Name: "peak", Family: family, Doc: "The largest magnitude so far. Assigning to the result starts it anew.",
			Params: `
				kres: the largest magnitude so far
				xsig: the signal to watch`,
			Example: tone + "kres peak asine * line:a(0, p3, 1)\nout poscil:a(kres, 440)",
			Forms:   []builtin.Form{{Signature: "kres <- xsig", Effects: builtin.Updates, New: ugens.New[peak]}},
		},
	)
}

// stateless is the Init of a unit that remembers nothing.
type stateless struct{}

func (stateless) Init(*ugens.Init) error { return nil }

type upsample struct{ stateless }

func (*upsample) Process(b *ugens.Block) { copy(b.Out(0), b.In(0)) }

type interpolate struct {
	last       float64
	fromSignal bool
}

func (u *interpolate) Init(c *ugens.Init) error {
	if c.Float(1) == 0 {
		u.last, u.fromSignal = c.Float(3), c.Float(2) != 0
	}
	return nil
}

func (u *interpolate) Process(b *ugens.Block) {
	out, values := b.Out(0), b.Control(0)
	if u.fromSignal {
		u.last, u.fromSignal = values[0], false
	}
	if len(values) == len(out) {
		copy(out, values)
		u.last = values[len(values)-1]
		return
	}
	last := u.last
	for k, next := range values {
		lo, hi := b.Period(k)
		step, period := (next-last)/float64(hi-lo), out[lo:hi-1]
		for i := range period {
			last += step
			period[i] = last
		}
		last, out[hi-1] = next, next
	}
	u.last = last
}

type downsample struct{ window int }

func (u *downsample) Init(c *ugens.Init) error {
	window := math.Trunc(c.Float(1))
	if !(window <= float64(c.Ksmps)) {
		return fmt.Errorf("iwlen is %g, but a control period has only %d samples", window, c.Ksmps)
	}
	u.window = int(max(window, 1))
	return nil
}

func (u *downsample) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	if len(out) == len(in) {
		copy(out, in)
		return
	}
	for k := range out {
		lo, hi := b.Period(k)
		if out[k] = in[lo]; u.window > 1 {
			hi = min(hi, lo+u.window)
			for _, x := range in[lo+1 : hi] {
				out[k] += x
			}
			out[k] /= float64(hi - lo)
		}
	}
}

type pick struct{ stateless }

func (*pick) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(1)
	for k, index := range b.Control(0) {
		if !(index >= 0 && index < float64(builtin.Wires(b).Clock.Ksmps)) {
			b.Fail("the index is %g, but the samples of a control period run from 0 to %d", index, builtin.Wires(b).Clock.Ksmps-1)
			return
		}
		// Where a note's first or last period is short, the nearest sample stands in.
		lo, hi := b.Period(k)
		at := (builtin.Wires(b).Clock.Periods.Lo+k)*builtin.Wires(b).Clock.Ksmps + int(index) - builtin.Wires(b).Clock.Frames.Lo
		out[k] = in[min(max(at, lo), hi-1)]
	}
}

type summary struct {
	kind, count  int
	sofar, shown float64
}

func (u *summary) Init(c *ugens.Init) error {
	kind := math.Trunc(c.Float(2))
	if !(kind >= 1 && kind <= 4) {
		return fmt.Errorf("itype is %g, but must be 1 (magnitude), 2 (maximum), 3 (minimum) or 4 (mean)", c.Float(2))
	}
	*u = summary{kind: int(kind)}
	return nil
}

func (u *summary) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for k, trigger := range b.Control(1) {
		lo, hi := b.Period(k)
		u.take(in[lo:hi])
		if trigger != 0 {
			if u.shown = u.sofar; u.kind == 4 {
				u.shown /= float64(u.count)
			}
			u.sofar, u.count = 0, 0
		}
		out[k] = u.shown
	}
}

func (u *summary) take(period []float64) {
	if u.count == 0 && (u.kind == 2 || u.kind == 3) {
		u.sofar = period[0]
	}
	u.count += len(period)
	for _, x := range period {
		switch u.kind {
		case 1:
			u.sofar = max(u.sofar, math.Abs(x))
		case 2:
			u.sofar = max(u.sofar, x)
		case 3:
			u.sofar = min(u.sofar, x)
		default:
			u.sofar += x
		}
	}
}

type peak struct{ stateless }

func (*peak) Process(b *ugens.Block) {
	out := b.Out(0)
	for _, x := range b.In(0) {
		out[0] = max(out[0], math.Abs(x))
	}
}
