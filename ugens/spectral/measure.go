package spectral

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/spectrum"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const analysed = "fsound pvsanal poscil:a(0.3, line:k(400, p3, 480)), 1024, 256, 1024, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "pvsbin", Family: family, Facts: builtin.Slides,
		Doc: "Returns the amplitude and the frequency in one bin of an f-signal.",
		Params: `
			xamp: the amplitude
			xfreq: the frequency in Hz, or the phase in radians if the f-signal holds phases
			fsig: the f-signal to read
			kbin: the number of the bin, from 0; outside the f-signal the results stay as they were`,
		Example: analysed + "kamp, kfreq pvsbin fsound, 10\nout poscil:a(kamp, 2 * kfreq)",
		Forms: []builtin.Form{
			{Signature: "kamp, kfreq <- fsig, kbin", New: ugens.New[pvsbin]},
			{Signature: "aamp, afreq <- fsig, kbin", New: ugens.New[pvsbin]},
		},
	}, builtin.Opcode{
		Name: "pvscent", Family: family, Facts: builtin.Slides,
		Doc: "Returns the centroid of an f-signal in hertz, a measure of brightness. " +
			"As in Csound, the control-rate result is 0 in a period that brings no new frame.",
		Params: `
			xcentroid: the mean frequency in Hz, weighted by amplitude
			fsig: the f-signal to measure`,
		Example: analysed + "acentroid pvscent fsound\nout poscil:a(0.3, acentroid)",
		Forms: []builtin.Form{
			{Signature: "kcentroid <- fsig", New: ugens.New[pvscent]},
			{Signature: "acentroid <- fsig", New: ugens.New[pvscent]},
		},
	}, builtin.Opcode{
		Name: "pvsbandwidth", Family: family, Facts: builtin.Slides,
		Doc: "Returns the spread of an f-signal about its centroid: the root of the sum of each amplitude times its squared distance. " +
			"As in Csound, it grows with the level, and is 0 in a period that brings no new frame.",
		Params: `
			kwidth: the spread, in Hz where the amplitudes add up to 1
			fsig: the f-signal to measure`,
		Example: analysed + "out poscil:a(0.3, 200 + pvsbandwidth(fsound))",
		Forms:   []builtin.Form{{Signature: "kwidth <- fsig", New: func() ugens.Unit { return &pvscent{spread: true} }}},
	}, builtin.Opcode{
		Name: "pvsinfo", Family: family, Facts: builtin.Slides,
		Doc: "Returns the layout of an f-signal.",
		Params: `
			ihop: the samples from one frame to the next; 0 if it slides
			ibins: the number of bins
			iwinsize: the samples in the window; 0 if it slides
			iformat: 0 for amplitudes and frequencies, 1 for amplitudes and phases, 3 for tracks
			fsig: the f-signal`,
		Example: analysed + "ihop, ibins, iwinsize, iformat pvsinfo fsound\nout poscil:a(0.3, ihop + ibins)",
		Forms:   []builtin.Form{{Signature: "ihop, ibins, iwinsize, iformat <- fsig", Once: pvsinfo}},
	})
}

func pvsinfo(c *ugens.Init) error {
	var in input
	if err := in.open(c, 0, ampFreq, ampPhase, tracks, sliding); err != nil {
		return err
	}
	facts := [...]int{in.Hop, binsOf(in.Spectrum), in.WindowSize, in.Format}
	if in.Format == sliding {
		facts = [...]int{1: binsOf(in.Spectrum), 3: ampFreq}
	}
	for i, fact := range facts {
		c.Set(i, float64(fact))
	}
	return nil
}

// measure calls read with the frame that a measuring unit sees in this period, if that is new, and the
// sample from which it holds. Of a sliding signal, a control-rate unit sees the first, and an audio-rate unit each.
func (in *input) measure(b *ugens.Block, read func(f frame, from int)) {
	switch {
	case !in.fresh() || !in.intact(b):
	case in.format != sliding:
		read(in.latest(), 0)
	default:
		for n := range b.N() {
			read(in.take(), n)
		}
		in.seen = in.Count
	}
}

type pvsbin struct {
	in        input
	amp, freq float64
}

func (p *pvsbin) Init(c *ugens.Init) error {
	*p = pvsbin{}
	return p.in.open(c, 0, ampFreq, ampPhase, sliding)
}

func (p *pvsbin) Process(b *ugens.Block) {
	amps, freqs, filled := b.Out(0), b.Out(1), 0
	p.in.measure(b, func(in frame, n int) {
		if bin := b.At(1, 0); bin >= 0 && bin < float64(len(in.amp)) {
			p.amp, p.freq = in.amp[int(bin)], in.freq[int(bin)]
		}
		amps[n], freqs[n], filled = p.amp, p.freq, n+1
	})
	simd.Fill(amps[filled:], p.amp)
	simd.Fill(freqs[filled:], p.freq)
}

// pvscent takes bin k to lie at k + 1/2, as Csound does.
type pvscent struct {
	spread       bool // pvsbandwidth
	in           input
	binHz, value float64
}

func (p *pvscent) Init(c *ugens.Init) error {
	err := p.in.open(c, 0, ampFreq, ampPhase, sliding)
	p.binHz, p.value = c.SR/float64(max(p.in.size, 1)), 0
	return err
}

func (p *pvscent) Process(b *ugens.Block) {
	if !builtin.Wires(b).Audio {
		p.value = 0
	}
	out, filled := b.Out(0), 0
	p.in.measure(b, func(in frame, n int) {
		bins := spectrum.Centroid(in.amp)
		if p.spread {
			bins = spectrum.Spread(in.amp, bins)
		}
		p.value = p.binHz * bins
		out[n], filled = p.value, n+1
	})
	simd.Fill(out[filled:], p.value)
}
