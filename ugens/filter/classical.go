package filter

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("clfilt", "A Butterworth or Chebyshev filter, low-pass or high-pass, with up to 80 poles.", `
			kfreq: the corner in Hz, between 0 and sr/2; for Chebyshev II, where the stop band starts
			itype: 0 for low-pass, 1 for high-pass
			inpol: the number of poles, even and from 2 to 80
			ikind: 0 for Butterworth, 1 for Chebyshev I, 2 for Chebyshev II
			ipbr: the ripple of Chebyshev I in its pass band, in dB; above 0
			isba: the level of the stop band of Chebyshev II, in dB; below 0`,
		saw+"out clfilt(asaw, 1200, 0, 8, 1)",
		builtin.Form{Signature: "ares <- asig, kfreq, itype, inpol, ikind=0, ipbr=1, isba=-60, iskip=0", New: ugens.New[classical]})
}

// The values of ikind.
const (
	butterworth = iota
	chebyshevI
	chebyshevII
)

// classical is an analogue prototype with its corner at 1, as a biquad for each pair of poles.
type classical struct {
	tuning
	above, below []quadratic
	stages       []biquad.Direct1
}

func (u *classical) Init(c *ugens.Init) error {
	highPass, poles, kind := c.Float(2), c.Float(3), c.Float(4)
	switch {
	case highPass != 0 && highPass != 1:
		return fmt.Errorf("itype is %g, but must be 0 (low-pass) or 1 (high-pass)", highPass)
	case !(poles >= 1 && poles <= 80) || poles != math.Trunc(poles):
		return fmt.Errorf("inpol is %g, but must be an even number from 2 to 80", poles)
	case kind != butterworth && kind != chebyshevI && kind != chebyshevII:
		return fmt.Errorf("ikind is %g, but must be 0 (Butterworth), 1 or 2 (Chebyshev I or II); Csound has no elliptic filter either", kind)
	}
	pairs := (int(poles) + 1) / 2
	if c.Float(7) == 0 || len(u.stages) != pairs {
		u.stages = make([]biquad.Direct1, pairs)
	}
	u.above, u.below = make([]quadratic, pairs), make([]quadratic, pairs)
	u.design(kind, cmp.Or(math.Abs(c.Float(5)), 1), cmp.Or(math.Abs(c.Float(6)), 60))
	for i := range pairs * int(highPass) {
		slices.Reverse(u.above[i][:])
		slices.Reverse(u.below[i][:])
	}
	u.watch(c, 1, 1)
	return nil
}

// design makes the low-pass prototype. Its poles lie on a circle or an ellipse, or are the reciprocals of those.
func (u *classical) design(kind, rippleDB, stopDB float64) {
	order, width, height := float64(2*len(u.stages)), 1.0, 1.0
	excess := func(dB float64) float64 { return math.Sqrt(simd.PowOf(10, dB/10) - 1) }
	if kind != butterworth {
		steepness := 1 / excess(rippleDB)
		if kind == chebyshevII {
			steepness = excess(stopDB)
		}
		e := simd.PowOf(steepness+math.Sqrt(float64(steepness*steepness)+1), 1/order)
		width, height = (e-1/e)/2, (e+1/e)/2
	}
	for i := range u.stages {
		angle := math.Pi * (float64(i) + 0.5) / order
		cos := simd.CosOf(angle)
		re, im := width*simd.SinOf(angle), height*cos
		square := float64(re*re) + float64(im*im)
		u.above[i], u.below[i] = quadratic{square, 0, 0}, quadratic{square, 2 * re, 1}
		if kind == chebyshevII {
			u.above[i], u.below[i] = quadratic{1, 0, cos * cos}, quadratic{1, 2 * re, square}
		}
	}
	if kind == chebyshevI { // the crests of the ripple have a gain of 1
		u.above[0][0] *= simd.PowOf(10, -rippleDB/20)
	}
}

func (u *classical) Process(b *ugens.Block) { u.play(b, u) }

func (u *classical) tune() {
	g := u.warped()
	for i := range u.stages {
		u.stages[i].Coefficients = bilinear(u.above[i], u.below[i], g)
	}
}

func (u *classical) run(lo, hi int) { inSeries(u.stages, u.out[0][lo:hi], u.in[lo:hi]) }

// inSeries takes each sample through all the stages, so that their recursions overlap.
func inSeries(stages []biquad.Direct1, out, in []float64) {
	for n, x := range in {
		for i := range stages {
			x = stages[i].Step(x)
		}
		out[n] = x
	}
}
