package spectral

import (
	"cmp"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

// envelope finds the outline of a spectrum, its formants, by smoothing the logarithm of the
// amplitudes. As measured on Csound, the bins below half the rate are smoothed as if they lay on a ring.
type envelope struct {
	fft                    *fft.Real
	level, smooth, outline []float64
	re, im                 []float64
	peak                   float64 // the logarithm of what the outline was divided by
}

const (
	defaultCoefficients = 80
	// The true envelope has been found when no bin stands out from it by more than 2 dB.
	envelopeTolerance = 0.23
	envelopeRounds    = 200
)

func (e *envelope) init(c *ugens.Init, s *wire.Spectrum) error {
	ring := s.Size / 2
	return cmp.Or(workspace.FFT(c, ring, &e.fft), allocate(c, ring, &e.level, &e.smooth), allocate(c, ring+1, &e.outline), allocate(c, ring/2+1, &e.re, &e.im))
}

// of returns the envelope of amp, with a peak of 1. The plain one runs through the middle of the
// spectrum; the true one is raised, round by round, until it rests on the peaks.
func (e *envelope) of(amp []float64, coefficients float64, onPeaks bool) []float64 {
	if !(coefficients >= 1) {
		coefficients = defaultCoefficients
	}
	keep := int(min(coefficients/2, maxSize))
	simd.LogAbove(e.level, amp, 1e-20)
	copy(e.smooth, e.level)
	e.lifter(keep)
	for round := 0; onPeaks && round < envelopeRounds && e.excess() > envelopeTolerance; round++ {
		for k, level := range e.level {
			e.smooth[k] = max(e.smooth[k], level)
		}
		e.lifter(keep)
	}
	e.peak = simd.Greatest(e.smooth)
	simd.SubConst(e.outline[:len(e.smooth)], e.smooth, e.peak)
	simd.Exp(e.outline[:len(e.smooth)], e.outline)
	e.outline[len(e.smooth)] = 1
	return e.outline
}

func (e *envelope) excess() float64 {
	simd.Sub(e.outline[:len(e.level)], e.level, e.smooth)
	return simd.Greatest(e.outline[:len(e.level)])
}

// lifter drops the ripples that go round the ring more than keep times.
func (e *envelope) lifter(keep int) {
	if keep >= len(e.re)-1 {
		return
	}
	e.fft.Forward(e.re, e.im, e.smooth)
	if keep > 0 {
		e.re[keep] /= 2
		e.im[keep] /= 2
	}
	clear(e.re[keep+1:])
	clear(e.im[keep+1:])
	e.fft.Inverse(e.smooth, e.re, e.im)
}
