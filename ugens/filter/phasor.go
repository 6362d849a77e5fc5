package filter

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("mvmfilter", "Mathews and Smith's resonator: a decaying phasor, which keeps its level however fast it is retuned.", `
			xfreq: the frequency in Hz, from 0 to sr/2
			xtau: the time in which it falls to 1/e, in seconds; from 0 up`,
		"out mvmfilter(mpulse(.5, .25), expon:k(300, p3, 900), .1)",
		builtin.Form{Signature: "ares <- asig, xfreq, xtau, iskip=0", New: ugens.New[phasorFilter]})
	declare("gtf", "A gammatone filter, as in models of hearing: a band round kfreq, from iorder decaying phasors in series.", `
			kfreq: the centre in Hz, from 0 to sr/2
			idecay: half the width of each stage, as a fraction of sr; above 0
			iorder: the number of stages, from 1 to 10
			iphase: an angle in radians; as in Csound, the result is scaled by its cosine less its sine`,
		saw+"out gtf(asaw, expon:k(300, p3, 3000), .005)",
		builtin.Form{Signature: "ares <- asig, kfreq, idecay, iorder=4, iphase=0", New: ugens.New[gammatone]})
}

// phasor is a complex number.
type phasor struct{ re, im float64 }

func polar(radius, angle float64) phasor {
	return phasor{radius * simd.CosOf(angle), radius * simd.SinOf(angle)}
}

func (p phasor) times(q phasor) phasor {
	re, im := simd.ComplexProduct(p.re, p.im, q.re, q.im)
	return phasor{re, im}
}

// phasorFilter is the real part of z[n] = pole z[n-1] + x[n].
type phasorFilter struct {
	tuning
	pole, z phasor
}

func (u *phasorFilter) Init(c *ugens.Init) error {
	if c.Float(3) == 0 {
		u.z = phasor{}
	}
	u.watch(c, 1, 2)
	return nil
}

func (u *phasorFilter) Process(b *ugens.Block) { u.play(b, u) }

func (u *phasorFilter) tune() {
	u.pole = phasor{}
	if tau := u.control[1]; tau > 0 {
		u.pole = polar(simd.ExpOf(-u.perCycle/tau), min(u.radians(), math.Pi))
	}
}

func (u *phasorFilter) run(lo, hi int) {
	out, z, pole := u.out[0][lo:hi], u.z, u.pole
	for i, x := range u.in[lo:hi] {
		z = z.times(pole)
		z.re += x
		out[i] = z.re
	}
	u.z = z
}

// gammatone has the stages z[n] = pole z[n-1] + (1 - |pole|) x[n]. As measured in Csound, each hands
// its imaginary part to both parts of the next.
type gammatone struct {
	tuning
	radius, gain float64
	pole         phasor
	stages       []phasor
}

func (u *gammatone) Init(c *ugens.Init) error {
	order := cmp.Or(math.Round(c.Float(3)), 4)
	if !(order >= 1 && order <= 10) {
		return fmt.Errorf("iorder is %g, but must be from 1 to 10", c.Float(3))
	}
	u.stages = make([]phasor, int(order))
	u.radius, u.gain = simd.ExpOf(-2*math.Pi*c.Float(2)), 2*(simd.CosOf(c.Float(4))-simd.SinOf(c.Float(4)))
	u.watch(c, 1, 1)
	return nil
}

func (u *gammatone) Process(b *ugens.Block) { u.play(b, u) }

func (u *gammatone) tune() { u.pole = polar(u.radius, u.radians()) }

func (u *gammatone) run(lo, hi int) {
	out, share := u.out[0][lo:hi], 1-u.radius
	for i, x := range u.in[lo:hi] {
		in := phasor{re: x}
		for k, z := range u.stages {
			z = z.times(u.pole)
			z = phasor{z.re + float64(share*in.re), z.im + float64(share*in.im)}
			u.stages[k], in = z, phasor{z.im, z.im}
		}
		out[i] = u.gain * in.im
	}
}
