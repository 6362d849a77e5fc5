package envelope

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

const (
	pairs   = "ia, idur1, ib, imore..."
	times   = "ia, itime1, ib, imore..."
	triples = "ia, idur1, itype1, ib, imore..."
	skips   = " A first duration of 0 or less leaves the envelope as it was, which is 0 in a new note."
	byTimes = " Each breakpoint has its time since the start of the note, in place of a duration."
)

// bothRates gives a unit a control and an audio form.
func bothRates(args string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{{Signature: "kres <- " + args, New: unit}, {Signature: "ares <- " + args, New: unit}}
}

func audioRate(args string, unit func() ugens.Unit) []builtin.Form { return bothRates(args, unit)[1:] }

func shapesTone(envelope string) string {
	return "aenv " + envelope + "\nout aenv * poscil:a(0.5, 440)"
}

func init() {
	const exponentialDoc = "Exponential curves through values that have one sign and are not 0. The last curve goes on."
	lines := style{lay: (*layout).lines}
	wholePeriods := style{lay: (*layout).timedLines, byTimes: true}
	exponentials := style{lay: (*layout).exponentials, exponential: true}
	cosines := style{lay: (*layout).cosines}
	curves := style{lay: (*layout).curves, curved: true}
	declare := func(name, doc, params, example string, forms []builtin.Form) {
		builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: envelope + params, Example: shapesTone(name + " " + example), Forms: forms})
	}
	declare("line", "A straight line from a to b in dur seconds, which then goes on."+skips,
		anyValues+length, "1, p3, 0", bothRates("ia, idur, ib", ugens.New[line]))
	declare("expon", "An exponential curve from a to b in dur seconds, which then goes on. a and b have one sign and are not 0."+skips,
		oneSided+length, "1, p3, 0.001", bothRates("ia, idur, ib", exponentials.unit))
	declare("linseg", "Straight lines through any number of values. It holds the last."+skips,
		anyValues+lengths, "0, 0.05, 1, 0.2, 0.3, 0.7, 0", bothRates(pairs, lines.unit))
	declare("linsegb", "Straight lines through any number of values. It holds the last."+byTimes+" At the audio rate the times count as durations, as in Csound.",
		anyValues+instants, "0, 0.05, 1, 0.25, 0.3, 0.6, 0", append(bothRates(times, wholePeriods.unit)[:1], audioRate(times, lines.unit)...))
	declare("expseg", exponentialDoc+skips,
		oneSided+lengths, "0.001, 0.05, 1, 0.9, 0.001", bothRates(pairs, exponentials.unit))
	declare("expsegb", exponentialDoc+byTimes,
		oneSided+instants, "0.001, 0.05, 1, 0.95, 0.001", bothRates(times, exponentials.timed().unit))
	declare("expsega", exponentialDoc+" It has only the audio rate.",
		oneSided+lengths, "0.001, 0.002, 1, 0.9, 0.001", audioRate(pairs, exponentials.unit))
	declare("expsegba", exponentialDoc+byTimes+" It has only the audio rate.",
		oneSided+instants, "0.001, 0.002, 1, 0.9, 0.001", audioRate(times, exponentials.timed().unit))
	declare("cosseg", "Half cosines through any number of values. It holds the last."+skips,
		anyValues+lengths, "0, 0.2, 1, 0.7, 0", bothRates(pairs, cosines.unit))
	declare("cossegb", "Half cosines through any number of values. It holds the last."+byTimes,
		anyValues+instants, "0, 0.2, 1, 0.9, 0", bothRates(times, cosines.timed().unit))
	declare("transeg", "Curves through any number of values. A type of 0 is straight, a positive one starts slowly and a negative one fast."+skips,
		anyValues+bentLengths, "0, 0.05, 2, 1, 0.9, -5, 0", bothRates(triples, curves.unit))
	builtin.Declare(builtin.Opcode{
		Name: "transegb", Family: family, Doc: "Curves of any steepness through any number of values." + byTimes,
		Params:  envelope + anyValues + bentInstants,
		Example: "kenv transegb 0, 0.05, 2, 1, 0.95, -5, 0\nout poscil:a(0.5 * kenv, 440)",
		Forms:   bothRates("ia, itime1, itype1, ib, imore...", curves.timed().unit),
	})
	const phases = "iatt, idec, islev, irel, idel=0"
	declare("adsr", "A delay, then attack, decay, sustain and release in straight lines, fitted into p3. An attack of 0 gives silence. "+
		"At the audio rate the delay only shortens the sustain, as in Csound.",
		fourPhases, "0.05, 0.1, 0.5, 0.3", bothRates(phases, ugens.New[adsr]))
	declare("xadsr", "A delay, then attack, decay, sustain and release in exponential curves that start and end at 0.001, fitted into p3.",
		fourPhases, "0.05, 0.1, 0.5, 0.3", bothRates(phases, ugens.New[xadsr]))
}

// source is a unit that puts out what its generator plays.
type source struct{ generator }

func (u *source) Process(b *ugens.Block) { u.run(b.Out(0)) }

