package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		band  = "fsig <- fin, xlowcut, xlowfull, xhighfull, xhighcut, ktype=0"
		edges = inAndOut + `
			xlowcut, xlowfull: where the lower slope starts and ends, in Hz
			xhighfull, xhighcut: where the upper slope starts and ends, in Hz
			ktype: the curve of the slopes: 0 for straight, otherwise the exponent; above 0 they sag`
	)
	builtin.Declare(builtin.Opcode{
		Name: "pvsgain", Family: family, Facts: builtin.Slides,
		Doc: "Scales the amplitudes of an f-signal.",
		Params: inAndOut + `
			kgain: the factor on every amplitude`,
		Example: resynthesised("fnew pvsgain fsound, line:k(2, p3, 0)"),
		Forms:   stateless("fsig <- fin, kgain", framedOrSliding, pvsgain),
	}, builtin.Opcode{
		Name: "pvsbandp", Family: family, Facts: builtin.Slides,
		Doc:     "Keeps the band of an f-signal from xlowfull to xhighfull, with slopes out to xlowcut and xhighcut.",
		Params:  edges,
		Example: resynthesised("fnew pvsbandp fsound, 200, 900, 1200, 2000"),
		Forms:   stateless(band, framedOrSliding, func(m moment, out, in, _ frame) { filterBand(m, out, in, false) }),
	}, builtin.Opcode{
		Name: "pvsbandr", Family: family, Facts: builtin.Slides,
		Doc:     "Removes the band of an f-signal from xlowfull to xhighfull, with slopes out to xlowcut and xhighcut.",
		Params:  edges,
		Example: resynthesised("fnew pvsbandr fsound, 200, 900, 1200, 2000, 2"),
		Forms:   stateless(band, framedOrSliding, func(m moment, out, in, _ frame) { filterBand(m, out, in, true) }),
	}, builtin.Opcode{
		Name: "pvsmaska", Family: family, Facts: builtin.Slides,
		Doc: "Multiplies the amplitude of each bin by a point of a table, as far as kdepth, from 0 to 1, says.",
		Params: inAndOut + `
			ifn: a table with a factor for each bin; as in Csound, negative ones are set to 0 in the table when the note starts
			kdepth: from 0, which changes nothing, to 1`,
		Example: resynthesised("imask ftgen 0, 0, 513, 7, 0, 40, 1, 40, 0, 433, 0\nfnew pvsmaska fsound, imask, 0.9"),
		Forms: []builtin.Form{{Signature: "fsig <- fin, ifn, kdepth", Effects: builtin.WritesTables,
			New: func() ugens.Unit { return &transform{rule: new(pvsmaska), formats: framedOrSliding} }}},
	}, builtin.Opcode{
		Name: "pvstencil", Family: family,
		Doc: "Scales the bins of an f-signal that are no louder than a mask in a table. With the spectrum of a noise as the mask, it removes that noise.",
		Params: inAndOut + `
			kgain: the factor on those bins; its sign is ignored
			klevel: a factor on the mask; its sign is ignored
			ifn: a table with an amplitude for each bin`,
		Example: resynthesised("imask ftgen 0, 0, 513, -7, 0, 513, 3\nfnew pvstencil fsound, 0.2, 1, imask"),
		Forms:   stateful[pvstencil]("fsig <- fin, kgain, klevel, ifn", framed),
	}, builtin.Opcode{
		Name: "pvsarp", Family: family,
		Doc: "Raises one bin of an f-signal and lowers all others. Moving the bin plays the partials as an arpeggio.",
		Params: inAndOut + `
			kbin: the place of the bin, from 0 (0 Hz) to 1 (half the sample rate)
			kdepth: how far the other bins are lowered, from 0 to 1 (silent)
			kgain: the factor on the chosen bin`,
		Example: resynthesised("fnew pvsarp fsound, line:k(0.01, p3, 0.1), 0.8, 3"),
		Forms:   stateless("fsig <- fin, kbin, kdepth, kgain", framed, pvsarp),
	})
}

func pvsgain(m moment, out, in, _ frame) {
	simd.MulConst(out.amp, in.amp, m.arg(1))
	copy(out.freq, in.freq)
}

func filterBand(m moment, out, in frame, reject bool) {
	lowCut := max(m.arg(1), 0)
	lowFull := max(m.arg(2), lowCut)
	highFull := max(m.arg(3), lowFull)
	highCut, curve := max(m.arg(4), highFull), m.arg(5)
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
		if reject && !(m.sliding && curve != 0 && gain > 0 && math.Abs(hz) < lowFull) { // Csound leaves that one slope rising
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
	if p.mask, err = builtin.HostOf(c).WritableTable(c.Float(1)); err != nil {
		return err
	}
	for k, gain := range p.mask.Data {
		p.mask.Data[k] = max(gain, 0)
	}
	return holdsBins(p.mask, binsOf(s))
}

// holdsBins checks that a table, if there is one, has a point for each bin. The guard point counts.
func holdsBins(t *ugens.Table, bins int) error {
	if t != nil && len(t.Data) < bins {
		return fmt.Errorf("table %d has %d points, but the f-signal has %d bins", t.Number, t.Len(), bins)
	}
	return nil
}

func (p *pvsmaska) apply(m moment, out, in, _ frame) {
	out.copyFrom(in)
	depth := clamp(m.arg(2), 0, 1)
	for k, gain := range p.mask.Data[:min(len(p.mask.Data), len(out.amp))] {
		out.amp[k] *= lerp(1, gain, depth)
	}
}

type pvstencil struct{ mask *ugens.Table }

func (p *pvstencil) prepare(c *ugens.Init, s *wire.Spectrum) (err error) {
	p.mask, err = c.Table(c.Float(3))
	return cmp.Or(err, holdsBins(p.mask, binsOf(s)))
}

func (p *pvstencil) apply(m moment, out, in, _ frame) {
	out.copyFrom(in)
	gain, level := math.Abs(m.arg(1)), math.Abs(m.arg(2))
	for k, mask := range p.mask.Data[:min(len(p.mask.Data), len(out.amp))] {
		if out.amp[k] <= level*mask {
			out.amp[k] *= gain
		}
	}
}

func pvsarp(m moment, out, in, _ frame) {
	simd.MulConst(out.amp[:len(in.amp)], in.amp, 1-clamp(m.arg(2), 0, 1))
	copy(out.freq, in.freq)
	if k := int(clamp(m.arg(1), 0, 1) * float64(len(in.amp))); k < len(in.amp) {
		out.amp[k] = m.arg(3) * in.amp[k]
	}
}
