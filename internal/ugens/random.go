package ugens

// Random holds the generators that opcodes share.
type Random struct {
	// Pluck is the 16-bit state that fills the strings of pluck.
	Pluck int16
	// Chosen is the seed that a request to seed from the clock gets; see Clock.
	Chosen uint32
	// UsedClock records that Chosen was asked for, so that it can be reported.
	UsedClock bool

	state uint64
}

// NewRandom returns the generators as a piece finds them.
func NewRandom(chosen uint32) *Random { return &Random{Pluck: 1000, Chosen: chosen} }

// Clock returns a seed for an opcode that asks for a different one on each run.
func (r *Random) Clock() uint32 {
	r.UsedClock = true
	return r.Chosen
}

// Fork returns a seed for a generator of a note's or a unit's own. Each call gives another.
func (r *Random) Fork() uint64 {
	r.state += 0x9e3779b97f4a7c15
	return r.state
}

// ForNote returns the generators that a note draws from during a reinit.
func (r *Random) ForNote() *Random {
	seed := r.Fork()
	return &Random{Pluck: r.Pluck, Chosen: r.Chosen, state: seed * 0xbf58476d1ce4e5b9}
}
