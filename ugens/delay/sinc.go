package delay

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// sinc weights the sample at a distance d from a delay by sinc(d) (1 - taper d²)².
type sinc struct {
	points []float64 // work space, as long as the window
	taper  float64
}

// newSinc returns the window with a multiple of 4 points, from 4 to 1024, that is nearest to the size asked for.
func newSinc(asked float64) sinc {
	size := 4.0
	if asked > size {
		size = min(4*math.Floor(asked/4+0.5), 1024)
	}
	// The height at which the window's parabola is cut off, fitted to Csound's responses.
	edge := 0.1790958 * simd.ExpOf(-0.89624*math.Log(size/8))
	return sinc{make([]float64, int(size)), (1 - edge) * 4 / (size * size)}
}

// onSample reports whether a delay with this fraction falls on a sample, where the sinc is 0 / 0.
func onSample(fraction float64) bool { return fraction*(1-fraction) < 1e-8 }

// sines returns the sine of pi times the fraction of each delay, in a temporary buffer.
func sines(b *ugens.Block, seconds []float64, sr float64) []float64 {
	angles := b.Temp(0)
	for i, t := range seconds {
		delay := float64(t * sr)
		fraction := delay - float64(int(delay))
		if !(delay >= 0 && delay < 1<<30) {
			_, fraction = delayline.TwoPoint.Split(delay)
		}
		angles[i] = math.Pi * fraction
	}
	simd.Sin(angles, angles)
	return angles
}

// read returns the signal at a delay, given its entry of sines. shortest is the least delay that
// the loop has, and lead the age of a sample without delay.
func (s *sinc) read(l *loop, delay, sine float64, shortest, lead int) float64 {
	whole, fraction := delayline.TwoPoint.Split(delay)
	if onSample(fraction) {
		return l.At(l.fold(whole+int(fraction+0.5), shortest) + lead)
	}
	return simd.TaperedSum(s.around(l, whole, shortest, lead), fraction-float64(len(s.points)/2), s.taper) * (sine * (1 / math.Pi))
}

// readAll is read for the samples that have just been written, with a short way for a window that needs no folding.
func (s *sinc) readAll(out []float64, l *loop, seconds, sines []float64, sr float64) {
	ring, next := l.Ring()
	size, half := len(s.points), len(s.points)/2
	shortest, longest, oldest := float64(half-1), float64(l.length-half), next-len(out)-half
	for i, t := range seconds[:len(out)] {
		delay := float64(t * sr)
		whole := int(delay)
		fraction, from := delay-float64(whole), oldest+i-whole
		if from < 0 {
			from += len(ring)
		}
		if delay >= shortest && delay < longest && from+size <= len(ring) && !onSample(fraction) {
			out[i] = simd.TaperedSum(ring[from:from+size], fraction-float64(half), s.taper) * (sines[i] * (1 / math.Pi))
		} else {
			out[i] = s.read(l, delay, sines[i], 0, len(out)-i)
		}
	}
}

// around returns the samples under the window at a whole delay, from the oldest.
func (s *sinc) around(l *loop, whole, shortest, lead int) []float64 {
	half := len(s.points) / 2
	if whole+1-half >= shortest && whole+half < l.length+shortest {
		return l.Span(s.points, whole+half+lead)
	}
	for rest := s.points; len(rest) > 0; {
		oldest := l.fold(whole-half+len(rest), shortest)
		n := min(len(rest), oldest+1-shortest)
		l.Read(rest[:n], oldest+lead)
		rest = rest[n:]
	}
	return s.points
}

// weights returns the weights of the whole delays from first up, for a delay and its entry of sines.
func (s *sinc) weights(delay, sine float64) (first int, weights []float64) {
	whole, fraction := delayline.TwoPoint.Split(delay)
	if onSample(fraction) {
		s.points[0] = 1
		return whole + int(fraction+0.5), s.points[:1]
	}
	before := len(s.points)/2 - 1 // an odd number
	simd.Tapered(s.points, -float64(before)-fraction, s.taper, sine*(1/math.Pi))
	return whole - before, s.points
}
