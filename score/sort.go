package score

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
)

// kindOrder ranks statements that coincide; - stands for a note that turns another off.
const kindOrder = "tq-fida"

// sortKey orders events by time, then kind, then for notes by instrument and duration, then by serial.
//
// The serial is the place of the statement in its section. But as in Csound, a note that carries a
// field takes the serial too, so the notes of a chord may tie, and the sort decides their order.
// That order can be heard: it sets which note draws which random numbers, or writes a global last.
type sortKey struct {
	time, instrument, duration float64
	rank, serial               int32
	index                      int32 // of the event, or -1 for a bystander
}

// bystander is a statement that makes no event, such as t or f0, but bears on how ties fall.
type bystander struct {
	sortKey
	before int // the number of events before it
}

func (s *section) nextSerial() int32 { return int32(len(s.events) + len(s.bystanders)) }

func (s *section) addBystander(letter byte, time float64) {
	key := sortKey{time: time, rank: rankOf(letter), serial: s.nextSerial(), index: -1}
	s.bystanders = append(s.bystanders, bystander{key, len(s.events)})
}

func rankOf(letter byte) int32 { return int32(strings.IndexByte(kindOrder, letter)) }

func compareKeys(a, b sortKey) int {
	if a.time != b.time {
		return cmp.Compare(a.time, b.time)
	}
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.instrument, b.instrument),
		cmp.Compare(a.duration, b.duration), cmp.Compare(a.serial, b.serial))
}

func (p *parser) sortKey(s *section, i int) sortKey {
	e := &s.events[i]
	key := sortKey{time: e.P[1], rank: rankOf(byte(e.Kind)), serial: s.serials[i], index: int32(i)}
	if e.Kind != ir.Note {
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
		key.rank = rankOf('-')
	}
	return key
}

// sort orders small keys and then moves each event once. A score written in order needs no keys.
func (p *parser) sort(s *section) {
	events, inOrder := s.events, true
	for i := 1; i < len(events) && inOrder; i++ {
		inOrder = events[i-1].P[1] < events[i].P[1] || compareKeys(p.sortKey(s, i-1), p.sortKey(s, i)) < 0
	}
	if inOrder {
		return
	}
	keys, waiting := make([]sortKey, 0, s.nextSerial()), s.bystanders
	for i := 0; i < len(events) || len(waiting) > 0; {
		if len(waiting) > 0 && waiting[0].before == i {
			keys, waiting = append(keys, waiting[0].sortKey), waiting[1:]
		} else {
			keys, i = append(keys, p.sortKey(s, i)), i+1
		}
	}
	if s.carried {
		smoothsort(keys)
	} else {
		slices.SortFunc(keys, compareKeys) // no keys tie, and this is faster
	}
	keys = slices.DeleteFunc(keys, func(key sortKey) bool { return key.index < 0 })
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
