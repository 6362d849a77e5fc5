package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("tbvcf", "Mikelson's sketch of the filter of the Roland TB-303, in which cutoff, resonance and distortion pull on each other. "+
		"The input should stay within -1 and 1.", `
			xfco: the cutoff, very roughly in Hz; best from 1500 to 10000
			xres: the resonance, from 0 to about 2
			kdist: the distortion, from 0 up; 2 is usual
			kasym: the asymmetry of the resonance, from 0 to 1`,
		saw+"out tbvcf(asaw, expon:k(8000, p3, 1500), 1, 2, .5) / 2",
		builtin.Form{Signature: "ares <- asig, xfco, xres, kdist, kasym, iskip=1", New: ugens.New[acidLadder]})
}

// acidLadder is three one-pole stages in Euler's steps. The last is fed back to the second as a
// cube, and to the first as y / (1 + asymmetry exp(-3 y)). The laws were fitted to Csound's responses.
type acidLadder struct {
	tuning
	step, feedback, level float64
	stage                 [3]float64
}

func (u *acidLadder) Init(c *ugens.Init) error {
	if u.watchAll(c) {
		u.stage = [3]float64{}
	}
	return nil
}

func (u *acidLadder) Process(b *ugens.Block) { u.play(b, u) }

func (u *acidLadder) tune() {
	q, scale := u.control[1]/(1+math.Sqrt(u.control[2])), 44100*u.perCycle
	u.step = 138.68616667 * u.perCycle * simd.PowOf(u.control[0]/(1+float64(0.5*q)), 0.58)
	u.feedback, u.level = 32*q*u.step/(scale*scale), 3.2*u.step*(1+q)
}

func (u *acidLadder) run(lo, hi int) {
	out, step, distortion, asymmetry := u.out[0][lo:hi], u.step, u.control[2], u.control[3]
	y1, y2, y3 := u.stage[0], u.stage[1], u.stage[2]
	for i, x := range u.in[lo:hi] {
		y1 += float64(step * (x - y1 - u.feedback*y3/(1+float64(asymmetry*simd.ExpOf(-3*y3)))))
		y2 += float64(step*(y1-y2)) - float64(0.8*distortion*y3*y3*y3)
		y3 += float64(step*(y2-y3)) + float64(0.1*distortion*y3)
		out[i] = y3 * u.level
	}
	u.stage = [...]float64{y1, y2, y3}
}
