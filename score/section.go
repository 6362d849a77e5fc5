package score

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// section is the state that each s statement resets. Times are in beats.
type section struct {
	events     []ir.Event
	serials    []int32 // for each event; see sortKey
	bystanders []bystander
	length     float64
	base, warp float64 // from b and v
	lastStart  float64 // the latest p2, from which ^ counts
	tempo      tempoMap
	carried    bool // some note shares the serial of another
	deferred   bool // some field holds a symbol

	precedents map[instrument]*precedent
	latest     *precedent
	latestOf   instrument
}

func newSection(room []ir.Event) section { return section{events: room, warp: 1} }

// precedent returns the latest note of an instrument, without p-fields if it has none yet.
func (s *section) precedent(of instrument) *precedent {
	if s.latest != nil && of == s.latestOf {
		return s.latest
	}
	if s.precedents == nil {
		s.precedents = map[instrument]*precedent{}
	}
	if s.latest, s.latestOf = s.precedents[of], of; s.latest == nil {
		s.latest = new(precedent)
		s.precedents[of] = s.latest
	}
	return s.latest
}

func (p *parser) endSection(length float64) {
	s := p.section
	p.section = newSection(s.events[len(s.events):])
	if s.length = max(s.length, length); len(s.events) == 0 && s.length == 0 {
		return
	}
	if p.opts.Tempo > 0 {
		s.tempo = tempoMap{{period: 60 / p.opts.Tempo}}
	}
	if !p.live {
		p.sort(&s)
	}
	if s.deferred {
		p.resolve(s.events, s.tempo)
	}
	for i := range s.events {
		p.toSeconds(&s.events[i], s.tempo)
	}
	p.score.Sections = append(p.score.Sections, ir.Section{Events: slices.Clip(s.events), Length: s.tempo.seconds(s.length)})
}

func (p *parser) toSeconds(e *ir.Event, tempo tempoMap) {
	start := tempo.seconds(e.P[1])
	if tempo != nil && (e.Kind == ir.Note || e.Kind == ir.Advance) {
		e.P[2] = math.Copysign(tempo.seconds(e.P[1]+math.Abs(e.P[2]))-start, e.P[2])
	}
	if e.P[1] = start; start < 0 {
		p.reportOn(e, true, "this starts before its section does, so only what lies after beat 0 is played")
		if e.P[1] = 0; e.Kind == ir.Note && e.P[2] > 0 {
			e.P[2] = max(0, start+e.P[2])
		}
	}
	if end := start + e.P[2]; math.IsNaN(end) || math.IsInf(end, 0) {
		p.reportOn(e, false, "the time of this statement is too large to work out")
	}
}

func (p *parser) reportOn(e *ir.Event, warning bool, message string) {
	p.report(&source.Diagnostic{Warning: warning, Pos: e.Pos, Message: message}, e.Pos)
}
