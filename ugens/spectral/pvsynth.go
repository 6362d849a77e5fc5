package spectral

import (
	"cmp"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsynth", Family: family, Facts: builtin.Slides,
		Doc: "Turns an f-signal into sound by overlap-add. After pvsanal it returns the input, late by the window " +
			"and two hops where the hop divides half the window. A sliding signal is played by a bank of oscillators, one sample less than half its size late.",
		Params: keepsState + `
			ares: the sound
			fsig: the f-signal to play`,
		Example: resynthesised("fnew pvscale fsound, 0.75"),
		Forms:   []builtin.Form{{Signature: "ares <- fsig, iskip=0", New: ugens.New[pvsynth]}},
	})
}

// overlap adds up frames that lie a hop apart, and hands out the samples that are complete.
type overlap struct {
	sum       []float64
	hop, sent int
}

func (o *overlap) init(c *ugens.Init, length, hop int) error {
	o.hop, o.sent = hop, hop
	return allocate(c, max(length, hop), &o.sum)
}

// due reports whether the next frame must be added before more can be sent, and if so makes room for it.
func (o *overlap) due() bool {
	if o.sent < o.hop {
		return false
	}
	o.shift()
	return true
}

func (o *overlap) shift() {
	clear(o.sum[copy(o.sum, o.sum[o.hop:]):])
	o.sent = 0
}

// add adds x times the window, from offset on. An x shorter than the window is repeated.
func (o *overlap) add(x, window []float64, offset int) {
	for sum := o.sum[offset:]; len(window) > 0; {
		n := min(len(x), len(window))
		simd.AddMul(sum[:n], x, window)
		sum, window = sum[n:], window[n:]
	}
}

// send copies what is complete to out, and returns how much that was.
func (o *overlap) send(out []float64) int {
	n := copy(out, o.sum[o.sent:o.hop])
	o.sent += n
	return n
}

type pvsynth struct {
	slider        *slidingSynthesis // nil unless the signal slides
	in            input
	out           overlap
	fft           *fft.Real
	window, wave  []float64
	re, im, phase []float64
	turnsPerHz    float64
	begun         bool
	early         int // samples until the input's start comes out; Csound mutes them
}

func (p *pvsynth) Init(c *ugens.Init) error {
	if p.in.Spectrum != nil && c.Float(1) != 0 {
		return nil
	}
	if err := p.in.open(c, 0, ampFreq, sliding); err != nil {
		return err
	}
	s := p.in.Spectrum
	if p.slider = nil; s.Format == sliding {
		p.slider = new(slidingSynthesis)
		return p.slider.init(c, s)
	}
	windows, err := windowsOf(c, s)
	if err != nil {
		return err
	}
	p.window, p.turnsPerHz = windows.synthesis, float64(s.Hop)/c.SR
	if err := cmp.Or(workspace.FFT(c, s.Size, &p.fft), p.out.init(c, s.Hop+s.WindowSize, s.Hop),
		allocate(c, s.Size, &p.wave), allocate(c, binsOf(s), &p.re, &p.im, &p.phase)); err != nil {
		return err
	}
	p.early, p.begun = lag(s)+s.Hop, false
	startPhases(p.phase, -lag(s), s.Size)
	return nil
}

func (p *pvsynth) Process(b *ugens.Block) {
	if p.slider != nil {
		if p.in.intact(b) {
			p.slider.play(b.Out(0), &p.in)
		}
		return
	}
	for out := b.Out(0); len(out) > 0 && p.in.intact(b); out = out[p.out.send(out):] {
		if !p.out.due() {
			continue
		}
		in := p.in.take()
		if !p.begun { // Csound passes over the first frame
			p.begun = true
			continue
		}
		simd.AddScaled(p.phase, in.freq, p.turnsPerHz)
		simd.Rectangular(p.re, p.im, in.amp, p.phase)
		p.fft.Inverse(p.wave, p.re, p.im)
		p.out.add(p.wave, p.window, p.out.hop)
	}
	muted := min(p.early, b.N())
	clear(b.Out(0)[:muted])
	p.early -= muted
}
