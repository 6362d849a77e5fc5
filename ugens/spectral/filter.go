package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		band  = "fsig <- fin, xlowcut, xlowfull, xhighfull, xhighcut, ktype=0"
		edges = " the band from xlowfull to xhighfull, with slopes out to xlowcut and xhighcut: straight, or exponential if ktype is not 0."
	)
	builtin.Declare(builtin.Opcode{
		Name: "pvsgain", Family: family,
		Doc:     "Scales the amplitudes of an f-signal.",
		Example: resynthesised("fnew pvsgain fsound, line:k(2, p3, 0)"),
		Forms:   stateless("fsig <- fin, kgain", pvsgain),
	}, builtin.Opcode{
		Name: "pvsbandp", Family: family,
		Doc:     "Keeps" + edges,
		Example: resynthesised("fnew pvsbandp fsound, 200, 900, 1200, 2000"),
		Forms:   stateless(band, func(b *ugens.Block, out, in, _ frame) { filterBand(b, out, in, false) }),
	}, builtin.Opcode{
		Name: "pvsbandr", Family: family,
		Doc:     "Removes" + edges,
		Example: resynthesised("fnew pvsbandr fsound, 200, 900, 1200, 2000, 2"),
		Forms:   stateless(band, func(b *ugens.Block, out, in, _ frame) { filterBand(b, out, in, true) }),
	}, builtin.Opcode{
		Name: "pvsmaska", Family: family,
		Doc:     "Multiplies the amplitude of each bin by a point of a table, as far as kdepth, from 0 to 1, says.",
		Example: resynthesised("imask ftgen 0, 0, 513, 7, 0, 40, 1, 40, 0, 433, 0\nfnew pvsmaska fsound, imask, 0.9"),
		Forms:   stateful[pvsmaska]("fsig <- fin, ifn, kdepth"),
	})
}

func pvsgain(b *ugens.Block, out, in, _ frame) {
	gain := b.At(1, 0)
	for k, amp := range in.amp {
		out.amp[k] = gain * amp
	}
	copy(out.freq, in.freq)
}

func filterBand(b *ugens.Block, out, in frame, reject bool) {
	lowCut := max(b.At(1, 0), 0)
	lowFull := max(b.At(2, 0), lowCut)
	highFull := max(b.At(3, 0), lowFull)
	highCut, curve := max(b.At(4, 0), highFull), b.At(5, 0)
	last := len(in.amp) - 1
	for k, hz := range in.freq[:last] {
		gain := 1.0
		switch at := math.Abs(hz); {
		case at < lowCut || at > highCut:
			gain = 0
		case at < lowFull:
			gain = (at - lowCut) / (lowFull - lowCut)
		case at > highFull:
			gain = (highCut - at) / (highCut - highFull)
		}
		if reject {
			gain = 1 - gain
		}
		if gain == 0 {
			hz = vacant
		} else if gain < 1 && curve != 0 {
			gain = math.Expm1(gain*curve) / math.Expm1(curve)
		}
		out.amp[k], out.freq[k] = gain*in.amp[k], hz
	}
	out.amp[last], out.freq[last] = 0, 0
}

type pvsmaska struct{ mask *ugens.Table }

func (p *pvsmaska) prepare(c *ugens.Init, s *wire.Spectrum) (err error) {
	if p.mask, err = c.Table(c.Float(1)); err == nil && len(p.mask.Data) < binsOf(s) {
		err = fmt.Errorf("table %d has %d points, but the f-signal has %d bins", p.mask.Number, p.mask.Len(), binsOf(s))
	}
	return err
}

func (p *pvsmaska) apply(b *ugens.Block, out, in, _ frame) {
	out.copyFrom(in)
	depth := clamp(b.At(2, 0), 0, 1)
	for k, gain := range p.mask.Data[:min(len(p.mask.Data), len(out.amp))] {
		out.amp[k] *= lerp(1, max(gain, 0), depth)
	}
}
