package spectral

import (
	"errors"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/ugens"
)

const (
	attackWindow = 0.0116 // seconds
	// A band is compared with its highest level from attackLag to attackMemory hops ago. That is
	// over 40 ms, so the pulses of the lowest notes are no attacks.
	attackLag, attackMemory = 3, 18
	attackBands             = 16 // half octaves, down from half the sample rate
	// What a band rises beyond slackDB counts, up to mostDB, and an attack needs neededDB from all bands together.
	slackDB, mostDB, neededDB = 4, 15, 24
	attackDepthDB             = 60 // below the loudest band, nothing counts
	attackGap                 = 16 // hops; of two attacks closer than this, one is kept
	attacksKept               = 512
)

// attackFinder lists the frames at which a sound rises suddenly.
type attackFinder struct {
	lens     lens
	spectra  []bins
	power    []float64
	levels   [attackMemory + 1][attackBands]float64 // in dB, the newest first
	centre   int                                    // of the next window
	found    []int
	strength float64 // of the last
}

func (a *attackFinder) init(c *ugens.Init, channels int) error {
	size, _ := sizeFor(attackWindow, c.SR)
	lenses, err := newLenses(c, window.Hann, size, size)
	if err != nil {
		return err
	}
	*a = attackFinder{lens: lenses[0], centre: -size / 2, found: make([]int, 0, attacksKept)}
	a.spectra, err = spectra(c, channels, size)
	return errors.Join(err, allocate(c, size/2+1, &a.power))
}

// follow goes as far as the tape allows.
func (a *attackFinder) follow(t *tape) {
	size := a.lens.size()
	for ; a.centre+size <= t.end; a.centre += size / 4 {
		a.lens.look(a.spectra, t.whole, a.centre)
		totalPower(a.power, a.spectra)
		if a.rise() < neededDB {
			continue
		}
		frame, strength := a.steepest(t.whole)
		switch last := len(a.found) - 1; {
		case last < 0 || frame-a.found[last] >= attackGap*size/4:
			if len(a.found) == attacksKept {
				a.found = slices.Delete(a.found, 0, attacksKept/2)
			}
			a.found, a.strength = append(a.found, frame), strength
		case strength > 4*a.strength && frame > a.found[last]:
			a.found[last], a.strength = frame, strength
		}
	}
}

// rise takes in the present spectrum, and returns the dB by which its bands stand above their past.
func (a *attackFinder) rise() (sum float64) {
	copy(a.levels[1:], a.levels[:])
	now, hi := &a.levels[0], len(a.power)
	for band := range now {
		lo, energy := min(hi*5/7, max(hi-1, 0)), 1e-20
		for _, p := range a.power[lo:hi] {
			energy += p
		}
		now[band], hi = roughDB(energy), lo
	}
	floor := max(slices.Max(now[:])-attackDepthDB, roughDB(1e-19))
	for band, level := range now {
		past := floor
		for i := attackLag; i <= attackMemory; i++ {
			past = max(past, a.levels[i][band])
		}
		sum += clamp(level-past-slackDB, 0, mostDB)
	}
	return sum
}

// steepest returns the frame, near the present window, at which the energy of the sound's slope
// most exceeds what came just before, and by how much.
func (a *attackFinder) steepest(channels []strip) (frame int, strength float64) {
	var energy [24]float64
	const past = 4
	block := a.lens.size() / 16
	start := a.centre + a.lens.size() - len(energy)*block
	for i := range channels {
		x := channels[i].span(start-1, len(energy)*block+1)
		for n := range len(x) - 1 {
			energy[n/block] += power(x[n+1]-x[n], 0)
		}
	}
	frame = a.centre
	for i := past; i < len(energy); i++ {
		if rise := energy[i] - slices.Max(energy[i-past:i]); rise > strength {
			frame, strength = start+i*block+block/2, rise
		}
	}
	return frame, strength
}

// from returns attack i, counted from the first at or after a frame. Where there is none it is infinitely far off.
func (a *attackFinder) from(frame float64, i int) float64 {
	next, _ := slices.BinarySearch(a.found, int(math.Ceil(frame)))
	switch i += next; {
	case i < 0:
		return math.Inf(-1)
	case i >= len(a.found):
		return math.Inf(1)
	}
	return float64(a.found[i])
}

// nearest returns the attack closest to a place, and half the gap that the place lies in.
func (a *attackFinder) nearest(place float64) (attack, room float64) {
	before, after := a.from(place, -1), a.from(place, 0)
	if place-before < after-place {
		return before, (after - before) / 2
	}
	return after, (after - before) / 2
}

// pace bends a place that moves through the sound at speed v, so that it passes an attack on
// time but at speed 1, for hold frames on either side. All windows then agree on where the attack
// is. The time is made up close by, at v/2 or 3v/2; where there is too little room, hold shrinks to fit.
func pace(place, v, attack, room, hold float64) float64 {
	distance, bent := math.Abs(place-attack), v+float64(2*math.Abs(1-v))
	reach := min(hold*bent, paceReach*hold, room)
	if distance >= reach {
		return place
	}
	hold = reach / bent
	if distance <= hold*v {
		return attack + (place-attack)/v
	}
	return place + float64(math.Copysign(hold, place-attack)*(1-v)*((reach-distance)/(reach-float64(hold*v))))
}

// paceReach is how many holds from an attack pace may still bend the place.
const paceReach = 4
