package score

import "sort"

// tempoMap turns beats into seconds. The nil map takes a beat as a second.
type tempoMap []tempoSegment

// tempoSegment starts at beat, time. The length of a beat changes linearly along it, so d beats
// further on the time is time + (period + curve d) d.
type tempoSegment struct{ beat, time, period, curve float64 }

func (s tempoSegment) seconds(beat float64) float64 {
	d := beat - s.beat
	return float64((float64(s.curve*d)+s.period)*d) + s.time
}

func (m tempoMap) seconds(beat float64) float64 {
	if m == nil {
		return beat
	}
	if beat < 0 {
		return beat * m[0].period
	}
	after := sort.Search(len(m), func(i int) bool { return m[i].beat > beat })
	return m[max(after-1, 0)].seconds(beat)
}

// setTempo obeys t. Like Csound, it ignores a faulty statement as a whole.
func (p *parser) setTempo(s *statement) {
	ignore := func(at int, fault string) {
		p.warn(at, fault+", so this t statement is ignored", "a tempo is: t 0 TEMPO, then any pairs of BEAT TEMPO")
	}
	if len(s.fields) == 0 || len(s.fields)%2 != 0 {
		ignore(s.at, "beats and tempos do not pair up")
		return
	}
	var tempo tempoMap
	for i := 0; i < len(s.fields); i += 2 {
		beat, rate := s.fields[i], s.fields[i+1]
		switch {
		case rate.kind != number || rate.value <= 0:
			ignore(rate.at, "a tempo must be a number above 0")
			return
		case beat.kind != number || i == 0 && beat.value != 0 || i > 0 && beat.value < s.fields[i-2].value:
			ignore(beat.at, "the beats must start at 0 and never go back")
			return
		}
		next := tempoSegment{beat: beat.value, period: 60 / rate.value}
		if i > 0 {
			last := &tempo[len(tempo)-1]
			if next.beat > last.beat {
				last.curve = (next.period - last.period) / (2 * (next.beat - last.beat))
			}
			next.time = last.seconds(next.beat)
		}
		tempo = append(tempo, next)
	}
	if p.section.tempo != nil {
		p.warn(s.at, "a section has only one tempo statement, so this replaces the one before", "give changes of tempo in one: t 0 60 8 120")
	}
	p.section.tempo = tempo
}
