package f0

import (
	"math"
	"slices"
)

const (
	slideRange    = 0.09  // how far a period may move in a hop
	slideLeast    = 0.015 // and how far it must, for the usual window to blur it
	slideHandicap = 0.1   // added to the aperiodic share, since anything repeats better in a short window
)

// followSlide looks again near the period of the hop before, through a window so short that a fast
// slide does not blur it. Else a formant, which stands still, would pass for the pitch.
func (s *search) followSlide(f *frame, d *difference, before *candidate) {
	if before == nil || before.depth > heardBelow+slideHandicap {
		return
	}
	all := f.candidates[:f.count]
	same := slices.IndexFunc(all, func(c candidate) bool { return near(c.period, before.period, slideRange) })
	if same >= 0 && (all[same].depth < slideHandicap || all[same].accounted) {
		return
	}
	found := s.briefDip(d, before.period)
	if found.depth > heardBelow+slideHandicap || near(found.period, before.period, slideLeast) {
		return
	}
	for i := range all {
		if all[i].period < found.period/2.5 {
			all[i].cost = max(all[i].cost, found.cost+slideCost*slideRange)
		}
	}
	switch {
	case same < 0:
		f.insert(found)
	case found.depth < all[same].depth:
		if near(all[same].period, found.period, noteTolerance) { // the long window measures it better
			found.period, found.octaves = all[same].period, all[same].octaves
		}
		all[same] = found
	}
}

// briefDip returns the deepest dip near a period under the brief window, or one of depth 1.
func (s *search) briefDip(d *difference, around float64) candidate {
	found, band := candidate{depth: 1}, -1
	for lag := max(int(around*(1-slideRange)), s.shortest); lag <= min(int(around*(1+slideRange))+1, s.longest); lag++ {
		if band != bandOf(lag) {
			band = bandOf(lag)
			d.shorten(band)
		}
		if v := d.bands[band].values[lag-band*bandStep-1:]; v[1] >= v[0] || v[1] > v[2] {
			continue
		}
		period, value := d.dip(band, lag)
		if depth := value/min(d.unrelated(lag), 2*d.central(lag)) + slideHandicap; depth < found.depth && !d.hollow(lag) {
			found = candidate{
				period: period, octaves: math.Log2(period), depth: depth, own: 1, power: d.power(lag),
				cost: math.Log((depth + depthFloor) * float64(s.handicap[lag])),
			}
		}
	}
	return found
}
