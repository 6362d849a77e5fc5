package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wgpluck", Family: family,
		Doc: "A plucked string with separate losses for its low and high partials, which a signal can also drive.",
		Params: `
			ares: the displacement of the string at kpick
			icps: the pitch in Hz; as in Csound, the string is about two samples short, so high notes are sharp
			iamp: the height of the pluck, in any unit
			kpick: where it is heard, as a fraction of its length
			iplk: where it is plucked, as a fraction of its length; 0 is next to the bridge
			idamp: what the fundamental loses in a cycle, in dB times sr / icps; about 10 to 1000
			ifilt: the same at half the sample rate; it counts where it is above idamp
			axcite: the signal that drives the bridge`,
		Example: "anone init 0\nout wgpluck(220, .5, .3, .15, 20, 1000, anone)",
		Forms:   form("ares <- icps, iamp, kpick, iplk, idamp, ifilt, axcite", ugens.New[dampedString]),
	}, builtin.Opcode{
		Name: "mandol", Family: family,
		Doc: "A mandolin by commuted synthesis: the sound of its body plucks a pair of strings. It sounds on for 0.1 s after the note.",
		Params: playedParams + `
			kpluck: where it is plucked, from 0 to 1; an echo of the pluck comes kpluck / 100 seconds later
			kdetune: one string's length is multiplied by this and the other's divided; from about 0.9 to 1; as in Csound, it is read only when the pitch changes
			kgain: what is left after each cycle from 20 ms on, from about 0.97 to 1
			ksize: the speed at which the table is read, up to 2; lower for a larger body
			ifn: a table with the sound of the body as it is struck
			iminfreq: the lowest pitch that the note will reach, in Hz; 0 for its first pitch`,
		Example: "ibody ftgen 0, 0, 256, -7, 0, 8, 1, 24, -.8, 40, .4, 60, -.1, 124, 0\nout mandol(.8, 440, .4, .997, .99, 1, ibody, 100)",
		Forms:   form("ares <- kamp, kfreq, kpluck, kdetune, kgain, ksize, ifn, iminfreq=0", ugens.New[mandolin]),
	})
}

// dampedString keeps both rails in one line, as twoRailString does. Its bridge is a symmetric
// filter of three points, and a tuner.
type dampedString struct {
	line         delayline.Line
	points       int
	side, centre float64
	x1, x2       float64
	tuner        tuner
}

func (u *dampedString) Init(c *ugens.Init) (err error) {
	hz := c.Float(0)
	period := c.SR / hz
	whole, fraction := math.Modf(period)
	if fraction < 0.25 {
		whole, fraction = whole-1, 1.25
	}
	points := math.Floor((whole - 1) / 2)
	if !(hz > 0 && points >= 3) {
		return fmt.Errorf("icps is %g, but must be above 0 and at most a seventh of the sample rate", hz)
	}
	*u = dampedString{}
	if u.line, err = reuse.Line(c, u.line, 2*points, false); err != nil {
		return err
	}
	u.points = int(points)
	u.tuner.tune(fraction)
	low, high := simd.PowOf(10, -c.Float(4)/period/20), simd.PowOf(10, -c.Float(5)/period/20)
	u.side = (low - high) / (2 + float64(2*simd.CosOf(2*math.Pi/period)))
	if u.centre = high + float64(2*u.side); u.side < 0 || u.centre < u.side+u.side {
		u.side, u.centre = 0, low
	}
	peak := u.at(c.Float(3))
	for p := range u.points {
		height := float64(p) / float64(peak)
		if p > peak {
			height = float64(u.points-p) / float64(u.points-peak)
		}
		if p < u.points-1 {
			u.line.Add(p+1, c.Float(1)*height/2)
		}
		u.line.Add(2*u.points-1-p, -c.Float(1)*height/2)
	}
	return nil
}

// at returns the point a fraction of the way along the string.
func (u *dampedString) at(fraction float64) int {
	if !(fraction > 0) {
		return 1
	}
	return max(1, min(int(min(fraction, 1)*float64(u.points)), u.points-1))
}

