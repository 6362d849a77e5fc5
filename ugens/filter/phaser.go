package filter

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("phaser1", "A chain of kord first-order allpass filters with feedback; add it to its input to hear notches. "+
		"kord is read when the note starts.", `
			kfreq: the frequency at which each stage shifts the phase by 90 degrees, in Hz
			kord: the number of stages, from 0 to 4999; each two make a notch
			kfeedback: the share of the output that is fed back, between -1 and 1`,
		saw+"out (asaw + phaser1(asaw, expon:k(200, p3, 4000), 6, .6)) / 3",
		builtin.Form{Signature: "ares <- asig, kfreq, kord, kfeedback, iskip=0", New: ugens.New[firstOrderPhaser]})
	declare("phaser2", "A chain of kord second-order allpass filters with feedback. Notch n, from 0, lies at "+
		"kfreq (1 + n ksep) for kmode 1, and at kfreq ksep^n for kmode 2. kord and kmode are read when the note starts.", `
			kfreq: the first notch in Hz, from 0 to sr/2
			kq: the quality of each notch, above 0; 0.5 to 1 phases most
			kord: the number of stages and notches, from 0 to 4999
			kmode: 1 for evenly spaced notches, 2 or 0 for even intervals
			ksep: the spacing as a multiple of kfreq, or the ratio between notches
			kfeedback: the share of the output that is fed back, between -1 and 1`,
		saw+"out (asaw + phaser2(asaw, expon:k(200, p3, 2000), .7, 4, 1, 1, .6)) / 3",
		builtin.Form{Signature: "ares <- asig, kfreq, kq, kord, kmode, ksep, kfeedback", New: ugens.New[secondOrderPhaser]})
}

// stageCount checks kord, the argument arg.
func stageCount(c *ugens.Init, arg int) (int, error) {
	const mostStages = 4999
	n := math.Round(c.Float(arg))
	if !(n >= 0 && n <= mostStages) {
		return 0, fmt.Errorf("kord is %g when the note starts, but must be from 0 to %d", c.Float(arg), mostStages)
	}
	return int(n), nil
}

// firstOrderPhaser has the stages y[n] = a (x[n] + y[n-1]) - x[n-1].
type firstOrderPhaser struct {
	last   []float64 // the input of the first stage, then the output of each
	sr     float64
	output float64
}

func (u *firstOrderPhaser) Init(c *ugens.Init) error {
	n, err := stageCount(c, 2)
	if u.sr = c.SR; c.Float(4) == 0 || len(u.last) != n+1 {
		u.last = make([]float64, n+1) // as in Csound, the last output still feeds back
	}
	return err
}

func (u *firstOrderPhaser) Process(b *ugens.Block) {
	out, in, last, y := b.Out(0), b.In(0), u.last, u.output
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 3)
		w := math.Pi * math.Abs(b.At(1, lo)) / u.sr
		a, feedback := (1-w)/(1+w), b.At(3, lo)
		for i := lo; i < hi; i++ {
			y = in[i] + float64(feedback*y)
			for k := 1; k < len(last); k++ {
				last[k-1], y = y, float64(a*y)+(float64(a*last[k])-last[k-1])
			}
			last[len(last)-1], out[i] = y, y
		}
	}
	u.output = y
}

type secondOrderPhaser struct {
	stages     []biquad.Direct2
	geometric  bool
	sr, output float64
	tuned      [3]float64 // kfreq, kq and ksep
}

func (u *secondOrderPhaser) Init(c *ugens.Init) error {
	n, err := stageCount(c, 3)
	mode := math.Trunc(c.Float(4))
	if err == nil && !(mode >= 0 && mode <= 2) {
		err = fmt.Errorf("kmode is %g when the note starts, but must be 0, 1 or 2", c.Float(4))
	}
	*u = secondOrderPhaser{stages: make([]biquad.Direct2, n), geometric: mode != 1, sr: c.SR, tuned: [3]float64{math.NaN()}}
	return err
}

func (u *secondOrderPhaser) tune(first, q, separation float64) {
	if u.tuned == [...]float64{first, q, separation} {
		return
	}
	u.tuned = [...]float64{first, q, separation}
	hz := first
	for k := range u.stages {
		w := 2 * math.Pi * hz / u.sr
		r := simd.ExpOf(-w / (2 * math.Abs(q)))
		u.stages[k].A1, u.stages[k].A2 = -2*r*simd.CosOf(w), r*r
		if u.geometric {
			hz *= separation
		} else {
			hz += float64(first * separation)
		}
	}
}

func (u *secondOrderPhaser) Process(b *ugens.Block) {
	out, in, y := b.Out(0), b.In(0), u.output
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2, 5, 6)
		u.tune(math.Abs(b.At(1, lo)), b.At(2, lo), math.Abs(b.At(5, lo)))
		feedback := b.At(6, lo)
		for i := lo; i < hi; i++ {
			y = in[i] + float64(feedback*y)
			for k := range u.stages {
				y = u.stages[k].Allpass(y)
			}
			out[i] = y
		}
	}
	u.output = y
}
