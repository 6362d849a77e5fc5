package envelope

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const phases = "katt, kdec, ksus, krel, kgate"
	builtin.Declare(builtin.Opcode{
		Name: "gtadsr", Family: family,
		Doc: "Scales a signal by an envelope that a gate drives: a straight attack and decay from wherever it is when the gate opens, " +
			"and an exponential release when it closes.",
		Params: scaled + `
			katt: seconds for a rise from 0 to 1, read when the gate opens
			kdec: seconds for the fall from 1 to the sustain, read when the gate opens
			ksus: the level while the gate stays open, from 0 to 1
			krel: seconds for the release to fall by 60 dB
			kgate: open while it is above 0`,
		Example: "out gtadsr(poscil:a(0.5, 440), 0.02, 0.05, 0.4, 0.2, oscili:k(1, 3))",
		Forms:   scalesSignal(phases, ugens.New[gated]),
	})
	declare := func(name, alias, doc, values, example string, s style) {
		builtin.Declare(builtin.Opcode{
			Name: name, Aliases: []string{alias}, Family: family, Doc: doc + " Before the first trigger and after the last segment it gives the last value.",
			Params: envelope + "\nktrig: starts the segments afresh when it is 1" + values + lengths, Example: shapesTone(name + " metro(3), " + example),
			Forms: bothRates("ktrig, "+pairs, func() ugens.Unit { return &retriggered{style: s} }),
		})
	}
	declare("triglinseg", "trigLinseg", "Plays straight lines through its values on each trigger.", anyValues, "0, 0.05, 1, 0.2, 0", style{})
	declare("trigexpseg", "trigExpseg", "Plays exponential curves through its values on each trigger.", oneSided, "0.01, 0.05, 1, 0.2, 0.01", style{exponential: true})
}

// gated ends its attack a step short of 1 and its decay a step below the sustain, as Csound's does.
// An attack that starts above 0 arrives early, and wavers below 1 for the rest of its time.
type gated struct {
	rate, level        float64
	age, attack, decay int64 // in samples; age counts from the gate's opening, and is 0 while it is closed
	release            pole
}

func (u *gated) Init(c *ugens.Init) error {
	*u = gated{rate: c.Rate()}
	return nil
}

func (u *gated) Process(b *ugens.Block) {
	const attack, decay, sustain, release, gate = 1, 2, 3, 4, 5
	out := b.Out(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		if hi = b.Steady(lo, sustain, release, gate); !(b.At(gate, lo) > 0) {
			u.fall(out[lo:hi], u.release.tune(max(b.At(release, lo), 0), sixtyDecibels, u.rate))
			continue
		}
		if u.age == 0 {
			u.attack, u.decay = max(whole(b.At(attack, lo)*u.rate), 1), max(whole(b.At(decay, lo)*u.rate), 1)
		}
		u.open(out[lo:hi], min(max(b.At(sustain, lo), 0), 1))
	}
	simd.Mul(out, out, b.In(0))
}

func (u *gated) open(out []float64, sustain float64) {
	level, rise, fall := u.level, 1/float64(u.attack), (1-sustain)/float64(u.decay)
	moving := min(int64(len(out)), u.attack+u.decay-u.age)
	for i := range moving {
		switch {
		case u.age+i < u.attack && level < 1-rise:
			level += rise
		case level > sustain:
			level -= fall
		default:
			level = sustain
		}
		out[i] = level
	}
	simd.Fill(out[moving:], sustain)
	u.level, u.age = out[len(out)-1], u.age+moving
}

func (u *gated) fall(out []float64, factor float64) {
	const silent = 1e-5
	level, i := u.level, 0
	for ; i < len(out) && level >= silent; i++ {
		level *= factor
		out[i] = level
	}
	if i < len(out) {
		level = 0
		clear(out[i:])
	}
	u.age, u.level = 0, level
}

type retriggered struct {
	generator
	style style
}

func (u *retriggered) Init(c *ugens.Init) error {
	legs, err := legsFrom(c, 1, false)
	draw := straightStroke
	if err == nil && u.style.exponential {
		draw, err = exponentialStroke, oneSign(legs...)
	}
	if err != nil {
		return err
	}
	p := newLayout(c, u.list, len(legs))
	p.sustained(legs[0].from, legs, draw, p.samples)
	u.adopt(&p)
	u.play(u.list[len(u.list)-1])
	return nil
}

func (u *retriggered) Process(b *ugens.Block) {
	out, done := b.Out(0), 0
	for k, trigger := range b.Control(0) {
		if trigger != 1 {
			continue
		}
		at := k
		if builtin.Wires(b).Audio {
			at, _ = b.Period(k)
		}
		u.run(out[done:at])
		u.play(u.list...)
		done = at
	}
	u.run(out[done:])
}
