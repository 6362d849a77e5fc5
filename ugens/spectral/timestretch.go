package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "timestretch", Family: family, Own: true,
		Doc: "Plays a recording kfactor times as long and transposed by kratio, through a phase-locked vocoder. " +
			"The partials above kbase are then moved apart by kspread, and all are shifted by kshift hertz. " +
			"iwindow, in seconds, should hold four periods of the lowest note." + sourceDoc,
		Example: "asound timestretch \"example.wav\", 2.5, 1.25\nout asound",
		Forms: recording.Treat("Tsource, kfactor, kratio=1, kshift=0, kspread=1, kbase=0, iwindow=0.05",
			func() recording.Treatment { return new(timestretch) }),
	})
}

var (
	shiftRange  = recording.Range{Name: "kshift", Lo: -1e6, Hi: 1e6}
	spreadRange = recording.Range{Name: "kspread", Lo: 0, Hi: 100}
	baseRange   = recording.Range{Name: "kbase", Lo: 0, Hi: 1e6}
)

// attackRise is the rise in power over one hop at which a peak counts as new and takes the phase
// that it has in the recording, which keeps an attack sharp.
const attackRise = 10

// timestretch is the vocoder of Laroche and Dolson with identity phase locking: all bins of a
// hill of the spectrum, in all channels, are turned by one angle, which keeps the shape of each
// partial and the stereo image. With front F, back B one hop before it, and the last front L,
//
//	turn' = turn + phase(L) - phase(B)
//
// at the peak. Where nothing is stretched L is B, and the input comes back unchanged.
type timestretch struct {
	source            *recording.Recording
	resampler         recording.Resampler
	time              timeline
	fft               *fft.Real
	sr                float64
	window, synthesis []float64
	span, wave        []float64
	front, back, last []bins
	moved             []bins
	power, turn       []float64
}

func (t *timestretch) Start(c *ugens.Init, source *recording.Slot) error {
	size, err := sizeFor(c.Float(6), c.SR)
	if err != nil {
		return err
	}
	if err := source.OpenSource(c, 0, 8*size); err != nil {
		return err
	}
	*t = timestretch{source: source.Recording, fft: fft.NewReal(size), sr: c.SR}
	for _, s := range []*[]bins{&t.front, &t.back, &t.last, &t.moved} {
		if *s, err = spectra(c, source.Channels, size); err != nil {
			return err
		}
	}
	if err := errors.Join(t.resampler.Init(c), t.time.init(c, t.source, size, size/4), allocate(c, size+size/4, &t.span),
		allocate(c, size, &t.window, &t.synthesis, &t.wave), allocate(c, size/2+1, &t.power, &t.turn)); err != nil {
		return err
	}
	simd.DivConst(t.synthesis, window.Shape(window.Hann).Fill(t.window), 1.5)
	return nil
}

func (t *timestretch) Next(b *ugens.Block, at int) [][]float64 {
	step := min(recording.Ratio.At(b, 2, at)*t.time.rate, recording.MaxStep)
	shift, spread, base := shiftRange.At(b, 3, at), spreadRange.At(b, 4, at), baseRange.At(b, 5, at)
	return t.time.next(b, recording.Factor.At(b, 1, at), func() {
		t.analyse(step)
		for lo, hi, peak := 0, 0, 0; lo < len(t.power); lo = hi {
			peak, hi = hill(t.power, lo)
			hz := shift
			if spread != 1 {
				hz += spreadBy(t.frequency(peak), spread, base)
			}
			t.move(lo, hi, peak, hz)
		}
		for i, s := range t.moved {
			t.fft.Inverse(t.wave, s.re, s.im)
			t.time.out[i].add(t.wave, t.synthesis, 0)
			clear(s.re)
			clear(s.im)
		}
	})
}

func (t *timestretch) analyse(step float64) {
	size := len(t.wave)
	t.last, t.front = t.front, t.last
	start := math.Round(t.time.position) - float64(float64(size/2+size/4)*step)
	for i := range t.front {
		t.resampler.Read(t.span, t.source, i, start, step)
		simd.Mul(t.wave, t.span, t.window)
		t.fft.Forward(t.back[i].re, t.back[i].im, t.wave)
		simd.Mul(t.wave, t.span[size/4:], t.window)
		t.fft.Forward(t.front[i].re, t.front[i].im, t.wave)
	}
	totalPower(t.power, t.front)
}

// frequency returns that of the partial at a peak, from how far its phase moves in a quarter of the window.
func (t *timestretch) frequency(peak int) float64 {
	bin := float64(peak) + float64(4*wrap(phaseBetween(t.front, t.back, peak)-float64(peak)/4))
	return bin * t.sr / float64(len(t.wave))
}

// move adds the hill from lo to hi to the output, hz higher. It moves by whole bins, and the turn makes up the rest.
func (t *timestretch) move(lo, hi, peak int, hz float64) {
	before := 0.0
	for _, s := range t.back {
		before += power(s.re[peak], s.im[peak])
	}
	exact, turn := hz*float64(len(t.wave))/t.sr, 0.0
	if t.power[peak] < attackRise*before {
		turn = wrap(t.turn[peak] + phaseBetween(t.last, t.back, peak) + exact/4)
	}
	for k := lo; k < hi; k++ {
		t.turn[k] = turn
	}
	by := int(math.Round(exact))
	sin, cos := sincos(turn + float64(by&1)/2) // an odd move inverts the middle of the frame
	for i, s := range t.front {
		to := t.moved[i]
		for k := max(lo, -by); k < min(hi, len(t.power)-by); k++ {
			re, im := times(s.re[k], s.im[k], cos, sin)
			to.re[k+by] += re
			to.im[k+by] += im
		}
	}
}
