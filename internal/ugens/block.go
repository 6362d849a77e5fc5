package ugens

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/simd"
)

// Range is the indices from Lo up to, but without, Hi.
type Range struct{ Lo, Hi int }

// Holds reports whether index, less its fraction, is in the range.
func (r Range) Holds(index float64) bool { return index >= float64(r.Lo) && index < float64(r.Hi) }

// Clock places a call in time. Only the engine sets it. Index 0 of every buffer lies on the
// control grid, so frame f belongs to period f / Ksmps.
type Clock struct {
	Frames, Periods Range
	Ksmps           int
	Origin          int64 // the frame of the piece at index 0
	ReleaseAt       int64 // the frame of the piece on which the note's release begins
	Scratch         *Scratch
	Err             error
}

// Scratch is memory that a thread lends to one unit after another.
type Scratch struct {
	Size       int
	held, free [][]float64
}

func (s *Scratch) take(from *[][]float64, i int) []float64 {
	for len(*from) <= i {
		*from = append(*from, make([]float64, s.Size))
	}
	return (*from)[i]
}

// Block is one call of Process: one or more control periods, of which a note's first and last may
// be short. A unit runs at the audio rate if a result or an argument is an audio signal, and at
// the control rate otherwise. Results never share memory with arguments, unless the form Updates or is Modulated.
type Block struct {
	Args, Results []Arg
	Clock         *Clock
	Own           *Range // Clock.Frames or Clock.Periods
	Audio         bool
	Offset        *Arg // nil, or an i-value that is still to be added to the Modulated argument
}

// N returns the number of samples at the unit's own rate.
func (b *Block) N() int { return b.Own.Hi - b.Own.Lo }

// Out returns result i: a value a frame for an audio result, a value a period for a control result.
func (b *Block) Out(i int) []float64 {
	r, span := &b.Results[i], &b.Clock.Periods
	if r.Type.Kind == A {
		span = &b.Clock.Frames
	}
	return r.Data[span.Lo:span.Hi]
}

// In returns argument i as N samples, holding a slower value as long as it lasts.
func (b *Block) In(i int) []float64 {
	a, c := &b.Args[i], b.Clock
	switch {
	case a.Type.Kind == A:
		return a.Data[c.Frames.Lo:c.Frames.Hi]
	case a.Type.Kind == K && (!b.Audio || c.Ksmps == 1):
		return a.Data[c.Periods.Lo:c.Periods.Hi]
	case a.Type.Kind == I && b.N() == 1:
		return a.Data[:1]
	}
	return b.held(i)
}

// held is In for an argument that is slower than the unit.
func (b *Block) held(i int) []float64 {
	a, c := &b.Args[i], b.Clock
	held := c.Scratch.take(&c.Scratch.held, 2*i)
	if v, ok := b.Const(i); ok {
		simd.Fill(held[:b.N()], v)
		return held[:b.N()]
	}
	simd.Hold(held[c.Periods.Lo*c.Ksmps:], a.Data[c.Periods.Lo:c.Periods.Hi], c.Ksmps)
	return held[c.Frames.Lo:c.Frames.Hi]
}

// Control returns the i- or k-rate argument i as one value a period.
func (b *Block) Control(i int) []float64 {
	a, c := &b.Args[i], b.Clock
	if a.Type.Kind != I {
		return a.Data[c.Periods.Lo:c.Periods.Hi]
	}
	n := b.Periods()
	if n == 1 {
		return a.Data[:1]
	}
	held := c.Scratch.take(&c.Scratch.held, 2*i+1)[:n]
	simd.Fill(held, a.Data[0])
	return held
}

// Const returns the value of argument i and true, if its rate keeps it constant throughout this call.
func (b *Block) Const(i int) (float64, bool) {
	a, p := &b.Args[i], &b.Clock.Periods
	if a.Type.Kind == I {
		return a.Data[0], true
	}
	return a.Data[p.Lo], a.Type.Kind == K && p.Hi-p.Lo == 1
}

