package spectral

import (
	"cmp"
	"errors"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const (
		analysis = "fsig <- ain, ifftsize, ihop, iwinsize, iwintype, iformat=0, iskip=0"
		silence  = "fsig <- isize, ihop=0, iwinsize=0, iwintype=1, iformat=0"
	)
	builtin.Declare(builtin.Opcode{
		Name: "pvsanal", Family: family,
		Doc: "Turns a sound into an f-signal, with a frame every ihop samples. A hop below ksmps, or of at most 10, selects the sliding " +
			"transform, which has a frame for every sample and the size iwinsize. Its windows are 0 (Hamming), 1 (Hann), 4 and 5 (Blackman), " +
			"6 (Nuttall), 7 and 8 (Blackman-Harris); the others are rectangular. The Gaussian window never slides, " +
			"nor does a signal that meets an opcode which needs hops, or another that it might not fit.",
		Params: sizeAndHop + windowAndFormat + keepsState + `
			fsig: the stream of spectra
			ain: the sound to analyse`,
		Example: resynthesised("fnew pvsgain fsound, 1"),
		Forms: []builtin.Form{{Signature: analysis, New: ugens.New[pvsanal],
			ByHops: &builtin.Form{Signature: analysis, New: func() ugens.Unit { return &pvsanal{byHops: true} }}}},
	}, builtin.Opcode{
		Name: "pvsinit", Family: family,
		Doc: "Makes a silent f-signal, so that a note can read it before another writes it. By default the hop is a quarter of the size.",
		Params: sizeAndHop + windowAndFormat + `
			fsig: the silent f-signal`,
		Example: resynthesised("fsilent pvsinit 1024\nfnew pvsmix fsound, fsilent"),
		Forms: []builtin.Form{{Signature: silence, Once: func(c *ugens.Init) error { return pvsinit(c, false) },
			ByHops: &builtin.Form{Signature: silence, Once: func(c *ugens.Init) error { return pvsinit(c, true) }}}},
	})
}

var errFormat = errors.New("iformat must be 0, for amplitudes and frequencies")

func pvsinit(c *ugens.Init, byHops bool) error {
	hop := c.Float(1)
	if hop == 0 {
		hop = c.Float(0) / 4
	}
	layout, err := layoutOf(c.Float(0), hop, c.Float(2), c.Float(3))
	if err != nil {
		return err
	}
	if c.Float(4) != ampFreq {
		return errFormat
	}
	if slides(c, layout) && !byHops {
		layout = slidingLayout(layout, float64(layout.WindowSize))
	}
	return new(output).open(c, 0, layout)
}

// lag returns how long before its making a frame's window begins. Synthesis adds one hop to that.
// Both are as in Csound, where a piece may have made up for them.
func lag(s *wire.Spectrum) int {
	half := s.WindowSize / 2
	return s.WindowSize - half + s.Hop*(half/s.Hop+1)
}

// silent is the amplitude below which a bin has no phase to speak of.
const silent = 1e-10

// pvsanal finds the frequency of bin k from the advance of its phase over a hop:
//
//	f = sr (k / size + wrap(phase - previous - k hop / size) / hop)
type pvsanal struct {
	slider        *slidingAnalysis // nil unless the transform slides
	byHops        bool             // it must not
	out           output
	fft           *fft.Real
	window        []float64
	history       []float64 // the last lag samples; the newest hop of them is filled as far as filled
	filled        int
	started       bool
	sr            float64
	folded        []float64
	re, im, phase []float64
}

func (p *pvsanal) Init(c *ugens.Init) error {
	if p.out.Spectrum != nil && c.Float(6) != 0 {
		return nil
	}
	layout, err := layoutOf(c.Float(1), c.Float(2), c.Float(3), c.Float(4))
	if err != nil {
		return err
	}
	if c.Float(5) != ampFreq {
		return errFormat
	}
	if slides(c, layout) && p.byHops {
		builtin.HostOf(c).Warn("a hop of %d would slide, but what this f-signal meets needs hops, so it is analysed by hops; "+
			"a hop of at least ksmps, and above 10, plays as in Csound", layout.Hop)
	} else if slides(c, layout) {
		*p, layout = pvsanal{slider: new(slidingAnalysis)}, slidingLayout(layout, c.Float(3))
		return cmp.Or(p.out.open(c, 0, layout), p.slider.init(c, layout))
	}
	windows, err := windowsOf(c, &layout)
	if err != nil {
		return err
	}
	*p = pvsanal{byHops: p.byHops, window: windows.analysis, filled: layout.Hop, sr: c.SR}
	if err := cmp.Or(p.out.open(c, 0, layout), workspace.FFT(c, layout.Size, &p.fft), allocate(c, lag(&layout), &p.history),
		allocate(c, layout.Size, &p.folded), allocate(c, binsOf(&layout), &p.re, &p.im, &p.phase)); err != nil {
		return err
	}
	startPhases(p.phase, -lag(&layout), layout.Size)
	return nil
}

// startPhases gives each bin the phase, at a time before 0, of a cosine at its centre that peaks when the note starts.
func startPhases(phase []float64, time, size int) {
	at, step := 0, -time%size
	for k := range phase {
		phase[k] = float64(-at)
		if at += step; at >= size {
			at -= size
		}
	}
	simd.DivConst(phase, phase, float64(size))
}

func (p *pvsanal) Process(b *ugens.Block) {
	if p.slider != nil {
		for _, x := range b.In(0) {
			p.slider.step(p.out.next(), x)
		}
		return
	}
	hop := p.out.layout.Hop
	for in := b.In(0); len(in) > 0; {
		if p.filled == hop {
			p.analyse(p.out.next())
			copy(p.history, p.history[hop:])
			p.filled = 0
		}
		n := copy(p.history[len(p.history)-hop+p.filled:], in)
		in, p.filled = in[n:], p.filled+n
	}
}

func (p *pvsanal) analyse(out frame) {
	if !p.started { // Csound's first frame is all zeros
		p.started = true
		return
	}
	size, hop := len(p.folded), float64(p.out.layout.Hop)
	simd.Mul(p.folded, p.history, p.window)
	for n := size; n < len(p.window); n += size {
		layer := p.folded[:min(size, len(p.window)-n)]
		simd.AddMul(layer, p.history[n:], p.window[n:])
	}
	p.fft.Forward(p.re, p.im, p.folded)
	simd.Polar(out.amp, out.freq, p.re, p.im)
	simd.Advances(out.freq, p.phase, out.amp, hop/float64(size), p.sr/hop, silent)
}
