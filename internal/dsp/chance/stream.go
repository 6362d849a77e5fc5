package chance

import "math"

// Source names one of the generators that Csound's opcodes share.
type Source uint8

// The sources.
const (
	Twister     Source = iota // Random.Distributions
	Congruences               // Random.Congruence
	Fractions                 // Random.NextFraction
	Lehmers                   // Random.Lehmer
	branched                  // the same, as Branch scales it
)

// Stream is what a unit draws from as it plays. As a rule that is a generator of its own: SplitMix64, by
// Steele, Lea and Flood.
type Stream struct {
	state  uint64
	shared *Random // if set, Float and Uint32 draw from one of its sources instead
	source Source
}

// NewStream returns the stream that starts from seed, which should come from Random.Fork.
func NewStream(seed uint64) Stream { return Stream{state: seed} }

// Stream returns a unit's stream: the source that Csound has for it if r Shares, and else one of its own.
// The unit's opcode has to declare builtin.Draws.
func (r *Random) Stream(source Source) Stream {
	s := NewStream(r.Fork())
	if r.Shares {
		r.Distributions()
		s.shared, s.source = r, source
	}
	return s
}

// Branch is Stream for an opcode that in Csound takes one of the Lehmers at init time, and goes on from it alone.
func (r *Random) Branch() Stream {
	s := r.Stream(Lehmers)
	if r.Shares {
		r.Lehmer()
		s.shared, s.source = &Random{seed: r.seed}, branched
	}
	return s
}

// Shared reports whether the stream is one of Csound's.
func (s *Stream) Shared() bool { return s.shared != nil }

// streamStep is what each draw adds to the state.
const streamStep = 0x9e3779b97f4a7c15

// Uint64 returns 64 random bits, never from a shared source.
func (s *Stream) Uint64() uint64 {
	s.state += streamStep
	z := (s.state ^ s.state>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint32 returns 32 random bits.
func (s *Stream) Uint32() uint32 {
	switch {
	case s.shared == nil:
		return uint32(s.Uint64() >> 32)
	case s.source == Twister:
		return s.shared.twister.Uint32()
	}
	return uint32(s.sharedFloat() * math.MaxUint32)
}

const perUint32 = 1 / 4294967295.03125

// Float returns a number from 0 to 1.
func (s *Stream) Float() float64 {
	if s.shared != nil {
		return s.sharedFloat()
	}
	return float64(s.Uint64()>>32) * perUint32
}

// Fill draws a Float for each element.
func (s *Stream) Fill(dst []float64) {
	if s.shared != nil {
		for i := range dst {
			dst[i] = s.sharedFloat()
		}
		return
	}
	own := NewStream(s.state)
	for i := range dst {
		dst[i] = float64(own.Uint64()>>32) * perUint32
	}
	s.state = own.state
}

func (s *Stream) sharedFloat() float64 {
	switch r := s.shared; s.source {
	case Twister:
		return float64(r.twister.Uint32()) * perUint32
	case Congruences:
		return r.Congruence.Float()
	case Fractions:
		return r.NextFraction()
	case branched:
		r.Lehmer()
		return (float64(r.seed) + 0.5) / (1 << 31)
	default:
		return r.Lehmer()
	}
}

// Signed returns a number from -1 to 1.
func (s *Stream) Signed() float64 {
	if s.shared != nil && s.source == Congruences {
		return s.shared.Congruence.Signed()
	}
	return float64(2*s.Float()) - 1
}