// At returns argument i at sample n of the unit's own rate.
func (b *Block) At(i, n int) float64 {
	a := &b.Args[i]
	switch {
	case a.Type.Kind == I:
		return a.Data[0]
	case a.Type.Kind == A || !b.Audio:
		return a.Data[b.Own.Lo+n]
	}
	return a.Data[b.Clock.periodOf(b.Own.Lo+n)]
}

func (c *Clock) periodOf(frame int) int {
	if c.Periods.Hi-c.Periods.Lo == 1 {
		return c.Periods.Lo
	}
	return int(uint32(frame) / uint32(c.Ksmps))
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
	from += b.Own.Lo
	end := b.Own.Hi
	// Looking ever further keeps an argument that rests from being searched to its end for each short run of another.
	for reach := 2; len(args) > 1 && from+reach < end; reach *= 8 {
		if change := b.steadyUpTo(from, from+reach, args); change < from+reach {
			return change - b.Own.Lo
		}
	}
	return b.steadyUpTo(from, end, args) - b.Own.Lo
}

func (b *Block) steadyUpTo(from, end int, args []int) int {
	c, onePeriod := b.Clock, b.Periods() == 1
	for _, i := range args {
		a := &b.Args[i]
		switch {
		case a.Type.Kind == I, a.Type.Kind == K && onePeriod:
		case a.Type.Kind == A || !b.Audio:
			n := from + 1
			for n < end && a.Data[n] == a.Data[from] {
				n++
			}
			end = n
		default:
			first := c.periodOf(from)
			p := first + 1
			for p*c.Ksmps < end && a.Data[p] == a.Data[first] {
				p++
			}
			end = min(end, p*c.Ksmps)
		}
	}
	return end
}

// Periods returns the number of control periods in this call.
func (b *Block) Periods() int { return b.Clock.Periods.Hi - b.Clock.Periods.Lo }

// Period returns the frames of period k of this call, as indices into its audio signals.
func (b *Block) Period(k int) (lo, hi int) {
	c := b.Clock
	start := (c.Periods.Lo + k) * c.Ksmps
	return max(start, c.Frames.Lo) - c.Frames.Lo, min(start+c.Ksmps, c.Frames.Hi) - c.Frames.Lo
}

// Frame returns the frame of the piece on which this call starts.
func (b *Block) Frame() int64 { return b.Clock.Origin + int64(b.Clock.Frames.Lo) }

// Release returns the first sample, at the unit's own rate, that lies in the note's release:
// 0 if it has begun, N if it does not begin in this call.
func (b *Block) Release() int {
	c := b.Clock
	if c.ReleaseAt >= c.Origin+int64(c.Frames.Hi) {
		return b.N()
	}
	at := int(max(c.ReleaseAt-c.Origin, 0))
	if !b.Audio {
		at = (at + c.Ksmps - 1) / c.Ksmps
	}
	return max(at-b.Own.Lo, 0)
}

// Temp returns the i-th temporary buffer, N samples of anything, valid during this call.
func (b *Block) Temp(i int) []float64 {
	s := b.Clock.Scratch
	return s.take(&s.free, i)[:b.N()]
}

// Fail stops the note with an error. The unit should return at once.
func (b *Block) Fail(format string, args ...any) {
	if b.Clock.Err == nil {
		b.Clock.Err = fmt.Errorf(format, args...)
	}
}

// Extent is the frames and the periods of a call.
type Extent struct{ frames, periods Range }

// Narrow restricts the block to its samples lo to hi, which must be whole periods, until Widen is called with the result.
func (b *Block) Narrow(lo, hi int) Extent {
	c := b.Clock
	whole := Extent{c.Frames, c.Periods}
	if lo, hi = b.Own.Lo+lo, b.Own.Lo+hi; !b.Audio {
		lo, hi = max(lo*c.Ksmps, c.Frames.Lo), min(hi*c.Ksmps, c.Frames.Hi)
	}
	c.Frames, c.Periods = Range{lo, hi}, Range{lo / c.Ksmps, (hi + c.Ksmps - 1) / c.Ksmps}
	return whole
}

// Widen undoes Narrow.
func (b *Block) Widen(whole Extent) { b.Clock.Frames, b.Clock.Periods = whole.frames, whole.periods }
