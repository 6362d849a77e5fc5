package osc

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const limits = "kstart, kend, kresetPos=0"
	builtin.Declare(builtin.Opcode{
		Name: "phasorbnk", Family: family,
		Doc: "Many ramps from 0 to 1, of which each call moves one, as for a loop over the voices of a bank.",
		Params: waveParams + `
			ares, kres: the phase of ramp kndx, from 0 up to 1
			kndx: the ramp to move, from 0; one outside the bank gives 0
			icnt: the number of ramps; at least 2 are made
			iphs: the starting phase in cycles, from 0 to 1; above 1 for random phases; if negative, they go on from the note before`,
		Resumes: "iphs<0",
		Example: "out phasorbnk:a(220, metro(8), 2) - .5",
		Forms: []builtin.Form{
			{Signature: "ares <- xcps, kndx, icnt, iphs=0", New: ugens.New[phasorBank]},
			{Signature: "kres <- xcps, kndx, icnt, iphs=0", New: builtin.AtControlRate(ugens.New[phasorBank])},
		},
	}, builtin.Opcode{
		Name: "ephasor", Family: family,
		Doc: "A ramp from 0 to 1, and an exponential decay that starts again with each of its cycles.",
		Params: waveParams + startParam + `
			aexp: the decay, from about 1 towards 0
			aph: the phase, from 0 up to 1
			kR: what is left of the decay after each sample, between 0 and 1`,
		Resumes: "iphs<0",
		Example: "adecay, aphase ephasor 110, .99\nout sin(aphase * 50) * adecay / 2",
		Forms:   []builtin.Form{{Signature: "aexp, aph <- xcps, kR, iphs=0", New: ugens.New[decayingPhasor]}},
	}, builtin.Opcode{
		Name: "syncphasor", Family: family,
		Doc: "A ramp from 0 to 1 that a signal can restart, and that can restart others: hard sync.",
		Params: waveParams + startParam + `
			aphase: the phase, from 0 up to 1
			asyncout: 1 on the last sample of a cycle and at a restart, otherwise 0
			asyncin: sets the phase to 0 wherever it is not 0`,
		Resumes: "iphs<0",
		Example: "anone init 0\namaster, async syncphasor 110, anone\naslave, anext syncphasor line:k(150, 1, 500), async\nout aslave - .5",
		Forms:   []builtin.Form{{Signature: "aphase, asyncout <- xcps, asyncin, iphs=0", New: ugens.New[syncPhasor]}},
	}, builtin.Opcode{
		Name: "trigphasor", Aliases: []string{"sc_phasor"}, Family: family,
		Doc: "A ramp that wraps between two levels, and that a trigger can move.",
		Params: `
			xindex: the ramp; as in Csound, its first audio sample is 0
			xtrig: moves the ramp to kresetPos as it rises above 0
			xrate: what is added in each sample, or in each period at the control rate
			kstart, kend: the levels between which it wraps
			kresetPos: where a trigger puts it`,
		Example: "out trigphasor:a(mpulse(1, .01), 330 / sr, -.5, .5)",
		Forms: []builtin.Form{
			{Signature: "aindex <- xtrig, xrate, " + limits, New: ugens.New[triggeredRamp]},
			{Signature: "kindex <- ktrig, krate, " + limits, New: ugens.New[triggeredRamp]},
		},
	}, builtin.Opcode{
		Name: "vps", Family: family,
		Doc: "Vector phase shaping: bends a phase along two lines, from (0, 0) to (kd, kv) and on to (1, 1).",
		Params: `
			avp: the bent phase, in cycles
			aph: a phase from 0 to 1, as phasor gives
			kd: the phase at which the lines meet, from 0 to 1
			kv: the result there; above 1 it adds a formant`,
		Example: "out cos(2 * $M_PI * vps(phasor:a(110), .3, line:k(.5, 1, 3))) / 2",
		Forms:   []builtin.Form{{Signature: "avp <- aph, kd, kv", New: ugens.New[phaseBend]}},
	})
}

type phasorBank struct {
	phases []float64
	scale  float64
}

func (p *phasorBank) Init(c *ugens.Init) error {
	if math.IsNaN(c.Float(2)) {
		return fmt.Errorf("icnt is %g, but must be a number of ramps", c.Float(2))
	}
	phases, err := c.Alloc(max(math.Floor(c.Float(2)+0.5), 2), "the bank of ramps")
	if err != nil {
		return err
	}
	copy(phases, p.phases)
	p.phases, p.scale = phases, 1/c.Rate()
	if start := c.Float(3); start > 1 {
		for i := range phases {
			phases[i] = builtin.HostOf(c).Random().Lehmer()
		}
	} else if start >= 0 {
		simd.Fill(phases, start)
	}
	return nil
}

