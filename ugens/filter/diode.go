package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("diode_ladder", "The diode ladder of the EMS VCS3 and the Roland TB-303: a four-pole low-pass filter whose stages load each other.", `
			xk: the feedback, from 0 to 17, where it oscillates
			knlp: 0 leaves the input alone; 2 takes tanh(ksaturation x), and 1 also scales that so that 1 stays 1
			ksaturation: the gain into the saturation, above 0`+cutoffParam,
		saw+"out diode_ladder(asaw, expon:k(4000, p3, 400), 12) * 4",
		builtin.Form{Signature: "ares <- asig, xcf, xk, knlp=0, ksaturation=1, iskip=0", New: ugens.New[diodeLadder]})
}

// diodeLadder is four one-pole filters with the inputs x - k y4 + y2, (y1 + y3) / 2, (y2 + y4) / 2 and y3 / 2
// (Zavalishin). Solving from the last stage up makes each output a slope times the one before, plus an offset.
type diodeLadder struct {
	tuning
	slope, own   [4]float64 // own is the weight of a stage's state in its offset
	scale, level float64
	state        [4]float64
}

func (u *diodeLadder) Init(c *ugens.Init) error {
	if u.watchAll(c) {
		u.state = [4]float64{}
	}
	return nil
}

func (u *diodeLadder) Process(b *ugens.Block) { u.play(b, u) }

func (u *diodeLadder) tune() {
	g, after, through := u.share(), 0.0, 1.0
	for i := 3; i >= 0; i-- {
		coupling := g / 2
		if i == 0 {
			coupling = g
		}
		gain := 1 / (1 - float64(coupling*after))
		after = coupling * gain
		u.slope[i], u.own[i], through = after, (1-g)*gain, through*after
	}
	u.scale, u.level = 1/(1+float64(u.control[1]*through)), 1
	if u.control[2] == 1 {
		u.level = 1 / saturate(u.control[3])
	}
}

func (u *diodeLadder) run(lo, hi int) {
	out, a, s := u.out[0][lo:hi], &u.slope, u.state
	saturates := u.control[2] == 1 || u.control[2] == 2
	for i, x := range u.in[lo:hi] {
		if saturates {
			x = float64(u.level * saturate(x*u.control[3]))
		}
		b3 := float64(u.own[3] * s[3])
		b2 := float64(u.own[2]*s[2]) + float64(a[2]*b3)
		b1 := float64(u.own[1]*s[1]) + float64(a[1]*b2)
		b0 := float64(u.own[0]*s[0]) + float64(a[0]*b1)
		stored := float64(a[3]*a[2]*(float64(a[1]*b0)+b1)) + (float64(a[3]*b2) + b3)
		y0 := float64(a[0]*u.scale*(x-float64(u.control[1]*stored))) + b0
		y1 := float64(a[1]*y0) + b1
		y2 := float64(a[2]*y1) + b2
		y3 := float64(a[3]*y2) + b3
		s[0], s[1], s[2], s[3] = y0+y0-s[0], y1+y1-s[1], y2+y2-s[2], y3+y3-s[3]
		out[i] = y3
	}
	u.state = s
}
