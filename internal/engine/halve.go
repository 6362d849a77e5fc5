package engine

import (
	"math/rand/v2"

	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/plan"
)

// A voice that takes much more than one thread's share of the work is halved. The first long note on a
// path times its operations for a stretch, which shows where.

const (
	minHalvedFrames = 5 * stretchFrames // still to play
	minHalvedTime   = 25_000            // nanoseconds for a tile; less is lost in handing the work over
	minHalvedWork   = 60e6              // nanoseconds still to play; less is lost in filling the pipes
	maxSpectraBytes = 3 << 19           // in the pipes of a stretch
)

// halving is what the timing of a path has shown.
type halving struct {
	division *plan.Division // nil if none pays
	tileTime int64
}

// halve divides the voices that would leave threads idle.
func (e *engine) halve() {
	if e.Threads == 1 || e.inLockstep() || len(e.notes) > 2*e.Threads && !e.Eager {
		return
	}
	for _, n := range e.notes {
		if len(n.parts) >= e.Threads || !e.Eager && (n.end-e.frame < minHalvedFrames || e.isFollowedByItsLike(n)) {
			continue
		}
		for i := range n.parts {
			if d := e.halfOf(&n.parts[i]); d != nil {
				e.apply(n, division{d, i})
				n.halved = true
				break
			}
		}
	}
}

// halfOf returns where to halve a voice now, or nil. The voice is then at rest.
func (e *engine) halfOf(p *part) *plan.Division {
	v, path := p.voice, p.voice.Path()
	if p.whole || p.shape.leads || p.shape.writesMemory || p.cast != nil && p.cast.Role != order.Following {
		return nil
	}
	if p.whole = v.Echoes || !v.Divisible() || !path.Divisible(); p.whole {
		return nil
	}
	h, known := e.halvings[path]
	if !known {
		if h, known = e.time(p); !known {
			return nil
		}
	}
	others := int64(0)
	for _, n := range e.notes {
		for i := range n.parts {
			if other := &n.parts[i]; other != p {
				others += max(e.halvings[other.voice.Path()].tileTime, other.voice.TileCost())
			}
		}
	}
	p.whole = h.division == nil || !e.Eager && float64(h.tileTime)*float64(p.note.end-e.frame) < minHalvedWork*voice.TileFrames
	if p.whole || 2*h.tileTime*int64(e.Threads) < 3*(h.tileTime+others) && !e.Eager {
		return nil
	}
	e.runner.WaitFor(p.deferredIn)
	if p.whole = v.SpectraBytes(h.division, stretchFrames) > maxSpectraBytes; p.whole {
		return nil
	}
	return h.division
}

// maxTimings is how many stretches the scheduler waits for a voice that does not come to be timed, as in a gang.
const maxTimings = 4

// time starts or ends the timing of a voice, and reports whether it has a result.
func (e *engine) time(p *part) (h halving, known bool) {
	v := p.voice
	e.runner.WaitFor(p.deferredIn)
	var times []int64
	switch p.timings++; {
	case e.Eager:
		times = drawTimes(v.Path())
	case !v.Timing():
		v.StartTiming()
		return h, false
	default:
		if times = v.StopTiming(); times == nil && p.timings <= maxTimings {
			return h, false
		}
	}
	for _, t := range times {
		h.tileTime += t
	}
	if h.tileTime >= minHalvedTime {
		h.division = v.Path().Halve(times)
	}
	if e.halvings == nil || len(e.halvings) == maxShapes {
		e.halvings = map[*plan.Path]halving{}
	}
	e.halvings[v.Path()] = h
	return h, true
}

// drawTimes makes up times that depend on the path alone.
func drawTimes(path *plan.Path) (times []int64) {
	random := rand.New(rand.NewPCG(uint64(len(path.Ops)), 0))
	for _, op := range path.Ops {
		times = append(times, make([]int64, max(op.Index+1-len(times), 0))...)
		times[op.Index] = minHalvedTime << random.IntN(8)
	}
	return times
}
