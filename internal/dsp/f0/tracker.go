// Package f0 follows the fundamental frequency of a monophonic sound, in constant memory.
//
// The sound is brought to about 22 kHz and low-passed (front.go). Every hop adds one block of
// squared differences at each lag; a window of blocks, longer for longer lags, gives the
// difference function of de Cheveigné and Kawahara's YIN (difference.go). Its dips are the
// candidates for the period (candidates.go), and the cheapest path through them wins (path.go).
// Notes that still ring are kept from pulling it down (ringing.go), and voicing.go decides where there is a pitch at all.
//
// A Tracker is fed by its caller and answers at once, about the recent past. A Reader pulls the
// sound itself and looks ahead, so its estimates have no lag. A Follower turns either's estimates
// into smooth signals. A PhaseReader and a Lock find the phase as well, with and without looking ahead.
package f0

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// The default range, from the lowest note of the piano to just above its highest.
const (
	DefaultMinHz = 27.5
	DefaultMaxHz = 4200
)

// The limits of the range.
const (
	LowestHz  = 10
	HighestHz = 5000
)

// DefaultVoicing is the share of a sound's power that must repeat for it to count as pitched.
const DefaultVoicing = 0.45

// SilenceDB is the level reported for silence.
const SilenceDB = -120

const (
	hopSeconds   = 0.0059
	aheadSeconds = 0.15 // how long a Reader waits before it settles on a path
	bendHops     = 2    // the curvature of the pitch is measured over so many hops on either side
)

// Config describes the sound. A limit of 0 takes its default; others are kept between LowestHz
// and HighestHz, and below the Nyquist frequency.
type Config struct {
	Rate         float64
	MinHz, MaxHz float64
	Voicing      float64 // up to 1; 0 takes DefaultVoicing

	// Given, unless nil, overrules the pitch that a Reader finds. It returns 0 where there is none, and
	// otherwise from LowestHz to HighestHz.
	Given func(seconds float64) (hz float64)
}

// CheckVoicing returns an error unless v is a threshold of voicing.
func CheckVoicing(v float64) error {
	if !(v > 0 && v < 1) {
		return fmt.Errorf("the threshold of voicing must lie between 0 and 1, not %g", v)
	}
	return nil
}

// CheckRange returns an error unless the limits, with 0 for a default, are a range that can be tracked.
func CheckRange(minHz, maxHz float64) error {
	minHz, maxHz = cmp.Or(minHz, DefaultMinHz), cmp.Or(maxHz, DefaultMaxHz)
	switch {
	case !(minHz >= LowestHz):
		return fmt.Errorf("the lowest pitch must be at least %d Hz, not %g", LowestHz, minHz)
	case !(maxHz <= HighestHz):
		return fmt.Errorf("the highest pitch must be at most %d Hz, not %g", HighestHz, maxHz)
	case minHz >= maxHz:
		return fmt.Errorf("the lowest pitch, %g Hz, must be below the highest, %g Hz", minHz, maxHz)
	}
	return nil
}

func (c Config) complete() Config {
	if !(c.MinHz > 0) {
		c.MinHz = DefaultMinHz
	}
	if !(c.MaxHz > 0) {
		c.MaxHz = DefaultMaxHz
	}
	c.Voicing = cmp.Or(c.Voicing, DefaultVoicing)
	c.MaxHz = min(max(c.MaxHz, LowestHz), HighestHz, 0.45*c.Rate)
	c.MinHz = min(max(c.MinHz, LowestHz), c.MaxHz)
	return c
}

// Estimate describes the sound around one moment.
type Estimate struct {
	Hz     float64 // the best guess, within the range even where nothing is voiced
	DB     float64 // RMS level, where 0 dB is a constant 1
	Voiced bool
}

// Tracker makes an estimate every Hop samples, from the samples so far.
type Tracker struct {
	config     Config
	front      front
	difference difference
	search     search
	path       path
	estimate   Estimate

	clearPeriod float64           // of the last voiced estimate
	sinceClear  int               // hops
	settled     [bendHops]float64 // the heights of the last hops, oldest first
}

// NewTracker returns a tracker whose estimates describe the sound about 13 ms plus one and a half
// periods ago. Until the first hop it reports the middle of the range, unvoiced.
func NewTracker(c Config) *Tracker { return newTracker(c, false) }

