package spectral

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/ugens"
)

// tracked starts an example with the tracks of two partials in ftracks.
const tracked = "ain = poscil:a(0.4, 330) + poscil:a(0.2, line:k(700, p3, 900))\nffreq, fphase pvsifd ain, 2048, 512, 1\n" +
	"ftracks partials ffreq, fphase, 0.1, 1, 3, 100\n"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsifd", Family: family,
		Doc: "Analyses a sound into two f-signals, one with each bin's instantaneous frequency and one with its phase, for partials. " +
			"iwintype is as for pvsanal, without tables. As in Csound, a sinusoid shows half its amplitude.",
		Example: "ffreq, fphase pvsifd poscil:a(0.4, 330), 2048, 512, 1\nkamp, kfreq pvsbin ffreq, 15\nout poscil:a(kamp, kfreq)",
		Forms:   []builtin.Form{{Signature: "ffreq, fphase <- ain, ifftsize, ihop, iwintype, iscale=1", New: ugens.New[pvsifd]}},
	})
}

// pvsifd finds frequencies within one frame, from the spectra X through the window and D through its slope:
//
//	f = sr (k / size - Im(D / X) / 2 pi)
type pvsifd struct {
	freqs, phases                output
	fft                          *fft.Real
	window, slope, history, wave []float64
	plain, sloped                bins
	filled                       int
	sr, gain                     float64
}

func (p *pvsifd) Init(c *ugens.Init) error {
	layout, err := layoutOf(c.Float(1), c.Float(2), 0, c.Float(3))
	if err != nil {
		return err
	}
	shape, ok := shapes[layout.Window]
	if !ok {
		return fmt.Errorf("the window type is %g, but must be 0 (Hamming), 1 (Hann), 2 or 3 (Kaiser) or 10 (Gaussian)", c.Float(3))
	}
	size, phased := layout.Size, layout
	phased.Format = ampPhase
	*p = pvsifd{fft: fft.NewReal(size), sr: c.SR}
	if err := errors.Join(p.freqs.open(c, 0, layout), p.phases.open(c, 1, phased), p.plain.init(c, size), p.sloped.init(c, size),
		allocate(c, size, &p.window, &p.slope, &p.history, &p.wave)); err != nil {
		return err
	}
	sum, step := 0.0, 2/float64(size-1)
	for n := range size {
		x := float64(float64(n)*step) - 1
		p.window[n], p.slope[n] = shape(x), shape(min(x+step/2, 1))-shape(max(x-step/2, -1))
		sum += p.window[n]
	}
	p.gain = c.Float(4) / sum
	return nil
}

func (p *pvsifd) Process(b *ugens.Block) {
	hop := p.freqs.layout.Hop
	for in := b.In(0); len(in) > 0; {
		n := copy(p.history[len(p.history)-hop+p.filled:], in)
		if in, p.filled = in[n:], p.filled+n; p.filled == hop {
			p.analyse(p.freqs.next(), p.phases.next())
			copy(p.history, p.history[hop:])
			p.filled = 0
		}
	}
}

func (p *pvsifd) transform(to bins, window []float64) {
	for n, w := range window {
		p.wave[n] = w * p.history[n]
	}
	p.fft.Forward(to.re, to.im, p.wave)
}

func (p *pvsifd) analyse(freqs, phases frame) {
	p.transform(p.plain, p.window)
	p.transform(p.sloped, p.slope)
	for k, re := range p.plain.re {
		im, cycles := p.plain.im[k], float64(k)/float64(len(p.wave))
		energy := power(re, im)
		if energy > 0 {
			_, cross := times(p.sloped.re[k], p.sloped.im[k], re, -im)
			cycles -= cross / energy / (2 * math.Pi)
		}
		freqs.amp[k], freqs.freq[k] = p.gain*math.Sqrt(energy), p.sr*cycles
		phases.freq[k] = 2 * math.Pi * wrap(angle(re, im)+float64(k)/2) // at the middle of the window
	}
	copy(phases.amp, freqs.amp)
}
