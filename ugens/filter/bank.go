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
	declare("vlowres", "A stack of lowres filters in series, each with a cutoff of its own: filter n, from 0, has kfco (1 + n ksep / iord).", `
			kfco: the cutoff of the first filter, above 0 and not in hertz; see lowres
			kresonance: the resonance, above 0
			iord: the number of filters, from 1 to 10
			ksep: the spread of the cutoffs, as a multiple of kfco`,
		saw+"out vlowres(asaw, expon:k(100, p3, 20), .5, 3, 2) / 4",
		builtin.Form{Signature: "ares <- asig, kfco, kresonance, iord, ksep", New: ugens.New[spreadStack]})
	declare("resony", "The sum of inum reson filters. Filter n, from 0, has the centre and the width of the first times 2^(n ksep / inum); "+
		"or, with isepmode, kbf and kbw times n ksep / inum.", `
			kbf: the base frequency in Hz, above 0
			kbw: the width at the base frequency, in Hz; above 0
			inum: the number of filters, from 1 to 1000
			ksep: the spread of the whole bank: in octaves, or with isepmode as a multiple of kbf
			isepmode: 0 for even intervals, otherwise even steps in hertz`+resonParams,
		saw+"out resony(asaw, expon:k(200, p3, 800), 40, 4, 3, 0, 1)",
		builtin.Form{Signature: "ares <- asig, kbf, kbw, inum, ksep, isepmode=0, iscl=0, iskip=0", New: ugens.New[resonBank]})
	declare("fofilter", "A formant: each impulse becomes a sine at xcf that rises and decays, as a grain of fof does.", `
			xcf: the centre in Hz, from 0 to sr/2
			xris: the time of the rise in seconds, from 0 up
			xdec: the time in which the grain falls by up to 60 dB, in seconds; longer than xris`,
		"out fofilter(mpulse(.2, .01), expon:k(400, p3, 1600), .003, .02)",
		builtin.Form{Signature: "ares <- asig, xcf, xris, xdec, iskip=0", New: ugens.New[formant]})
}

// bankControls are the arguments that vlowres and resony follow.
var bankControls = []int{1, 2, 4}

// spreadStack is vlowres.
type spreadStack struct {
	tuning
	stages []biquad.Direct1
}

func (u *spreadStack) Init(c *ugens.Init) error {
	n := math.Round(c.Float(3))
	if n < 1 {
		n = 4
	}
	if !(n <= 10) {
		return fmt.Errorf("iord is %g, but must be from 1 to 10", c.Float(3))
	}
	u.stages = make([]biquad.Direct1, int(n))
	u.watchThese(c, bankControls)
	return nil
}

func (u *spreadStack) Process(b *ugens.Block) { u.play(b, u) }

func (u *spreadStack) tune() {
	for i := range u.stages {
		u.stages[i].Coefficients = lowres(u.control[0]*(1+u.control[2]*float64(i)/float64(len(u.stages))), u.control[1])
	}
}

func (u *spreadStack) run(lo, hi int) { inSeries(u.stages, u.out[0][lo:hi], u.in[lo:hi]) }

// resonBank is resony.
type resonBank struct {
	tuning
	bands   []biquad.Direct1
	linear  bool
	scaling int
}

func (u *resonBank) Init(c *ugens.Init) error {
	n, scaling := math.Round(c.Float(3)), math.Trunc(c.Float(6))
	if n < 1 {
		n = 4
	}
	if !(n <= maxLayers) {
		return fmt.Errorf("inum is %g, but must be from 1 to %d", c.Float(3), maxLayers)
	}
	if !(scaling >= 0 && scaling < scalings) {
		return fmt.Errorf("iscl is %g, but must be 0, 1 or 2", c.Float(6))
	}
	if c.Float(7) == 0 || len(u.bands) != int(n) {
		u.bands = make([]biquad.Direct1, int(n))
	}
	u.linear, u.scaling = c.Float(5) != 0, int(scaling)
	u.watchThese(c, bankControls)
	return nil
}

func (u *resonBank) Process(b *ugens.Block) { u.play(b, u) }

func (u *resonBank) tune() {
	for i := range u.bands {
		ratio := u.control[2] * float64(i) / float64(len(u.bands))
		if !u.linear {
			ratio = simd.Exp2Of(ratio)
		}
		u.bands[i].Coefficients = biquad.Coefficients{} // a band at 0 Hz with no width would grow without end
		if ratio != 0 {
			radius := simd.ExpOf(-math.Pi * u.perCycle * u.control[1] * ratio)
			setResonance(&u.bands[i].Coefficients, radius, simd.CosOf(u.radians()*ratio), u.scaling)
		}
	}
}

func (u *resonBank) run(lo, hi int) {
	out, bands := u.out[0][lo:hi], u.bands
	for n, x := range u.in[lo:hi] {
		sum := 0.0
		for i := range bands {
			f := &bands[i]
			f.Y1, f.Y2 = float64(f.B0*x)-float64(f.A2*f.Y2)-float64(f.A1*f.Y1), f.Y1
			sum += f.Y1
		}
		out[n] = sum
	}
}

// formant is a resonance that decays slowly, less one that decays fast.
type formant struct {
	tuning
	slow, fast biquad.Direct2
	spare      []float64
}

func (u *formant) Init(c *ugens.Init) error {
	if c.Float(4) == 0 {
		*u = formant{}
	}
	u.watch(c, 1, 3)
	return nil
}

func (u *formant) Process(b *ugens.Block) {
	u.spare = b.Temp(0)
	u.play(b, u)
}

// tune keeps a measured habit of Csound: in its time, a resonance at the angle w falls by 20 (3 - sin w) dB.
func (u *formant) tune() {
	cos, fall := simd.CosOf(u.radians()), (simd.SinOf(u.radians())-3)*math.Ln10*u.perCycle
	ringing := func(seconds float64) biquad.Coefficients {
		r := simd.ExpOf(fall / seconds)
		return biquad.Coefficients{B0: 1, B2: -1, A1: -2 * r * cos, A2: r * r}
	}
	u.fast.Coefficients, u.slow.Coefficients = ringing(u.control[1]), ringing(u.control[2])
}

func (u *formant) run(lo, hi int) {
	out, fast := u.out[0][lo:hi], u.spare[lo:hi]
	u.slow.Run(out, u.in[lo:hi])
	u.fast.Run(fast, u.in[lo:hi])
	simd.Sub(out, out, fast)
}
