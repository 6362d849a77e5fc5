package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

// tracked starts an example with the tracks of two partials in ftracks.
const tracked = "ain = poscil:a(0.4, 330) + poscil:a(0.2, line:k(700, p3, 900))\nffreq, fphase pvsifd ain, 2048, 512, 1\n" +
	"ftracks partials ffreq, fphase, 0.1, 1, 3, 100\n"

func init() {
	const twoSignals = `
		ffreq: the amplitudes and the frequencies in Hz
		fphase: the amplitudes and the phases in radians
		iwintype: 0 (Hamming), 1 (Hann), 2 or 3 (Kaiser) or 10 (Gaussian)`
	builtin.Declare(builtin.Opcode{
		Name: "pvsifd", Family: family,
		Doc: "Analyses a sound into two f-signals, one with each bin's instantaneous frequency and one with its phase, for partials. " +
			"As in Csound, a sinusoid shows half its amplitude.",
		Params: sizeAndHop + twoSignals + `
			ain: the sound to analyse
			iscale: a factor on the amplitudes`,
		Example: "ffreq, fphase pvsifd poscil:a(0.4, 330), 2048, 512, 1\nkamp, kfreq pvsbin ffreq, 15\nout poscil:a(kamp, kfreq)",
		Forms:   []builtin.Form{{Signature: "ffreq, fphase <- ain, ifftsize, ihop, iwintype, iscale=1", New: ugens.New[pvsifd]}},
	}, builtin.Opcode{
		Name: "tabifd", Family: family,
		Doc: "Analyses the sound in a table at any time and pitch, into the two f-signals that partials takes.",
		Params: sizeAndHop + twoSignals + `
			ktime: where the frame starts, in seconds; it wraps round
			kamp: a factor on the amplitudes
			kpitch: the factor on the pitch
			ifn: the table that holds the sound, in mono`,
		Example: soundTable + "ffreq, fphase tabifd line:k(0.1, p3, 0.3), 1, 1.5, 2048, 512, 1, isound\nkamp, kfreq pvsbin ffreq, 16\nout poscil:a(kamp, 440) + kfreq / 1e4",
		Forms:   []builtin.Form{{Signature: "ffreq, fphase <- ktime, kamp, kpitch, ifftsize, ihop, iwintype, ifn", New: ugens.New[tabifd]}},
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

func (p *pvsifd) Init(c *ugens.Init) error { return p.init(c, 1, c.Float(4)) }

// init reads the size, the hop and the window type from argument first on.
func (p *pvsifd) init(c *ugens.Init, first int, gain float64) error {
	layout, err := layoutOf(c.Float(first), c.Float(first+1), 0, c.Float(first+2))
	if err != nil {
		return err
	}
	shape, ok := shapes[layout.Window]
	if !ok {
		return fmt.Errorf("the window type is %g, but must be 0 (Hamming), 1 (Hann), 2 or 3 (Kaiser) or 10 (Gaussian)", c.Float(first+2))
	}
	size, phased := layout.Size, layout
	phased.Format = ampPhase
	*p = pvsifd{sr: c.SR}
	if err := cmp.Or(workspace.FFT(c, size, &p.fft), p.freqs.open(c, 0, layout), p.phases.open(c, 1, phased), p.plain.init(c, size), p.sloped.init(c, size),
		allocate(c, size, &p.window, &p.slope, &p.history, &p.wave)); err != nil {
		return err
	}
	sum, step := 0.0, 2/float64(size-1)
	for n := range size {
		x := float64(float64(n)*step) - 1
		p.window[n], p.slope[n] = shape(x), shape(min(x+step/2, 1))-shape(max(x-step/2, -1))
		sum += p.window[n]
	}
	if layout.Window <= 1 { // Csound, which has only these two, takes the step to the next point
		for n, w := range p.window[1:] {
			p.slope[n] = w - p.window[n]
		}
		p.slope[size-1] = -p.window[size-1]
	}
	p.gain = gain / sum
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
	simd.Mul(p.wave, window, p.history)
	p.fft.Forward(to.re, to.im, p.wave)
}

func (p *pvsifd) analyse(freqs, phases frame) {
	p.transform(p.plain, p.window)
	p.transform(p.sloped, p.slope)
	simd.Polar(freqs.amp, phases.freq, p.plain.re, p.plain.im)
	simd.Products(p.sloped.re, p.sloped.im, p.sloped.re, p.sloped.im, p.plain.re, p.plain.im, -1)
	cross, hz, phase, perBin := p.sloped.im[:len(freqs.amp)], freqs.freq[:len(freqs.amp)], phases.freq[:len(freqs.amp)], 1/float64(len(p.wave))
	for k, length := range freqs.amp {
		cycles := float64(float64(k) * perBin)
		if energy := length * length; energy > 0 {
			cycles -= cross[k] / (2 * math.Pi * energy)
		}
		hz[k], phase[k] = p.sr*cycles, 2*math.Pi*wrap(phase[k]+float64(float64(k)*0.5)) // at the middle of the window
	}
	simd.MulConst(freqs.amp, freqs.amp, p.gain)
	freqs.amp[0], phases.freq[0] = p.gain*p.plain.re[0], 0 // the offset keeps its sign, as in Csound
	copy(phases.amp, freqs.amp)
}

type tabifd struct {
	pvsifd
	table *ugens.Table
	clock frameClock
}

func (t *tabifd) Init(c *ugens.Init) (err error) {
	if t.table, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	if err := t.init(c, 3, 1); err != nil {
		return err
	}
	t.clock.start(c, t.freqs.Hop, true)
	return nil
}

func (t *tabifd) Process(b *ugens.Block) {
	for range t.clock.tick() {
		x, place, step := t.table.Data, b.At(0, 0)*t.sr, b.At(2, 0)
		frames := float64(len(x) - 1)
		for n := range t.history {
			if !(place >= 0 && place < frames) {
				place = wrapInto(place, frames)
			}
			i := int(place)
			t.history[n], place = b.At(1, 0)*lerp(x[i], x[min(i+1, len(x)-1)], place-float64(i)), place+step
		}
		t.analyse(t.freqs.next(), t.phases.next())
	}
}
