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
		Name: "wgbowedbar", Family: family,
		Doc: "A bowed bar as the banded waveguides of Essl and Cook: a delay and a band-pass filter for each of four modes.",
		Params: playedParams + `
			kpos: where it is bowed, from 0 to 1; at 0 it is silent
			kbowpres: how easily the bow slips, from 0 to about 5
			kgain: the gain of each mode's loop, from about 0.8 to 1
			iconst: what the velocity under the bow keeps from one sample to the next, from 0 to 1
			itvel: 0 to move the bow at a speed that kamp sets; otherwise it makes one fading stroke of length ibowpos
			ibowpos: that length, about 0.5; with itvel 0, the share of the speed to which the bow gathers, or 0 to start at once
			ilow: the lowest pitch that the note will reach, in Hz; 0 for its first pitch; if negative, the sound goes on from the note before`,
		Resumes: "ilow<0",
		Example: "out wgbowedbar(.3, 262, .4, 1, .995) / 4",
		Forms:   form("ares <- kamp, kfreq, kpos, kbowpres, kgain, iconst=0, itvel=0, ibowpos=0, ilow=0", ugens.New[bowedBar]),
	})
}

// barModes are the frequencies of a free bar, over that of its lowest mode.
var barModes = [...]float64{1, 2.756, 5.404, 8.933}

// highestBar is the highest pitch of a bowed bar, in Hz.
const highestBar = 1568

type band struct {
	resonator
	line              delayline.Line
	age               int
	scale, share, end float64 // share is how much the bow drives it, and end what leaves the line
}

type bowedBar struct {
	bands           [len(barModes)]band
	sounding        int // the bands that are long enough
	sr, fullScale   float64
	keeps, velocity float64
	strokes         bool
	bow, goal, pull float64 // the bow's speed, or its share of the speed, and what moves it
	hz, place       float64 // what the bands are set to
}

func (u *bowedBar) Init(c *ugens.Init) (err error) {
	const lowest = 8
	if c.Float(lowest) < 0 && u.sr != 0 {
		return nil
	}
	*u = bowedBar{sr: c.SR, fullScale: c.ZeroDBFS, keeps: c.Float(5), strokes: c.Float(6) != 0, goal: c.Float(7), pull: 0.02 * c.Float(7), hz: math.NaN()}
	for j := range u.bands {
		if u.bands[j].line, err = reuse.Line(c, u.bands[j].line, max(lowestPeriod(c, lowest), math.Floor(c.SR/highestBar)+1), false); err != nil {
			return err
		}
	}
	return nil
}

func (u *bowedBar) set(hz, place float64) error {
	if hz == u.hz && place == u.place {
		return nil
	}
	if u.hz, u.place, u.sounding = hz, place, 0; !(hz > 0) {
		return fmt.Errorf("kfreq is %g, but must be above 0", hz)
	}
	hz = min(hz, highestBar)
	period, weight := math.Floor(min(u.sr/hz, math.MaxInt32)), 5.0
	for j, ratio := range barModes {
		delay := int(period / ratio)
		if delay <= 4 {
			break
		}
		v, radius := &u.bands[j], 1-math.Pi*hz*ratio/u.sr
		v.tune(hz*ratio/u.sr, radius)
		v.age, v.scale = delay%v.line.Len()+1, (1-float64(radius*radius))/2
		v.share = weight * math.Abs(simd.SinOf(math.Pi/2*place*float64(j+1)))
		u.sounding, weight = j+1, weight*0.9
	}
	return nil
}

// speed moves the bow on by a sample, and returns its speed.
func (u *bowedBar) speed(full float64) float64 {
	switch {
	case u.strokes:
		u.bow, u.pull = float64(0.9995*u.bow)+u.pull, 0.995*u.pull
		return u.bow
	case u.goal != 0:
		u.bow = min(u.bow+50/u.sr, math.Abs(u.goal))
		return u.bow * full
	}
	share := u.bow
	u.bow = 0.9
	return share * full
}

func (u *bowedBar) Process(b *ugens.Block) {
	out := b.Out(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3, 4)
		if err := u.set(b.At(1, lo), b.At(2, lo)); err != nil {
			b.Fail("%w", err)
			return
		}
		bands := u.bands[:u.sounding]
		full, slope, gain, each := 0.03+float64(0.5*b.At(0, lo)/u.fullScale), b.At(3, lo), b.At(4, lo), 4/float64(len(bands))
		for i := lo; i < hi; i++ {
			u.velocity *= u.keeps
			for j := range bands {
				u.velocity += float64(gain * bands[j].end)
			}
			difference := u.speed(full) - u.velocity
			push, sum := difference*grip(difference, slope)*each/20, 0.0
			for j := range bands {
				v := &bands[j]
				y := v.band(float64(v.scale * (float64(push*v.share) + float64(gain*v.end))))
				v.line.Push(y)
				v.end, sum = v.line.At(v.age), sum+y
			}
			out[i] = 20 * u.fullScale * sum
		}
	}
}
