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
		_, fraction := delayline.TwoPoint.Split(t * sr)
		angles[i] = math.Pi * fraction
	}
	simd.Sin(angles, angles)
	return angles
}

// read returns the signal at a delay, given its entry of sines. shortest is the least delay that
// the loop has, and lead the age of a sample without delay.
func (s *sinc) read(l *loop, delay, sine float64, shortest, lead int) float64 {
	whole, fraction := delayline.TwoPoint.Split(delay)
	points, half := s.points, len(s.points)/2
	switch {
	case onSample(fraction):
		return l.At(l.fold(whole+int(fraction+0.5), shortest) + lead)
	case whole+1-half >= shortest && whole+half < l.length+shortest:
		points = l.Span(points, whole+half+lead)
	default:
		for rest := points; len(rest) > 0; {
			oldest := l.fold(whole-half+len(rest), shortest)
			n := min(len(rest), oldest+1-shortest)
			l.Read(rest[:n], oldest+lead)
			rest = rest[n:]
		}
	}
	return simd.TaperedSum(points, fraction-float64(half), s.taper) * (sine * (1 / math.Pi))
}

// weights returns the weights of the whole delays from first up, for a delay and its entry of sines.
func (s *sinc) weights(delay, sine float64) (first int, weights []float64) {
	whole, fraction := delayline.TwoPoint.Split(delay)
	if onSample(fraction) {
		s.points[0] = 1
		return whole + int(fraction+0.5), s.points[:1]
	}
	before := len(s.points)/2 - 1 // an odd number
	d, height := -float64(before)-fraction, sine*(1/math.Pi)
	for k := range s.points {
		window := 1 - float64(s.taper*d*d)
		s.points[k] = height * window * window / d
		d, height = d+1, -height
	}
	return whole - before, s.points
}
