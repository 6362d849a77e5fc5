package filter

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const ladderParams = `
	xcf: the cutoff in Hz, from 0 to sr/2
	xres: the resonance, from 0 to about 1, where it oscillates`

func init() {
	declare("moogvcf", "Stilson and Smith's model of the Moog low-pass filter; it oscillates as xres nears 1. The signal "+
		"should stay within iscale times 0dbfs.", `
			xfco: the cutoff in Hz, from 0 to sr/2
			xres: the resonance, from 0 to about 1, where it oscillates
			iscale: the largest amplitude of the input, as a multiple of 0dbfs`,
		saw+"out moogvcf(asaw, expon:k(4000, p3, 200), .7)",
		builtin.Form{Signature: "ares <- asig, xfco, xres, iscale=1, iskip=0", New: ugens.New[stilsonLadder]})
	declare("moogvcf2", "The filter moogvcf, with iscale in the piece's own amplitudes; 0 means 0dbfs.", `
			xfco: the cutoff in Hz, from 0 to sr/2
			xres: the resonance, from 0 to about 1, where it oscillates
			iscale: the largest amplitude of the input, as a multiple of 0dbfs; 0 takes 0dbfs for that multiple`,
		saw+"out moogvcf2(asaw, expon:k(4000, p3, 200), .7)",
		builtin.Form{Signature: "ares <- asig, xfco, xres, iscale=0, iskip=0", New: ugens.New[stilsonLadder]})
	declare("moogladder", "Huovilainen's model of the Moog low-pass filter, with a saturating transistor pair in each stage.", ladderParams,
		saw+"out moogladder(asaw, expon:k(4000, p3, 200), .7)",
		builtin.Form{Signature: "ares <- asig, xcf, xres, iskip=0", Interleaver: &ladders, New: func() ugens.Unit { return &transistorLadder{curve: saturate} }})
	declare("moogladder2", "Huovilainen's model of the Moog low-pass filter, with stages that are linear for a quiet signal.", ladderParams,
		saw+"out moogladder2(asaw, expon:k(4000, p3, 200), .7)",
		builtin.Form{Signature: "ares <- asig, xcf, xres, iskip=0", Interleaver: &ladders, New: func() ugens.Unit { return &transistorLadder{linearBelow: 0.5, curve: saturateFully} }})
}

// stilsonLadder is four bilinear one-pole stages, a cubic soft clipper, and feedback round them all.
type stilsonLadder struct {
	sr, scale float64
	last      [5]float64 // the input of the first stage, then the output of each
}

func (u *stilsonLadder) Init(c *ugens.Init) error {
	if u.sr, u.scale = c.SR, c.Float(3); u.scale == 0 {
		u.scale = c.ZeroDBFS
	}
	u.scale *= c.ZeroDBFS
	if c.Float(4) == 0 {
		u.last = [5]float64{}
	}
	return nil
}

func (u *stilsonLadder) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	x, y1, y2, y3, y4, perUnit := u.last[0], u.last[1], u.last[2], u.last[3], u.last[4], 1/u.scale
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2)
		// Empirical laws keep the cutoff in tune, and the onset of oscillation near xres = 1.
		f := 2 * b.At(1, lo) / u.sr
		gain := f * (1.8 - float64(0.8*f))
		pole, feedback := 1-float64(2*gain), b.At(2, lo)*simd.ExpOf((1-gain)*1.386249)
		for i := lo; i < hi; i++ {
			x0 := float64(in[i]*perUnit) - float64(feedback*y4)
			s1 := float64((x0+x)*gain) + float64(pole*y1)
			s2 := float64((s1+y1)*gain) + float64(pole*y2)
			s3 := float64((s2+y2)*gain) + float64(pole*y3)
			s4 := float64((s3+y3)*gain) + float64(pole*y4)
			x, y1, y2, y3, y4 = x0, s1, s2, s3, s4-float64(s4*s4*(s4*(1.0/6)))
			out[i] = y4 * u.scale
		}
	}
	u.last = [...]float64{x, y1, y2, y3, y4}
}

