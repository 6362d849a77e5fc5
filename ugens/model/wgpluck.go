package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

const railParams = `
	ares: the displacement of the string at kpick
	iplk: where it is plucked, as a fraction of its length; with 0, repluck is not plucked
	kamp: the height of the pluck, in any unit
	icps: the pitch in Hz, up to half the sample rate
	kpick: where it is heard, as a fraction of its length
	krefl: the loss of high frequencies at the bridge, between 0 and 1
	axcite: the signal that drives the bridge`

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wgpluck2", Family: family,
		Doc:     "A plucked string, made of a wave in each direction.",
		Params:  railParams,
		Example: "out wgpluck2(.8, .5, 220, .1, .4)",
		Forms:   form("ares <- iplk, kamp, icps, kpick, krefl", ugens.New[twoRailString]),
	}, builtin.Opcode{
		Name: "repluck", Family: family,
		Doc:     "A plucked string, made of a wave in each direction, that a signal also drives.",
		Params:  railParams,
		Example: "out repluck(.8, .3, 220, .1, .4, (phasor:a(111) - .5) / 50)",
		Forms:   form("ares <- iplk, kamp, icps, kpick, krefl, axcite", ugens.New[twoRailString]),
	})
}

// shortestRail is the fewest points along a string; a shorter one is oversampled.
const shortestRail = 256

// twoRailString is Smith's digital waveguide: a wave that leaves the bridge, and one that returns
// from the nut. Both ends invert the wave, and the bridge filters it.
//
// The nut loses nothing, so both rails are one line. A point p from the bridge holds the leaving
// wave at age p + 1, and minus the returning wave at age 2 points - 1 - p.
type twoRailString struct {
	line          delayline.Line
	points, ticks int // ticks is the oversampling
	bridge        float64
}

func (u *twoRailString) Init(c *ugens.Init) (err error) {
	hz := c.Float(2)
	points := math.Floor(c.SR / hz / 2)
	if !(points >= 1) || hz == 0 {
		return fmt.Errorf("icps is %g, but must be above 0 and at most half the sample rate", hz)
	}
	ticks := math.Ceil(shortestRail / points)
	if u.line, err = reuse.Line(c, u.line, 2*points*ticks, false); err != nil {
		return err
	}
	u.points, u.ticks, u.bridge = int(points*ticks), int(ticks), 0

	place := c.Float(0)
	if driven := len(builtin.Setup(c).Args) > 5; driven && place == 0 {
		return nil
	}
	peak := min(max(int(float64(u.points)*middleUnlessInside(place)), 1), u.points-2)
	for p := range u.points - 1 {
		height := 0.5 * float64(p) / float64(peak)
		if p >= peak {
			height = 0.5 - 0.5*float64(p-peak)/float64(u.points-peak-1)
		}
		u.displace(p, height)
	}
	return nil
}

// middleUnlessInside returns x if it lies strictly between 0 and 1, and otherwise one half.
func middleUnlessInside(x float64) float64 {
	if x > 0 && x < 1 {
		return x
	}
	return 0.5
}

// displace raises both waves at point p.
func (u *twoRailString) displace(p int, height float64) {
	u.line.Add(p+1, height)
	u.line.Add(2*u.points-1-p, -height)
}

func (u *twoRailString) Process(b *ugens.Block) {
	out := b.Out(0)
	var drive []float64
	if len(builtin.Wires(b).Args) > 5 {
		drive = b.In(5)
	}
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 3, 4)
		amp, pickup := b.At(1, lo), b.At(3, lo)
		if !(pickup >= 0 && pickup <= 1) {
			pickup = 0.5
		}
		place := int(pickup * 256 * float64(u.points))
		p, fraction := place/256, float64(place%256)/256
		pass := (1 - middleUnlessInside(b.At(4, lo))) / float64(u.ticks)
		if drive == nil || amp == 0 {
			u.run(out[lo:hi], nil, amp, p, fraction, pass)
		} else {
			u.run(out[lo:hi], drive[lo:hi], amp, p, fraction, pass)
		}
	}
}

// run hears the string a fraction past point p. Its displacement there is the difference of the two
// waves, and the bridge lets a share pass of each change through.
func (u *twoRailString) run(out, drive []float64, amp float64, p int, fraction, pass float64) {
	ring, next := u.line.Ring()
	size, bridge, keep := len(ring), u.bridge, 1-pass
	// ahead returns the index that lies less than a lap after next.
	ahead := func(distance int) int {
		if next+distance >= size {
			return next + distance - size
		}
		return next + distance
	}
	ticks, kept := u.ticks, simd.PowOf(keep, float64(u.ticks))
	p, q := p%u.points, (p+1)%u.points
	for i := range out {
		out[i] = amp * delayline.Linear(ring[ahead(size-1-p)]-ring[ahead(p+1)], ring[ahead(size-1-q)]-ring[ahead(q+1)], fraction)
		if drive != nil {
			height := 0.5 * drive[i] / amp
			ring[ahead(size-2)] += height
			ring[ahead(2)] -= height
		}
		// What is left of the last sample, and what this one adds, are summed apart, so that samples overlap in the processor.
		left, added := bridge, 0.0
		if end := next + ticks; end+2 <= size {
			cells := ring[next:end]
			for k, x := range ring[next+2:][:len(cells)] {
				left, added = float64(left*keep), float64(added*keep)+float64(x*pass)
				cells[k] = left + added
			}
			next = end
		} else {
			for range ticks {
				left, added = float64(left*keep), float64(added*keep)+float64(ring[ahead(2)]*pass)
				ring[next], next = left+added, ahead(1)
			}
		}
		bridge = float64(bridge*kept) + added
	}
	u.line.Seek(next)
	u.bridge = bridge
}
