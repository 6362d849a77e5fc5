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

// locate writes the places in the sine that shape turns into the pulse train.
func (p *pulseTrain) locate(dst, hz []float64) { places(dst, &p.half, p.sine.Len(), hz) }

func (p *pulseTrain) shape(x []float64, harmonics int) {
	sine := p.sine.Data
	size, multiple, scale := len(sine)-1, 2*harmonics+1, 0.5/float64(harmonics)
	for i, place := range x {
		point, y := int(place), 1.0
		if below := sine[point]; below > nearPole || below < -nearPole {
			y = (sine[modulo(point*multiple, size)]/below - 1) * scale
		}
		x[i] = y
	}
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
	out, counts := b.Out(0), b.Control(2)
	z.locate(out, Signal(b, 1))
	for k, lo := 0, 0; k < len(counts); k++ {
		if k+1 == len(counts) || counts[k] != counts[k+1] {
			_, hi := b.Period(k)
			z.shape(out[lo:hi], harmonicCount(counts[k]))
			lo = hi
		}
	}
	Amplify(b, out, 0)
}

// gbuzz sums r^j cos((k + j) x) over j < n as a geometric series:
//
//	(cos kx - r cos (k-1)x - r^n cos (k+n)x + r^(n+1) cos (k+n-1)x) / (1 - 2r cos x + r^2)
type gbuzz struct {
	phase  simd.Phase
	cosine *ugens.Table
	last   float64 // a sample at a pole takes the sign of the one before
}

func (g *gbuzz) Init(c *ugens.Init) (err error) {
	g.phase.Tune(c.SR, PhaseBits, true)
	StartPhase(&g.phase.At, c.Float(6))
	g.last = 0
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
	out, counts, lowest, ratios := b.Out(0), b.Control(2), b.Control(3), b.Control(4)
	places(out, &g.phase, g.cosine.Len(), Signal(b, 1))
	for k, lo := 0, 0; k < len(counts); k++ {
		if k+1 == len(counts) || counts[k] != counts[k+1] || lowest[k] != lowest[k+1] || ratios[k] != ratios[k+1] {
			_, hi := b.Period(k)
			g.shape(out[lo:hi], harmonicCount(counts[k]), whole(lowest[k]), ratios[k])
			lo = hi
		}
	}
	Amplify(b, out, 0)
}

// shape turns places in the cosine into the sum.
func (g *gbuzz) shape(x []float64, n, k int, r float64) {
	cosine, size := g.cosine.Data, g.cosine.Len()
	rn, sum, weight := power(r, n), float64(n), 1.0 // the strengths add up to sum / weight
	if magnitude := math.Abs(r); magnitude <= 0.999 || magnitude >= 1.001 {
		sum, weight = 1-math.Abs(rn), 1-magnitude
	}
	scale, rn1, squarePlusOne, twice, last := weight/sum, rn*r, float64(r*r)+1, 2*r, g.last
	for i, place := range x {
		point := int(place)
		if below := squarePlusOne - float64(twice*cosine[point]); below > nearPole || below < -nearPole {
			a, c := point*k, point*(k+n)
			b, d := a-point, c-point
			if mask := size - 1; size&mask == 0 {
				a, b, c, d = a&mask, b&mask, c&mask, d&mask
			} else {
				a, b, c, d = modulo(a, size), modulo(b, size), modulo(c, size), modulo(d, size)
			}
			last = (cosine[a] - float64(r*cosine[b]) - float64(rn*cosine[c]) + float64(rn1*cosine[d])) / below * scale
		} else if last < 0 {
			last = -1
		} else {
			last = 1
		}
		x[i] = last
	}
	g.last = last
}
