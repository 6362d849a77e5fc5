package mix

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// Bus is a shared audio signal. Between stretches, and while it is played period by period, it is one
// period long, as in Csound. Otherwise it is unrolled into a stream, a period after a period.
type Bus struct {
	Shared
	Address builtin.Address
	Home    []float64
	Live    View // what leaders see
}

// View is a window on a bus whose index 0 is frame *Origin.
type View struct {
	Data   []float64
	Origin *int64
}

// ErrNotFinite is the failure of a guarded port.
var ErrNotFinite = errors.New("a NaN or an infinity leaves the note here")

// Port is one unit's way to a bus.
type Port struct {
	Bus     *Bus
	Access  builtin.Access
	Guarded bool  // it refuses a signal that is not finite
	Stem    *Port // if set, it gets all that is added too
	view    *View // nil while what the port adds is kept aside, in share
	share   *Share
}

// Show lets the port work on a view of its bus.
func (p *Port) Show(v *View) { p.view, p.share = v, nil }

// KeepAside sends what the port adds to a share.
func (p *Port) KeepAside(s *Share) { p.view, p.share = nil, s }

func (p *Port) window(b *ugens.Block) []float64 {
	c := builtin.Wires(b).Clock
	at := int(c.Origin - *p.view.Origin)
	return p.view.Data[at+c.Frames.Lo : at+c.Frames.Hi]
}

func (p *Port) refuses(b *ugens.Block, x []float64, gain float64) bool {
	if peak, finite := simd.Peak(x); finite && math.Abs(peak*gain) <= math.MaxFloat64 {
		return false
	}
	b.Fail("%w", ErrNotFinite)
	return true
}

func (p *Port) Read(b *ugens.Block, dst []float64) { copy(dst, p.window(b)) }

func (p *Port) Write(b *ugens.Block, x []float64) {
	if !p.Guarded || !p.refuses(b, x, 1) {
		copy(p.window(b), x)
	}
}

// Clear silences the frames of b.
func (p *Port) Clear(b *ugens.Block) {
	if p.view.Data != nil { // an idle stream has no data
		clear(p.window(b))
	}
}

// Add adds x.
func (p *Port) Add(b *ugens.Block, x []float64) {
	if p.Stem != nil {
		p.Stem.Add(b, x)
	}
	switch {
	case p.Guarded && p.refuses(b, x, 1):
	case p.view == nil:
		copy(p.share.extend(b), x)
	case len(x) == 1:
		p.window(b)[0] += x[0]
	default:
		sum := p.window(b)
		simd.Add(sum, sum, x)
	}
}

// AddScaled adds x times gain.
func (p *Port) AddScaled(b *ugens.Block, x []float64, gain float64) {
	if p.Stem != nil {
		p.Stem.AddScaled(b, x, gain)
	}
	switch {
	case p.Guarded && p.refuses(b, x, gain):
	case p.view == nil:
		simd.MulConst(p.share.extend(b), x, gain)
	default:
		simd.AddScaled(p.window(b), x, gain)
	}
}

// AddToBoth adds x to two ports in one pass, each with its gain, and reports whether it could.
func (p *Port) AddToBoth(other *Port, b *ugens.Block, x []float64, gain, otherGain float64) bool {
	if p.view == nil || other.view == nil || p.Bus == other.Bus || p.Guarded || p.Stem != nil || other.Stem != nil {
		return false
	}
	simd.AddScaledTwice(p.window(b), other.window(b), x, gain, otherGain)
	return true
}

// Stream is a bus during one stretch.
type Stream struct {
	View
	Bus   *Bus
	Start int64
}

// Share is what one port added to a stream: frames lo to hi of the stretch. They lie at the start
// of the buffer, so that short notes keep to the part that is in the cache.
type Share struct {
	Stream *Stream
	Source *Buffers
	buffer *Buffer
	lo, hi int
}

// extend lengthens the share to the end of b, and returns the frames of b.
func (s *Share) extend(b *ugens.Block) []float64 {
	lo, frames := int(b.Frame()-s.Stream.Start), builtin.Wires(b).Clock.Frames
	if s.buffer == nil {
		s.buffer, s.lo, s.hi = s.Source.Take(), lo, lo
	}
	clear(s.frames(s.hi, lo))
	s.hi = lo + frames.Hi - frames.Lo
	return s.frames(lo, s.hi)
}

func (s *Share) frames(lo, hi int) []float64 { return s.buffer.Data[lo-s.lo : hi-s.lo] }

// Commit adds the share to its stream, and releases it.
func (s *Share) Commit() {
	if s.buffer != nil {
		sum := s.Stream.Data[s.lo:s.hi]
		simd.Add(sum, sum, s.frames(s.lo, s.hi))
		s.Release()
	}
}

// AddPeriod adds the period of the share that begins at start to the one period of its bus.
func (s *Share) AddPeriod(start, ksmps int) {
	if lo, hi := max(s.lo, start), min(s.hi, start+ksmps); lo < hi {
		sum := s.Stream.Bus.Home[lo-start : hi-start]
		simd.Add(sum, sum, s.frames(lo, hi))
	}
}

// Release gives back the share's memory.
func (s *Share) Release() { s.buffer.GiveBack() }
