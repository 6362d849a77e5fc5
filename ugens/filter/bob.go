package filter

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("bob", "The differential equations of the Moog ladder, solved by the Runge-Kutta method, after Puckette. "+
		"As in Csound, the result is the first of the four stages.", `
			xres: the feedback, from 0 up; it oscillates above 4
			xsat: the amplitude at which the transistors saturate, above 0
			iosamps: the steps in each sample, up to 1000; 0 for 2`+cutoffParam,
		saw+"out bob(asaw, expon:k(2000, p3, 200), 3, 1)",
		builtin.Form{Signature: "ares <- asig, xcf, xres, xsat, iosamps=0, iskip=0", New: ugens.New[solvedLadder]})
}

// solvedLadder has the stages y′ = w (tanh of the input - tanh y), in units of the saturation.
type solvedLadder struct {
	tuning
	steps int
	stage [4]float64
}

func (u *solvedLadder) Init(c *ugens.Init) error {
	if c.Float(4) > mostSteps {
		return fmt.Errorf("iosamps is %g, but can be at most %d", c.Float(4), mostSteps)
	}
	if u.steps = 2; c.Float(4) >= 1 {
		u.steps = int(c.Float(4))
	}
	if c.Float(5) == 0 {
		u.stage = [4]float64{}
	}
	u.watch(c, 1, 3)
	return nil
}

func (u *solvedLadder) Process(b *ugens.Block) { u.play(b, u) }

func (*solvedLadder) tune() {}

func (u *solvedLadder) run(lo, hi int) {
	level := max(math.Abs(u.control[2]), 1e-9)
	out, reach, perLevel, feedback := u.out[0][lo:hi], u.radians()/float64(u.steps), 1/level, u.control[1]
	for i, x := range u.in[lo:hi] {
		x = float64(x * perLevel)
		a, b, c, d := float64(u.stage[0]*perLevel), float64(u.stage[1]*perLevel), float64(u.stage[2]*perLevel), float64(u.stage[3]*perLevel)
		for range u.steps {
			a0, b0, c0, d0, a1, b1, c1, d1 := a, b, c, d, a, b, c, d // at the start of the step, and on trial
			for k := range rungeKutta {
				drive, ta, tb, tc, td := saturate(x-float64(feedback*d1)), saturate(a1), saturate(b1), saturate(c1), saturate(d1)
				ahead, share := reach*rungeKutta[k][0], reach*rungeKutta[k][1]
				ta, tb, tc, td = drive-ta, ta-tb, tb-tc, tc-td
				a1, b1, c1, d1 = a0+float64(ahead*ta), b0+float64(ahead*tb), c0+float64(ahead*tc), d0+float64(ahead*td)
				a, b, c, d = a+float64(share*ta), b+float64(share*tb), c+float64(share*tc), d+float64(share*td)
			}
		}
		u.stage[0], u.stage[1], u.stage[2], u.stage[3] = a*level, b*level, c*level, d*level
		out[i] = u.stage[0]
	}
}

// rungeKutta has, for each slope of a step, how far the next trial follows it, and its share in the step.
var rungeKutta = [...][2]float64{{0.5, 1.0 / 6}, {0.5, 1.0 / 3}, {1, 1.0 / 3}, {0, 1.0 / 6}}
