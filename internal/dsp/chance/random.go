// Package chance holds the random generators and distributions. They are written out here because
// pieces depend on their exact sequences.
package chance

import (
	"math"

	"gonum.org/v1/gonum/mathext/prng"
)

// Random holds the generators that opcodes share. Those of a piece give the numbers that Csound
// gives at init time; they start from the same states.
type Random struct {
	// Pluck is the 16-bit state that fills the strings of pluck.
	Pluck int16
	// PluckDecay seeds the next note of pluck that decays by chance.
	PluckDecay int16
	// Congruence is the state behind random, randomi and randomh.
	Congruence Congruence
	// Fraction is the state behind rnd and birnd, from 0 to 1.
	Fraction float64
	// Minimal is the state behind rnd31 at init time, or 0 before its first use.
	Minimal uint32
	// Chosen is the seed that a request to seed from the clock gets; see Clock.
	Chosen uint32
	// Shares makes units draw from these generators as they play too.
	Shares bool
	// UsedClock records that Chosen was asked for, so that it can be reported.
	UsedClock bool

	seed          uint32
	twister       *prng.MT19937
	clockSeeds    uint64
	distributions Stream
	forks         Stream
	twisterSeed   uint32
	pinkers       uint32
	ofPiece       bool
}

// NewRandom returns the generators as a piece finds them.
func NewRandom(chosen uint32) *Random {
	return &Random{
		Pluck: 1000, PluckDecay: 1000, Congruence: 2345678, Fraction: 0.5, Chosen: chosen,
		seed: 15937, twisterSeed: 5489, ofPiece: true,
	}
}

// Clock returns a seed for an opcode that asks for a different one on each run.
func (r *Random) Clock() uint32 {
	r.UsedClock = true
	return r.Chosen
}

// NextClock is Clock for the seed opcode: the first call gives Chosen, and each further one another seed.
func (r *Random) NextClock() uint32 {
	seed := r.Clock()
	if r.clockSeeds++; r.clockSeeds > 1 || !r.ofPiece {
		mixer := NewStream(uint64(seed)<<32 + r.clockSeeds + r.Fork())
		seed = 1 + uint32(mixer.Uint64()%(1<<31-2))
	}
	return seed
}

// ClockFork is Clock for a unit's own generator: each call gives another seed.
func (r *Random) ClockFork() uint64 {
	mixer := NewStream(r.Fork() + uint64(r.Clock()))
	return mixer.Uint64()
}

// Fork returns a seed for a generator of a note's or a unit's own. Each call gives another.
func (r *Random) Fork() uint64 { return r.forks.Uint64() }

// NextPinker counts the uses of pinker, each of which starts from another state.
func (r *Random) NextPinker() uint32 {
	r.pinkers++
	return r.pinkers - 1
}

// Seed restarts the generators that the seed opcode governs, and Fork.
func (r *Random) Seed(seed uint32) {
	r.seed, r.twisterSeed, r.Congruence = seed, seed, Congruence(seed)
	r.forks = NewStream(uint64(seed) << 32)
	if r.distributions.state = ^uint64(seed); r.twister != nil {
		r.twister.Seed(uint64(seed))
	}
}

// LastSeed returns what Seed was last given.
func (r *Random) LastSeed() uint32 { return r.seed }

// Distributions returns the generator behind gauss, linrand and their kin at init time.
// For a piece that is the Mersenne Twister.
func (r *Random) Distributions() *Stream {
	if r.ofPiece && r.twister == nil {
		r.twister, r.distributions.shared = prng.NewMT19937(), r
		r.twister.Seed(uint64(r.twisterSeed))
	}
	return &r.distributions
}

// ForNote returns the generators that a note draws from during a reinit.
func (r *Random) ForNote() *Random {
	own := NewStream(r.Fork())
	note := &Random{
		Pluck: r.Pluck, PluckDecay: r.PluckDecay, Congruence: Congruence(own.Uint32()), Fraction: own.Float(), Chosen: r.Chosen,
		seed: r.seed, distributions: NewStream(own.Uint64()), forks: NewStream(own.Uint64()),
	}
	note.pinkers = uint32(note.Congruence)
	if r.Minimal != 0 {
		note.Minimal = 1 + own.Uint32()%(1<<31-2)
	}
	return note
}

// Congruence is the linear congruential generator s = 214013 s + 2531011 mod 2^32.
type Congruence uint32

// Float returns the next number, from 0 to 1.
func (s *Congruence) Float() float64 {
	*s = *s*214013 + 2531011
	return float64(*s>>1) / (1<<31 - 1)
}

// Signed returns the next number, from -1 to 1. This step has a negative multiplier.
func (s *Congruence) Signed() float64 {
	*s = 2531011 - *s*214013
	return float64(int32(*s)) / (1<<31 - 1)
}

// NextFraction returns the next number of rnd: the fraction of 105.947 times the last.
func (r *Random) NextFraction() float64 {
	_, r.Fraction = math.Modf(r.Fraction * 105.947)
	return r.Fraction
}
