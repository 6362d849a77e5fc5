package f0

import "math"

const (
	lockSeconds  = 0.003 // between measurements
	lockWindow   = 0.012 // seconds, unless that holds too few turns
	lockMemory   = 0.06  // seconds over which the anchors are averaged
	lockCatchUp  = 0.15  // the most that the oscillator strays from the pitch to catch up
	lockAgreeing = 0.07  // how far the measured pitch may lie from the guide
)

// Lock is an oscillator that keeps in phase with a sound as it arrives, guided by its rough pitch.
// It measures the last few periods as a PhaseReader does, and extrapolates from their middle.
type Lock struct {
	rate      float64
	band      lowBand
	projector projector
	step, due int     // frames between measurements, and until the next
	turns     float64 // of the oscillator, from 0 to 1
	speed     float64 // in a frame

	before harmonics
	centre float64 // the frame that was last measured
	phase  float64 // there, but for the anchor
	hz     float64
	glide  float64 // in Hz a second
	anchor phasor
}

// NewLock returns a lock for a sound at a rate.
func NewLock(rate float64) *Lock {
	const longest = (leastTurns + 1.0) / LowestHz
	l := &Lock{rate: rate, step: max(int(lockSeconds*rate), 1)}
	l.due = l.step
	l.band.init(rate, longest, l.step)
	l.projector.init(len(l.band.samples))
	return l
}

// Run hears x, whose pitch is about hz, and fills turns with its phase. The fundamental peaks at 0.
func (l *Lock) Run(turns, x, hz []float64) {
	for len(x) > 0 {
		n := min(len(x), l.due)
		for i := range n {
			turns[i] = l.turns
			if l.turns += l.speed; l.turns >= 1 {
				l.turns--
			}
		}
		l.band.add(x[:n])
		if l.due -= n; l.due == 0 {
			l.due = l.step
			l.steer(hz[n-1])
		}
		turns, x, hz = turns[n:], x[n:], hz[n:]
	}
}

// steer sets the speed that meets the sound at the next measurement.
func (l *Lock) steer(guide float64) {
	if !(guide >= LowestHz && guide <= min(HighestHz, 0.45*l.rate)) {
		l.before, l.speed = harmonics{}, 0
		if guide > 0 && guide < l.rate {
			l.speed = guide / l.rate
		}
		return
	}
	if !near(l.hz, guide, lockAgreeing) || l.before.trust == 0 {
		l.hz, l.glide, l.before, l.anchor = guide, 0, harmonics{}, phasor{}
	}
	l.measure()
	perFrame := l.hz / l.rate
	then := l.phase + l.anchor.turns() + l.turnsUntil(float64(l.band.frames+int64(l.step)))
	ahead := then - l.turns - float64(perFrame*float64(l.step))
	most := lockCatchUp * perFrame * l.before.trust
	l.speed = perFrame + min(max(Wrap(ahead)/float64(l.step), -most), most)
}

// turnsUntil extrapolates from the last measurement to a frame.
func (l *Lock) turnsUntil(frame float64) float64 {
	seconds := (frame - l.centre) / l.rate
	return float64(seconds * (l.hz + float64(l.glide*seconds/2)))
}

func (l *Lock) measure() {
	width, perSample := max(math.Round(lockWindow*l.hz), leastTurns), l.hz/l.band.rate
	n := min(int(width/perSample)+1, len(l.projector.turns)-1)
	for i := range n + 1 {
		l.projector.turns[i] = float64(float64(i+1-n)*perSample) + width/2
	}
	h := l.projector.project(l.band.samples[len(l.band.samples)-n:], width, l.hz, l.band.rate)
	centre := float64(float64(l.band.every)*(float64(l.band.end()-1)-width/2/perSample)) - float64(l.band.delay())
	expected := l.turnsUntil(centre)
	gain := h.gained(&l.before, expected)
	l.before, l.centre, l.phase = h, centre, Wrap(l.phase+expected+gain)

	seconds := float64(l.step) / l.rate
	haste := min(3*seconds*l.hz/width, 0.6) // no faster than the window can tell
	l.hz += float64(l.glide*seconds) + float64(haste*gain/seconds)
	l.glide = float64(h.trust*l.glide) + haste*haste/3*gain/(seconds*seconds)
	l.anchor = h.anchor().against(unit(l.phase)).plus(l.anchor, max(1-seconds/lockMemory, 0))
}
