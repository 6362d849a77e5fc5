package chance

// Lehmer returns the next number, from 0 up to 1, of the generator s = 742938285 s mod (2^31 - 1).
// It gives the random starting phases of the banks of oscillators.
func (r *Random) Lehmer() float64 {
	const prime = 1<<31 - 1
	r.seed = uint32(max(uint64(r.seed)%prime, 1) * 742938285 % prime)
	return float64(r.seed-1) / (prime - 1)
}
