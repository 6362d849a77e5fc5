package f0

import "math"

const (
	quietDB = -80 // nothing below is voiced

	// Without reading ahead, a sound turns voiced when its aperiodic share falls below this part of
	// the share allowed, and stays so until it passes the second.
	turnVoiced, stayVoiced = 0.2 / 0.55, 0.4 / 0.55

	jumpOctaves          = 0.12 // a step between hops that is too wide for a slide
	jumpCost, switchCost = 0.3, 0.6
)

// voicedNow decides from the latest hop alone.
func voicedNow(c *candidate, was bool, allowed float64) bool {
	if was {
		return c.depth < stayVoiced*allowed
	}
	return c.depth < turnVoiced*allowed
}

// voicedAhead decides on the first hop of a path by the cheapest way through all of it. A voiced hop
// costs its aperiodic share less the share allowed, a jump of the pitch costs more, and so does each
// change of the voicing. A slide, or a vowel in a room, is thus carried by the hops around it.
func voicedAhead(path []*candidate, was bool, allowed float64) bool {
	var on, off float64 // the cost from a hop onward, if it is voiced and if not
	for i := len(path) - 1; i >= 0; i-- {
		c, jump := path[i], 0.0
		if c != nil && i+1 < len(path) && path[i+1] != nil && math.Abs(path[i+1].octaves-c.octaves) > jumpOctaves {
			jump = jumpCost
		}
		on, off = min(on+jump, off+switchCost), min(off, on+switchCost)
		if c == nil {
			on = math.Inf(1)
		} else {
			on += c.depth - allowed
		}
	}
	if was {
		return on < off+switchCost
	}
	return on+switchCost < off
}
