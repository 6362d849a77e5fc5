package spectral

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/ugens"
)

const (
	longestWindow = 0.186 // seconds, of those that are chosen from the sound
	windowChoices = 5     // each half as long as the next
	surveyTopHz   = 10000
	surveyBands   = 3
	surveyKeep    = 8 // longest windows for which the findings are kept
)

// survey reads ahead in a sound, for its attacks and for the window that suits each place.
//
// A window suits if each hill of its spectrum is one steady partial: a hop later the hill is the
// same but for an angle. With the spectra A and B, a hill's misfit is
//
//	sqrt(sum |A|^2 sum |B|^2) - |sum A conj(B)|
//
// It grows if the window is too short to part the partials, or so long that they move within it.
type survey struct {
	tape
	attacks attackFinder
	lenses  []lens
	trials  []trial // for each lens, unless there is only one
	edges   []float64
	power   []float64
}

// trial is what one window finds, hop by hop.
type trial struct {
	now, before []bins
	past        []float64 // the power of before
	next        int       // the window to take next, in hops
	fits        [][surveyBands]fit
}

type fit struct{ misfit, energy float64 }

// windowSizes returns the range of sizes that iwindow allows: its own, or all if it is 0.
func windowSizes(seconds, sr float64) (shortest, longest int, err error) {
	if seconds == 0 {
		longest, _ = sizeFor(longestWindow, sr)
		return max(longest>>(windowChoices-1), 32), longest, nil
	}
	if longest, err = sizeFor(seconds, sr); err != nil {
		err = fmt.Errorf("%w, or 0 to choose it from the sound", err)
	}
	return longest, longest, err
}

// init needs s.read. The tape is split at the crossovers, and holds keep frames.
func (s *survey) init(c *ugens.Init, channels, shortest, longest, keep int, crossovers []crossover) (err error) {
	*s = survey{tape: s.tape, edges: []float64{0}}
	for _, x := range crossoversAt(c.SR) {
		s.edges = append(s.edges, (x.lo+x.hi)/2)
	}
	s.edges = append(s.edges, min(surveyTopHz/c.SR, 0.5))
	if s.lenses, err = newLenses(c, window.Hann, shortest, longest); err != nil {
		return err
	}
	if err := s.attacks.init(c, channels); err != nil {
		return err
	}
	lead := 2 * (longest + s.attacks.lens.size())
	if err := s.tape.init(c, channels, -lead, keep+lead, crossovers); err != nil || shortest == longest {
		return err
	}
	s.trials = make([]trial, len(s.lenses))
	for i := range s.trials {
		t, size := &s.trials[i], s.lenses[i].size()
		t.fits = make([][surveyBands]fit, surveyKeep*4*longest/size)
		if t.now, err = spectra(c, channels, size); err != nil {
			return err
		}
		t.before, err = spectra(c, channels, size)
		if err := errors.Join(err, allocate(c, size/2+1, &t.past)); err != nil {
			return err
		}
	}
	return allocate(c, longest/2+1, &s.power)
}

// reach reads the sound up to a frame.
func (s *survey) reach(frame int) {
	for s.end < frame {
		s.extend(min(frame-s.end, tapeChunk))
		s.attacks.follow(&s.tape)
		for i := range s.trials {
			for t, l := &s.trials[i], &s.lenses[i]; (t.next+2)*l.size()/4 <= s.end; t.next++ {
				s.try(t, l)
			}
		}
	}
}

func (s *survey) try(t *trial, l *lens) {
	size := float64(l.size())
	t.now, t.before = t.before, t.now
	l.look(t.now, s.whole, t.next*l.size()/4)
	level, fits, band := s.power[:int(s.edges[len(s.edges)-1]*size)+1], &t.fits[t.next%len(t.fits)], 0
	totalPower(level, t.now)
	*fits = [surveyBands]fit{}
	for lo, hi, peak := 0, 0, 0; lo < len(level); lo = hi {
		peak, hi = hill(level, lo)
		for float64(peak) > s.edges[band+1]*size {
			band++
		}
		energy := math.Sqrt(total(level[lo:hi]) * total(t.past[lo:hi]))
		fits[band].energy += energy
		if fits[band].misfit += energy; peak >= 2 { // a lower one overlaps its mirror image, and has no phase to turn
			fits[band].misfit -= math.Sqrt(power(crossSum(t.now, t.before, lo, hi)))
		}
	}
	copy(t.past, level)
}

// choose returns the lens for the bands from lo up to hi around a frame, which lies at least the
// longest window before the end of the tape. Where none is clearly better it stays with the present
// one, or leans to the usual one.
func (s *survey) choose(frame, lo, hi, present, usual int) (best int) {
	least := math.Inf(1)
	for i := range s.trials {
		// The floor lets a longer window win where both are clean.
		cost := s.misfit(i, frame, lo, hi) + 0.004/float64(int(1)<<i)
		cost *= 1 + float64(0.2*math.Abs(float64(i-usual)))
		if i == present {
			cost *= 0.85
		}
		if cost < least {
			best, least = i, cost
		}
	}
	return best
}

// misfit returns the share of the energy around a frame that does not fit lens i.
func (s *survey) misfit(i, frame, lo, hi int) float64 {
	t, hop, reach := &s.trials[i], s.lenses[i].size()/4, s.lenses[len(s.lenses)-1].size()*3/8
	sum := fit{energy: 1e-100}
	for j := max((frame-reach)/hop+1, t.next-len(t.fits), 0); j < t.next && j*hop-hop/2 < frame+reach; j++ {
		weight := max(1-math.Abs(float64(j*hop-hop/2-frame))/float64(reach), 0)
		for _, f := range t.fits[j%len(t.fits)][lo:hi] {
			sum.misfit += float64(weight * f.misfit)
			sum.energy += float64(weight * f.energy)
		}
	}
	return sum.misfit / sum.energy
}

func total(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// crossSum returns the sum of a conj(b) over all channels, in the bins from lo up to hi. Its angle is how far a leads b.
func crossSum(a, b []bins, lo, hi int) (re, im float64) {
	for i := range a {
		aRe, aIm, bRe, bIm := a[i].re[lo:hi], a[i].im[lo:hi], b[i].re[lo:hi], b[i].im[lo:hi]
		for k := range aRe {
			r, m := times(aRe[k], aIm[k], bRe[k], -bIm[k])
			re, im = re+r, im+m
		}
	}
	return re, im
}
