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

// TakeLehmer hands a unit the shared Lehmer generator, to draw from as it plays, and moves the shared
// one elsewhere. The first unit of a piece thus draws Csound's numbers, and each other its own.
func (r *Random) TakeLehmer() Lehmer {
	s := r.lehmer()
	r.seed = uint32(r.Fork() % lehmerPrime)
	return s
}

// TakeCongruence does the same with Congruence.
func (r *Random) TakeCongruence() Congruence {
	s := r.Congruence
	r.Congruence = Congruence(r.Fork())
	return s
}
