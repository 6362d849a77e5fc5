// Package osc holds the oscillators.
//
// Most read a table through a simd.Phase with Csound's 28 bits. How a frequency is cut down to
// those bits differs from opcode to opcode, and decides where a long note's phase ends up, so each
// follows Csound. phasor and poscil keep a floating-point phase instead. Tables may have any size.
package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const family = "oscillators"

// Lines of Params that many oscillators share.
const (
	waveParams = `
		xres: the wave
		xamp: the factor on the wave, in any unit
		xcps: the frequency in Hz; a negative one runs backwards`
	startParam = `
		iphs: the starting phase in cycles, from 0 to 1; if negative, the phase goes on from the note before`
	tableParams = waveParams + startParam + `
		ifn: a table with one cycle, of any size; -1 for a sine
		iwave: an array with one cycle`
)

// whole truncates x to 32 bits. What does not fit becomes the lowest value, as in Csound.
func whole(x float64) int {
	if math.Abs(x) < 1<<31 {
		return int(x)
	}
	return math.MinInt32
}

var unity = []float64{1}

// places writes where a phase lies in a table of size points at each sample, with the fraction.
func places(dst []float64, phase *simd.Phase, size int, hz []float64) {
	phase.Scan(dst, []float64{0, float64(size)}, hz, unity, true)
}

// readAround replaces places in a table that holds one cycle with its values, by cubic interpolation.
func readAround(places, table []float64) {
	index := simd.Index{Scale: 1}
	index.ReadCubic(places, table, places, cubicAround)
}

// cubicAround interpolates a table that holds one cycle, a fraction past point i.
func cubicAround(table []float64, i int, fraction float64) float64 {
	size := len(table) - 1
	before, after := i-1, i+2
	if before < 0 {
		before = size - 1
	}
	if after > size {
		after = 1
	}
	return simd.Cubic(table[before], table[i], table[i+1], table[after], fraction)
}

// bothRates returns the audio and the control form of an oscillator whose arguments start with
// an amplitude and a frequency.
func bothRates(rest string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{
		{Signature: "ares <- xamp, xcps, " + rest, New: unit},
		{Signature: "kres <- kamp, kcps, " + rest, New: unit},
	}
}

// cycle is one turn of a phase.
const cycle = 1 << scan.PhaseBits
