package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pmosc", Family: family, Own: true,
		Doc: "One FM operator: a sine, or table ifn, whose phase is shifted by xphase radians and by xfeedback times its own last value. " +
			"As a modulator, its amplitude is the index.",
		Params: `
			ares: the wave
			xamp: the factor on the wave; in radians, if it modulates another
			xcps: the frequency in Hz
			xphase: the shift of the phase, in radians
			xfeedback: the radians of shift for a last value of 1; noisy above about 1.5
			ifn: a table with one cycle; 0 for an exact sine`,
		Example: "amodulator pmosc expon:a(4, 1, .1), 440, 0, .5\nout pmosc(.5, 220, amodulator)",
		Forms:   []builtin.Form{{Signature: "ares <- xamp, xcps, xphase, xfeedback=0, ifn=0", New: ugens.New[pmosc]}},
	})
}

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
	return index.LineAt(p.table.Data, angle)
}

func (p *pmosc) Process(b *ugens.Block) {
	out := b.Out(0)
	if len(out) == 1 {
		p.last = p.wave(p.phase.Next(scan.First(b, 1)) + scan.First(b, 2) + float64(scan.First(b, 3)*p.last))
		out[0] = p.last * scan.First(b, 0)
		return
	}
	p.phase.Angles(out, scan.Signal(b, 1), scan.Signal(b, 2))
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
		index.Read(out, p.table.Data, out, unity, true)
	}
	p.last = out[len(out)-1]
	scan.Amplify(b, out, 0)
}
