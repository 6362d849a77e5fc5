package chance

// LehmerRun hands over the next draws of Lehmer, for a note to take as it plays, and moves on past
// them. Only Lehmer may be called on the result.
func (r *Random) LehmerRun(draws uint64) *Random {
	const prime = 1<<31 - 1
	run, state := &Random{seed: r.seed}, max(uint64(r.seed)%prime, 1)
	for factor := uint64(742938285); draws > 0; draws, factor = draws/2, factor*factor%prime {
		if draws%2 != 0 {
			state = state * factor % prime
		}
	}
	r.seed = uint32(state)
	return run
}
