package chance

import "testing"

func TestTwisterStartsAsPublished(t *testing.T) {
	// The C++ standard gives the 10,000th number of MT19937 from the seed 5489.
	stream := NewRandom(1).Distributions()
	var last uint32
	for range 10000 {
		last = stream.Uint32()
	}
	if last != 4123659995 {
		t.Errorf("got %d", last)
	}
}

func TestSeedGovernsEveryFork(t *testing.T) {
	draws := func(seed uint32, earlier int) [4]float64 {
		r := NewRandom(1)
		for range earlier {
			r.Fork()
			r.Distributions().Float()
		}
		r.Seed(seed)
		own, note := NewStream(r.Fork()), r.ForNote()
		return [4]float64{own.Float(), note.Congruence.Float(), note.Distributions().Float(), r.Distributions().Float()}
	}
	first, again, other := draws(7, 0), draws(7, 3), draws(8, 0)
	for i := range first {
		if first[i] != again[i] || first[i] == other[i] {
			t.Errorf("draw %d: %v from seed 7, %v after other draws, %v from seed 8", i, first[i], again[i], other[i])
		}
	}
}

func TestForksLeaveThePiecesNumbersAlone(t *testing.T) {
	plain, forked := NewRandom(1), NewRandom(1)
	forked.Fork()
	forked.ForNote().Distributions().Float()
	if plain.Congruence.Float() != forked.Congruence.Float() || plain.Distributions().Float() != forked.Distributions().Float() {
		t.Error("a fork moved the shared generators")
	}
}

func TestForkedStreamsShareNoNumbers(t *testing.T) {
	r, seen := NewRandom(1), map[uint64]bool{}
	for range 200 {
		stream := NewStream(r.Fork())
		for range 200 {
			seen[stream.Uint64()] = true
		}
	}
	if len(seen) != 200*200 {
		t.Errorf("only %d different numbers", len(seen))
	}
}
