package f0

import "math"

const (
	fadeSeconds = 0.02 // the least time that voicing takes to rise or fall
	fadePeriods = 4
	glideRatio  = 1.27 // just over a major third: a glide across more would be heard as a chirp
)

// Point is the state of a Follower.
type Point struct {
	Hz      float64
	DB      float64
	Voicing float64 // from 0 to 1
}

// Follower turns estimates into signals without steps, to drive a modulator. The pitch glides, and
// holds through silence and consonants; the voicing fades in and out, also around a leap. Each
// signal runs in a straight line from From to To during a hop.
type Follower struct {
	From, To   Point
	Legato     bool    // carries the voicing through leaps and short gaps instead
	unvoiced   float64 // seconds since the last pitch
	hopSeconds float64
	fade       float64
}

// NewFollower starts unvoiced at the pitch of first.
func NewFollower(first Estimate, hopSeconds float64) Follower {
	p := Point{Hz: first.Hz, DB: first.DB}
	return Follower{From: p, To: p, hopSeconds: hopSeconds}
}

// Advance starts a hop that heads for e.
func (f *Follower) Advance(e Estimate) {
	f.From, f.To.DB = f.To, e.DB
	direction := -1.0
	if f.unvoiced += f.hopSeconds; e.Voiced {
		f.unvoiced = 0
	}
	switch {
	case e.Voiced && f.fade == 0:
		f.To.Hz, direction = e.Hz, 1
		f.From.Hz = e.Hz // nothing depends on the pitch while the voicing is 0
	case e.Voiced && (f.Legato || max(e.Hz/f.To.Hz, f.To.Hz/e.Hz) < glideRatio):
		f.To.Hz, direction = e.Hz, 1
	case f.Legato && f.unvoiced <= bridgeSeconds:
		direction = 0
	}
	step := direction * f.hopSeconds / max(fadeSeconds, fadePeriods/f.To.Hz)
	f.fade = min(max(f.fade+step, 0), 1)
	f.To.Voicing = (1 - math.Cos(math.Pi*f.fade)) / 2
}
