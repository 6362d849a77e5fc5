package reverb

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("reverbsc", "Costello's stereo reverberator: eight wandering delay lines that meet in one junction. kfeedback "+
		"runs from 0 to 1, kcutoff is in hertz, and iwander scales the random changes of pitch.", `
			kfeedback: the share that each pass keeps, from 0 to 1; 0.6 is a small room, 0.9 a hall
			kcutoff: the cutoff of the filter in each line, in Hz, from 0 to sr/2
			isr: the sample rate in Hz that the lines are cut for; -1 for sr
			iwander: the depth of the random changes of pitch, from 0 to 20; 1 is usual`,
		ping+"aleft, aright reverbsc aping, aping / 2, .85, 8000\nout aping + (aleft + aright) / 2",
		builtin.Form{
			Signature: "aleft, aright <- ainleft, ainright, kfeedback, kcutoff, isr=-1, iwander=1, iskip=0",
			New:       ugens.New[network],
		})
}

const (
	networkLines = 8
	networkLevel = 0.35
	longestPass  = simd.JunctionRun // the most frames that the network takes at a time
	sampleBits   = 28               // delays are fixed-point numbers,
	oneSample    = 1 << 28          // with this unit
)

// wanderPlan describes a line of Costello's design. Even lines belong to the left channel.
type wanderPlan struct {
	samples float64 // the mean delay at 44100 Hz
	depth   float64 // how far it strays, in seconds
	hz      float64 // how often it turns to a new random length
	seed    float64
}

var wanderPlans = [networkLines]wanderPlan{
	{2473, 0.0010, 3.100, 0.06}, {2767, 0.0011, 3.500, 0.90}, {3217, 0.0017, 1.110, 0.70}, {3557, 0.0006, 3.973, 0.30},
	{3907, 0.0010, 2.341, 0.63}, {4127, 0.0011, 1.897, 0.70}, {2143, 0.0017, 0.891, 0.90}, {1933, 0.0006, 3.221, 0.44},
}

// wanderer is a delay line whose length moves in straight legs between random values.
type wanderer struct {
	line        delayline.Line
	mean, depth float64 // in samples
	random      int16
	leg, left   int   // frames in a leg, and to go in this one
	place, step int64 // minus the delay, and its change a frame
}

func (w *wanderer) target() float64 { return w.mean + float64(float64(w.random)*w.depth/32768) }

// read fills dst, which is shorter than the delay. The whole part of the delay rests for hundreds
// of frames, and each such run is one vector call.
func (w *wanderer) read(dst, spare []float64) {
	for done := 0; done < len(dst); {
		if w.left == 0 {
			w.random = w.random*15625 + 1
			slope := (-float64(w.place)/oneSample - w.target()) / float64(w.leg)
			w.left, w.step = w.leg, int64(float64((slope+1)*oneSample)+0.5)-oneSample
		}
		n, fraction := int64(min(len(dst)-done, w.left)), w.place&(oneSample-1)
		if last := fraction + (n-1)*w.step; last < 0 {
			n = fraction/-w.step + 1
		} else if last >= oneSample {
			n = (oneSample-1-fraction)/w.step + 1
		}
		points := w.line.Span(spare[:n+3], 1-int(w.place>>sampleBits)-done)
		simd.GlideCubic(dst[done:][:n], points, float64(fraction)/oneSample, float64(w.step)/oneSample)
		w.place += n * w.step
		w.left -= int(n)
		done += int(n)
	}
}

// network is a lossless scattering junction of eight waveguides (Smith, 1985), each with a low-pass filter.
type network struct {
	lines        [networkLines]wanderer
	junction     simd.Junction
	spare        [longestPass + 3]float64
	pass         int
	rate         float64
	cutoff, pole float64
}

func (u *network) Init(c *ugens.Init) (err error) {
	if c.Float(6) != 0 && u.pass > 0 {
		return nil
	}
	rate, wander := c.Float(4), c.Float(5)
	if rate <= 0 {
		rate = c.SR
	}
	if !(rate >= 5000 && rate <= 1e6) {
		return fmt.Errorf("the sample rate is %g, but must be from 5000 to 1000000", rate)
	}
	if !(wander >= 0 && wander <= 20) {
		return fmt.Errorf("iwander is %g, but must be from 0 to 20", wander)
	}
	u.rate, u.cutoff, u.pass, u.junction = rate, math.NaN(), longestPass, simd.Junction{}
	for i, plan := range wanderPlans {
		w := &u.lines[i]
		*w = wanderer{
			mean: plan.samples / 44100 * rate, depth: plan.depth * wander * rate,
			random: int16(plan.seed * 32768), leg: int(rate/plan.hz + 0.5),
		}
		w.place = int64(math.Floor(0.5 - float64(w.target()*oneSample)))
		u.pass = min(u.pass, int(w.mean-w.depth)-4)
		if w.line, err = reuse.Line(c, w.line, math.Ceil(w.mean+w.depth)+4, false); err != nil {
			return err
		}
	}
	return nil
}

func (u *network) Process(b *ugens.Block) {
	left, right, inLeft, inRight := b.Out(0), b.Out(1), b.In(0), b.In(1)
	for start := 0; start < len(left); start += u.pass {
		end := min(start+u.pass, len(left))
		for i := range u.lines {
			u.lines[i].read(u.junction.Rows[i][:end-start], u.spare[:])
		}
		for lo := start; lo < end; {
			hi := min(b.Steady(lo, 2, 3), end)
			if cutoff := b.At(3, lo); cutoff != u.cutoff {
				u.cutoff, u.pole = cutoff, biquad.HalfPowerPole(cutoff/u.rate)
			}
			u.junction.Scatter([2][]float64{left[lo:hi], right[lo:hi]}, [2][]float64{inLeft[lo:hi], inRight[lo:hi]},
				lo-start, u.pole, b.At(2, lo)*(1-u.pole), networkLevel)
			lo = hi
		}
		for i := range u.lines {
			u.lines[i].line.Write(u.junction.Rows[i][:end-start])
		}
	}
}
