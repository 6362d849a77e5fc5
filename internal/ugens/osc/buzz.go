package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

func init() {
	ugens.Declare(ugens.Opcode{
		Name: "buzz", Family: family,
		Doc:     "knh harmonics of equal strength: a band-limited pulse train. ifn holds a sine, best of 8192 points or more.",
		Example: "isine ftgen 0, 0, 16384, 10, 1\nout buzz(.5, 110, line:k(1, 1, 30), isine)",
		Forms:   []ugens.Form{{Signature: "ares <- xamp, xcps, knh, ifn, iphs=0", New: ugens.New[buzz]}},
	}, ugens.Opcode{
		Name: "gbuzz", Family: family,
		Doc:     "knh harmonics from number klh up, each kmul times as strong as the one before. ifn holds a cosine, best of 8192 points or more.",
		Example: "icosine ftgen 0, 0, 16384, 11, 1\nout gbuzz(.5, 110, 30, 1, line:k(0, 1, .9), icosine)",
		Forms:   []ugens.Form{{Signature: "ares <- xamp, xcps, knh, klh, kmul, ifn, iphs=0", New: ugens.New[gbuzz]}},
	})
}

// nearPole bounds the denominators below which the closed forms give way to their limit.
const nearPole = 0.0002

// harmonicCount makes a count of at least 1 from knh.
func harmonicCount(knh float64) int { return max(1, whole(math.Abs(knh))) }

// pulseTrain is the mean of n cosines, (sin((2n + 1) x) / sin x - 1) / 2n, where x is half the phase.
type pulseTrain struct {
	half simd.Phase
	sine *ugens.Table
}

func (p *pulseTrain) start(c *ugens.Init, table, cycles float64) (err error) {
	p.half.Tune(2*c.SR, PhaseBits, true)
	StartPhase(&p.half.At, cycles/2)
	p.sine, err = c.Table(table)
	return err
}

func (p *pulseTrain) fill(dst, hz []float64, harmonics int) {
	sine, at := p.sine.Data, p.half.At
	size, multiple, scale := len(sine)-1, 2*harmonics+1, 0.5/float64(harmonics)
	for i, v := range hz[:len(dst)] {
		point, _ := simd.Locate(at, size)
		dst[i] = 1
		if below := sine[point]; math.Abs(below) > nearPole {
			dst[i] = (sine[modulo(point*multiple, size)]/below - 1) * scale
		}
		at += p.half.Step(v)
	}
	p.half.At = at
}

// modulo returns i modulo size, from 0 up.
func modulo(i, size int) int {
	if size&(size-1) == 0 {
		return i & (size - 1)
	}
	if uint(i) < uint(size) {
		return i
	}
	return (i%size + size) % size
}

type buzz struct{ pulseTrain }

func (z *buzz) Init(c *ugens.Init) error { return z.start(c, c.Float(3), c.Float(4)) }

func (z *buzz) Process(b *ugens.Block) {
	out, hz := b.Out(0), b.In(1)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2)
		z.fill(out[lo:hi], hz[lo:hi], harmonicCount(b.At(2, lo)))
	}
	Amplify(b, out, 0)
}

// gbuzz sums r^j cos((k + j) x) over j < n as a geometric series:
//
//	(cos kx - r cos (k-1)x - r^n cos (k+n)x + r^(n+1) cos (k+n-1)x) / (1 - 2r cos x + r^2)
type gbuzz struct {
	phase    simd.Phase
	cosine   *ugens.Table
	negative bool // the last sample was, and so the next at a pole will be
}

func (g *gbuzz) Init(c *ugens.Init) (err error) {
	g.phase.Tune(c.SR, PhaseBits, true)
	StartPhase(&g.phase.At, c.Float(6))
	g.negative = false
	g.cosine, err = c.Table(c.Float(5))
	return err
}

// power returns x^n for n >= 0, by squaring.
func power(x float64, n int) float64 {
	y := 1.0
	for ; n > 0; n, x = n>>1, x*x {
		if n&1 == 1 {
			y *= x
		}
	}
	return y
}

func (g *gbuzz) Process(b *ugens.Block) {
	out, hz := b.Out(0), b.In(1)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2, 3, 4)
		g.fill(out[lo:hi], hz[lo:hi], harmonicCount(b.At(2, lo)), whole(b.At(3, lo)), b.At(4, lo))
	}
	Amplify(b, out, 0)
}

func (g *gbuzz) fill(dst, hz []float64, n, k int, r float64) {
	cosine, size := g.cosine.Data, g.cosine.Len()
	rn, scale := power(r, n), 1/float64(n)
	if magnitude := math.Abs(r); magnitude <= 0.999 || magnitude >= 1.001 {
		scale = (1 - magnitude) / (1 - math.Abs(rn))
	}
	rn1, squarePlusOne, at, last := rn*r, float64(r*r)+1, g.phase.At, 1.0
	if g.negative {
		last = -1
	}
	for i, v := range hz[:len(dst)] {
		x, _ := simd.Locate(at, size)
		if below := squarePlusOne - float64(2*r*cosine[x]); math.Abs(below) > nearPole {
			low, high := x*k, x*(k+n)
			above := cosine[modulo(low, size)] - float64(r*cosine[modulo(low-x, size)]) -
				float64(rn*cosine[modulo(high, size)]) + float64(rn1*cosine[modulo(high-x, size)])
			last = above / below * scale
		} else if last < 0 {
			last = -1
		} else {
			last = 1
		}
		dst[i] = last
		at += g.phase.Step(v)
	}
	g.phase.At, g.negative = at, last < 0
}
