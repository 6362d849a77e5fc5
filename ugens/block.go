package ugens

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// Block is one call of Process: one or more control periods, of which a note's first and last may
// be short. A unit runs at the audio rate if a result or an argument is an audio signal, and at
// the control rate otherwise. Results never share memory with arguments.
type Block struct{ call wire.Call }

// N returns the number of samples at the unit's own rate.
func (b *Block) N() int { return b.call.Own.Hi - b.call.Own.Lo }

// Out returns result i: a value a frame for an audio result, a value a period for a control result.
func (b *Block) Out(i int) []float64 {
	r, span := &b.call.Results[i], &b.call.Clock.Periods
	if r.Type.Kind == wire.A {
		span = &b.call.Clock.Frames
	}
	return r.Data[span.Lo:span.Hi]
}

// In returns argument i as N samples, holding a slower value as long as it lasts.
func (b *Block) In(i int) []float64 {
	a, c := &b.call.Args[i], b.call.Clock
	switch {
	case a.Type.Kind == wire.A:
		return a.Data[c.Frames.Lo:c.Frames.Hi]
	case a.Type.Kind == wire.K && (!b.call.Audio || c.Ksmps == 1):
		return a.Data[c.Periods.Lo:c.Periods.Hi]
	case a.Type.Kind == wire.I && b.N() == 1:
		return a.Data[:1]
	}
	return b.held(i)
}

// held is In for an argument that is slower than the unit.
func (b *Block) held(i int) []float64 {
	a, c := &b.call.Args[i], b.call.Clock
	held := c.Scratch.Held(2 * i)
	if v, ok := b.Const(i); ok {
		simd.Fill(held[:b.N()], v)
		return held[:b.N()]
	}
	simd.Hold(held[c.Periods.Lo*c.Ksmps:], a.Data[c.Periods.Lo:c.Periods.Hi], c.Ksmps)
	return held[c.Frames.Lo:c.Frames.Hi]
}

// Control returns the i- or k-rate argument i as one value a period.
func (b *Block) Control(i int) []float64 {
	a, c := &b.call.Args[i], b.call.Clock
	if a.Type.Kind != wire.I {
		return a.Data[c.Periods.Lo:c.Periods.Hi]
	}
	n := b.Periods()
	if n == 1 {
		return a.Data[:1]
	}
	held := c.Scratch.Held(2*i + 1)[:n]
	simd.Fill(held, a.Data[0])
	return held
}

// Const returns the value of argument i and true, if its rate keeps it constant throughout this call.
func (b *Block) Const(i int) (float64, bool) {
	a, p := &b.call.Args[i], &b.call.Clock.Periods
	if a.Type.Kind == wire.I {
		return a.Data[0], true
	}
	return a.Data[p.Lo], a.Type.Kind == wire.K && p.Hi-p.Lo == 1
}

// At returns argument i at sample n of the unit's own rate.
func (b *Block) At(i, n int) float64 {
	a := &b.call.Args[i]
	switch {
	case a.Type.Kind == wire.I:
		return a.Data[0]
	case a.Type.Kind == wire.A || !b.call.Audio:
		return a.Data[b.call.Own.Lo+n]
	}
	return a.Data[b.call.Clock.PeriodOf(b.call.Own.Lo+n)]
}

// Steady returns the end of the run of samples, starting at from, in which the given arguments
// keep their values. A filter works out its coefficients once a run:
//
//	for lo, hi := 0, 0; lo < b.N(); lo = hi {
//		hi = b.Steady(lo, cutoff, width)
//		f.tune(b.At(cutoff, lo), b.At(width, lo))
//		f.run(out[lo:hi], in[lo:hi])
//	}
func (b *Block) Steady(from int, args ...int) int {
	from += b.call.Own.Lo
	end, first, reach := b.call.Own.Hi, 0, 2
	if b.call.Audio {
		first = b.call.Clock.PeriodOf(from)
		reach = (first+1)*b.call.Clock.Ksmps + 1 - from
	}
	for _, i := range args {
		if b.call.Args[i].Type.Kind == wire.A {
			reach = 2
		}
	}
	// Looking ever further keeps an argument that rests from being searched to its end for each short run of another.
	for ; len(args) > 1 && from+reach < end; reach *= 8 {
		if change := b.steadyUpTo(from, first, from+reach, args); change < from+reach {
			return change - b.call.Own.Lo
		}
	}
	return b.steadyUpTo(from, first, end, args) - b.call.Own.Lo
}

// steadyUpTo searches from a sample, which in an audio call lies in period first.
func (b *Block) steadyUpTo(from, first, end int, args []int) int {
	ksmps, onePeriod := b.call.Clock.Ksmps, b.Periods() == 1
	for _, i := range args {
		a := &b.call.Args[i]
		switch {
		case a.Type.Kind == wire.I, a.Type.Kind == wire.K && onePeriod:
		case a.Type.Kind == wire.A || !b.call.Audio:
			n := from + 1
			for n < end && a.Data[n] == a.Data[from] {
				n++
			}
			end = n
		default:
			p := first + 1
			for p*ksmps < end && a.Data[p] == a.Data[first] {
				p++
			}
			end = min(end, p*ksmps)
		}
	}
	return end
}

// Periods returns the number of control periods in this call.
func (b *Block) Periods() int { return b.call.Clock.Periods.Hi - b.call.Clock.Periods.Lo }

// Period returns the frames of period k of this call, as indices into its audio signals.
func (b *Block) Period(k int) (lo, hi int) {
	c := b.call.Clock
	start := (c.Periods.Lo + k) * c.Ksmps
	return max(start, c.Frames.Lo) - c.Frames.Lo, min(start+c.Ksmps, c.Frames.Hi) - c.Frames.Lo
}

// Frame returns the frame of the piece on which this call starts.
func (b *Block) Frame() int64 { return b.call.Clock.Origin + int64(b.call.Clock.Frames.Lo) }

// Release returns the first sample, at the unit's own rate, that lies in the note's release:
// 0 if it has begun, N if it does not begin in this call.
func (b *Block) Release() int {
	c := b.call.Clock
	if c.ReleaseAt >= c.Origin+int64(c.Frames.Hi) {
		return b.N()
	}
	at := int(max(c.ReleaseAt-c.Origin, 0))
	if !b.call.Audio {
		at = (at + c.Ksmps - 1) / c.Ksmps
	}
	return max(at-b.call.Own.Lo, 0)
}

// Temp returns the i-th temporary buffer, N samples of anything, valid during this call.
func (b *Block) Temp(i int) []float64 {
	return b.call.Clock.Scratch.Temp(i)[:b.N()]
}

// Fail stops the note with an error. The unit should return at once.
func (b *Block) Fail(format string, args ...any) {
	if b.call.Clock.Err == nil {
		b.call.Clock.Err = fmt.Errorf(format, args...)
	}
}
