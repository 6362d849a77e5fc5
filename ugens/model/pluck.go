package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pluck", Family: family, Facts: builtin.Draws,
		Doc: "The string and drum of Karplus and Strong: one cycle of noise or of a table, smoothed on each pass.",
		Params: `
			ares: the string
			kamp: the factor on the cycle, in any unit
			kcps: the pitch in Hz, below the sample rate
			icps: the pitch in Hz at which the cycle is read point by point; it has at least 64 points
			ifn: a table with the first cycle; 0 for noise
			imeth: 1 averages neighbours; 2 does so now and then; 3 is a drum that flips signs; 4 is that drum, stretched; 5 weights the neighbours; 6 is a recursive filter
			iparm1: for imeth 2, the stretch of the decay, above 1 (at 1 nothing decays); for 3 and 4, the odds of a flip, from 0 to 1 (at 1 there is none); for 5, the weight of a point
			iparm2: for imeth 4, the stretch; for 5, the weight of the point before, at most 1 - iparm1`,
		Example: "out pluck(.5, 220, 220, 0, 1)",
		Forms:   form("ares <- kamp, kcps, icps, ifn, imeth, iparm1=0, iparm2=0", ugens.New[pluck]),
	})
}

// The values of imeth.
const (
	averaged = iota + 1
	stretched
	drum
	stretchedDrum
	weighted
	recursive
)

const (
	shortestCycle = 64
	phaseUnit     = 256   // steps of the phase from one point to the next
	certain       = 32768 // odds are counted out of this
)

// pluck scans a cycle with linear interpolation. Each pass averages neighbours, which delays by
// half a point, so a period is the cycle's length plus one half.
type pluck struct {
	cycle, next []float64 // each has a last point that the next pass starts from
	phase       int
	stepPerHz   float64

	method             int
	current, previous  float64 // the weights of a point and the one before
	smoothing, flipped int     // the odds that a point is smoothed, and that it then changes sign
	random             *int16
	own                int16 // what random points to, unless the piece shares its generators
}

func (u *pluck) Init(c *ugens.Init) error {
	if err := u.chooseMethod(c.Float(4), c.Float(5), c.Float(6)); err != nil {
		return err
	}
	points := float64(shortestCycle)
	if hz := c.Float(2); hz > 0 {
		points = max(math.Floor(c.SR/hz), points)
	}
	memory, err := c.Alloc(2*(points+1), "the string")
	if err != nil {
		return err
	}
	n := int(points)
	u.cycle, u.next = memory[:n+1], memory[n+1:]
	u.phase, u.stepPerHz = 0, (points*phaseUnit+phaseUnit/2)*(1/c.SR)

	shared := builtin.HostOf(c).Random()
	if u.random = &shared.PluckDecay; !shared.Shares && u.method >= stretched && u.method <= stretchedDrum {
		u.random, u.own = &u.own, shared.PluckDecay
		shared.PluckDecay += 12345
	}
	if number := c.Float(3); number == 0 {
		for i := range n {
			shared.Pluck = shared.Pluck*15625 + 1
			u.cycle[i] = float64(shared.Pluck) / 32768
		}
	} else {
		table, err := c.Table(number)
		if err != nil {
			return err
		}
		stride := table.Len() / n // as in Csound, without its fraction
		if stride == 0 {
			c.Warn("table %d has fewer points than the string's %d, so only its first point is used", table.Number, n)
		}
		for i := range n {
			u.cycle[i] = table.Data[i*stride]
		}
	}
	u.cycle[n] = u.cycle[0]
	return nil
}

func (u *pluck) chooseMethod(method, first, second float64) error {
	if !(method >= averaged && method < recursive+1) {
		return fmt.Errorf("imeth is %g, but must be from 1 to 6", method)
	}
	u.method, u.current, u.previous = int(method), 0.5, 0.5
	roughness, stretch := 0.0, 1.0
	switch u.method {
	case stretched:
		stretch = first
	case drum:
		roughness = first
	case stretchedDrum:
		roughness, stretch = first, second
	case weighted:
		if u.current, u.previous = first, second; first+second > 1 {
			return fmt.Errorf("the weights %g and %g add up to more than 1", first, second)
		}
	}
	if !(stretch >= 1) {
		return fmt.Errorf("the stretch factor is %g, but must be at least 1", stretch)
	}
	if !(roughness >= 0 && roughness <= 1) {
		return fmt.Errorf("the roughness is %g, but must be from 0 to 1", roughness)
	}
	// As in Csound, odds of exactly 1 count as 0.
	u.smoothing, u.flipped = int(certain/stretch)%certain, int(certain*roughness)%certain
	return nil
}

// Process plays each run of periods with the same step in one piece. Steps are whole numbers, so
// even under vibrato such runs are long.
func (u *pluck) Process(b *ugens.Block) {
	out, limit := b.Out(0), float64((len(u.cycle)-1)*phaseUnit)
	pitches := builtin.Wires(b).Args[1].Data[:1]
	if builtin.Wires(b).Args[1].Type.Kind != wire.I {
		pitches = b.Control(1)
	}
	done, step := 0, -1
	for k, hz := range pitches {
		exact := math.Abs(hz) * u.stepPerHz
		if !(exact < limit+1) {
			b.Fail("kcps is %g, but must be below the sample rate", hz)
			return
		}
		if int(exact) != step {
			start, _ := b.Period(k)
			u.play(out[done:start], step)
			done, step = start, int(exact)
		}
	}
	u.play(out[done:], step)
	if amp, steady := b.Const(0); steady {
		simd.MulConst(out, out, amp)
	} else {
		simd.Mul(out, out, b.In(0))
	}
}

func (u *pluck) play(out []float64, step int) {
	limit := (len(u.cycle) - 1) * phaseUnit
	for len(out) > 0 {
		n := len(out)
		if u.phase+n*step > limit {
			n = (limit - u.phase + step - 1) / step
		}
		simd.ScanLinear(out[:n], u.cycle, u.phase, step)
		if u.phase += n * step; u.phase >= limit {
			u.phase -= limit
			u.smooth()
		}
		out = out[n:]
	}
}

// smooth makes the next cycle from this one.
func (u *pluck) smooth() {
	old, next := u.cycle, u.next[:len(u.cycle)]
	u.cycle, u.next = next, old
	next[0] = old[len(old)-1]
	switch u.method {
	case averaged, weighted:
		simd.Weigh(next[1:], old[1:], old, u.current, u.previous)
	case recursive:
		y := old[0]
		for i := 1; i < len(old); i++ {
			y = (old[i] + y) * 0.5
			next[i] = y
		}
	default:
		u.smoothByChance(next, old)
	}
}

// smoothByChance is written without branches on the draws, which no processor can predict.
func (u *pluck) smoothByChance(next, old []float64) {
	random, stretches, flips := *u.random, u.method != drum, u.method != stretched
	below := func(state int16, odds int) uint64 { return uint64((int64(state&(certain-1)) - int64(odds)) >> 63) }
	for i := 1; i < len(old); i++ {
		mean, smoothed := math.Float64bits((old[i]+old[i-1])*0.5), ^uint64(0)
		if stretches {
			random = random*15625 + 1
			smoothed = below(random, u.smoothing)
		}
		if flips {
			drawn := random*15625 + 1
			mean ^= below(drawn, u.flipped) << 63
			random ^= (random ^ drawn) & int16(smoothed)
		}
		next[i] = math.Float64frombits(mean&smoothed | math.Float64bits(old[i])&^smoothed)
	}
	*u.random = random
}
