package score

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// section is the state that each s statement resets. Times are in beats.
type section struct {
	events     []Event
	length     float64
	base, warp float64 // from b and v
	lastStart  float64 // the latest p2, from which ^ counts
	tempo      tempoMap
	deferred   bool // some field holds a symbol

	precedents map[instrument]*precedent
	latest     *precedent
	latestOf   instrument
}

func newSection(room []Event) section { return section{events: room, warp: 1} }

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
		p.sort(s.events)
	}
	if s.deferred {
		p.resolve(s.events, s.tempo)
	}
	for i := range s.events {
		p.toSeconds(&s.events[i], s.tempo)
	}
	p.score.Sections = append(p.score.Sections, Section{Events: slices.Clip(s.events), Length: s.tempo.seconds(s.length)})
}

func (p *parser) toSeconds(e *Event, tempo tempoMap) {
	start := tempo.seconds(e.P[1])
	if tempo != nil && (e.Kind == Note || e.Kind == Advance) {
		e.P[2] = math.Copysign(tempo.seconds(e.P[1]+math.Abs(e.P[2]))-start, e.P[2])
	}
	if e.P[1] = start; start < 0 {
		p.reportOn(e, true, "this starts before its section does, so only what lies after beat 0 is played")
		if e.P[1] = 0; e.Kind == Note && e.P[2] > 0 {
			e.P[2] = max(0, start+e.P[2])
		}
	}
	if end := start + e.P[2]; math.IsNaN(end) || math.IsInf(end, 0) {
		p.reportOn(e, false, "the time of this statement is too large to work out")
	}
}

func (p *parser) reportOn(e *Event, warning bool, message string) {
	p.report(&source.Diagnostic{Warning: warning, Pos: e.Pos, Message: message}, e.Pos)
}

// sortKey orders events by time, then kind, then for notes by instrument and duration.
type sortKey struct {
	time, instrument, duration float64
	rank, index                int32
}

func compareKeys(a, b sortKey) int {
	if a.time != b.time {
		return cmp.Compare(a.time, b.time)
	}
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.instrument, b.instrument),
		cmp.Compare(a.duration, b.duration), cmp.Compare(a.index, b.index))
}

func (p *parser) sortKey(events []Event, i int) sortKey {
	const order = "q-fida" // - stands for a note that turns another off
	e := &events[i]
	key := sortKey{time: e.P[1], rank: int32(strings.IndexByte(order, byte(e.Kind))), index: int32(i)}
	if e.Kind != Note {
		return key
	}
	of := instrumentOf(e)
	key.instrument, key.duration = of.number, e.P[2]
	if name, off := strings.CutPrefix(of.name, "-"); name != "" {
		if key.instrument = math.MaxInt32; p.opts.Instruments != nil {
			key.instrument = p.opts.Instruments(name)
		}
		if off {
			key.instrument = -key.instrument
		}
	}
	if key.instrument < 0 {
		key.rank = int32(strings.IndexByte(order, '-'))
	}
	return key
}

// sort orders small keys and then moves each event once. A score written in order needs no keys.
func (p *parser) sort(events []Event) {
	inOrder := true
	for i := 1; i < len(events) && inOrder; i++ {
		inOrder = events[i-1].P[1] < events[i].P[1] || compareKeys(p.sortKey(events, i-1), p.sortKey(events, i)) < 0
	}
	if inOrder {
		return
	}
	keys := make([]sortKey, len(events))
	for i := range keys {
		keys[i] = p.sortKey(events, i)
	}
	slices.SortFunc(keys, compareKeys)
	for start := range keys {
		displaced, to := events[start], start
		for int(keys[to].index) != start {
			from := int(keys[to].index)
			events[to], keys[to].index = events[from], int32(to)
			to = from
		}
		events[to], keys[to].index = displaced, int32(to)
	}
}