func (u *dampedString) Process(b *ugens.Block) {
	out, drive := b.Out(0), b.In(6)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2)
		p := u.at(b.At(2, lo))
		for i := lo; i < hi; i++ {
			x := u.line.At(2*u.points - 1)
			u.line.Push(drive[i] + u.tuner.step(float64(u.side*(x+u.x2))+float64(u.centre*u.x1)))
			u.x1, u.x2 = x, u.x1
			out[i] = u.line.At(p+1) - u.line.At(2*u.points-p)
		}
	}
}

// course is one string of a mandolin: a two-point average and a line, in a loop.
type course struct {
	tunedLine
	last float64 // what entered the average
}

func (s *course) ring(pluck, keeps float64) float64 {
	x := pluck + float64(keeps*s.y1)
	mean := float64((x + s.last) * 0.5)
	s.last = x
	return s.pass(mean)
}

type mandolin struct {
	body                 oneShot
	strings              [2]course
	echo                 delayline.Line
	sr, fullScale, hz    float64
	frame, stopAt, ksmps int
}

func (u *mandolin) Init(c *ugens.Init) (err error) {
	*u = mandolin{hz: math.NaN(), ksmps: c.Ksmps, stopAt: framesBeforeEnd(c, 0), sr: c.SR, fullScale: c.ZeroDBFS}
	extend(c, 0.1)
	length := lowestPeriod(c, 7)
	if lowest := c.Float(7); lowest > 0 { // there is room for the lower string
		length = max(math.Floor(c.SR/(0.9*lowest)+1), 2)
	}
	for _, line := range []*delayline.Line{&u.strings[0].line, &u.strings[1].line, &u.echo} {
		if *line, err = reuse.Line(c, *line, length, false); err != nil {
			return err
		}
	}
	u.body.table, err = c.Table(c.Float(6))
	return err
}

func (u *mandolin) Process(b *ugens.Block) {
	const whilePlucked = 0.7
	out, plucking := b.Out(0), int(u.sr/50)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3, 4, 5)
		amp, hz, speed := b.At(0, lo)/u.fullScale, b.At(1, lo), b.At(5, lo)
		keeps, echo := min(b.At(4, lo)+float64(hz*5e-6), 0.99999), u.echo.Tap(b.At(2, lo)*u.sr/100)
		if detune := b.At(3, lo); hz != u.hz {
			u.hz = hz
			u.strings[0].tune(u.sr/hz/detune - 1.5)
			u.strings[1].tune(float64(u.sr/hz*detune) - 1.5)
		}
		for i := lo; i < hi; i++ {
			pluck, gain := 0.0, keeps
			if since := u.frame + i - u.stopAt; since >= 0 && since < u.ksmps { // Csound damps for just this period.
				gain = (1 - amp) / 2
			}
			if u.frame+i <= plucking {
				gain = whilePlucked
			}
			if !u.body.over {
				here, next, past := u.body.next(speed)
				// As in Csound, the line between two points overshoots, which roughens a speed with a fraction.
				pluck = 0.05 * amp * (here + float64(past*(next-float64(0.05*here))))
				u.echo.Push(pluck)
				pluck -= u.echo.AtTap(echo)
			}
			out[i] = 3.7 * u.fullScale * (u.strings[0].ring(pluck, gain) + u.strings[1].ring(pluck, gain))
		}
	}
	u.frame += len(out)
}

// oneShot reads a table once. Its place moves before each sample is read.
type oneShot struct {
	table *ugens.Table
	at    float64
	over  bool
}

// next moves by so many points, and returns the two about the place and the fraction between them.
// From the end on it stays at the last point.
func (s *oneShot) next(speed float64) (here, next, past float64) {
	last := s.table.Len() - 1
	if s.at += speed; s.at >= float64(last+1) {
		s.at, s.over = float64(last), true
	} else if !(s.at >= 0) {
		s.at = 0
	}
	point := int(s.at)
	return s.table.Data[point], s.table.Data[point+1], s.at - float64(point)
}
