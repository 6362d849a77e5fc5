package recording

import (
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/ugens"
)

const (
	// MaxStep is the fastest that a Resampler reads, in frames a sample.
	MaxStep = 64

	sincHalf   = 12 // points on each side, at a step of 1 or less
	sincPhases = 64
	sincDetail = 512 // entries of the prototype between two points
	maxWidth   = 8   // beyond this step the kernel grows no wider, and some aliases pass
	spanFrames = 4096
)

// prototype is one side of a Kaiser-windowed sinc with its cutoff at 0.92 of the Nyquist frequency.
var prototype = sync.OnceValue(func() *[sincHalf*sincDetail + 2]float64 {
	p := new([sincHalf*sincDetail + 2]float64)
	const cutoff = 0.92
	taper := window.Kaiser(7.5)
	p[0] = cutoff
	for i := 1; i < sincHalf*sincDetail; i++ {
		x := float64(i) / sincDetail
		p[i] = math.Sin(math.Pi*cutoff*x) / (math.Pi * x) * taper(x/sincHalf)
	}
	return p
})

// Resampler reads stretches of a recording from any place and at any speed, without aliases.
// Unlike package resample it keeps no stream, so each read may have another place and speed.
type Resampler struct {
	span, bank []float64
	width      float64 // of the kernels in bank, relative to the prototype
	taps       int
}

// Init allocates the buffers.
func (s *Resampler) Init(c *ugens.Init) error {
	const maxTaps = 2 * sincHalf * maxWidth
	memory, err := c.Alloc(spanFrames+(sincPhases+2)*maxTaps, "the resampler")
	if err == nil {
		*s = Resampler{span: memory[:spanFrames+maxTaps], bank: memory[spanFrames+maxTaps:]}
	}
	return err
}

// Read fills dst with one channel of r at position, position + step and so on. step is above 0 and at most MaxStep.
func (s *Resampler) Read(dst []float64, r *Recording, channel int, position, step float64) {
	if nearest := math.Round(position); isCopy(position-nearest, step) {
		r.Read(dst, channel, int64(nearest))
		return
	}
	for len(dst) > 0 {
		n, first := min(len(dst), int((spanFrames-2)/max(step, 1))), math.Floor(position)
		before, length := s.Span(n, step)
		r.Read(s.span[:length], channel, int64(first)-int64(before))
		s.Interpolate(dst[:n], s.span[:length], position-first, step)
		dst, position = dst[n:], position+float64(float64(n)*step)
	}
}

// isCopy reports whether reading from so far beside a frame needs no interpolation, but for errors of rounding.
func isCopy(fraction, step float64) bool { return step == 1 && math.Abs(fraction) < 1e-5 }

// Span prepares to make n samples at a step. It returns how many frames Interpolate then needs
// before the one at or below its position, and how many in all.
func (s *Resampler) Span(n int, step float64) (before, length int) {
	s.design(min(math.Ceil(16*max(step, 1))/16, maxWidth))
	return s.taps/2 - 1, int(float64(n)*step) + 2 + s.taps
}

func (s *Resampler) design(width float64) {
	if width == s.width {
		return
	}
	s.width, s.taps = width, 2*int(math.Ceil(sincHalf*width))
	sinc := prototype()
	for phase := range sincPhases + 1 {
		for tap := range s.taps {
			distance := math.Abs(float64(tap+1-s.taps/2) - float64(phase)/sincPhases)
			at := min(distance/width, sincHalf) * sincDetail
			i := int(at)
			s.bank[phase*s.taps+tap] = (sinc[i] + float64((at-float64(i))*(sinc[i+1]-sinc[i]))) / width
		}
	}
}

// Interpolate fills dst from the frames that Span asked for. position is from 0 to 1.
func (s *Resampler) Interpolate(dst, span []float64, position, step float64) {
	taps := s.taps
	if isCopy(position, step) {
		copy(dst, span[taps/2-1:])
		return
	}
	for n := range dst {
		at := (position + float64(float64(n)*step)) * sincPhases
		i := int(at)
		x := span[i/sincPhases:][:taps]
		below := s.bank[i%sincPhases*taps:][:len(x)]
		above := s.bank[(i%sincPhases+1)*taps:][:len(x)]
		var a0, a1, b0, b1 float64
		for t := 1; t < len(x); t += 2 {
			a0, a1 = a0+float64(x[t-1]*below[t-1]), a1+float64(x[t]*below[t])
			b0, b1 = b0+float64(x[t-1]*above[t-1]), b1+float64(x[t]*above[t])
		}
		dst[n] = a0 + a1 + float64((at-float64(i))*(b0+b1-a0-a1))
	}
}