func (p *phasorBank) Process(b *ugens.Block) {
	out, hz := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		if i := whole(b.At(1, lo)); i >= 0 && i < len(p.phases) {
			r := ramp{at: p.phases[i], scale: p.scale}
			r.fill(out[lo:hi], hz[lo:hi], 1, false)
			p.phases[i] = r.at
		} else {
			clear(out[lo:hi])
		}
	}
}

// decayingPhasor multiplies its decay by R in each sample, and sets it to R^(1 + phase) as the phase wraps.
type decayingPhasor struct {
	phasor
	decay float64
}

func (p *decayingPhasor) Init(c *ugens.Init) error {
	p.start(c, c.Float(2))
	p.decay = 1
	return nil
}

func (p *decayingPhasor) Process(b *ugens.Block) {
	decays, phases, ratios := b.Out(0), b.Out(1), b.In(1)
	at, decay := p.at, p.decay
	for i, hz := range b.In(0) {
		decays[i], phases[i] = decay, at
		if at, decay = at+float64(hz*p.scale), decay*ratios[i]; !(at >= 0 && at < 1) {
			at = wrap(at, 1, false)
			decay = simd.PowOf(ratios[i], 1+at)
		}
	}
	p.at, p.decay = at, decay
}

type syncPhasor struct{ phasor }

func (p *syncPhasor) Init(c *ugens.Init) error {
	p.start(c, c.Float(2))
	return nil
}

func (p *syncPhasor) Process(b *ugens.Block) {
	phases, ends, restarts, at := b.Out(0), b.Out(1), b.In(1), p.at
	for i, hz := range b.In(0) {
		if restarts[i] != 0 {
			at, phases[i], ends[i] = 0, 0, 1
			continue
		}
		phases[i], ends[i] = at, 0
		if at += float64(hz * p.scale); !(at >= 0 && at < 1) {
			at, ends[i] = wrap(at, 1, false), 1
		}
	}
	p.at = at
}

// triggeredRamp, at the audio rate, goes past kresetPos by the time since the trigger crossed 0.
// A control signal that triggers it does so throughout its period.
type triggeredRamp struct{ level, trigger float64 }

func (r *triggeredRamp) Init(*ugens.Init) error {
	*r = triggeredRamp{}
	return nil
}

// between wraps x into the range from lo up to hi.
func between(x, lo, hi float64) float64 {
	width := hi - lo
	switch {
	case x >= lo && x < hi:
		return x
	case width == 0:
		return lo
	case x >= hi && x-width < hi:
		return x - width
	case x < lo && x+width >= lo:
		return x + width
	}
	return x - float64(width*math.Floor((x-lo)/width))
}

func (r *triggeredRamp) Process(b *ugens.Block) {
	out, triggers, rates, starts, ends, resets := b.Out(0), b.In(0), b.In(1), b.In(2), b.In(3), b.In(4)
	level, before := r.level, r.trigger
	if !builtin.Wires(b).Audio {
		for i, trigger := range triggers {
			if before <= 0 && trigger > 0 {
				level = resets[i]
			}
			out[i] = between(level, starts[i], ends[i])
			level, before = out[i]+rates[i], trigger
		}
		r.level, r.trigger = level, before
		return
	}
	sampled := builtin.Wires(b).Args[0].Type.Kind == wire.A
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		for i := lo; i < hi; i++ {
			if before <= 0 && triggers[i] > 0 {
				level = resets[i] + float64((1-before/(triggers[i]-before))*rates[i])
			}
			if out[i], level = level, between(level+rates[i], starts[i], ends[i]); sampled || i == hi-1 {
				before = triggers[i]
			}
		}
	}
	r.level, r.trigger = level, before
}

type phaseBend struct{}

func (*phaseBend) Init(*ugens.Init) error { return nil }

func (*phaseBend) Process(b *ugens.Block) {
	out, phases := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		knee, height := max(0, min(b.At(1, lo), 1)), b.At(2, lo)
		before, after := height/knee, (1-height)/(1-knee)
		for i := lo; i < hi; i++ {
			if x := max(0, min(phases[i], 1)); x < knee {
				out[i] = x * before
			} else if x > knee {
				out[i] = height + float64((x-knee)*after)
			} else {
				out[i] = height
			}
		}
	}
}
