package score

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fmrender/fmrender/internal/ir"
)

type symbolKind uint8

const (
	noSymbol symbolKind = iota
	linearRamp
	exponentialRamp
	randomRamp
	nextField     // np
	previousField // pp
	resolving     // a reference on the path being followed
)

// symbol is a p-field that depends on other notes. Until its section is sorted it sits in Event.P
// as a NaN with a payload, where it is carried like any number and costs no memory.
type symbol struct {
	kind  symbolKind
	field uint16 // the p-field referred to, from 1
}

const symbolTag = 0x7ffc_0000_0000_0000

func (s symbol) value() float64 {
	return math.Float64frombits(symbolTag | uint64(s.kind)<<16 | uint64(s.field))
}

func symbolOf(value float64) symbol {
	bits := math.Float64bits(value)
	if bits>>24 != symbolTag>>24 {
		return symbol{}
	}
	return symbol{symbolKind(bits >> 16), uint16(bits)}
}

func (s symbol) isRamp() bool { return s.kind >= linearRamp && s.kind <= randomRamp }

func parseSymbol(token string) (symbol, bool) {
	switch token {
	case "<", ">":
		return symbol{kind: linearRamp}, true
	case "(", ")":
		return symbol{kind: exponentialRamp}, true
	case "~":
		return symbol{kind: randomRamp}, true
	}
	head := token[:min(2, len(token))]
	field, err := strconv.ParseUint(token[len(head):], 10, 16)
	if head == "np" {
		return symbol{nextField, uint16(field)}, err == nil
	}
	return symbol{previousField, uint16(field)}, err == nil && head == "pp"
}

// cell is one p-field of a sorted section, from 0.
type cell struct{ event, field int }

// resolver fills in the symbols of a sorted section, in which times are still in beats.
type resolver struct {
	*parser
	events         []ir.Event
	tempo          tempoMap
	next, previous []int32 // the neighbouring notes with the very same p1, or -1
	draws          []draw
}

// draw is a ~ that waits for its random number: they are drawn in the order of the sorted score.
type draw struct {
	cell
	from, to float64
}

func (p *parser) resolve(events []ir.Event, tempo tempoMap) {
	r := resolver{parser: p, events: events, tempo: tempo}
	r.link()
	r.each(func(c cell, s symbol) {
		if s.isRamp() {
			r.fillRamp(c)
		}
	})
	slices.SortFunc(r.draws, func(a, b draw) int { return cmp.Or(a.event-b.event, a.field-b.field) })
	for _, d := range r.draws {
		events[d.event].P[d.field] = float64(p.random.next()*(d.to-d.from)) + d.from
	}
	r.each(func(c cell, _ symbol) { r.follow(c) })
}

func (r *resolver) link() {
	r.next, r.previous = make([]int32, len(r.events)), make([]int32, len(r.events))
	latest := map[instrument]int32{}
	for i := range r.events {
		e := &r.events[i]
		r.next[i], r.previous[i] = -1, -1
		if e.Kind != ir.Note {
			continue
		}
		p1 := instrument{number: e.P[0]}
		if isText(e, 0) {
			p1 = instrument{name: e.Strings[0]}
		}
		if before, found := latest[p1]; found {
			r.previous[i], r.next[before] = before, int32(i)
		}
		latest[p1] = int32(i)
	}
}

func (r *resolver) each(visit func(cell, symbol)) {
	for i := range r.events {
		for field := range r.events[i].P {
			if s := symbolOf(r.events[i].P[field]); s.kind != noSymbol {
				visit(cell{i, field}, s)
			}
		}
	}
}

// at returns the value of a cell, or NaN if there is no such cell.
func (r *resolver) at(c cell) (value float64, exists bool) {
	if c.event < 0 || c.field < 0 || c.field >= len(r.events[c.event].P) {
		return math.NaN(), false
	}
	return r.events[c.event].P[c.field], true
}

// fillRamp fills the whole run of ramp symbols that starts at first.
func (r *resolver) fillRamp(first cell) {
	before, after := cell{int(r.previous[first.event]), first.field}, first
	from, _ := r.at(before)
	to, _ := r.at(after)
	for symbolOf(to).isRamp() {
		after.event = int(r.next[after.event])
		to, _ = r.at(after)
	}
	time := func(c cell) float64 { return r.tempo.seconds(r.events[c.event].P[1]) }
	for c := first; c != after; c.event = int(r.next[c.event]) {
		e := &r.events[c.event]
		kind := symbolOf(e.P[c.field]).kind
		e.P[c.field] = 0
		fault := func(warning bool, format string) { r.reportOn(e, warning, fmt.Sprintf(format, c.field+1)) }
		switch {
		case math.IsNaN(from) || math.IsNaN(to):
			fault(true, "the ramp in p%d needs a number before it and after it in notes of the same instrument, so 0 is used")
		case kind == randomRamp:
			r.draws = append(r.draws, draw{c, from, to})
		case time(after) == time(before):
			fault(true, "the ramp in p%d begins and ends at the same time, so 0 is used")
		case kind == linearRamp:
			e.P[c.field] = (to-from)*(time(c)-time(before))/(time(after)-time(before)) + from
		case from == 0 || to/from < 0:
			fault(false, "the exponential ramp in p%d cannot start at 0 or cross it; use < for a straight ramp")
		default:
			e.P[c.field] = from * math.Pow(to/from, (time(c)-time(before))/(time(after)-time(before)))
		}
	}
}

// follow gives every reference on the path from c the value at its end, or 0 where it leads
// past the first or the last note.
func (r *resolver) follow(c cell) {
	var path []cell
	value, exists := r.at(c)
	for s := symbolOf(value); s.kind == nextField || s.kind == previousField; s = symbolOf(value) {
		path = append(path, c)
		r.events[c.event].P[c.field] = symbol{kind: resolving}.value()
		neighbours := r.next
		if s.kind == previousField {
			neighbours = r.previous
		}
		c = cell{int(neighbours[c.event]), int(s.field) - 1}
		value, exists = r.at(c)
	}
	if symbolOf(value).kind == resolving {
		r.reportOn(&r.events[c.event], false, fmt.Sprintf("np and pp go round in a circle from p%d of this note", c.field+1))
		exists = false
	}
	for _, step := range path {
		if e := &r.events[step.event]; exists {
			copyField(e, step.field, &r.events[c.event], c.field)
		} else {
			e.P[step.field] = 0
		}
	}
}

// random is the generator behind ~: x = 742938285 x mod (2^31 - 1), as measured in Csound.
type random uint64

const (
	modulus            = 1<<31 - 1
	defaultSeed random = 15937
)

func (r *random) seed(value float64) { *r = max(1, random(math.Mod(math.Abs(value), modulus))) }

// next returns a number from 0 to 1.
func (r *random) next() float64 {
	*r = *r * 742938285 % modulus
	return float64(*r-1) / (modulus - 2)
}
