package envelope

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		releases = " The last segment is the release: it starts from wherever the envelope is when the note ends, and lengthens the note."
		phases   = "iatt, idec, islev, irel, idel=0, ireltim=-1"
		midiOnly = "\nireltim: has no effect, as in Csound"
	)
	declare := func(name, doc, params, example, args string, start func(*releasing, *ugens.Init) error) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Params: envelope + params, Example: shapesTone(name + " " + example),
			Forms: bothRates(args, func() ugens.Unit { return &releasing{start: start} }), Facts: builtin.Releases,
		})
	}
	declare("linsegr", "Straight lines through any number of values."+releases,
		anyValues+lengths, "0, 0.05, 1, 0.2, 0.5, 0.3, 0", pairs, (*releasing).lines)
	declare("expsegr", "Exponential curves through values that have one sign and are not 0."+releases,
		oneSided+lengths, "0.001, 0.05, 1, 0.2, 0.5, 0.3, 0.001", pairs, (*releasing).exponentials)
	declare("cossegr", "Half cosines through any number of values."+releases,
		anyValues+lengths, "0, 0.05, 1, 0.2, 0.5, 0.3, 0", pairs, (*releasing).cosines)
	declare("transegr", "Curves of any steepness through any number of values."+releases,
		anyValues+bentLengths, "0, 0.05, 2, 1, 0.2, -2, 0.5, 0.3, -4, 0", triples, (*releasing).curves)
	declare("madsr", "A delay, attack, decay and sustain in straight lines. The release starts when the note ends, and lengthens it. "+
		"At the audio rate there is no delay, as in Csound.",
		fourPhases+midiOnly, "0.05, 0.1, 0.5, 0.3", phases, (*releasing).straightPhases)
	declare("mxadsr", "A delay, attack, decay and sustain in exponential curves from 0.001. The release starts when the note ends, and lengthens it.",
		fourPhases+midiOnly, "0.05, 0.1, 0.5, 0.3", phases, (*releasing).exponentialPhases)
}

// extend lengthens the note by a release.
func extend(c *ugens.Init, seconds float64) {
	header := builtin.HostOf(c).Orchestra()
	builtin.HostOf(c).ExtendRelease(int(min(nearest(seconds*(header.SR/float64(header.Ksmps))), math.MaxInt32)))
}

// entry is how an opcode of Csound goes into its release.
type entry uint8

const (
	fromNext     entry = iota // from the value that would have come next
	fromShown                 // from the latest value, which it repeats unless the breakpoints are over
	lateIfCurved              // as fromNext, but a curve starts a period late
)

// releasing plays its breakpoints until the note ends, and then a last leg from where it is.
type releasing struct {
	generator
	start func(*releasing, *ugens.Init) error

	waiting bool // for the release
	last    leg
	length  int64
	draw    stroke
	audio   bool
	entry   entry
	shown   float64 // the latest sample
	settled int64   // with fromShown, the length once the breakpoints are over
	tail    [3]segment
}

// begin starts the layout and prepares the release.
func (u *releasing) begin(c *ugens.Init, p *layout, last leg, draw stroke) {
	u.adopt(p)
	u.shown = p.segments[0].start()
	u.waiting, u.last, u.length, u.draw, u.audio = true, last, p.periods(last.seconds), draw, builtin.Setup(c).Audio
	extend(c, last.seconds)
}

func (u *releasing) Init(c *ugens.Init) error { return u.start(u, c) }

func (u *releasing) lines(c *ugens.Init) error {
	legs, err := legsOf(c, false)
	if err == nil && !u.skipped(c, legs[0].seconds, "the first duration") {
		u.sustain(c, legs, straightStroke)
	}
	return err
}

// sustain lays out all legs but the last to the nearest sample.
func (u *releasing) sustain(c *ugens.Init, legs []leg, draw stroke) {
	p, n := newLayout(c, u.list, len(legs)), len(legs)-1
	p.sustained(legs[0].from, legs[:n], draw, p.samples)
	u.begin(c, &p, legs[n], draw)
}

