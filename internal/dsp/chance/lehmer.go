package chance

// Lehmer is the generator s = 742938285 s mod (2^31 - 1), behind the random starting phases of the
// banks of oscillators and the collisions in the shakers.
type Lehmer uint32

const lehmerPrime = 1<<31 - 1

// Next returns the next number, from 1 to 2^31 - 2.
func (s *Lehmer) Next() uint32 {
	product := uint64(*s) * 742938285
	next := uint32(product&lehmerPrime + product>>31)
	if next >= lehmerPrime {
		next -= lehmerPrime
	}
	*s = Lehmer(next)
	return next
}

// Signed returns the next number, from -1 to 1.
func (s *Lehmer) Signed() float64 { return float64(int32(s.Next())-1<<30) * 0x1p-30 }

func (r *Random) lehmer() Lehmer { return Lehmer(max(r.seed%lehmerPrime, 1)) }

// Lehmer returns the next number of the shared Lehmer generator, from 0 up to 1.
func (r *Random) Lehmer() float64 { return float64(r.LehmerWhole()-1) / (lehmerPrime - 1) }

// LehmerWhole is Lehmer as a number from 1 to 2^31 - 2.
func (r *Random) LehmerWhole() uint32 {
	s := r.lehmer()
	r.seed = s.Next()
	return r.seed
}

// TakeLehmer returns the generator that a unit draws from as it plays: the shared one if r Shares.
// Otherwise it is a copy, and the shared one moves elsewhere, so the first unit of a piece draws
// Csound's numbers and each other its own. The unit's opcode has to declare builtin.Draws.
func (r *Random) TakeLehmer() *Lehmer {
	s := r.lehmer()
	if r.seed = uint32(s); r.Shares {
		return (*Lehmer)(&r.seed)
	}
	r.seed = uint32(r.Fork() % lehmerPrime)
	return &s
}

// TakeCongruence does the same with Congruence.
func (r *Random) TakeCongruence() *Congruence {
	if r.Shares {
		return &r.Congruence
	}
	s := r.Congruence
	r.Congruence = Congruence(r.Fork())
	return &s
}
