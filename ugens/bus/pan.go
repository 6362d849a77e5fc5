package bus

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const located = tone + "aleft, aright locsig asig, line:k(0, p3, 90), 2, .3\n"
	builtin.Declare(builtin.Opcode{
		Name: "pan2", Family: "output", Example: tone + "aleft, aright pan2 asig, line:k(0, p3, 1)\nout aleft",
		Doc:   "Places a signal between left (0) and right (1). imode 0 keeps the power by sine and cosine, 1 by square roots; 2 is linear; 3 is mode 0 turned by 45 degrees.",
		Forms: []builtin.Form{{Signature: "aleft, aright <- asig, xposition, imode=0", New: ugens.New[stereoPan]}},
	}, builtin.Opcode{
		Name: "pan", Family: "output",
		Doc:     "Places a signal among four speakers, with gains from a table. imode 1 counts kx and ky from 0 to 1, not in table points; ioffset 1 puts their origin at the centre.",
		Example: "ilaw ftgen 0, 0, 513, 9, .25, 1, 0\n" + tone + "a1, a2, a3, a4 pan asig, line:k(0, p3, 1), .7, ilaw, 1\nout a1 - a4",
		Forms:   []builtin.Form{{Signature: "aleftfront, arightfront, aleftrear, arightrear <- asig, kx, ky, ifn, imode=0, ioffset=0", New: ugens.New[quadPan]}},
	}, builtin.Opcode{
		Name: "locsig", Family: "output", Example: located + "out aleft",
		Doc:   "Places a signal at an angle and a distance among two or four speakers, which stand 90 degrees apart.",
		Forms: []builtin.Form{{Signature: "a1, a2, amore... <- asig, kdegrees, kdistance, kreverb", Effects: builtin.UsesBus, New: ugens.New[locator]}},
	}, builtin.Opcode{
		Name: "locsend", Family: "output", Example: located + "asendleft, asendright locsend\nout asendright",
		Doc:   "Gives the reverb sends of the locsig before it.",
		Forms: []builtin.Form{{Signature: "a1, a2, amore... <-", Effects: builtin.UsesBus, New: ugens.New[locatorSend]}},
	})
}

// spread gives each result the input times a gain that depends on the listed arguments.
func spread(b *ugens.Block, gains func(n int) [4]float64, args ...int) {
	in := b.In(0)
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, args...)
		gain := gains(lo)
		for i := range builtin.Wires(b).Results {
			simd.MulConst(b.Out(i)[lo:hi], in[lo:hi], gain[i])
		}
	}
}

type stereoPan struct {
	mode     int
	position float64
	gain     [4]float64
}

func (p *stereoPan) Init(c *ugens.Init) error {
	if mode := c.Float(2); !(mode >= 0 && mode < 4) {
		return fmt.Errorf("imode of pan2 must be 0, 1, 2 or 3, not %g", mode)
	}
	p.mode, p.position = int(c.Float(2)), math.NaN()
	return nil
}

func (p *stereoPan) Process(b *ugens.Block) {
	if builtin.Wires(b).Args[1].Type.Kind == wire.A && (p.mode == 0 || p.mode == 3) {
		p.sweep(b)
		return
	}
	spread(b, func(n int) [4]float64 {
		x := b.At(1, n)
		if x == p.position {
			return p.gain
		}
		switch p.position = x; p.mode {
		case 0:
			p.gain = [4]float64{simd.CosOf(x * math.Pi / 2), simd.SinOf(x * math.Pi / 2)}
		case 1:
			p.gain = [4]float64{math.Sqrt(1 - x), math.Sqrt(x)}
		case 2:
			p.gain = [4]float64{1 - x, x}
		default:
			p.gain = [4]float64{simd.CosOf((0.5 - x) * math.Pi / 2), simd.SinOf((0.5 - x) * math.Pi / 2)}
		}
		return p.gain
	}, 1)
}

// sweep is Process for the laws of sine and cosine, with a position for each frame.
func (p *stereoPan) sweep(b *ugens.Block) {
	left, right, angle := b.Out(0), b.Out(1), b.In(1)
	if p.mode == 3 {
		simd.ConstSub(right, angle, 0.5)
		angle = right
	}
	simd.MulConst(right, angle, math.Pi)
	simd.MulConst(right, right, 0.5)
	simd.Cos(left, right)
	simd.Sin(right, right)
	simd.Mul(left, left, b.In(0))
	simd.Mul(right, right, b.In(0))
}

