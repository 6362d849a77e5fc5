package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "plltrack", Family: analysisFamily,
		Doc: "Follows the pitch of one voice or instrument with a phase-locked loop, frame by frame. " +
			"The loop locks to the strongest low partial. For the optional arguments, 0 takes the default.",
		Params: `
			acps: the pitch in Hz; it falls to 0 in silence
			alock: how well the loop holds, from 0 to 1
			asig: the sound
			kd: the loop's gain, from 0 to 1; it reaches up to about kd sr / 7 Hz
			kloopf: the cutoff of the loop's low-pass, in Hz; 20 by default
			kloopq: the Q of that low-pass; 1/3 by default
			klf: the cutoff of a high-pass on the input, in Hz; 20 by default
			khf: the cutoff of a low-pass on the input, in Hz; 1500 by default
			kthresh: the amplitude below which nothing is tracked, as a share of 0dbfs; 0.001 by default`,
		Example: "acps, alock plltrack poscil:a(.3, expon:k(200, p3, 300)), .1\nout poscil:a(linseg:a(0, .2, 0, .1, .3), acps * 1.5)",
		Forms: []builtin.Form{{
			Signature: "acps, alock <- asig, kd, kloopf=0, kloopq=0, klf=0, khf=0, kthresh=0", New: ugens.New[phaseLoop],
		}},
	})
}

// The level is followed slowly, so an attack overshoots, up to a limit. That widens the loop's catch.
const (
	loopLevelSeconds = 0.1
	loopOvershoot    = 6
)

// phaseLoop brings the sound x to an amplitude of 1, and drives an oscillator of phase p with
//
//	e = kd x cos p,   p' = e + lowpass(e)
//
// in radians a frame. In lock, the pitch is twice the low-passed e.
type phaseLoop struct {
	sr, fullScale, follow float64
	band                  [4]biquad.Direct1
	tuned                 [4]float64
	smoothing             biquad.Coefficients
	speed, lock           [2]float64 // the states of two such low-passes
	peak, phase           float64
}

func (u *phaseLoop) Init(c *ugens.Init) error {
	*u = phaseLoop{sr: c.SR, fullScale: c.ZeroDBFS, follow: 1 - simd.ExpOf(-1/(loopLevelSeconds*c.SR))}
	return nil
}

func positiveOr(x, otherwise float64) float64 {
	if x > 0 {
		return x
	}
	return otherwise
}

func (u *phaseLoop) tune(loopHz, q, lowHz, highHz float64) {
	if settings := [...]float64{loopHz, q, lowHz, highHz}; settings != u.tuned {
		u.tuned = settings
		u.band[0].Coefficients = biquad.HighPass(min(lowHz/u.sr, 0.49))
		for i := 1; i < len(u.band); i++ {
			u.band[i].Coefficients = biquad.LowPass(min(highHz/u.sr, 0.49))
		}
		k := biquad.Warp(min(loopHz/u.sr, 0.49))
		squared, damping := float64(k*k), k/max(q, 1e-3)
		gain := 1 / (1 + damping + squared)
		u.smoothing = biquad.Coefficients{B0: squared * gain, A1: 2 * (squared - 1) * gain, A2: (1 - damping + squared) * gain}
	}
}

// smooth is a step of the loop's low-pass, whose zeros both lie at sr/2.
func (u *phaseLoop) smooth(state *[2]float64, x float64) float64 {
	x = float64(x * u.smoothing.B0)
	y := x + state[0]
	state[0], state[1] = x+x-float64(u.smoothing.A1*y)+state[1], x-float64(u.smoothing.A2*y)
	return y
}

func (u *phaseLoop) Process(b *ugens.Block) {
	hz, lock, x := b.Out(0), b.Out(1), b.Temp(0)
	copy(x, b.In(0))
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		hi = b.Steady(lo, 1, 2, 3, 4, 5, 6)
		u.tune(positiveOr(b.At(2, lo), 20), positiveOr(b.At(3, lo), 1.0/3), positiveOr(b.At(4, lo), 20), positiveOr(b.At(5, lo), 1500))
		for i := range u.band {
			u.band[i].Run(x[lo:hi], x[lo:hi])
		}
		gain, floor := min(positiveOr(b.At(1, lo), 0), 1), positiveOr(b.At(6, lo), 0.001)*u.fullScale
		for i := lo; i < hi; i++ {
			var level float64
			if u.peak += float64(u.follow * (float64(math.Pi/2*math.Abs(x[i])) - u.peak)); u.peak > floor {
				level = min(max(x[i]/u.peak, -loopOvershoot), loopOvershoot)
			}
			drive := float64(gain * level * simd.CosOf(u.phase))
			speed := u.smooth(&u.speed, drive)
			hz[i], lock[i] = math.Abs(speed)*u.sr/math.Pi, min(math.Abs(2*u.smooth(&u.lock, level*simd.SinOf(u.phase))), 1)
			if u.phase += drive + speed; math.Abs(u.phase) > math.Pi {
				u.phase = math.Remainder(u.phase, 2*math.Pi)
			}
		}
	}
}