// skipped reports whether a duration asks to leave the envelope as it was, which tied notes do.
// In a new note that means silence, which is seldom meant; a held note's negative p3 is let pass.
func (g *generator) skipped(c *ugens.Init, seconds float64, what string) bool {
	if seconds == 0 && g.list == nil && !builtin.HostOf(c).Tied() && !builtin.HostOf(c).Reiniting() {
		c.Warn("%s is 0, so this envelope never starts; use a small number such as 0.001", what)
	}
	return !(seconds > 0)
}

// adopt starts a layout that was built on the generator's own list.
func (g *generator) adopt(p *layout) {
	g.list = p.segments
	g.play(g.list...)
}

// style says how an opcode reads its breakpoints and joins them.
type style struct {
	lay                          func(*layout, []leg)
	curved, exponential, byTimes bool
}

func (s style) timed() *style {
	s.byTimes = true
	return &s
}

func (s *style) unit() ugens.Unit { return &breakpoints{style: s} }

type breakpoints struct {
	source
	style *style
}

func (u *breakpoints) Init(c *ugens.Init) error {
	legs, err := legsOf(c, u.style.curved)
	if err != nil || u.skipped(c, legs[0].seconds, "the first duration") {
		return err
	}
	if u.style.byTimes {
		err = fromTimes(legs)
	}
	if u.style.exponential && err == nil {
		err = oneSign(legs...)
	}
	if err != nil {
		return err
	}
	p := newLayout(c, u.list, len(legs))
	u.style.lay(&p, legs)
	u.adopt(&p)
	return nil
}

type line struct{ source }

func (u *line) Init(c *ugens.Init) error {
	from, seconds, to := c.Float(0), c.Float(1), c.Float(2)
	if u.skipped(c, seconds, "the duration") {
		return nil
	}
	step := (to - from) / seconds * (1 / c.SR)
	if !builtin.Setup(c).Audio {
		step *= float64(c.Ksmps)
	}
	u.playCopy(ramp(from, step, forever))
	return nil
}

// phases are the arguments of adsr and its kin.
type phases struct{ attack, decay, sustain, release, delay float64 }

func phasesOf(c *ugens.Init) phases {
	return phases{c.Float(0), c.Float(1), c.Float(2), c.Float(3), c.Float(4)}
}

// remainder returns what the other phases leave of the note. A held note has no end.
func (f phases) remainder(c *ugens.Init) float64 {
	seconds, _ := builtin.HostOf(c).P(3)
	if seconds <= 0 {
		return math.Inf(1)
	}
	return seconds - f.attack - f.decay - f.release
}

type adsr struct{ source }

func (u *adsr) Init(c *ugens.Init) error {
	f := phasesOf(c)
	if u.skipped(c, f.attack, "the attack") {
		return nil
	}
	p := newLayout(c, u.list, 5)
	legs := []leg{
		{seconds: f.delay},
		{seconds: f.attack, to: 1},
		{from: 1, seconds: f.decay, to: f.sustain},
		{from: f.sustain, seconds: f.remainder(c) - f.delay, to: f.sustain},
		{from: f.sustain, seconds: f.release},
	}
	if p.audio {
		legs = legs[1:]
	}
	p.lines(legs)
	u.adopt(&p)
	return nil
}

// quiet is where exponential ADSR envelopes start and end.
const quiet = 0.001

type xadsr struct{ source }

func (u *xadsr) Init(c *ugens.Init) error {
	f := phasesOf(c)
	if err := f.checkSustain(); err != nil {
		return err
	}
	f = f.exponential().fitted(c)
	hold, end := f.remainder(c), quiet
	if seconds, _ := builtin.HostOf(c).P(3); seconds > 0 && f.delay >= seconds-f.release {
		hold = 0
	}
	if f.sustain == 0 {
		end = 0
	}
	p := newLayout(c, u.list, 5)
	p.exponentials([]leg{
		{from: quiet, seconds: f.delay, to: quiet},
		{from: quiet, seconds: f.attack, to: 1},
		{from: 1, seconds: f.decay, to: f.sustain},
		{from: f.sustain, seconds: hold, to: f.sustain},
		{from: f.sustain, seconds: f.release, to: end},
	})
	u.adopt(&p)
	return nil
}

// exponential moves the first millisecond of the attack into the delay, as Csound does.
func (f phases) exponential() phases {
	const lead = 0.001
	f.delay, f.attack = f.delay+lead, f.attack-lead
	return f
}

// fitted shortens the first of the release, the delay, the attack and the decay that does not fit into the note.
func (f phases) fitted(c *ugens.Init) phases {
	seconds, _ := builtin.HostOf(c).P(3)
	switch {
	case seconds <= 0:
	case f.release > seconds:
		return phases{sustain: f.sustain, release: seconds}
	case f.delay > seconds-f.release:
		f.delay, f.attack, f.decay = seconds-f.release, 0, 0
	case f.attack > seconds-f.release:
		f.attack, f.decay = seconds-f.release, 0
	default:
		f.decay = min(f.decay, seconds-f.release)
	}
	return f
}

func (f phases) checkSustain() error {
	if f.sustain < 0 {
		return oneSign(leg{from: 1, to: f.sustain})
	}
	return nil
}
