package wire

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

// Held returns the i-th buffer for holding a slow argument.
func (s *Scratch) Held(i int) []float64 { return s.take(&s.held, i) }

// Temp returns the i-th buffer for a unit's own use.
func (s *Scratch) Temp(i int) []float64 { return s.take(&s.free, i) }

func (s *Scratch) take(from *[][]float64, i int) []float64 {
	for len(*from) <= i {
		*from = append(*from, make([]float64, s.Size))
	}
	return (*from)[i]
}

// PeriodOf returns the period that holds a frame of the call.
func (c *Clock) PeriodOf(frame int) int {
	if c.Periods.Hi-c.Periods.Lo == 1 {
		return c.Periods.Lo
	}
	return int(uint32(frame) / uint32(c.Ksmps))
}

// Extent is the frames and the periods of a call.
type Extent struct{ frames, periods Range }

// Call is the inside of a ugens.Block.
type Call struct {
	Args, Results []Arg
	Clock         *Clock
	Own           *Range // Clock.Frames or Clock.Periods
	Audio         bool
	Offset        *Arg // nil, or an i-value that is still to be added to the Modulated argument
}

// Narrow restricts the call to its samples lo to hi, which must be whole periods, until Widen is called with the result.
func (b *Call) Narrow(lo, hi int) Extent {
	c := b.Clock
	whole := Extent{c.Frames, c.Periods}
	if lo, hi = b.Own.Lo+lo, b.Own.Lo+hi; !b.Audio {
		lo, hi = max(lo*c.Ksmps, c.Frames.Lo), min(hi*c.Ksmps, c.Frames.Hi)
	}
	c.Frames, c.Periods = Range{lo, hi}, Range{lo / c.Ksmps, (hi + c.Ksmps - 1) / c.Ksmps}
	return whole
}

// Widen undoes Narrow.
func (b *Call) Widen(whole Extent) { b.Clock.Frames, b.Clock.Periods = whole.frames, whole.periods }
