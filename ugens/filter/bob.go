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
	out, reach, perLevel := u.out[0][lo:hi], u.radians()/float64(u.steps)*level, 1/level
	for i, x := range u.in[lo:hi] {
		for range u.steps {
			start, trial := u.stage, u.stage
			for _, weights := range [...][2]float64{{0.5, 1.0 / 6}, {0.5, 1.0 / 3}, {1, 1.0 / 3}, {0, 1.0 / 6}} {
				drive := saturate((x - float64(u.control[1]*trial[3])) * perLevel)
				for k := range trial {
					held := saturate(trial[k] * perLevel)
					move := reach * (drive - held)
					trial[k], drive = start[k]+float64(weights[0]*move), held
					u.stage[k] += float64(weights[1] * move)
				}
			}
		}
		out[i] = u.stage[0]
	}
}
