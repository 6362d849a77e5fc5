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
}

func (p *path) init(wait int) {
	p.wait = wait
	p.frames = make([]frame, wait+2)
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
	origin := before.candidates[before.cheapest()].cost // keeps the sums small
	for i := range now.candidates[:now.count] {
		c, best := &now.candidates[i], math.Inf(1)
		for j := range before.candidates[:before.count] {
			b := &before.candidates[j]
			step := float64(slideCost * math.Abs(c.octaves-b.octaves))
			if step > leapCost {
				step = leapCost
			}
			if b.cost+step < best {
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

// choice returns the candidate of wait hops ago on the path that is cheapest now, if that hop has any.
func (p *path) choice() (best candidate, found bool) {
	f := p.back(0)
	i := f.cheapest()
	for hops := 1; hops <= p.wait; hops++ {
		before := p.back(hops)
		if f.count == 0 {
			i = before.cheapest()
		} else {
			i = f.candidates[i].from
		}
		f = before
	}
	if f.count == 0 {
		return candidate{power: f.power}, false
	}
	return f.candidates[i], true
}
