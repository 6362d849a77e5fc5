// Package spatial holds the opcodes that place a sound among speakers, in a room or round a head.
package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family      = "spatial"
	tone        = "asig oscili .3, 440\n"
	sourceParam = "\nasig: the sound to place"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pan2", Family: family, Example: tone + "aleft, aright pan2 asig, line:k(0, p3, 1)\nout aleft",
		Doc: "Places a signal between left (0) and right (1). imode 0 keeps the power by sine and cosine, 1 by square roots; 2 is linear; 3 is mode 0 turned by 45 degrees.",
		Params: sourceParam + `
			aleft, aright: the two channels
			xposition: from 0 at the left to 1 at the right
			imode: the law, from 0 to 3`,
		Forms: []builtin.Form{{Signature: "aleft, aright <- asig, xposition, imode=0", New: ugens.New[stereoPan]}},
	}, builtin.Opcode{
		Name: "pan", Family: family,
		Doc: "Places a signal among four speakers, with gains from a table. imode 1 counts kx and ky from 0 to 1, not in table points; ioffset 1 puts their origin at the centre.",
		Params: sourceParam + `
			aleftfront, arightfront, aleftrear, arightrear: the four channels
			kx: the place from left to right; a place outside the square is moved to its edge
			ky: the place from back to front
			ifn: a table of the gain as the sound nears a speaker, rising from 0 to 1
			imode: 0 counts kx and ky in points of the table; otherwise a side of the square is 1
			ioffset: 0 puts the origin at the left rear; otherwise it is at the centre`,
		Example: "ilaw ftgen 0, 0, 513, 9, .25, 1, 0\n" + tone + "a1, a2, a3, a4 pan asig, line:k(0, p3, 1), .7, ilaw, 1\nout a1 - a4",
		Forms:   []builtin.Form{{Signature: "aleftfront, arightfront, aleftrear, arightrear <- asig, kx, ky, ifn, imode=0, ioffset=0", New: ugens.New[quadPan]}},
	})
}

type stereoPan struct {
	mode     int
	position float64
	gain     [mostGains]float64
}

func (p *stereoPan) Init(c *ugens.Init) error {
	if mode := c.Float(2); !(mode >= 0 && mode < 4) {
		return fmt.Errorf("imode of pan2 must be 0, 1, 2 or 3, not %g", mode)
	}
	p.mode, p.position = int(c.Float(2)), math.NaN()
	return nil
}

func (p *stereoPan) Process(b *ugens.Block) {
	switch {
	case builtin.Wires(b).Args[1].Type.Kind != wire.A:
		distribute(b, [][]float64{b.Out(0), b.Out(1)}, p, 1)
	case p.mode == 0 || p.mode == 3:
		p.sweep(b)
	default:
		left, right := b.Out(0), b.Out(1)
		for n, x := range b.In(0) {
			gain := p.gainsAt(b, n)
			left[n], right[n] = x*gain[0], x*gain[1]
		}
	}
}

func (p *stereoPan) gainsAt(b *ugens.Block, frame int) *[mostGains]float64 {
	x, g := b.At(1, frame), &p.gain
	if x == p.position {
		return g
	}
	switch p.position = x; p.mode {
	case 0:
		g[0], g[1] = simd.CosOf(x*math.Pi/2), simd.SinOf(x*math.Pi/2)
	case 1:
		g[0], g[1] = math.Sqrt(1-x), math.Sqrt(x)
	case 2:
		g[0], g[1] = 1-x, x
	default:
		g[0], g[1] = simd.CosOf((0.5-x)*math.Pi/2), simd.SinOf((0.5-x)*math.Pi/2)
	}
	return g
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
	gain                [mostGains]float64
}

func (p *quadPan) Init(c *ugens.Init) (err error) {
	p.normalised, p.centred = c.Float(4) != 0, c.Float(5) != 0
	p.law, err = c.Table(c.Float(3))
	return err
}

func (p *quadPan) Process(b *ugens.Block) {
	distribute(b, [][]float64{b.Out(0), b.Out(1), b.Out(2), b.Out(3)}, p, 1, 2)
}

func (p *quadPan) gainsAt(b *ugens.Block, n int) *[mostGains]float64 {
	law, size := p.law.Data, p.law.Len()
	half := float64(size) / 2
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
	p.gain[0], p.gain[1], p.gain[2], p.gain[3] = law[size-i]*law[j], law[i]*law[j], law[size-i]*law[size-j], law[i]*law[size-j]
	return &p.gain
}
