package f0

import "math"

const (
	noteHops      = 8    // that a period must last to count as a note
	noteTolerance = 0.04 // within which two periods are those of one note
	heardBelow    = 0.4  // the aperiodic share below which a note is heard
	ringSeconds   = 0.6
	follow        = 0.1 // the part of the way that a note's values move in a hop
)

// ringing remembers the last notes. A room or an open string holds each under the next, and the
// two repeat together at a common multiple of their periods: a low note that nobody played.
type ringing struct {
	notes  [4]note // the latest first
	period float64 // of what may become a note
	lasted int     // hops
}

type note struct {
	period float64
	left   float64 // seconds for which it may still sound
	power  float64 // of late
	own    float64 // the part of that which no shorter period accounts for
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) < tolerance*b }

// hear takes the likeliest candidate of the latest hop, or nil.
func (r *ringing) hear(c *candidate) {
	for i := range r.notes {
		r.notes[i].left -= hopSeconds
	}
	if c == nil || c.depth > heardBelow {
		r.lasted = 0
		return
	}
	if r.lasted++; !near(c.period, r.period, noteTolerance) {
		r.period, r.lasted = c.period, 0
	}
	if r.lasted < noteHops {
		return
	}
	if c.accounted && r.lasted > noteHops {
		return // the note is over, though the path has yet to leave it
	}
	own, n := float64(c.own*c.power), &r.notes[0]
	if r.lasted == noteHops {
		copy(r.notes[1:], r.notes[:])
		n.period, n.power, n.own = c.period, c.power, own
	}
	n.left = ringSeconds
	n.period += float64(follow * (c.period - n.period))
	n.power += float64(follow * (c.power - n.power))
	n.own += float64(follow * (own - n.own))
}

// far reports whether a period lies a twelfth or more below the mean pitch of the notes that may still sound.
func (r *ringing) far(period float64) bool {
	var cycles, count float64
	for _, n := range r.notes {
		if n.left > 0 {
			cycles, count = cycles+period/n.period, count+1
		}
	}
	return cycles > 2.9*count
}

// mixes reports whether a dip at period only comes of a recent note that rings under a new one, at part.
func (r *ringing) mixes(period float64, part *candidate, power float64) bool {
	for _, n := range r.notes {
		cycles := math.Round(period / n.period)
		if n.left <= 0 || !near(period, cycles*n.period, noteTolerance/2) || near(part.period, n.period, noteTolerance) {
			continue
		}
		mixed, neighbour := false, part.period > n.period/2.1
		switch cycles {
		case 1: // a leap up to a harmonic: the sound goes on, but what only the old note had falls away
			mixed = part.depth < heardBelow && part.depth*power < 0.45*n.own && power > 0.6*n.power
		case 2: // a true leap down an octave looks much the same, so it takes a clearer part
			mixed = neighbour && part.depth < 0.45*n.left/ringSeconds
		default:
			mixed = neighbour && part.depth < 0.6
		}
		if mixed {
			return true
		}
	}
	return false
}
