// Package scan holds what the opcodes that read a table through a phase share.
package scan

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// PhaseBits is the precision of the phase of Csound's table oscillators.
const PhaseBits = 28

// Signal returns argument i as the kernels of package simd take it: N samples, or a single value
// if it is constant throughout b.
func Signal(b *ugens.Block, i int) []float64 {
	switch a, periods := &builtin.Wires(b).Args[i], builtin.Wires(b).Clock.Periods; {
	case a.Type.Kind == wire.I:
		return a.Data[:1]
	case a.Type.Kind == wire.K && (periods.Hi-periods.Lo == 1 || builtin.Wires(b).Audio && builtin.Wires(b).Clock.Ksmps >= 8 && AllSame(a.Data[periods.Lo:periods.Hi])):
		return a.Data[periods.Lo : periods.Lo+1]
	}
	return b.In(i)
}

// Coarse is Signal for Phase.Scan, which also takes a control signal as one value a period.
func Coarse(b *ugens.Block, i int) []float64 {
	if ksmps := builtin.Wires(b).Clock.Ksmps; builtin.Wires(b).Args[i].Type.Kind != wire.K || ksmps < 8 || b.N() != b.Periods()*ksmps {
		return Signal(b, i)
	}
	values := b.Control(i)
	if AllSame(values) {
		return values[:1]
	}
	return values
}

// Scan plays a table at the frequency hz, with the amplitude of argument 0.
func Scan(b *ugens.Block, phase *simd.Phase, table, hz []float64, interpolate bool) {
	var amp []float64
	if len(hz) < b.N() || simd.ScansWell(builtin.Wires(b).Clock.Ksmps) {
		amp = Coarse(b, 0)
	} else {
		amp = Signal(b, 0)
	}
	phase.Scan(b.Out(0), table, hz, amp, interpolate)
}

// AllSame reports whether all values have the same bits.
func AllSame(x []float64) bool {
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
	a, at := &builtin.Wires(b).Args[i], 0
	switch a.Type.Kind {
	case wire.A:
		at = builtin.Wires(b).Clock.Frames.Lo
	case wire.K:
		at = builtin.Wires(b).Clock.Periods.Lo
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
		*phase = uint32(Fraction(cycles)*(1<<PhaseBits)) << (32 - PhaseBits)
	}
}

// Fraction returns x less its floor, or 0 if that is not a number in [0, 1).
func Fraction(x float64) float64 {
	if x -= math.Floor(x); x < 1 {
		return x
	}
	return 0
}

// Lookup is a way to read between the points of a table.
type Lookup uint8

// The lookups.
const (
	Truncating Lookup = iota
	Linear
	Cubic
)
