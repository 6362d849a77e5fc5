package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const gridParams = `
	kbcL, kbcR: how the left and the right end are held: 1 clamped, 2 pivoting, 3 free
	iT30: the seconds in which the lowest partials fall by 60 dB
	ib: the further loss of high partials, from 0 to about 0.1`

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "barmodel", Family: family,
		Doc: "A struck metal bar, by Bilbao's finite differences.",
		Params: gridParams + `
			ares: the displacement of the bar, as a fraction of 0dbfs for ivel = sr
			iK: the stiffness; a clamped bar's lowest partial is near 3.6 iK Hz; if negative, the bar of the note before is struck again
			kscan: how often a second the place where it is heard swings along the bar; 0 for the middle
			ipos: where it is struck, as a fraction of its length
			ivel: the velocity of the strike, about 1000
			iwid: half the width of the strike, as a fraction of its length`,
		Resumes: "iK<0",
		Example: "out barmodel(1, 1, 60, .01, .5, 2, .3, 1000, .1)",
		Forms:   form("ares <- kbcL, kbcR, iK, ib, kscan, iT30, ipos, ivel, iwid", ugens.New[bar]),
	})
}

type bar struct {
	grid          grid
	strike        []float64 // what the first sample adds
	struck        bool
	frame         int
	sr, fullScale float64
}

func (u *bar) Init(c *ugens.Init) error {
	if c.Float(2) >= 0 || u.strike == nil {
		stiffness, loss, seconds := math.Abs(c.Float(2)), c.Float(3), c.Float(5)
		steps := gridSteps(c.SR, 0, stiffness, loss)
		if !(steps >= 1 && seconds > 0) || math.IsInf(steps, 0) {
			return fmt.Errorf("iK is %g and iT30 is %g, but both must be above 0, and iK at most half the sample rate", stiffness, seconds)
		}
		g, err := newGrid(c, steps, newScheme(c.SR, steps, 0, stiffness, loss, seconds), "the bar")
		if err != nil {
			return err
		}
		*u = bar{grid: g, strike: make([]float64, g.steps), sr: c.SR, fullScale: c.ZeroDBFS}
	}
	u.struck = false
	steps := len(u.strike)
	for i := range steps {
		u.strike[i] = 0
		if away := (float64(i)/float64(steps) - c.Float(6)) / c.Float(8); math.Abs(away) <= 1 {
			u.strike[i] = c.Float(7) / c.SR * (1 + simd.CosOf(math.Pi*away)) / 2
		}
	}
	return nil
}

func (u *bar) Process(b *ugens.Block) {
	out := b.Out(0)
	perHz, frame := 2*math.Pi/u.sr, float64(u.frame)
	for i, hz := range b.In(4) {
		frame++
		out[i] = perHz * hz * frame
	}
	simd.Sin(out, out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1)
		ends, ok := endsAt(b, 0, lo)
		if !ok {
			return
		}
		for lo < hi {
			n := hi - lo
			if !u.struck {
				n = 1
			}
			if n = u.grid.advance(n, ends); !u.struck {
				simd.AddScaled(u.grid.state(0)[:len(u.strike)], u.strike, 1)
				u.struck = true
			}
			u.grid.scan(out[lo:lo+n], u.fullScale)
			lo += n
		}
	}
	u.frame += len(out)
}
