package spectral

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const analysed = "fsound pvsanal poscil:a(0.3, line:k(400, p3, 480)), 1024, 256, 1024, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "pvsbin", Family: family,
		Doc:     "Returns the amplitude and the frequency in one bin of an f-signal.",
		Example: analysed + "kamp, kfreq pvsbin fsound, 10\nout poscil:a(kamp, 2 * kfreq)",
		Forms: []builtin.Form{
			{Signature: "kamp, kfreq <- fsig, kbin", New: ugens.New[pvsbin]},
			{Signature: "aamp, afreq <- fsig, kbin", New: ugens.New[pvsbin]},
		},
	}, builtin.Opcode{
		Name: "pvscent", Family: family,
		Doc: "Returns the centroid of an f-signal in hertz, a measure of brightness. " +
			"As in Csound, the control-rate result is 0 in a period that brings no new frame.",
		Example: analysed + "acentroid pvscent fsound\nout poscil:a(0.3, acentroid)",
		Forms: []builtin.Form{
			{Signature: "kcentroid <- fsig", New: ugens.New[pvscent]},
			{Signature: "acentroid <- fsig", New: ugens.New[pvscent]},
		},
	})
}

type pvsbin struct {
	in        input
	amp, freq float64
}

func (p *pvsbin) Init(c *ugens.Init) error {
	*p = pvsbin{}
	return p.in.open(c, 0, ampFreq, ampPhase)
}

func (p *pvsbin) Process(b *ugens.Block) {
	if p.in.fresh() && p.in.intact(b) {
		if in, bin := p.in.latest(), b.At(1, 0); bin >= 0 && bin < float64(len(in.amp)) {
			p.amp, p.freq = in.amp[int(bin)], in.freq[int(bin)]
		}
	}
	simd.Fill(b.Out(0), p.amp)
	simd.Fill(b.Out(1), p.freq)
}

type pvscent struct {
	in              input
	binHz, centroid float64
}

func (p *pvscent) Init(c *ugens.Init) error {
	err := p.in.open(c, 0, ampFreq, ampPhase)
	p.binHz, p.centroid = c.SR/float64(max(p.in.size, 1)), 0
	return err
}

func (p *pvscent) Process(b *ugens.Block) {
	if !builtin.Wires(b).Audio {
		p.centroid = 0
	}
	if p.in.fresh() && p.in.intact(b) {
		var moment, sum float64
		for k, amp := range p.in.latest().amp {
			moment, sum = moment+float64(amp*(float64(k)+0.5)), sum+amp
		}
		if p.centroid = 0; sum != 0 {
			p.centroid = p.binHz * moment / sum
		}
	}
	simd.Fill(b.Out(0), p.centroid)
}
