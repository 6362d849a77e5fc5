package f0

import "math"

const (
	maxCandidates = 8
	refineSeconds = 0.004 // short periods are measured over as many cycles as fit in this
)

// A candidate costs log(depth + depthFloor) + octaveCost log2(period). Every multiple of a period
// dips as deep as the period itself: the floor keeps small differences from counting, and the
// cost an octave prefers the shortest.
const (
	depthFloor = 0.02
	octaveCost = 0.19
)

// A dip scores so many times more than a shorter period that accounts for it.
const (
	redundantCost = 2.2
	mixedCost     = 1.4
	sameDepth     = 0.004 // a multiple must dip deeper by this much to tell anything new
	clearPart     = 0.25  // and a part that is more aperiodic than this accounts for nothing
)

// Several ringing notes have long periods in common. A leap far down that is not clean costs as much as this depth.
const cleanLeap, farDepth = 0.05, 0.7

// candidate is one guess at the period of one hop.
type candidate struct {
	period    float64 // in samples of the analysis
	octaves   float64 // its logarithm
	depth     float64 // the aperiodic share of the power, from 0 to about 1
	own       float64 // the least of that share among its parts, the periods that divide it
	accounted bool    // for by one of those
	power     float64
	cost      float64 // its own, and then that of the cheapest path which ends here
	from      int     // that path's candidate in the hop before
}

// height returns the logarithm of the period, or NaN for no candidate.
func (c *candidate) height() float64 {
	if c == nil {
		return math.NaN()
	}
	return c.octaves
}

// divides reports whether a period holds two or more whole ones of c.
func (c *candidate) divides(period float64) bool {
	cycles := period / c.period
	return cycles > 1.5 && math.Abs(cycles-math.Round(cycles)) < 0.15
}

// frame holds the candidates of one hop, cheapest first.
type frame struct {
	candidates [maxCandidates]candidate
	count      int
	power      float64 // under the shortest window
}

// search finds the dips of the difference function within the range.
type search struct {
	shortest, longest, refineBelow int
	handicap                       []float32 // exp(octaveCost log2(lag))
	limit                          float64   // the score that a further candidate of this hop must beat
	ringing                        ringing
}

func (s *search) init(rate float64, c Config) {
	const slack = 1.03 // half a semitone
	s.shortest = max(int(rate/c.MaxHz/slack), 3)
	s.longest = max(int(rate/c.MinHz*slack)+1, s.shortest)
	s.refineBelow = int(refineSeconds * rate)
	s.handicap = make([]float32, s.longest+1)
	for lag := range s.handicap {
		s.handicap[lag] = float32(math.Pow(float64(lag), octaveCost/math.Ln2))
	}
}

// reach returns the longest lag that find reads.
func (s *search) reach() int { return max(s.longest, s.refineBelow) + 2 }

// find fills f. Depth is the difference over its mean at all shorter lags, as in YIN. Where the level
// changes, a longer window can hold less sound than the shorter ones, so its own energy counts too.
func (s *search) find(f *frame, d *difference) {
	f.count, f.power, s.limit = 0, d.power(0), math.Inf(1)
	var sum float32
	for _, value := range d.bands[0].values[:bandMargin-1] {
		sum += value
	}
	for b := range bandOf(s.longest) + 1 {
		v, first := &d.bands[b].values, b*bandStep
		// One more lag on either side catches a dip that two bands place differently.
		const from, to = bandMargin - 1, bandMargin + bandStep
		for j := from; j <= to; j++ {
			for ; j < to && v[j] >= v[j-1]; j++ {
				sum += v[j]
			}
			for ; j < to && v[j] > v[j+1]; j++ {
				sum += v[j]
			}
			sum += v[j]
			if lag := first + j; v[j] < v[j-1] && v[j] <= v[j+1] && lag >= s.shortest && lag <= s.longest {
				s.consider(f, d, b, lag, float64(sum)/float64(lag))
			}
		}
		sum -= v[to-1] + v[to] // the next band counts these lags
	}
	for i := range f.candidates[:f.count] {
		c := &f.candidates[i]
		if c.power = d.power(int(c.period)); d.hollow(int(c.period)) {
			c.depth = 1
		}
		c.period = s.refine(c.period, d)
		c.octaves, c.cost = math.Log2(c.period), math.Log(c.cost)
	}
}

// consider enters the dip at a lag of band b, unless it is far worse than others.
func (s *search) consider(f *frame, d *difference, b, lag int, mean float64) {
	const hopeless = 3 // times the best score
	handicap := float64(s.handicap[lag])
	if depthFloor*handicap > s.limit {
		return
	}
	period, value := d.dip(b, lag)
	// Interpolation leaves the dip of a short period too shallow, by about this much for a sine.
	value = max(value-12*mean/(period*period*period*period), 0)
	depth := value / mean
	if !((depth+depthFloor)*handicap < s.limit) {
		return
	}
	depth = max(depth, value/d.unrelated(lag))
	c := candidate{period: period, depth: depth, cost: (depth + depthFloor) * handicap}
	if depth > cleanLeap && s.ringing.far(period) {
		c.cost = max(c.cost, farDepth*handicap)
	}
	if s.weighAgainstParts(&c, f); c.cost < s.limit && depth < 1 {
		f.insert(c)
		if s.limit = hopeless * f.candidates[0].cost; f.count == maxCandidates {
			s.limit = min(s.limit, f.candidates[maxCandidates-1].cost)
		}
	}
}

// weighAgainstParts keeps a dip behind a shorter period that accounts for it: one that it merely
// repeats, or a new note that it has in common with one that still rings.
func (s *search) weighAgainstParts(c *candidate, f *frame) {
	c.own = 1
	for i := range f.candidates[:f.count] {
		part := &f.candidates[i]
		if !part.divides(c.period) {
			continue
		}
		c.own = min(c.own, part.depth)
		if part.depth < min(c.depth+sameDepth, clearPart) {
			c.cost, c.accounted = max(c.cost, redundantCost*part.cost), true
			return
		}
		if !c.accounted && s.ringing.mixes(c.period, part, f.power) {
			c.cost, c.accounted = max(c.cost, mixedCost*part.cost), true
		}
	}
}

// insert keeps the candidates in order, and drops the dearest if there is no room.
func (f *frame) insert(c candidate) {
	f.count = min(f.count+1, maxCandidates)
	i := f.count - 1
	for ; i > 0 && f.candidates[i-1].cost > c.cost; i-- {
		f.candidates[i] = f.candidates[i-1]
	}
	f.candidates[i] = c
}

// refine measures a short period across several of its cycles, which divides the error by their number.
func (s *search) refine(period float64, d *difference) float64 {
	for cycles := 2.0; cycles*period < float64(s.refineBelow); cycles *= 2 {
		lag := int(float64(cycles*period) + 0.5)
		at, _ := d.dip(bandOf(lag), lag)
		if math.Abs(at-float64(lag)) >= 0.75 {
			break
		}
		period = at / cycles
	}
	return period
}
