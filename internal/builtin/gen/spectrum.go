package gen

import (
	"errors"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
)

// spectrum holds the bins of a wave of size points, from 0 Hz to the Nyquist frequency.
type spectrum struct {
	size   int
	re, im []float64
}

func (r *request) silence(size int) (*spectrum, error) {
	if size < 2 {
		return nil, errors.New("a wave needs at least 2 points")
	}
	s := &spectrum{size: size}
	return s, r.scratch(size/2+1, &s.re, &s.im)
}

func (r *request) analyse(wave []float64) (*spectrum, error) {
	s, err := r.silence(len(wave))
	if err != nil {
		return nil, err
	}
	return s, r.transform(s.size, func(t *fft.Real) { t.Forward(s.re, s.im, wave) })
}

func (r *request) analyseTable(number float64) (*spectrum, error) {
	source, err := r.host.Table(number)
	if err != nil {
		return nil, err
	}
	return r.analyse(source.Data[:source.Len()])
}

func (r *request) synthesise(wave []float64, s *spectrum) error {
	return r.transform(s.size, func(t *fft.Real) { t.Inverse(wave, s.re, s.im) })
}

// fillWith makes the table one cycle of the wave.
func (r *request) fillWith(s *spectrum) error {
	if err := r.synthesise(r.data[:s.size], s); err != nil {
		return err
	}
	r.data[s.size] = r.data[0]
	return nil
}

// add adds (re + i im) e^(i angle) to bin k.
func (s *spectrum) add(k int, re, im, angle float64) {
	re, im = simd.ComplexProduct(re, im, simd.CosOf(angle), simd.SinOf(angle))
	s.re[k] += re
	s.im[k] += im
}
