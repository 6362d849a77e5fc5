package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "buzz", Family: family,
		Doc: "Harmonics of equal strength: a band-limited pulse train.",
		Params: waveParams + startParam + `
			knh: the number of harmonics, from 1
			ifn: a table with a sine, best of 8192 points or more`,
		Resumes: "iphs<0",
		Example: "isine ftgen 0, 0, 16384, 10, 1\nout buzz(.5, 110, line:k(1, 1, 30), isine)",
		Forms:   []builtin.Form{{Signature: "ares <- xamp, xcps, knh, ifn, iphs=0", New: ugens.New[buzz]}},
	}, builtin.Opcode{
		Name: "gbuzz", Family: family,
		Doc: "A run of harmonics whose strengths form a geometric series.",
		Params: waveParams + startParam + `
			knh: the number of harmonics, from 1
			klh: the number of the lowest harmonic
			kmul: each harmonic's amplitude over that of the one below; usually from 0 to 1
			ifn: a table with a cosine, best of 8192 points or more`,
		Resumes: "iphs<0",
		Example: "icosine ftgen 0, 0, 16384, 11, 1\nout gbuzz(.5, 110, 30, 1, line:k(0, 1, .9), icosine)",
		Forms:   []builtin.Form{{Signature: "ares <- xamp, xcps, knh, klh, kmul, ifn, iphs=0", New: ugens.New[gbuzz]}},
	})
}

// harmonicCount makes a count of at least 1 from knh.
func harmonicCount(knh float64) int { return max(1, whole(math.Abs(knh))) }

// pulseTrain is the mean of some harmonic cosines, from a sine at half their fundamental.
type pulseTrain struct {
	half simd.Phase
	sine *ugens.Table
}

func (p *pulseTrain) start(c *ugens.Init, table, cycles float64) (err error) {
	p.half.Tune(2*c.SR, scan.PhaseBits, true)
	scan.StartPhase(&p.half.At, cycles/2)
	p.sine, err = c.Table(table)
	return err
}

// locate writes the places in the sine that shape turns into the pulse train.
func (p *pulseTrain) locate(dst, hz []float64) { places(dst, &p.half, p.sine.Len(), hz) }

func (p *pulseTrain) shape(x []float64, harmonics int) { simd.Pulses(x, p.sine.Data, harmonics) }

type buzz struct{ pulseTrain }

func (z *buzz) Init(c *ugens.Init) error { return z.start(c, c.Float(3), c.Float(4)) }

func (z *buzz) Process(b *ugens.Block) {
	out, counts := b.Out(0), b.Control(2)
	z.locate(out, scan.Signal(b, 1))
	for k, lo := 0, 0; k < len(counts); k++ {
		if k+1 == len(counts) || counts[k] != counts[k+1] {
			_, hi := b.Period(k)
			z.shape(out[lo:hi], harmonicCount(counts[k]))
			lo = hi
		}
	}
	scan.Amplify(b, out, 0)
}

// gbuzz is a simd.Geometric whose strengths add up to 1.
type gbuzz struct {
	phase  simd.Phase
	cosine *ugens.Table
	last   float64 // a sample at a pole takes the sign of the one before
}

func (g *gbuzz) Init(c *ugens.Init) (err error) {
	g.phase.Tune(c.SR, scan.PhaseBits, true)
	scan.StartPhase(&g.phase.At, c.Float(6))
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
	places(out, &g.phase, g.cosine.Len(), scan.Coarse(b, 1))
	for k, lo := 0, 0; k < len(counts); k++ {
		if k+1 == len(counts) || counts[k] != counts[k+1] || lowest[k] != lowest[k+1] || ratios[k] != ratios[k+1] {
			_, hi := b.Period(k)
			g.shape(out[lo:hi], harmonicCount(counts[k]), whole(lowest[k]), ratios[k])
			lo = hi
		}
	}
	scan.Amplify(b, out, 0)
}

// shape turns places in the cosine into the sum.
func (g *gbuzz) shape(x []float64, n, k int, r float64) {
	series := simd.Geometric{Lowest: k, Count: n, Ratio: r, Power: power(r, n)}
	if magnitude := math.Abs(r); magnitude <= 0.999 || magnitude >= 1.001 {
		series.Scale = (1 - magnitude) / (1 - math.Abs(series.Power))
	} else {
		series.Scale = 1 / float64(n)
	}
	series.Sum(x, g.cosine.Data, g.last)
	g.last = x[len(x)-1]
}
