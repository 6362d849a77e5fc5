// Package adaptive holds the opcodes that modulate a sound at a multiple of its own pitch, the
// allpass chain of coefficient modulation, and the pitch trackers.
package adaptive

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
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
	argLock  = 6
	argPhase = 7
	argSides = 8
	argTurns = 9

	sharedArgs = "xcps=0, iover=1, ilock=0, xphase=0, isides=0, xturns=-1"

	sharedParams = `
		aout: the modulated sound
		ain: the sound to modulate, with one pitch at a time
		xratio: the input's pitch over the modulator's frequency; at 0 the modulator stands still
		xcps: the input's pitch in Hz, or 0 to track it
		iover: the oversampling factor: 1, 2, 4 or 8
		ilock: 1 locks the modulator to the input's phase and keeps it on through leaps; 0 lets it run free
		xphase: degrees added to the modulator's phase
		isides: 0 keeps all sidebands, 1 only the upper and -1 only the lower ones, with int(sr / 8) more frames of latency
		xturns: for ilock, the input's phase in turns, as from filephase; left out, it is measured`
)

// The temporary buffers of a call.
const (
	tempHz = iota
	tempIndex
	tempPhase
	tempStep
	tempWave
	tempDepth
	tempEffect
	tempSide // and on
)

// modulator is the oscillator of DFM, HFM and CM. It runs at f0 / ratio, where f0 is given or tracked.
type modulator struct {
	sr      float64
	lanes   int
	tracked int // the argument at which the results of the tracking start
	turns   int // the argument with the input's phase; 0 if the modulator runs free
	gear    gear
	phase   float64           // in cycles, while it runs free
	wait    [4]delayline.Line // keep the drive in step with a late input
	// indexOver oversamples the index of a locked modulator that stands still, since that index is all its modulation.
	indexOver *oversampler
}

// drive holds the modulator's signals for one call, a value a frame.
type drive struct {
	hz, index   []float64   // the index is faded out where a tracked sound has no pitch
	phase, step []float64   // in cycles
	indexLanes  [][]float64 // nil unless the index is oversampled
}

// init prepares for an opcode with so many arguments, whose input is late by so many frames.
func (m *modulator) init(c *ugens.Init, args, lanes, late int) error {
	*m = modulator{sr: c.SR, lanes: lanes, tracked: args}
	switch lock, given := c.Float(argLock), phaseIsGiven(c, argTurns); {
	case lock != 0 && lock != 1:
		return fmt.Errorf("ilock must be 0 or 1, not %g", lock)
	case lock == 0 && given:
		return errors.New("xturns is the phase to lock to, so it needs an ilock of 1")
	case given:
		m.turns = argTurns
	case lock == 1:
		m.turns = args + trackedTurns
	}
	waits := [len(m.wait)]int{late, late, late, late}
	if m.turns != 0 && lanes > 1 && builtin.Setup(c).Kind(argRatio) == wire.I && c.Float(argRatio) == 0 {
		m.indexOver = new(oversampler)
		if err := m.indexOver.init(c, float64(lanes)); err != nil {
			return err
		}
		waits[0] -= m.indexOver.lateness()
	}
	if late == 0 {
		return nil
	}
	memory, err := c.Alloc(float64(len(waits)*late), "the modulator's delay")
	for i := 0; err == nil && i < len(waits); i++ {
		m.wait[i] = delayline.Over(memory[i*late:][:waits[i]])
	}
	return err
}

func phaseIsGiven(c *ugens.Init, i int) bool {
	return builtin.Setup(c).Kind(i) != wire.I || c.Float(i) != -1
}

// run returns the signals for b, in its temporary buffers.
func (m *modulator) run(b *ugens.Block) drive {
	d := drive{hz: b.Temp(tempHz), index: b.Temp(tempIndex), phase: b.Temp(tempPhase), step: b.Temp(tempStep)}
	copy(d.hz, b.In(m.tracked+trackedHz))
	if index, steady := b.Const(argIndex); steady {
		simd.MulConst(d.index, b.In(m.tracked+trackedVoicing), index)
	} else {
		simd.Mul(d.index, b.In(m.tracked+trackedVoicing), b.In(argIndex))
	}
	if m.turns == 0 {
		m.runFree(b, d)
	} else {
		m.gear.follow(d, b.In(m.turns), b.In(argRatio), m.sr)
	}
	if degrees, steady := b.Const(argPhase); !steady || degrees != 0 {
		simd.AddScaled(d.phase, b.In(argPhase), 1.0/360)
	}
	for i, signal := range [...][]float64{d.index, d.hz, d.phase, d.step} {
		if m.wait[i].Len() > 0 {
			m.wait[i].Exchange(b.Temp(tempWave), signal)
			copy(signal, b.Temp(tempWave))
		}
	}
	if m.indexOver != nil {
		d.indexLanes = m.indexOver.split(nil, d.index)
	}
	return d
}

func (m *modulator) runFree(b *ugens.Block, d drive) {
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
		if !moderate(step) { // a ratio of 0 stops the oscillator
			phase, d.step[i] = d.phase[i], 0
		}
		phase -= math.Floor(phase)
	}
	m.phase = phase
}

func moderate(cycles float64) bool { return math.Abs(cycles) < 1<<20 }

// inLane fills the phases and the index for a lane of the oversampler.
func (m *modulator) inLane(phases, index []float64, d drive, lane int) {
	simd.Weigh(phases, d.phase, d.step, 1, float64(lane)/float64(m.lanes))
	if d.indexLanes != nil {
		copy(index, d.indexLanes[lane])
	} else {
		copy(index, d.index)
	}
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

// sineOr replaces each phase, in cycles, with its sine. A table takes the sine's place.
func sineOr(table *ugens.Table, phases []float64) {
	if table != nil {
		lookUp(phases, table)
		return
	}
	simd.MulConst(phases, phases, 2*math.Pi)
	simd.Sin(phases, phases)
}
