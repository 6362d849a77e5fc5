package f0

import "math"

// A step between hops costs slideCost an octave, and leapCost at most.
const (
	slideCost = 6.0
	leapCost  = 5.0
)

// path is a Viterbi search that settles on each hop's candidate a fixed number of hops later.
type path struct {
	frames []frame // a ring
	newest int
	wait   int
	chosen []*candidate // on the cheapest path, from wait hops ago to now; nil for a hop without any
}

func (p *path) init(wait int) {
	p.wait = wait
	p.frames, p.chosen = make([]frame, wait+2), make([]*candidate, wait+1)
}

// back returns the frame of so many hops ago.
func (p *path) back(hops int) *frame {
	i := p.newest - hops
	if i < 0 {
		i += len(p.frames)
	}
	return &p.frames[i]
}

// next returns the frame to fill for a new hop.
func (p *path) next() *frame {
	p.newest = (p.newest + 1) % len(p.frames)
	return p.back(0)
}

// extend joins each new candidate to its cheapest past.
func (p *path) extend() {
	now, before := p.back(0), p.back(1)
	if before.count == 0 {
		return
	}
	leader := &before.candidates[before.cheapest()]
	origin, trust := leader.cost, 1-leader.depth // the first keeps the sums small; noise has no say in what follows it
	for i := range now.candidates[:now.count] {
		c, best := &now.candidates[i], math.Inf(1)
		for j := range before.candidates[:before.count] {
			b := &before.candidates[j]
			step := float64(slideCost * math.Abs(c.octaves-b.octaves))
			if step > leapCost {
				step = leapCost
			}
			if step = float64(step * trust); b.cost+step < best {
				best, c.from = b.cost+step, j
			}
		}
		c.cost += best - origin
	}
}

func (f *frame) cheapest() int {
	best := 0
	for i := 1; i < f.count; i++ {
		if f.candidates[i].cost < f.candidates[best].cost {
			best = i
		}
	}
	return best
}

// trace fills chosen.
func (p *path) trace() {
	var later *candidate
	for hops := range p.chosen {
		switch f := p.back(hops); {
		case f.count == 0:
			later = nil
		case later == nil:
			later = &f.candidates[f.cheapest()]
		default:
			later = &f.candidates[later.from]
		}
		p.chosen[p.wait-hops] = later
	}
}
