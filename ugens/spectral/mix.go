package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const other = "fother pvsanal buzz:a(0.4, 110, 30, -1), 1024, 256, 1024, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "pvsmix", Family: family,
		Doc:     "Takes each bin from whichever of two f-signals is louder there.",
		Example: resynthesised(other + "fnew pvsmix fsound, fother"),
		Forms:   stateless("fsig <- fin, fother", pvsmix),
	}, builtin.Opcode{
		Name: "pvscross", Family: family,
		Doc:     "Gives the frequencies of one f-signal a weighted sum of its own amplitudes and those of another.",
		Example: resynthesised(other + "fnew pvscross fother, fsound, 0.3, 0.7"),
		Forms:   stateless("fsig <- fin, fother, kamp, kotheramp", pvscross),
	}, builtin.Opcode{
		Name: "pvsmorph", Family: family,
		Doc:     "Moves the amplitudes and the frequencies, each on their own, from those of one f-signal (0) to those of another (1).",
		Example: resynthesised(other + "fnew pvsmorph fsound, fother, line:k(0, p3, 1), 1"),
		Forms:   stateless("fsig <- fin, fother, kamps, kfreqs", pvsmorph),
	}, builtin.Opcode{
		Name: "pvsfilter", Family: family,
		Doc:     "Multiplies the amplitudes of one f-signal by those of another, as far as kdepth, from 0 to 1, says.",
		Example: resynthesised(other + "fnew pvsfilter fother, fsound, 0.99, 20"),
		Forms:   stateless("fsig <- fin, ffilter, xdepth, igain=1", pvsfilter),
	}, builtin.Opcode{
		Name: "pvsvoc", Family: family,
		Doc: "Puts the spectral envelope of famp on the fine structure of fexc, as a channel vocoder does. " +
			"kdepth goes from famp's own fine structure (0) to that of fexc (1). kcoefs, by default 80, is the detail of the envelopes.",
		Example: resynthesised(other + "fnew pvsvoc fother, fsound, 1, 0.01"),
		Forms:   stateful[pvsvoc]("fsig <- famp, fexc, kdepth, kgain, kcoefs=0"),
	})
}

func pvsmix(_ *ugens.Block, out, in, other frame) {
	for k := range out.amp {
		if out.amp[k], out.freq[k] = in.amp[k], in.freq[k]; other.amp[k] > in.amp[k] {
			out.amp[k], out.freq[k] = other.amp[k], other.freq[k]
		}
	}
}

func pvscross(b *ugens.Block, out, in, other frame) {
	own, others := math.Abs(b.At(2, 0)), math.Abs(b.At(3, 0))
	for k := range out.amp {
		out.amp[k] = float64(own*in.amp[k]) + float64(others*other.amp[k])
	}
	copy(out.freq, in.freq)
}

func pvsmorph(b *ugens.Block, out, in, other frame) {
	amps, freqs := clamp(b.At(2, 0), 0, 1), clamp(b.At(3, 0), 0, 1)
	for k := range out.amp {
		out.amp[k], out.freq[k] = lerp(in.amp[k], other.amp[k], amps), lerp(in.freq[k], other.freq[k], freqs)
	}
}

func pvsfilter(b *ugens.Block, out, in, filter frame) {
	depth, gain := clamp(b.At(2, 0), 0, 1), b.At(3, 0)
	for k := range out.amp {
		out.amp[k] = gain * in.amp[k] * (1 - depth + float64(depth*filter.amp[k]))
	}
	copy(out.freq, in.freq)
}

type pvsvoc struct{ wanted, own envelope }

func (p *pvsvoc) prepare(c *ugens.Init, s *wire.Spectrum) error {
	if err := p.wanted.init(c, s); err != nil {
		return err
	}
	return p.own.init(c, s)
}

func (p *pvsvoc) apply(b *ugens.Block, out, in, excitation frame) {
	depth, gain := clamp(b.At(2, 0), 0, 1), b.At(3, 0)
	wanted, own := p.wanted.of(in.amp, b.At(4, 0), false), p.own.of(excitation.amp, b.At(4, 0), false)
	last, peak := len(out.amp)-1, 0.0
	for _, amp := range in.amp[:last] {
		peak = max(peak, amp)
	}
	for k := range out.amp {
		out.amp[k] = gain * peak * wanted[k] * lerp(in.amp[k], excitation.amp[k]/own[k], depth)
		out.freq[k] = lerp(in.freq[k], excitation.freq[k], depth)
	}
	out.amp[last] = 0
}
