package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const other = "fother pvsanal buzz:a(0.4, 110, 30, -1), 1024, 256, 1024, 1\n"
	const second = "\nfother: a second f-signal, of the same size and hop"
	builtin.Declare(builtin.Opcode{
		Name: "pvsmix", Family: family, Facts: builtin.Slides,
		Doc:     "Takes each bin from whichever of two f-signals is louder there.",
		Params:  inAndOut + second,
		Example: resynthesised(other + "fnew pvsmix fsound, fother"),
		Forms:   stateless("fsig <- fin, fother", framedOrSliding, pvsmix),
	}, builtin.Opcode{
		Name: "pvscross", Family: family,
		Doc: "Gives the frequencies of one f-signal a weighted sum of its own amplitudes and those of another.",
		Params: inAndOut + second + `
			kamp, kotheramp: the factors on the amplitudes of fin and of fother; their signs are ignored`,
		Example: resynthesised(other + "fnew pvscross fother, fsound, 0.3, 0.7"),
		Forms:   stateless("fsig <- fin, fother, kamp, kotheramp", framed, pvscross),
	}, builtin.Opcode{
		Name: "pvsmorph", Family: family,
		Doc: "Moves the amplitudes and the frequencies, each on their own, from those of one f-signal (0) to those of another (1).",
		Params: inAndOut + second + `
			kamps, kfreqs: how far the amplitudes and the frequencies have moved, from 0 to 1`,
		Example: resynthesised(other + "fnew pvsmorph fsound, fother, line:k(0, p3, 1), 1"),
		Forms:   stateless("fsig <- fin, fother, kamps, kfreqs", framed, pvsmorph),
	}, builtin.Opcode{
		Name: "pvsfilter", Family: family, Facts: builtin.Slides,
		Doc: "Multiplies the amplitudes of one f-signal by those of another, as far as xdepth says.",
		Params: inAndOut + `
			ffilter: the f-signal whose amplitudes are the factors, of the same size and hop
			xdepth: from 0, which changes nothing, to 1
			igain: a factor on the result`,
		Example: resynthesised(other + "fnew pvsfilter fother, fsound, 0.99, 20"),
		Forms:   stateless("fsig <- fin, ffilter, xdepth, igain=1", framedOrSliding, pvsfilter),
	}, builtin.Opcode{
		Name: "pvsvoc", Family: family,
		Doc: "Puts the spectral envelope of famp on the fine structure of fexc, as a channel vocoder does. " +
			"kdepth goes from famp's own fine structure (0) to that of fexc (1). kcoefs, by default 80, is the detail of the envelopes.",
		Params: `
			fsig: the crossed f-signal
			famp: the f-signal that gives the envelope
			fexc: the f-signal that gives the fine structure, of the same size and hop
			kdepth: the share of fexc, from 0 to 1
			kgain: a factor on the result
			kcoefs: the terms of the cepstrum; 0 for 80`,
		Example: resynthesised(other + "fnew pvsvoc fother, fsound, 1, 0.01"),
		Forms:   stateful[pvsvoc]("fsig <- famp, fexc, kdepth, kgain, kcoefs=0", framed),
	}, builtin.Opcode{
		Name: "pvsdemix", Family: family,
		Doc: "Takes out of a stereo mix what is panned to one place, by Barry's azimuth discrimination: " +
			"a bin lies at the gain by which one channel best cancels the other.",
		Params: `
			fsig: the part that lies at kpos
			fleft, fright: the two channels
			kpos: the place, from -1 (left) to 1 (right)
			kwidth: how many steps around the place are taken, from 1 to ipoints
			ipoints: the steps on each side, from 1 to 1000000`,
		Example: resynthesised("fright pvsanal poscil:a(0.4, 330), 1024, 256, 1024, 1\nfnew pvsdemix fsound, fright, 0.5, 10, 100"),
		Forms:   stateful[pvsdemix]("fsig <- fleft, fright, kpos, kwidth, ipoints", framed),
	})
}

func pvsmix(_ moment, out, in, other frame) {
	for k := range out.amp {
		if out.amp[k], out.freq[k] = in.amp[k], in.freq[k]; other.amp[k] > in.amp[k] {
			out.amp[k], out.freq[k] = other.amp[k], other.freq[k]
		}
	}
}

func pvscross(m moment, out, in, other frame) {
	simd.Weigh(out.amp, in.amp, other.amp, math.Abs(m.arg(2)), math.Abs(m.arg(3)))
	copy(out.freq, in.freq)
}

func pvsmorph(m moment, out, in, other frame) {
	amps, freqs := clamp(m.arg(2), 0, 1), clamp(m.arg(3), 0, 1)
	for k := range out.amp {
		out.amp[k], out.freq[k] = lerp(in.amp[k], other.amp[k], amps), lerp(in.freq[k], other.freq[k], freqs)
	}
}

func pvsfilter(m moment, out, in, filter frame) {
	depth, gain := clamp(m.arg(2), 0, 1), m.arg(3)
	direct := 1 - depth
	if m.sliding { // as measured on Csound
		direct = 1 - float64(depth*gain)
	}
	for k := range out.amp {
		out.amp[k] = gain * in.amp[k] * (direct + float64(depth*filter.amp[k]))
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

func (p *pvsvoc) apply(m moment, out, in, excitation frame) {
	depth, gain := clamp(m.arg(2), 0, 1), m.arg(3)
	wanted, own := p.wanted.of(in.amp, m.arg(4), false), p.own.of(excitation.amp, m.arg(4), false)
	last := len(out.amp) - 1
	peak := max(simd.Greatest(in.amp[:last]), 0)
	simd.Div(own, excitation.amp, own)
	simd.Weigh(own, in.amp, own, gain*peak*(1-depth), gain*peak*depth)
	simd.Mul(out.amp, own, wanted)
	simd.Weigh(out.freq, in.freq, excitation.freq, 1-depth, depth)
	out.amp[last] = 0
}

// pvsdemix tries |near - g far| for the gains g = 1 - step / points. The bin lies at the step with
// the least remainder, and its amplitude is the greatest remainder less the least.
type pvsdemix struct{ points float64 }

func (p *pvsdemix) prepare(c *ugens.Init, _ *wire.Spectrum) error {
	if p.points = math.Floor(c.Float(4)); !(p.points >= 1 && p.points <= 1e6) {
		return fmt.Errorf("ipoints is %g, but must be from 1 to 1000000", c.Float(4))
	}
	return nil
}

func (p *pvsdemix) apply(m moment, out, left, right frame) {
	place, reach := clamp(m.arg(2), -1, 1), clamp(m.arg(3), 1, p.points)/2
	near, far := right.amp, left.amp
	if place > 0 {
		near, far = far, near
	}
	if copy(out.freq, right.freq); place < 0 {
		copy(out.freq, left.freq)
	}
	centre := math.Floor(math.Abs(place) * p.points)
	first, end := math.Trunc(centre-reach), centre+reach
	for k := range near {
		rest := func(step float64) float64 { return math.Abs(near[k] - float64(far[k]*(1-step/p.points))) }
		step := clamp(math.Round(p.points*(1-near[k]/far[k])), 0, p.points-1)
		out.amp[k] = 0
		if step >= first && step < end || step-p.points >= first { // steps below 0 come round from the far end, as in Csound
			out.amp[k] = max(rest(0), rest(p.points-1)) - rest(step)
		}
	}
}
