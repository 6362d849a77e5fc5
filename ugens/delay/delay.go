// Package delay holds the delays: fixed, moving and tapped, and lines that a piece writes and reads
// with separate statements.
package delay

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

const (
	family = "delays"
	// ping starts most examples: a short bright note in aping.
	ping = "aping = (phasor:a(330) - .5) * expon:a(1, .1, .01)\n"
)

// sharedParams explains the names that mean the same in every delay.
const sharedParams = `
	xres, ares1, ares2, ares3, ares4: the delayed signal
	xsig, asig1, asig2, asig3, asig4: the signal to delay
	iskip: if not 0, it goes on from the state that the last note or init pass left`

func init() {
	declare("delay", "Delays a signal by idlt seconds, to the nearest sample.",
		"idlt: the delay in seconds, at least one sample",
		ping+"out aping + delay(aping, .2) / 2",
		builtin.Form{Signature: "ares <- asig, idlt, iskip=0", New: ugens.New[fixed]})
	declare("delay1", "Delays a signal by one sample.", "",
		ping+"out (aping + delay1(aping)) / 2",
		builtin.Form{Signature: "ares <- asig, iskip=0", New: ugens.New[oneSample]})
	declare("#in place delay1", "", "", "", builtin.Form{Signature: "ares <- asig, iskip=0", New: ugens.New[overwritten]})
	declare("multitap", "Sums copies of a signal; the arguments after it are pairs of a delay in seconds and a gain.",
		"itaps: pairs of a delay in seconds, from 0 up, and a gain",
		ping+"out multitap(aping, .05, .8, .12, .5, .21, .3)",
		builtin.Form{Signature: "ares <- asig, itaps...", New: ugens.New[multitap]})
}

// declare adds a delay with one form.
func declare(name, doc, params, example string, form builtin.Form) {
	builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: params + sharedParams, Example: example, Resumes: reuse.Skip(form), Forms: []builtin.Form{form}})
}

// fixed is y[n] = x[n - length].
type fixed struct{ line delayline.Line }

func (u *fixed) Init(c *ugens.Init) (err error) {
	if c.Float(2) != 0 && u.line.Len() > 0 {
		return nil
	}
	length := math.RoundToEven(c.Float(1) * c.SR)
	if !(length >= 1) {
		return fmt.Errorf("the delay is %g s, but must be at least one sample (%.3g s)", c.Float(1), 1/c.SR)
	}
	u.line, err = reuse.Line(c, u.line, length, false)
	return err
}

func (u *fixed) Process(b *ugens.Block) { u.line.Exchange(b.Out(0), b.In(0)) }

// oneSample is y[n] = x[n-1].
type oneSample struct{ last float64 }

func (u *oneSample) Init(c *ugens.Init) error {
	if c.Float(1) == 0 {
		u.last = 0
	}
	return nil
}

func (u *oneSample) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	copy(out[1:], in)
	out[0], u.last = u.last, in[len(in)-1]
}

// overwritten is what Csound makes of "a1 delay1 a1": the first sample of each period is replaced
// before it is read, and the last is lost.
type overwritten struct{ oneSample }

func (u *overwritten) Process(b *ugens.Block) {
	out := b.Out(0)
	copy(out[1:], b.In(0))
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		out[lo], out[min(lo+1, hi-1)] = u.last, u.last
		u.last = out[hi-1]
	}
}

// multitap sums taps of one loop. As in Csound, a tap is one sample shorter than its whole
// samples, so one at 0 s folds round to the longest.
type multitap struct {
	loop loop
	taps []weightedTap
}

type weightedTap struct {
	delay int
	gain  float64
}

func (u *multitap) Init(c *ugens.Init) error {
	pairs := c.Floats(1)
	if len(pairs)%2 != 0 {
		return errors.New("the last tap has a time but no gain")
	}
	longest := 1.0
	for i := 0; i < len(pairs); i += 2 {
		longest = max(longest, math.Floor(pairs[i]*c.SR))
	}
	if err := u.loop.open(c, longest, false); err != nil {
		return err
	}
	u.taps = u.taps[:0]
	for i := 0; i < len(pairs); i += 2 {
		whole, _ := delayline.Truncated.Split(pairs[i] * c.SR)
		u.taps = append(u.taps, weightedTap{u.loop.fold(whole-1, 0), pairs[i+1]})
	}
	return nil
}

func (u *multitap) Process(b *ugens.Block) {
	out := b.Out(0)
	u.loop.Write(b.In(0))
	clear(out)
	for _, tap := range u.taps {
		for i, x := range u.loop.Span(b.Temp(0), tap.delay+len(out)) {
			out[i] += float64(x * tap.gain)
		}
	}
}
