package f0

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	bridgeSeconds = 0.06  // a gap in the voicing up to this long lies between joined notes
	sightSeconds  = 0.08  // how far a fade reaches from its note, at most
	refineWindow  = 0.035 // seconds, unless that holds too few turns
	refinements   = 2     // each leaves about 2% of the error under a vibrato
	anchorSeconds = 0.12  // on either side
	anchorHz      = 4     // the fastest that the anchor may turn the phase within a note
	settleHops    = 3     // on either side of a new note, over which its anchor takes over
	leapRatio     = 1.08  // between hops; a greater one starts a note
	knotRing      = 512
)

// Moment describes the sound at one hop.
type Moment struct {
	Point
	Turns float64 // the phase; the fundamental peaks at each whole number
	Slope float64 // of Turns, in a hop
}

// knot is a hop on its way through the stages of a PhaseReader.
type knot struct {
	Estimate
	hz, voicing float64 // with the gaps filled
	starts      bool    // a note
	turns       [1 + refinements]float64
	anchor      phasor  // relative to the last of turns
	offset      float64 // what the anchors of the note add to that
}

// PhaseReader follows the phase of a whole sound, without lag. The integral of the tracked pitch is
// a first guess. The drift of the harmonics against a guess gives a better one, twice over. That
// still lacks a constant, which the anchors of the note supply, so that like notes get like phases.
//
// The voicing stays on through leaps and short gaps. It fades outside the notes, so that their
// attacks have it all.
type PhaseReader struct {
	reader      *Reader
	hopSeconds  float64
	sight, span int // hops that bridge and refine look ahead
	anchorSpan  int
	band        lowBand
	projector   projector
	knots       [knotRing]knot
	before      [refinements]harmonics
	newest      int64 // knot
	due         int64
}

// NewPhaseReader returns a reader of source, which has so many channels.
func NewPhaseReader(c Config, channels int, source Source) *PhaseReader {
	r := &PhaseReader{reader: NewReader(c, channels, source), newest: -1}
	r.hopSeconds = float64(r.Hop()) / c.Rate
	lowest := r.reader.tracker.config.MinHz
	if c.Given != nil {
		lowest = min(lowest, LowestHz)
	}
	r.sight, r.anchorSpan = r.hops(sightSeconds), r.hops(anchorSeconds)
	r.span = r.hops(max(0.6*leastTurns/lowest, refineWindow))
	r.band.init(c.Rate, float64(r.reader.lead+r.sight+(refinements+1)*(r.span+3))*r.hopSeconds, r.Hop())
	r.projector.init((2*r.span + 1) * (r.Hop()/r.band.every + 1))
	r.reader.overhear = r.band.add
	for i := range r.knots {
		r.knots[i].hz = r.reader.tracker.Estimate().Hz
	}
	return r
}

func (r *PhaseReader) hops(seconds float64) int { return int(math.Ceil(seconds / r.hopSeconds)) }

func (r *PhaseReader) at(k int64) *knot { return &r.knots[k&(knotRing-1)] }

// Hop returns the number of frames between moments.
func (r *PhaseReader) Hop() int { return r.reader.Hop() }

// Next returns the next moment. The first lies at frame 0, and silence follows the sound.
func (r *PhaseReader) Next() (Moment, error) {
	for r.newest-int64(r.sight+refinements*(r.span+1)+r.anchorSpan) <= r.due+settleHops {
		e, _, err := r.reader.Next()
		if err != nil {
			return Moment{}, err
		}
		r.newest++
		*r.at(r.newest) = knot{Estimate: e}
		k := r.newest - int64(r.sight)
		r.bridge(k)
		for pass := range refinements {
			k -= int64(r.span + 1)
			r.refine(k, pass)
		}
		r.moor(k - int64(r.anchorSpan))
	}
	k := r.due
	r.due++
	hz := (r.at(k + 1).turns[refinements] - r.at(k - 1).turns[refinements]) / (2 * r.hopSeconds)
	return Moment{Point{hz, r.at(k).DB, r.at(k).voicing}, r.settled(k), (r.settled(k+1) - r.settled(k-1)) / 2}, nil
}

// bridge gives a knot the pitch of the nearest voiced one, a voicing, and the first guess.
func (r *PhaseReader) bridge(k int64) {
	now, last := r.at(k), r.at(k-1)
	now.hz = last.hz
	back, ahead := r.toVoiced(k, -1), r.toVoiced(k, 1)
	if ahead <= min(back, r.sight) {
		now.hz = r.calmed(k + int64(ahead))
	}
	if now.voicing = 1; back+ahead > r.hops(bridgeSeconds)+1 {
		fade := min(r.hops(max(fadeSeconds, fadePeriods/now.hz)), r.sight-1)
		now.voicing = 1 - rise(float64(min(back, ahead)), 1, float64(1+max(fade, 1)))
	}
	now.starts = last.voicing == 0 || max(now.hz/last.hz, last.hz/now.hz) > leapRatio || ahead > 0 && (back == ahead || back == ahead+1)
	now.turns[0] = last.turns[0] + float64((last.hz+now.hz)/2*r.hopSeconds)
}

