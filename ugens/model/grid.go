package model

import (
	"math"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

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

// grid holds the displacement of a bar or a string at several times. The boundary conditions are
// part of its weights, so a held point shows what the scheme would make of it, and has no effect.
type grid struct {
	scheme scheme
	steps  int
	bands  []simd.Bands
	ends   [2][2]int // for which the bands are made: of the last state and the one before
	states []float64 // the newest ends at top
	top    int
}

// gridValues is about how many values a grid keeps, if that holds enough states.
const gridValues = 1536

func newGrid(c *ugens.Init, steps float64, s scheme, what string) (g grid, err error) {
	fours := math.Ceil((steps + 1) / 4)
	if g.states, err = c.Alloc(4*fours*max(math.Floor(gridValues/4/fours), 6), what); err != nil {
		return g, err
	}
	if err = builtin.HostOf(c).Reserve(fours*float64(unsafe.Sizeof(simd.Bands{})), what); err != nil {
		return g, err
	}
	g.scheme, g.steps, g.bands, g.top = s, int(steps), make([]simd.Bands, int(fours)), 8*int(fours)
	return g, nil
}

// margin is the points beyond each end of a grid, which stand for its boundary conditions.
const margin = 2

// bound applies boundary conditions to a displacement with margins.
func bound(u []float64, ends [2]int) {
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
}

// weigh makes the bands. The weights of every fifth point do not meet, so one trial finds them all.
func (g *grid) weigh() {
	u, next := make([]float64, g.steps+1+2*margin), make([]float64, g.steps+1)
	for age, taps := range [...][]float64{g.scheme.now[:], g.scheme.before[:]} {
		for first := range 5 {
			clear(u)
			clear(next)
			for i := first; i <= g.steps; i += 5 {
				u[margin+i] = 1
			}
			bound(u, g.ends[age])
			simd.AddCorrelation(next, u[age:], taps)
			for i, weight := range next {
				if tap := simd.Modulo(first-i+len(taps)/2, 5); tap < len(taps) {
					g.bands[i/4][5*age+tap][i%4] = weight
				}
			}
		}
	}
}

// advance computes from 1 to n further states, and returns how many.
func (g *grid) advance(n int, ends [2]int) int {
	size := 4 * len(g.bands)
	if g.ends[0] != ends || g.ends[1] != ends {
		g.ends, n = [2][2]int{ends, g.ends[0]}, 1
		g.weigh()
	}
	if g.top == len(g.states) {
		g.top = copy(g.states, g.states[g.top-2*size:])
	}
	if n > 1 {
		n = min(n, (len(g.states)-g.top)/size)
	}
	simd.StepBands(g.states[g.top-2*size:g.top+n*size], g.bands)
	g.top += n * size
	return n
}

// state returns the displacement at an age, which is 0 for the newest.
func (g *grid) state(age int) []float64 { return g.states[g.top-4*len(g.bands)*(age+1):][:g.steps+1] }

// felt returns a point of the state before the newest, or 0 if an end holds it.
func (g *grid) felt(point int) float64 {
	if point < free-g.ends[0][0] || g.steps-point < free-g.ends[0][1] {
		return 0
	}
	return g.state(1)[point]
}

// scan replaces places from -1 to 1, one for each of the latest states, with gain times the displacement there.
func (g *grid) scan(places []float64, gain float64) {
	size, half, last := 4*len(g.bands), float64(g.steps)/2, uint(g.steps-1)
	states, first := g.states, g.top-size*len(places)
	for i, x := range places {
		place := float64((1 + x) * half)
		if point := int(place); uint(point) <= last && place >= 0 {
			pair := states[first+point : first+point+2]
			places[i] = gain * delayline.Linear(pair[0], pair[1], place-float64(point))
		} else {
			places[i] = gain * along(states[first:][:g.steps+1], (1+x)/2)
		}
		first += size
	}
}

// along returns the displacement a fraction of the way along a state.
func along(state []float64, fraction float64) float64 {
	place := fraction * float64(len(state)-1)
	if !(place >= 0) {
		place = 0
	}
	point := min(int(place), len(state)-2)
	return delayline.Linear(state[point], state[point+1], place-float64(point))
}
