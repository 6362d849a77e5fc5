package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "sms", Family: family, Own: true,
		Doc: "Spectral modelling: plays a recording as tracked sinusoids plus noise with the envelope of the rest, kfactor times as long. " +
			"The sinusoids are transposed by kratio; ksines and knoise are the gains of the two parts.",
		Params: recording.SourceParams + recording.FactorParam + recording.RatioParam + `
			ksines: the gain of the sinusoids; 1 keeps their level
			knoise: the gain of the noise; 1 keeps its level
			kprominence: dB by which a peak must stand out to be a sinusoid, from 0, which takes them all, to 200
			kpartials: the most sinusoids at once, from 1; the loudest are kept
			iwindow: seconds analysed at once, from 0.001 to 2; it grows up to fourfold for low notes`,
		Example: "asound sms \"example.wav\", 2, 0.75, 1, 2\nout asound",
		Forms: recording.Treat("Tsource, kfactor, kratio=1, ksines=1, knoise=1, kprominence=12, kpartials=500, iwindow=0.05",
			func() recording.Treatment { return new(sms) }),
	})
}

var (
	prominenceRange = recording.Range{Name: "kprominence", Lo: 0, Hi: 200}
	partialsRange   = recording.Range{Name: "kpartials", Lo: 1, Hi: maxSize}
)

// bandBins is the width of a band of the noise envelope, in bins of the synthesis.
const bandBins = 4

// sms follows Serra and Smith. Both parts are made by inverse transforms of four hops, of which the
// middle two are used: a sinusoid is one lobe of the window, and the noise has random phases.
type sms struct {
	dissector
	time              timeline
	random            chance.Stream
	fft               *fft.Real
	spectrum, noise   bins // noise is the first channel's, before its envelope
	frame             []float64
	sineFade, airFade []float64
	partials, earlier []partial
}

func (s *sms) Start(c *ugens.Init, source *recording.Slot) error {
	size, err := sizeFor(c.Float(7), c.SR)
	if err != nil {
		return err
	}
	if err := source.OpenSource(c, 0, recording.PitchReach+4*size); err != nil {
		return err
	}
	analysed, _ := sizeFor(c.Float(7), source.Rate)
	hop := size / 8
	*s = sms{random: chance.NewStream(builtin.HostOf(c).Random().Fork())}
	if err := errors.Join(workspace.FFT(c, 4*hop, &s.fft), s.init(c, source.Recording, analysed), s.time.init(c, source.Recording, 2*hop, hop), s.spectrum.init(c, 4*hop),
		s.noise.init(c, 4*hop), allocate(c, 4*hop, &s.frame), allocate(c, 2*hop, &s.sineFade, &s.airFade)); err != nil {
		return err
	}
	s.partials, s.earlier = make([]partial, 0, cap(s.peaks)), make([]partial, 0, cap(s.peaks))
	fillLobeFade(s.sineFade)
	window.Shape(func(x float64) float64 { return math.Cos(math.Pi / 2 * x) }).Fill(s.airFade)
	return nil
}

func (s *sms) Next(b *ugens.Block, at int) [][]float64 {
	step, sines, noise := recording.Ratio.At(b, 2, at)*s.time.rate, b.At(3, at), b.At(4, at)
	prominence, most := prominenceRange.At(b, 5, at), int(partialsRange.At(b, 6, at))
	return s.time.next(b, recording.Factor.At(b, 1, at), func() {
		s.analyse(s.time.position, prominence, most)
		s.track(step)
		for channel := range s.channels {
			s.drawSines(channel, step, sines)
			s.play(channel, s.sineFade)
			if noise != 0 {
				s.drawNoise(channel, noise)
				s.play(channel, s.airFade)
			}
		}
	})
}

func (s *sms) play(channel int, fade []float64) {
	s.fft.Inverse(s.frame, s.spectrum.re, s.spectrum.im)
	s.time.out[channel].add(s.frame[len(s.frame)/4:], fade, 0)
	clear(s.spectrum.re)
	clear(s.spectrum.im)
}

// track gives each peak the phase that continues the nearest partial of the frame before, or its own if it is new.
func (s *sms) track(step float64) {
	s.earlier, s.partials = s.partials, s.earlier[:0]
	size, hop := float64(s.size), float64(len(s.frame)/4)
	for _, p := range s.peaks {
		now := partial{speed: p.bin / size}
		if old := claim(s.earlier, now.speed, size); old != nil {
			now.phase, now.lead = wrap(old.phase+float64((old.speed+now.speed)/2*step*hop)), old.lead
		} else {
			now.lead = s.loudestChannel(p)
			now.phase = s.phase(p, now.lead)
		}
		s.partials = append(s.partials, now)
	}
}

func (s *sms) drawSines(channel int, step, gain float64) {
	size, last := float64(len(s.frame)), len(s.frame)/2
	for i, p := range s.peaks {
		bin, phase := s.partials[i].speed*step*size, s.partials[i].phase
		if bin >= float64(last-lobeBins) {
			break
		}
		if lead := s.partials[i].lead; channel != lead {
			phase += s.phase(p, channel) - s.phase(p, lead)
		}
		addLobe(s.spectrum, bin, gain*s.amplitude(p, channel), phase)
	}
}

// drawNoise fills each band with the mean power of the residual, as like the first channel's noise as the recording is there.
func (s *sms) drawNoise(channel int, gain float64) {
	rest, size := s.residual(channel), float64(len(s.frame))
	scale := float64(s.size) / size / s.time.rate // bins of the analysis to one of the synthesis
	for first := 1; first < len(s.frame)/2; first += bandBins {
		lo := int(float64(first) * scale)
		hi := min(max(int(float64(first+bandBins)*scale), lo+1), len(rest))
		if lo >= hi {
			return
		}
		sum := 0.0
		for _, x := range rest[lo:hi] {
			sum += x
		}
		height := gain * math.Sqrt(sum/float64(hi-lo)*size/s.time.rate)
		var sharedRe, sharedIm float64
		if channel > 0 {
			sharedRe, sharedIm = s.coherence(channel, lo, hi)
		}
		own := math.Sqrt(max(1-power(sharedRe, sharedIm), 0))
		for k := first; k < min(first+bandBins, len(s.frame)/2); k++ {
			sin, cos := sincos(s.random.Float())
			if channel == 0 {
				s.noise.re[k], s.noise.im[k] = cos, sin
			}
			re, im := times(s.noise.re[k], s.noise.im[k], sharedRe, sharedIm)
			s.spectrum.re[k], s.spectrum.im[k] = height*(re+float64(own*cos)), height*(im+float64(own*sin))
		}
	}
}
