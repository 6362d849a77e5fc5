package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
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

// height returns the displacement of the string at point p.
func (u *twoRailString) height(p int) float64 {
	if p >= u.points {
		p -= u.points
	}
	return u.line.At(p+1) - u.line.At(2*u.points-1-p)
}

func (u *twoRailString) Process(b *ugens.Block) {
	out, bridge := b.Out(0), u.bridge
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
		for i := lo; i < hi; i++ {
			out[i] = amp * delayline.Linear(u.height(p), u.height(p+1), fraction)
			if drive != nil && amp != 0 {
				u.displace(1, 0.5*drive[i]/amp)
			}
			for range u.ticks {
				bridge = float64(bridge*(1-pass)) + float64(u.line.At(2*u.points-2)*pass)
				u.line.Push(bridge)
			}
		}
	}
	u.bridge = bridge
}