func (u *releasing) exponentials(c *ugens.Init) error {
	legs, err := legsOf(c, false)
	if err != nil || legs[0].seconds < 0 {
		return err
	}
	if err := oneSign(legs...); err != nil {
		return err
	}
	p, n := newLayout(c, u.list, len(legs)), len(legs)-1
	p.sustained(legs[0].from, legs[:n], exponentialStroke, p.shortSamples)
	u.reserve()
	u.begin(c, &p, legs[n], exponentialStroke)
	return nil
}

func (u *releasing) cosines(c *ugens.Init) error {
	u.entry = fromShown
	return u.joined(c, false, (*layout).cosines, cosineStroke)
}
func (u *releasing) curves(c *ugens.Init) error {
	if !builtin.Setup(c).Audio {
		u.entry = lateIfCurved
		return u.joined(c, true, (*layout).lateCurves, curvedStroke)
	}
	return u.joined(c, true, (*layout).curves, curvedStroke)
}

// joined lays out all legs but the last as the opcode without a release does.
func (u *releasing) joined(c *ugens.Init, curved bool, lay func(*layout, []leg), draw stroke) error {
	legs, err := legsOf(c, curved)
	if err != nil || u.skipped(c, legs[0].seconds, "the first duration") {
		return err
	}
	p, n := newLayout(c, u.list, len(legs)), len(legs)-1
	if n == 0 {
		p.add(hold(legs[0].from, forever))
	} else {
		lay(&p, legs[:n])
	}
	if curved {
		u.reserve()
	}
	if last := len(p.segments) - 1; curved && p.audio && last > 0 { // the sustain is where the last curve has got to
		p.segments[last].from = p.segments[last-1].after(p.segments[last-1].count).start()
	}
	if !curved {
		u.begin(c, &p, legs[n], draw)
		u.settled = p.shortSamples(legs[n].seconds)
		return nil
	}
	short := legs[n] // transegr lengthens the note by whole periods only
	short.seconds = math.Floor(short.seconds*c.KR()) / c.KR()
	if u.begin(c, &p, short, draw); p.audio {
		u.length = p.samples(legs[n].seconds)
	}
	return nil
}

func (f phases) legs(floor float64) []leg {
	return []leg{
		{from: floor, seconds: f.delay, to: floor},
		{from: floor, seconds: f.attack, to: 1},
		{from: 1, seconds: f.decay, to: f.sustain},
		{from: f.sustain, seconds: f.release, to: floor},
	}
}

func (u *releasing) straightPhases(c *ugens.Init) error {
	if f := phasesOf(c); !u.skipped(c, f.attack, "the attack") {
		if builtin.Setup(c).Audio {
			f.delay = 0
		}
		u.sustain(c, f.legs(0), straightStroke)
	}
	return nil
}

func (u *releasing) exponentialPhases(c *ugens.Init) error {
	f := phasesOf(c)
	if err := f.checkSustain(); err != nil || u.skipped(c, f.attack, "the attack") {
		return err
	}
	u.reserve()
	u.sustain(c, f.exponential().legs(quiet), exponentialStroke)
	return nil
}

func (u *releasing) Process(b *ugens.Block) {
	out := b.Out(0)
	if u.waiting {
		at := b.Release()
		if u.run(out[:at]); at > 0 {
			u.shown = out[at-1]
		}
		if out = out[at:]; len(out) == 0 {
			return
		}
		u.release()
	}
	u.run(out)
}

func (u *releasing) release() {
	over := u.entry == fromShown && len(u.coming) == 0 && len(u.list) > 1
	if over {
		u.length = u.settled
	}
	if u.waiting, u.last.from = false, u.next(); u.entry == fromShown {
		u.last.from = u.shown
	}
	u.tail = [...]segment{{}, {}, hold(u.last.to, forever)}
	if u.length > 0 {
		u.tail[1] = u.draw(u.last, u.length)
	}
	if u.length == 0 && !u.audio || u.entry == lateIfCurved && !u.last.straight() {
		u.tail[0] = hold(u.last.from, 1)
	}
	if u.play(u.tail[:]...); over {
		u.next()
	}
}
