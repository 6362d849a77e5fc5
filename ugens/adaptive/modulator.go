// Package adaptive holds the opcodes that modulate a sound at a multiple of its own pitch, the
// allpass chain of coefficient modulation, and the pitch trackers.
package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family         = "adaptive"
	analysisFamily = "analysis"
)

// DFM, HFM and CM share the places of these arguments.
const (
	argInput = 0
	argRatio = 1
	argIndex = 2
	argPitch = 4
	argOver  = 5

	argHz      = 6 // from the tracking
	argVoicing = 7
)

// modulator is what DFM, HFM and CM have in common: an oscillator at f0 / ratio, where f0 is given
// or tracked, and the oversampling around the effect that it drives.
type modulator struct {
	sr    float64
	phase float64 // in cycles
	over  oversampler
	wait  [4]delayline.Line // keep the drive in step with the upsampled input
}

// drive holds the modulator's signals for one call, a value a frame.
type drive struct {
	hz, index   []float64 // the index is faded out where a tracked sound has no pitch
	phase, step []float64 // in cycles
	spare       []float64
}

func (m *modulator) init(c *ugens.Init) error {
	*m = modulator{sr: c.SR}
	if c.Float(argOver) > 1 {
		for i := range m.wait {
			m.wait[i] = delayline.Over(make([]float64, overTaps/2))
		}
	}
	return m.over.init(c, c.Float(argOver))
}

// run returns the signals for b, in its temporary buffers.
func (m *modulator) run(b *ugens.Block) drive {
	d := drive{hz: b.Temp(0), index: b.Temp(1), phase: b.Temp(2), step: b.Temp(3), spare: b.Temp(4)}
	copy(d.hz, b.In(argHz))
	if index, steady := b.Const(argIndex); steady {
		simd.MulConst(d.index, b.In(argVoicing), index)
	} else {
		simd.Mul(d.index, b.In(argVoicing), b.In(argIndex))
	}
	if ratio, steady := b.Const(argRatio); steady {
		simd.DivConst(d.step, d.hz, ratio*m.sr)
	} else {
		simd.MulConst(d.step, b.In(argRatio), m.sr)
		simd.Div(d.step, d.hz, d.step)
	}
	phase := m.phase
	for i, step := range d.step {
		d.phase[i] = phase
		if phase += step; phase >= 0 && phase < 1 {
			continue
		}
		if !(math.Abs(step) < 1<<20) { // a ratio of 0 stops the oscillator
			phase, d.step[i] = d.phase[i], 0
		}
		phase -= math.Floor(phase)
	}
	m.phase = phase
	if m.over.factor > 1 {
		for i, signal := range [...][]float64{d.hz, d.index, d.phase, d.step} {
			m.wait[i].Exchange(d.spare, signal)
			copy(signal, d.spare)
		}
	}
	return d
}

// cycles returns the phase for a lane of the oversampler, in d.spare.
func (m *modulator) cycles(d drive, lane int) []float64 {
	simd.MulConst(d.spare, d.step, float64(lane)/float64(m.over.factor))
	simd.Add(d.spare, d.spare, d.phase)
	return d.spare
}

// sine returns index sin(2 pi phase) for a lane, in d.spare. A table takes the sine's place.
func (m *modulator) sine(d drive, lane int, table *ugens.Table) []float64 {
	wave := m.cycles(d, lane)
	if table != nil {
		lookUp(wave, table)
	} else {
		simd.MulConst(wave, wave, 2*math.Pi)
		simd.Sin(wave, wave)
	}
	simd.Mul(wave, wave, d.index)
	return wave
}

// optionalTable returns the table that argument i names, or nil for 0.
func optionalTable(c *ugens.Init, i int) (*ugens.Table, error) {
	if c.Float(i) == 0 {
		return nil, nil
	}
	return c.Table(c.Float(i))
}

// lookUp replaces each phase, in cycles, with the table's value there.
func lookUp(phases []float64, table *ugens.Table) {
	cycle := simd.Index{Scale: float64(table.Len()), Wrap: true}
	cycle.Read(phases, table.Data, phases, []float64{1}, true)
}
