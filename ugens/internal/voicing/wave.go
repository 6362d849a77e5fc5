// Package voicing holds the parts of Perry Cook's instruments that the FM voices and the physical
// models share: a looping wave, an envelope, and the formants of speech.
package voicing

import (
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

// Wave loops through a table with linear interpolation. Its phase moves before each sample is read.
type Wave struct {
	Table *ugens.Table
	Phase float64 // in cycles
}

// Open starts the wave on a table.
func (w *Wave) Open(c *ugens.Init, number float64) (err error) {
	w.Phase = 0
	w.Table, err = c.Table(number)
	return err
}

// Size returns the points in a cycle.
func (w *Wave) Size() float64 { return float64(w.Table.Len()) }

// Index maps cycles to the table.
func (w *Wave) Index() simd.Index { return simd.Index{Scale: w.Size(), Wrap: true} }

// Phases moves by rate[i] scale cycles at each sample, and writes where it is. A single rate holds throughout.
func (w *Wave) Phases(dst, rate []float64, scale float64) {
	phase, last := w.Phase, len(rate)-1
	for i := range dst {
		if phase += float64(rate[min(i, last)] * scale); !(phase >= 0 && phase < 1) {
			phase = scan.Fraction(phase)
		}
		dst[i] = phase
	}
	w.Phase = phase
}

// Read replaces phases with the wave there, times amp, which may be a single value.
func (w *Wave) Read(phases, amp []float64) {
	index := w.Index()
	index.Read(phases, w.Table.Data, phases, amp, true)
}

// Play is Phases and then Read.
func (w *Wave) Play(dst, rate []float64, scale float64, amp []float64) {
	w.Phases(dst, rate, scale)
	w.Read(dst, amp)
}