type quadPan struct {
	law                 *ugens.Table
	normalised, centred bool
}

func (p *quadPan) Init(c *ugens.Init) (err error) {
	p.normalised, p.centred = c.Float(4) != 0, c.Float(5) != 0
	p.law, err = c.Table(c.Float(3))
	return err
}

func (p *quadPan) Process(b *ugens.Block) {
	law, size := p.law.Data, p.law.Len()
	half := float64(size) / 2
	spread(b, func(n int) [4]float64 {
		x, y := b.At(1, n), b.At(2, n)
		if p.normalised {
			x, y = float64(x*float64(size)), float64(y*float64(size))
		}
		if !p.centred {
			x, y = x-half, y-half
		}
		if far := max(math.Abs(x), math.Abs(y)); far > half { // project it onto the square
			x, y = float64(x*(half/far)), float64(y*(half/far))
		}
		i, j := min(max(int(math.RoundToEven(x+half)), 0), size), min(max(int(math.RoundToEven(y+half)), 0), size)
		return [4]float64{law[size-i] * law[j], law[i] * law[j], law[size-i] * law[size-j], law[i] * law[size-j]}
	}, 1, 2)
}

// locator follows Chowning's model of moving sources: the direct sound falls as 1/d and the
// reverberation as 1/sqrt(d), of which 1/d goes to all speakers and the rest to those of the source.
type locator struct {
	note  int64
	sends [][]float64 // by speaker: a ring, indexed by the frame of the piece; made for a locsend
}

// latestLocator passes a locsig to the locsend after it, within one init pass.
func latestLocator(c *ugens.Init) **locator {
	latest, _ := builtin.HostOf(c).Shared("locsig", func() (any, error) { return new(*locator), nil })
	return latest.(**locator)
}

func (l *locator) Init(c *ugens.Init) error {
	if n := len(builtin.Setup(c).Results); n != 2 && n != 4 {
		return fmt.Errorf("locsig gives 2 or 4 results, not %d", n)
	}
	if !builtin.HostOf(c).Reiniting() {
		l.note, *latestLocator(c) = builtin.HostOf(c).Serial(), l
	}
	return nil
}

func (l *locator) Process(b *ugens.Block) {
	in := b.In(0)
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2, 3)
		angle, near := b.At(1, lo)*math.Pi/180, 1/b.At(2, lo)
		cos, sin := simd.CosOf(angle), simd.SinOf(angle)
		for i, gain := range [4]float64{max(cos, 0), max(sin, 0), max(-cos, 0), max(-sin, 0)} {
			if i < len(builtin.Wires(b).Results) {
				simd.MulConst(b.Out(i)[lo:hi], in[lo:hi], gain*near)
			}
			if i < len(l.sends) {
				send := b.At(3, lo) * math.Sqrt(near) * (float64(gain*(1-near)) + near)
				ring := l.sends[i]
				at := int((b.Frame() + int64(lo)) % int64(len(ring)))
				first := min(hi-lo, len(ring)-at)
				simd.MulConst(ring[at:at+first], in[lo:], send)
				simd.MulConst(ring[:hi-lo-first], in[lo+first:], send)
			}
		}
	}
}

type locatorSend struct{ from *locator }

func (s *locatorSend) Init(c *ugens.Init) error {
	if !builtin.HostOf(c).Reiniting() {
		s.from = *latestLocator(c)
	}
	switch {
	case s.from == nil || s.from.note != builtin.HostOf(c).Serial():
		return errors.New("locsend needs a locsig before it")
	case len(builtin.Setup(c).Results) > 4:
		return fmt.Errorf("locsend gives 2 or 4 results, not %d", len(builtin.Setup(c).Results))
	}
	for len(s.from.sends) < len(builtin.Setup(c).Results) {
		s.from.sends = append(s.from.sends, make([]float64, builtin.Setup(c).MaxBlock))
	}
	return nil
}

func (s *locatorSend) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Results {
		ring, out := s.from.sends[i], b.Out(i)
		copy(out[copy(out, ring[b.Frame()%int64(len(ring)):]):], ring)
	}
}