// calmed returns the pitch of a voiced knot without the tracker's jitter, which is too quick to be refined away.
func (r *PhaseReader) calmed(k int64) float64 {
	var sum, weights float64
	for away, weight := range [...]float64{1, 4, 6, 4, 1} {
		if other := r.at(min(k+int64(away)-2, r.newest)); other.Voiced && near(other.Hz, r.at(k).Hz, leapRatio-1) {
			sum, weights = sum+float64(weight*other.Hz), weights+weight
		}
	}
	return sum / weights
}

// toVoiced returns the distance to the nearest voiced knot in a direction, or one beyond sight.
func (r *PhaseReader) toVoiced(k, direction int64) (hops int) {
	for hops <= r.sight && !r.at(k+direction*int64(hops)).Voiced {
		hops++
	}
	return hops
}

// refine makes the next guess at a knot from the guess of that pass.
func (r *PhaseReader) refine(k int64, pass int) {
	now, last := r.at(k), r.at(k-1)
	var h harmonics
	if now.voicing > 0 {
		h = r.measure(k, pass)
	}
	step := now.turns[pass] - last.turns[pass]
	now.turns[pass+1] = last.turns[pass+1] + step
	if gain := h.gained(&r.before[pass], 0); gain != 0 {
		now.turns[pass+1] += believed(gain, step)
	}
	r.before[pass] = h
	now.anchor = h.anchor().against(unit(now.turns[pass+1] - now.turns[pass]))
}

// measure projects the sound around a knot on the guess of a pass.
func (r *PhaseReader) measure(k int64, pass int) harmonics {
	hz, centre := r.at(k).hz, r.at(k).turns[pass]
	width := max(math.Round(refineWindow*hz), leastTurns)
	guess := func(k int64) float64 { return r.at(k).turns[pass] - centre }
	from, to := k, k
	for from > k-int64(r.span) && guess(from) > -width/2 {
		from--
	}
	for to < k+int64(r.span) && guess(to) < width/2 {
		to++
	}
	hop, every, late := int64(r.Hop()), int64(r.band.every), int64(r.band.delay())
	first := max((from*hop+late)/every+1, r.band.first)
	turns, frame := r.projector.turns[:0], first*every-late
	for j := from; j < to; j++ {
		a, b, c, d := guess(j-1), guess(j), guess(j+1), guess(j+2)
		for ; frame <= (j+1)*hop; frame += every {
			turns = append(turns, simd.Cubic(a, b, c, d, float64(frame-j*hop)/float64(hop)))
		}
	}
	n := min(int64(len(turns)-1), r.band.end()-first)
	if n <= 0 {
		return harmonics{}
	}
	h := r.projector.project(r.band.samples[first-r.band.first:][:n], width, hz, r.band.rate)
	for i := range h.of { // from the window's centre back to the guess itself
		h.of[i] = h.of[i].against(unit(float64(i+1) * Wrap(centre)))
	}
	return h
}

// moor sets the offset of a knot from the mean of the anchors around it in its note.
func (r *PhaseReader) moor(k int64) {
	now := r.at(k)
	if now.offset = r.at(k - 1).offset; now.voicing == 0 {
		return
	}
	var mean phasor
	var weights float64
	take := func(away int) {
		anchor, weight := r.at(k+int64(away)).anchor, 1-rise(math.Abs(float64(away)), 0, float64(r.anchorSpan+1))
		mean, weights = mean.plus(anchor, weight), weights+float64(weight*anchor.size())
	}
	take(0)
	for away := 1; away <= r.anchorSpan && !r.at(k+int64(away)).starts; away++ {
		take(away)
	}
	for away := 1; away <= r.anchorSpan && !r.at(k-int64(away)+1).starts; away++ {
		take(-away)
	}
	if weights == 0 {
		return
	}
	change := Wrap(mean.turns() - now.offset)
	if !now.starts {
		most := anchorHz * r.hopSeconds * rise(mean.size()/weights, 0.1, 0.6)
		change = min(max(change, -most), most)
	}
	now.offset += change
}

// settled returns the final phase at a knot.
func (r *PhaseReader) settled(k int64) float64 {
	const weights = (settleHops + 1) * (settleHops + 1) // of a triangle
	var offset float64
	for away := int64(-settleHops); away <= settleHops; away++ {
		offset += float64(float64(settleHops+1-max(away, -away)) * r.at(k+away).offset)
	}
	return r.at(k).turns[refinements] + offset/weights
}