func newTracker(c Config, centred bool) *Tracker {
	c = c.complete()
	t := &Tracker{config: c, estimate: Estimate{Hz: math.Sqrt(c.MinHz * c.MaxHz), DB: SilenceDB}}
	t.front.init(c)
	t.search.init(t.front.rate, c)
	t.difference.init(t.front.rate, len(t.front.block), t.search.reach(), centred, t.front.delay)
	wait := 0
	if centred {
		wait = int(aheadSeconds * c.Rate / float64(t.front.hop))
	}
	t.path.init(wait)
	return t
}

// Hop returns the number of samples between estimates: at most 6 ms of them.
func (t *Tracker) Hop() int { return t.front.hop }

// Due returns the number of samples still missing for the next estimate.
func (t *Tracker) Due() int { return t.front.hop - t.front.filled }

// Estimate returns the latest estimate.
func (t *Tracker) Estimate() Estimate { return t.estimate }

// Feed takes the next samples, of which fullScale counts as 1.
func (t *Tracker) Feed(x []float64, fullScale float64) {
	for len(x) > 0 {
		n := copy(t.front.input[t.front.filled:], x)
		x = x[n:]
		if t.front.filled += n; t.front.filled == t.front.hop {
			t.analyse(fullScale)
		}
	}
}

func (t *Tracker) analyse(fullScale float64) {
	power := t.front.run(1 / fullScale)
	t.difference.add(t.front.block, power)
	next := t.path.next()
	t.search.find(next, &t.difference)
	if t.path.wait > 0 {
		t.search.followSlide(next, &t.difference, t.path.chosen[t.path.wait])
	}
	t.path.extend()
	t.path.trace()
	t.search.ringing.hear(t.path.chosen[t.path.wait])
	t.sinceClear++

	e, best := &t.estimate, t.path.chosen[0]
	before := t.settled[0]
	copy(t.settled[:], t.settled[1:])
	t.settled[bendHops-1] = best.height()
	if best == nil {
		e.DB, e.Voiced = decibels(t.path.back(t.path.wait).power), false
		return
	}
	cycles, period := t.echoedCycles(best), best.period
	periodic := voicedNow(best, e.Voiced, 1-t.config.Voicing)
	if t.path.wait > bendHops {
		period, periodic = t.sharpened(before, best, t.path.chosen[bendHops].height()), voicedAhead(t.path.chosen, e.Voiced, 1-t.config.Voicing)
	}
	e.Hz = min(max(cycles*t.front.rate/period, t.config.MinHz), t.config.MaxHz)
	e.DB = decibels(best.power)
	if cycles > 1 {
		e.DB = decibels(t.path.back(t.path.wait).power)
	}
	if e.Voiced = cycles == 1 && periodic && e.DB > quietDB; e.Voiced {
		t.clearPeriod, t.sinceClear = best.period, 0
	}
}

// sharpened undoes the window's smoothing, which flattens vibrato: a mean over time with variance v
// adds v/2 times the second derivative. before and after are the heights bendHops away.
func (t *Tracker) sharpened(before float64, c *candidate, after float64) float64 {
	const sharpest = 0.04 // octaves; a bend beyond that is a change of note
	bend := before + after - 2*c.octaves
	if !(math.Abs(bend) < sharpest) {
		return c.period
	}
	spread := min(t.difference.bands[bandOf(int(c.period))].spread, 2*bendHops*bendHops)
	return c.period * simd.Exp2Of(-bend*spread/(2*bendHops*bendHops))
}

func decibels(power float64) float64 { return max(10*math.Log10(power), SilenceDB) }

// echoedCycles guards against a false low note beside a true one. The windows of long lags reach
// further, so they still hold a note that has ended, or already one to come, and dip at multiples
// of its period. If c is such a dip, the result is the multiple; otherwise it is 1.
func (t *Tracker) echoedCycles(c *candidate) float64 {
	const spareHops, clearDepth = 2, 0.1
	reach := (windowLags + 1) / float64(len(t.front.block)) // hops, for each further sample of lag
	if t.path.wait > 0 {
		reach /= 2
	}
	multiple := func(period float64, hopsAway int) float64 {
		n := math.Round(c.period / period)
		if n > 1 && math.Abs(c.period/period-n) < 0.04*n && float64(hopsAway) <= spareHops+reach*(c.period-period) {
			return n
		}
		return 1
	}
	cycles := multiple(t.clearPeriod, t.sinceClear)
	for hops, next := range t.path.chosen {
		if next != nil && next.period < 0.6*c.period && next.depth < clearDepth {
			cycles = max(cycles, multiple(next.period, hops))
		}
	}
	return cycles
}
