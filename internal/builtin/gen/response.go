package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare(routine{
		number: 53, fill: impulseResponse, least: 1, args: "isource, imode=0, iwindow=0",
		doc: "The impulse response of a filter with given gains, in linear or in minimum phase, for ftconv or dconv.",
		params: `
			isource: a table of half this size with the gains from 0 Hz up to sr/2, or one of this size with an impulse response
			imode: a sum of 1 for minimum phase, 2 if isource is an impulse response, 4 for no window on the linear-phase response, and 8 for none on the minimum-phase one
			iwindow: a table with a window, of which minimum phase takes the second half; 0 for none`,
		example: "igains ftgen 0, 0, 128, 5, 1, 128, .01\nihann ftgen 0, 0, 256, 20, 2\nitable ftgen 0, 0, 256, -53, igains, 1, ihann\nout dconv(mpulse(.9, .01), 256, itable)",
	})
}

// The bits of GEN53's mode. They are the binary's; Csound's manual has the first two exchanged and the last two inverted.
const (
	minimumPhase = 1 << iota
	fromResponse
	noLinearWindow
	noMinimumWindow
)

// impulseResponse is GEN53.
func impulseResponse(r *request) error {
	mode := whole(r.optional(1, 0))
	if mode < 0 || mode > 15 || r.size()%2 != 0 {
		return errors.New("the mode must be from 0 to 15, and the size even")
	}
	gains, err := r.gains(mode&fromResponse != 0)
	if err != nil {
		return err
	}
	var window *ugens.Table
	if number := r.optional(2, 0); number != 0 {
		if window, err = r.host.Table(number); err != nil {
			return err
		}
	}
	for k := 1; k < len(gains.re); k += 2 { // a delay of half the table
		gains.re[k] = -gains.re[k]
	}
	if err := r.fillWith(gains); err != nil {
		return err
	}
	if window != nil && mode&noLinearWindow == 0 {
		r.taper(window, 0)
	}
	if mode&minimumPhase != 0 {
		if err := r.minimisePhase(); err != nil {
			return err
		}
		if window != nil && mode&noMinimumWindow == 0 {
			r.taper(window, 0.5)
		}
	}
	return nil
}

// gains returns the source as a spectrum without phase.
func (r *request) gains(isResponse bool) (*spectrum, error) {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return nil, err
	}
	needed := r.size() / 2
	if isResponse {
		needed = r.size()
	}
	if source.Len() != needed {
		return nil, fmt.Errorf("table %g has %d points, but this size and mode need %d", r.args[0], source.Len(), needed)
	}
	if !isResponse {
		s, err := r.silence(r.size())
		if err == nil {
			for k, gain := range source.Data {
				s.re[k] = math.Abs(gain)
			}
		}
		return s, err
	}
	s, err := r.analyse(source.Data[:needed])
	if err != nil {
		return nil, err
	}
	lowest, highest := s.re[0], s.re[needed/2] // as in Csound, these two keep their signs
	r.dropPhase(s)
	s.re[0], s.re[needed/2] = lowest, highest
	return s, nil
}

func (r *request) dropPhase(s *spectrum) {
	for k := range r.upTo(len(s.re)) {
		s.re[k], s.im[k] = math.Sqrt(float64(s.re[k]*s.re[k])+float64(s.im[k]*s.im[k])), 0
	}
}

// taper multiplies the table by the part of a window from the fraction start to its end.
func (r *request) taper(window *ugens.Table, start float64) {
	for i := range r.upTo(r.size()) {
		x := (start + (1-start)*float64(i)/float64(r.size())) * float64(window.Len())
		r.data[i] *= simd.Between(window.Data, int(x), x-math.Floor(x))
	}
}

// minimisePhase keeps the table's gains and folds its cepstrum onto positive times. The padding keeps the cepstrum from aliasing.
func (r *request) minimisePhase() error {
	const padding, floor = 8, 1e-20
	var wave []float64
	if err := r.scratch(padding*r.size(), &wave); err != nil {
		return err
	}
	copy(wave, r.data[:r.size()])
	s, err := r.analyse(wave)
	if err != nil {
		return err
	}
	r.dropPhase(s)
	for k := range r.upTo(len(s.re)) {
		s.re[k] = math.Log(s.re[k] + floor)
	}
	if err := r.synthesise(wave, s); err != nil {
		return err
	}
	half := len(wave) / 2
	simd.MulConst(wave[1:half], wave[1:half], 2)
	clear(wave[half+1:])
	if s, err = r.analyse(wave); err != nil {
		return err
	}
	for k := range r.upTo(len(s.re)) {
		gain, phase := simd.ExpOf(s.re[k]), s.im[k]
		s.re[k], s.im[k] = gain*simd.CosOf(phase), gain*simd.SinOf(phase)
	}
	if err := r.synthesise(wave, s); err != nil {
		return err
	}
	copy(r.data[:r.size()], wave)
	return nil
}
