package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
	"github.com/fmrender/fmrender/internal/ugens/osc"
)

func init() {
	ugens.Declare(ugens.Opcode{
		Name: "pmosc", Family: family, Own: true,
		Doc: "One FM operator: a sine, or table ifn, whose phase is shifted by xphase radians and by xfeedback times its own last value. " +
			"As a modulator, its amplitude is the index.",
		Example: "amodulator pmosc expon:a(4, 1, .1), 440, 0, .5\nout pmosc(.5, 220, amodulator)",
		Forms:   []ugens.Form{{Signature: "ares <- xamp, xcps, xphase, xfeedback=0, ifn=0", New: ugens.New[pmosc]}},
	}, ugens.Opcode{
		Name: "trifm", Family: family, Own: true,
		Doc:     "Saunders' triangle FM: a sine whose frequency sweeps linearly between xcar - xmod * xindex and xcar + xmod * xindex hertz, xmod times a second.",
		Example: "out trifm(.5, 440, 220, line:a(0, 1, 6))",
		Forms:   []ugens.Form{{Signature: "ares <- xamp, xcar, xmod, xindex", New: ugens.New[trifm]}},
	}, ugens.Opcode{
		Name: "newfm", Family: family, Own: true,
		Doc:     "Saunders' second method: sine FM with the carrier xcar and the modulator xmod in hertz, applied to the phase, so that a changing index never bends the pitch.",
		Example: "out newfm(.5, 440, 220, line:a(0, 1, 6))",
		Forms:   []ugens.Form{{Signature: "ares <- xamp, xcar, xmod, xindex", New: ugens.New[newfm]}},
	})
}

var noOffset = []float64{0}

// pmosc is y[n] = amp s[n], with s[n] = sin(phase + xphase + feedback s[n-1]).
type pmosc struct {
	phase simd.FinePhase
	table *ugens.Table // nil for the sine
	last  float64
}

func (p *pmosc) Init(c *ugens.Init) (err error) {
	*p = pmosc{}
	if p.phase.Tune(c.SR); c.Float(4) != 0 {
		p.table, err = c.Table(c.Float(4))
	}
	return err
}

// index maps radians to the table.
func (p *pmosc) index() simd.Index {
	return simd.Index{Scale: float64(p.table.Len()) / (2 * math.Pi), Wrap: true}
}

func (p *pmosc) wave(angle float64) float64 {
	if p.table == nil {
		return simd.SinOf(angle)
	}
	index := p.index()
	point, past := index.Locate(angle, p.table.Len())
	return simd.Between(p.table.Data, point, past)
}

func (p *pmosc) Process(b *ugens.Block) {
	out := b.Out(0)
	if len(out) == 1 {
		p.last = p.wave(p.phase.Next(osc.First(b, 1)) + osc.First(b, 2) + float64(osc.First(b, 3)*p.last))
		out[0] = p.last * osc.First(b, 0)
		return
	}
	p.phase.Angles(out, osc.Signal(b, 1), osc.Signal(b, 2))
	switch feedback, constant := b.Const(3); {
	case !constant || feedback != 0:
		last := p.last
		for i, amount := range b.In(3) {
			last = p.wave(out[i] + float64(amount*last))
			out[i] = last
		}
	case p.table == nil:
		simd.Sin(out, out)
	default:
		index := p.index()
		index.Read(out, p.table.Data, out, []float64{1}, true)
	}
	p.last = out[len(out)-1]
	osc.Amplify(b, out, 0)
}

// pair is a carrier and a modulator that start at phase 0.
type pair struct{ carrier, modulator simd.FinePhase }

func (p *pair) Init(c *ugens.Init) error {
	*p = pair{}
	p.carrier.Tune(c.SR)
	p.modulator.Tune(c.SR)
	return nil
}

// trifm is a sine at the frequency car + mod index triangle(mod t).
type trifm struct{ pair }

var triangle = []float64{0, 1, 0, -1, 0}

func (t *trifm) Process(b *ugens.Block) {
	out, hz, modulatorHz := b.Out(0), b.Temp(0), osc.Signal(b, 2)
	quarters := simd.Index{Scale: 2 / math.Pi, Wrap: true}
	t.modulator.Angles(hz, modulatorHz, noOffset)
	quarters.Read(hz, triangle, hz, product(b.Temp(1), modulatorHz, osc.Signal(b, 3)), true)
	add(hz, osc.Signal(b, 1))
	t.carrier.Angles(out, hz, noOffset)
	simd.Sin(out, out)
	osc.Amplify(b, out, 0)
}

// newfm is amp sin(carrier + index sin(modulator)). Saunders, who had no multiplier, scaled each
// sine by adding two displaced lookups, sin(x + d) + sin(x - d) = 2 cos(d) sin(x). The right side
// is the same wave, and puts no bound on the index or the level.
type newfm struct{ pair }

func (n *newfm) Process(b *ugens.Block) {
	out, shift := b.Out(0), b.Temp(0)
	n.modulator.Angles(shift, osc.Signal(b, 2), noOffset)
	simd.Sin(shift, shift)
	osc.Amplify(b, shift, 3)
	n.carrier.Angles(out, osc.Signal(b, 1), shift)
	simd.Sin(out, out)
	osc.Amplify(b, out, 0)
}
