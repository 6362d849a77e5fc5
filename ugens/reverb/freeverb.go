package reverb

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("freeverb", "Jezar's reverberator: for each channel, eight low-pass combs and four diffusers. kroom and kdamp "+
		"run from 0 to 1; isr is the sample rate that the loops are cut for.", `
			kroom: the size of the room, from 0 to 1
			kdamp: how fast high frequencies decay, from 0 to 1
			isr: the sample rate in Hz that the loops are cut for`,
		ping+"aleft, aright freeverb aping, aping, .8, .4\nout aping + aleft + aright",
		builtin.Form{Signature: "aleft, aright <- ainleft, ainright, kroom, kdamp, isr=44100, iskip=0", New: ugens.New[freeverb]})
}

// freeverbLoops are the left channel's loops in samples at 44100 Hz: the combs, then the diffusers.
var freeverbLoops = [...]float64{1116, 1188, 1277, 1356, 1422, 1491, 1557, 1617, 556, 441, 341, 225}

const (
	freeverbCombs  = 8
	freeverbSpread = 23 // samples by which the right channel's loops are longer
	freeverbLevel  = 0.015
)

type freeverb struct {
	loops         [2][len(freeverbLoops)]roomLoop
	stretch       float64 // isr / 44100
	damping, pole float64
}

func (u *freeverb) Init(c *ugens.Init) (err error) {
	keep := c.Float(5) != 0
	rate := c.Float(4)
	if !(rate >= 1000) {
		rate = 44100
	}
	u.stretch, u.damping = rate/44100, math.NaN()
	for ch := range u.loops {
		for i, samples := range freeverbLoops {
			l := &u.loops[ch][i]
			samples = math.Floor(float64((samples/44100+float64(ch*freeverbSpread)/44100)*rate) + 0.5)
			if l.line, err = reuse.Line(c, l.line, samples, keep); err != nil {
				return err
			}
			if !keep {
				l.low = 0
			}
		}
	}
	return nil
}

func (u *freeverb) Process(b *ugens.Block) {
	for ch := range u.loops {
		out, in, combs := b.Out(ch), b.In(ch), u.loops[ch][:freeverbCombs]
		clear(out)
		for lo, hi := 0, 0; lo < len(out); lo = hi {
			hi = b.Steady(lo, 2, 3)
			if damping := b.At(3, lo); damping != u.damping {
				u.damping, u.pole = damping, math.Pow(0.4*max(damping, 0), math.Pow(u.stretch, -0.8))
				if u.stretch == 1 {
					u.pole = 0.4 * damping // may be negative
				}
			}
			for i := range combs {
				combs[i].gain = 0.7 + float64(0.28*b.At(2, lo))
			}
			addDampedCombs(combs, out[lo:hi], in[lo:hi], 1-u.pole, u.pole)
		}
		for i := freeverbCombs; i < len(freeverbLoops); i++ {
			circulate(simd.Diffuse, &u.loops[ch][i].line, out, out, 0.5)
		}
		simd.MulConst(out, out, freeverbLevel)
	}
}
