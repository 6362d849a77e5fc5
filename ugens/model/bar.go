package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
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

// margin is the points beyond each end of a grid, which stand for its boundary conditions.
const margin = 2

// scheme steps u_tt = c² u_xx - K² u_xxxx - 2 s u_t + b u_txx, on a length of 1, by centred differences.
type scheme struct {
	now    [5]float64 // the weights of a point and two neighbours on each side
	before [3]float64 // the same a sample earlier, with one on each side
}

// gridSteps returns the most intervals with which the scheme is stable.
func gridSteps(sr, speed, stiffness, loss float64) float64 {
	spread := (float64(speed*speed)/sr + float64(2*loss)) / 2
	return math.Floor(1 / math.Sqrt((spread+math.Hypot(spread, 2*stiffness))/sr))
}

func newScheme(sr, steps, speed, stiffness, loss, seconds float64) scheme {
	squared := steps * steps / sr
	tension, bending, viscous := float64(speed*speed*squared/sr), float64(stiffness*stiffness*squared*squared), float64(loss*squared)
	divisor := simd.PowOf(10, 3/(sr*seconds))
	centre := (2 - float64(2*tension) - float64(6*bending) - float64(2*viscous)) / divisor
	near, far, lost := (tension+float64(4*bending)+viscous)/divisor, -bending/divisor, -viscous/divisor
	return scheme{[5]float64{far, near, centre, near, far}, [3]float64{lost, (divisor - 2 + float64(2*viscous)) / divisor, lost}}
}

// grid holds a displacement at three times, from the newest.
type grid [3][]float64

func gridOver(memory []float64) grid {
	n := len(memory) / 3
	return grid{memory[:n], memory[n : 2*n], memory[2*n:]}
}

// The values of kbcL and kbcR.
const (
	clamped = 1 + iota
	pivoting
	free
)

// endsAt returns the boundary conditions at sample i, or fails the block.
func endsAt(b *ugens.Block, first, i int) (ends [2]int, ok bool) {
	for side := range ends {
		x := math.Round(b.At(first+side, i))
		if !(x >= clamped && x <= free) {
			b.Fail("%s is %g, but must be 1, 2 or 3", [...]string{"kbcL", "kbcR"}[side], b.At(first+side, i))
			return ends, false
		}
		ends[side] = int(x)
	}
	return ends, true
}

// advance computes the next displacement.
func (g *grid) advance(s *scheme, ends [2]int) {
	g[0], g[1], g[2] = g[2], g[0], g[1]
	u := g[1]
	for side, condition := range ends {
		end, inwards := margin, 1
		if side == 1 {
			end, inwards = len(u)-1-margin, -1
		}
		switch condition {
		case clamped:
			u[end], u[end+inwards] = 0, 0
		case pivoting:
			u[end], u[end-inwards] = 0, -u[end+inwards]
		case free:
			u[end-inwards] = float64(2*u[end]) - u[end+inwards]
			u[end-2*inwards] = float64(3*u[end]) - float64(2*u[end+inwards])
		}
	}
	next := g[0][margin : len(u)-margin]
	clear(next)
	simd.AddCorrelation(next, u, s.now[:])
	simd.AddCorrelation(next, g[2][1:len(u)-1], s.before[:])
}

// at returns the displacement a fraction of the way along.
func (g *grid) at(fraction float64) float64 {
	place := fraction * float64(len(g[0])-1-2*margin)
	if !(place >= 0) {
		place = 0
	}
	point := int(min(place, float64(len(g[0])-1-2*margin)))
	return delayline.Linear(g[0][margin+point], g[0][margin+point+1], place-float64(point))
}

type bar struct {
	grid          grid
	scheme        scheme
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
		memory, err := c.Alloc(4*(steps+1+2*margin), "the bar")
		if err != nil {
			return err
		}
		*u = bar{strike: memory[:len(memory)/4], grid: gridOver(memory[len(memory)/4:]), sr: c.SR, fullScale: c.ZeroDBFS}
		u.scheme = newScheme(c.SR, steps, 0, stiffness, loss, seconds)
	}
	u.struck = false
	steps := len(u.strike) - 1 - 2*margin
	for i := range steps {
		u.strike[margin+i] = 0
		if away := (float64(i)/float64(steps) - c.Float(6)) / c.Float(8); math.Abs(away) <= 1 {
			u.strike[margin+i] = c.Float(7) / c.SR * (1 + simd.CosOf(math.Pi*away)) / 2
		}
	}
	return nil
}

func (u *bar) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, hz := range b.In(4) {
		out[i] = 2 * math.Pi / u.sr * hz * float64(u.frame+i+1)
	}
	simd.Sin(out, out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1)
		ends, ok := endsAt(b, 0, lo)
		if !ok {
			return
		}
		for i := lo; i < hi; i++ {
			if u.grid.advance(&u.scheme, ends); !u.struck {
				simd.Add(u.grid[0], u.grid[0], u.strike)
				u.struck = true
			}
			out[i] = u.fullScale * u.grid.at((1+out[i])/2)
		}
	}
	u.frame += len(out)
}
