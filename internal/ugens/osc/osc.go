// Package osc holds the oscillators.
//
// Most read a table through a simd.Phase with Csound's 28 bits. How a frequency is cut down to
// those bits differs from opcode to opcode, and decides where a long note's phase ends up, so each
// follows Csound. phasor and poscil keep a floating-point phase instead. Tables may have any size.
package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

const family = "oscillators"

// PhaseBits is the precision of the phase of Csound's table oscillators.
const PhaseBits = 28

const cycle = 1 << PhaseBits

// Signal returns argument i as the kernels of package simd take it: N samples, or a single value
// if it is constant throughout b.
func Signal(b *ugens.Block, i int) []float64 {
	switch a, periods := &b.Args[i], b.Clock.Periods; {
	case a.Type.Kind == ugens.I:
		return a.Data[:1]
	case a.Type.Kind == ugens.K && (periods.Hi-periods.Lo == 1 || b.Audio && b.Clock.Ksmps >= 8 && allSame(a.Data[periods.Lo:periods.Hi])):
		return a.Data[periods.Lo : periods.Lo+1]
	}
	return b.In(i)
}

// Coarse is Signal for Phase.Scan, which also takes a control signal as one value a period.
func Coarse(b *ugens.Block, i int) []float64 {
	if ksmps := b.Clock.Ksmps; b.Args[i].Type.Kind != ugens.K || ksmps < 8 || b.N() != b.Periods()*ksmps {
		return Signal(b, i)
	}
	values := b.Control(i)
	if allSame(values) {
		return values[:1]
	}
	return values
}

// Scan plays a table at the frequency hz, with the amplitude of argument 0.
func Scan(b *ugens.Block, phase *simd.Phase, table, hz []float64, interpolate bool) {
	var amp []float64
	if len(hz) < b.N() || simd.ScansWell(b.Clock.Ksmps) {
		amp = Coarse(b, 0)
	} else {
		amp = Signal(b, 0)
	}
	phase.Scan(b.Out(0), table, hz, amp, interpolate)
}

// allSame reports whether all values have the same bits.
func allSame(x []float64) bool {
	first := math.Float64bits(x[0])
	for i := len(x) - 1; i > 0; i-- {
		if math.Float64bits(x[i]) != first {
			return false
		}
	}
	return true
}

// First returns the first sample of argument i.
func First(b *ugens.Block, i int) float64 {
	a, at := &b.Args[i], 0
	switch a.Type.Kind {
	case ugens.A:
		at = b.Clock.Frames.Lo
	case ugens.K:
		at = b.Clock.Periods.Lo
	}
	return a.Data[at]
}

// Amplify multiplies out by argument i.
func Amplify(b *ugens.Block, out []float64, i int) {
	if amp := Signal(b, i); len(amp) == 1 {
		simd.MulConst(out, out, amp[0])
	} else {
		simd.Mul(out, out, amp)
	}
}

// StartPhase sets a phase to a fraction of a cycle, unless that is negative.
func StartPhase(phase *uint32, cycles float64) {
	if cycles >= 0 {
		*phase = uint32(fraction(cycles)*cycle) << (32 - PhaseBits)
	}
}

// fraction returns x less its floor, or 0 if that is not a number in [0, 1).
func fraction(x float64) float64 {
	if x -= math.Floor(x); x < 1 {
		return x
	}
	return 0
}

// whole truncates x to 32 bits. What does not fit becomes the lowest value, as in Csound.
func whole(x float64) int {
	if math.Abs(x) < 1<<31 {
		return int(x)
	}
	return math.MinInt32
}

// Lookup is a way to read between the points of a table.
type Lookup uint8

// The lookups.
const (
	Truncating Lookup = iota
	Linear
	Cubic
)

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
func bothRates(rest string, unit func() ugens.Unit) []ugens.Form {
	return []ugens.Form{
		{Signature: "ares <- xamp, xcps, " + rest, New: unit},
		{Signature: "kres <- kamp, kcps, " + rest, New: unit},
	}
}
