package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const sweepParams = `
	ares: the swept sine
	xamp: the peak, in any unit
	xcar: the centre of the sweep, in Hz
	xmod: the sweeps a second
	xindex: the peak deviation over xmod`

func init() {
	form := func(shape func(angles []float64)) []builtin.Form {
		return []builtin.Form{{Signature: "ares <- xamp, xcar, xmod, xindex", New: func() ugens.Unit { return &sweep{shape: shape} }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "trifm", Family: family, Own: true, Forms: form(toTriangle),
		Doc:     "Saunders' triangle FM: a sine whose frequency sweeps linearly between xcar - xmod * xindex and xcar + xmod * xindex hertz, xmod times a second.",
		Params:  sweepParams,
		Example: "out trifm(.5, 440, 220, line:a(0, 1, 6))",
	}, builtin.Opcode{
		Name: "newfm", Family: family, Own: true, Forms: form(toSine),
		Doc:     "Saunders' second method: a sine whose frequency another sine sweeps, which gives the Bessel spectrum of Chowning's FM.",
		Params:  sweepParams,
		Example: "out newfm(.5, 440, 220, line:a(0, 1, 6))",
	})
}

// sweep is amp sin(phase) at the frequency car + mod index shape(mod t).
//
// Saunders, who had no multiplier, scaled the sines of his second method by adding two displaced
// lookups: sin(x + d) + sin(x - d) = 2 cos(d) sin(x). The product on the right is the same wave,
// and puts no bound on the index or the level.
type sweep struct {
	carrier, modulator simd.FinePhase
	shape              func(angles []float64)
}

var (
	noOffset = []float64{0}
	unity    = []float64{1}
	triangle = []float64{0, 1, 0, -1, 0}
)

func toSine(angles []float64) { simd.Sin(angles, angles) }

func toTriangle(angles []float64) {
	quarters := simd.Index{Scale: 2 / math.Pi, Wrap: true}
	quarters.Read(angles, triangle, angles, unity, true)
}

func (s *sweep) Init(c *ugens.Init) error {
	*s = sweep{shape: s.shape}
	s.carrier.Tune(c.SR)
	s.modulator.Tune(c.SR)
	return nil
}

func (s *sweep) Process(b *ugens.Block) {
	out, hz, modulatorHz := b.Out(0), b.Temp(0), scan.Signal(b, 2)
	s.modulator.Angles(hz, modulatorHz, noOffset)
	s.shape(hz)
	product(hz, hz, product(b.Temp(1), modulatorHz, scan.Signal(b, 3)))
	add(hz, scan.Signal(b, 1))
	s.carrier.Angles(out, hz, noOffset)
	simd.Sin(out, out)
	scan.Amplify(b, out, 0)
}