// transistorLadder follows Huovilainen (DAFx 2004) at twice the sample rate: each stage moves by
// g (tanh of its input - tanh of its output), in units of the thermal voltage.
type transistorLadder struct {
	sr, thermal      float64
	linearBelow      float64               // the level up to which tanh is taken for a straight line
	curve            func(float64) float64 // what it is beyond
	stage, saturated [4]float64
	output           float64 // the mean of the last stage's two latest values
}

// thermalLevel is the amplitude at which the transistors saturate, as a multiple of 0dbfs.
const thermalLevel = 40000.0 / 32768

func (u *transistorLadder) Init(c *ugens.Init) error {
	if c.Float(3) == 0 {
		*u = transistorLadder{linearBelow: u.linearBelow, curve: u.curve}
	}
	u.sr, u.thermal = c.SR, thermalLevel*c.ZeroDBFS
	return nil
}

func (u *transistorLadder) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2)
		g, feedback := u.tuned(b, lo)
		output, stage, saturated := u.output, &u.stage, &u.saturated
		for i := lo; i < hi; i++ {
			input := in[i] / u.thermal
			for range 2 {
				was, drive, y := stage[3], u.bend(input-float64(feedback*output)), 0.0
				for k := range stage {
					y = stage[k] - float64(g*saturated[k]) + float64(g*drive)
					drive = u.bend(y)
					stage[k], saturated[k] = y, drive
				}
				output = (was + y) * 0.5
			}
			out[i] = output * u.thermal
		}
		u.output = output
	}
}

// tuned returns the coefficients at a sample.
func (u *transistorLadder) tuned(b *ugens.Block, at int) (g, feedback float64) {
	f := b.At(1, at) / u.sr
	tuning := 0.9988 + float64(f*(-0.6490+float64(f*(0.4955+float64(f*1.8730)))))
	return 1 - simd.ExpOf(-math.Pi*f*tuning), 4 * max(b.At(2, at), 0) * (0.9968 + float64(f*(1.8409-float64(f*3.9364))))
}

var ladders = builtin.Interleaver{Process: func(calls []builtin.Call) {
	for group := range slices.Chunk(calls, mostLadders) {
		if len(group) == 1 {
			group[0].Unit.Process(group[0].Block)
		} else {
			runLadders(group)
		}
	}
}}

// mostLadders is how many fill the processor while each waits for its own stage before.
const mostLadders = 4

// runningLadder is a ladder on its way through a block.
type runningLadder struct {
	transistorLadder
	in, out                        []float64
	steadyUntil                    int
	g, feedback, input, drive, was float64
}

// runLadders takes each stage for all the ladders before the next.
func runLadders(calls []builtin.Call) {
	var room [mostLadders]runningLadder
	all := room[:len(calls)]
	for n, call := range calls {
		all[n] = runningLadder{transistorLadder: *call.Unit.(*transistorLadder), in: call.Block.In(0), out: call.Block.Out(0)}
	}
	for i := range all[0].in {
		for n := range all {
			r := &all[n]
			if r.input = r.in[i] / r.thermal; i == r.steadyUntil {
				r.g, r.feedback = r.tuned(calls[n].Block, i)
				r.steadyUntil = calls[n].Block.Steady(i, 1, 2)
			}
		}
		for range 2 {
			for n := range all {
				r := &all[n]
				r.was, r.drive = r.stage[3], r.bend(r.input-float64(r.feedback*r.output))
			}
			for k := range 4 {
				for n := range all {
					r := &all[n]
					r.stage[k] = r.stage[k] - float64(r.g*r.saturated[k]) + float64(r.g*r.drive)
					r.drive = r.bend(r.stage[k])
					r.saturated[k] = r.drive
				}
			}
			for n := range all {
				r := &all[n]
				r.output = (r.was + r.stage[3]) * 0.5
				r.out[i] = r.output * r.thermal
			}
		}
	}
	for n, call := range calls {
		*call.Unit.(*transistorLadder) = all[n].transistorLadder
	}
}

func (u *transistorLadder) bend(x float64) float64 {
	if x*x < u.linearBelow*u.linearBelow {
		return x
	}
	return u.curve(x)
}
