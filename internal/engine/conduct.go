package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/score"
)

func (n *note) Schedule(kind byte, fields builtin.Fields) error {
	if n.late {
		return nil
	}
	switch score.Kind(kind) {
	case score.Note, score.Table, score.Mute, score.Advance, score.Stop, score.End:
	default:
		return fmt.Errorf("there is no %q event; an instrument can send i, f, q, a, d and e", kind)
	}
	own := builtin.Fields{P: n.fieldRoom.take(max(len(fields.P), 3))}
	copy(own.P, fields.P)
	if fields.Strings != nil {
		own.Strings = make([]string, len(own.P))
		copy(own.Strings, fields.Strings)
	}
	if score.Kind(kind) == score.Note {
		if _, err := instrumentOf(n.program, own); err != nil {
			return err
		}
	}
	origin := max(n.struck, n.frame)
	if n.performing {
		origin = n.frame + n.ksmps
	}
	return n.send(score.Kind(kind), own, origin, n.place())
}

func (n *note) ScheduleText(lines string) error {
	events, err := score.ParseLines(lines)
	if err != nil {
		return fmt.Errorf("in the score text: %s", err.Error())
	}
	for _, event := range events {
		if err := n.Schedule(byte(event.Kind), fieldsOf(event)); err != nil {
			return err
		}
	}
	return nil
}

func (n *note) Instrument(name string) (float64, error) { return named(n.program, name) }

func (n *note) Active(number int, ever, withReleasing bool) int {
	count := 0
	if ever {
		for _, instr := range n.instruments {
			if number == 0 || instr.number == number {
				count += instr.played
			}
		}
		return count
	}
	if starting := !n.performing && !n.tied && n != n.header; starting && (number == 0 || number == n.instrument.number) {
		count++
	}
	return count + n.count(number, withReleasing)
}

// The bits of turnoff2's mode.
const (
	stopOldest = 1 << iota
	stopNewest
	stopExact
	stopHeld
)

func (n *note) Stop(p1 float64, mode int, release bool) {
	var chosen []*note
	for _, m := range n.notes {
		switch {
		case m.end <= n.frame, float64(m.instrument.number) != math.Trunc(p1):
		case mode&stopExact != 0 && m.p1 != p1, mode&stopHeld != 0 && m.off < never:
		case release && mode&(stopOldest|stopNewest) != 0 && m.off <= n.frame:
		default:
			chosen = append(chosen, m)
		}
	}
	switch {
	case len(chosen) == 0:
	case mode&stopOldest != 0:
		chosen = chosen[:1]
	case mode&stopNewest != 0:
		chosen = chosen[len(chosen)-1:]
	}
	for _, m := range slices.Backward(chosen) {
		at := n.frame
		if n.performing && playOrder(m, n) < 0 { // it has played this period already
			at += n.ksmps
		}
		switch {
		case !release || m.extra == 0:
			end := min(m.end, at)
			n.retime(m, min(m.off, at))
			m.end = end
		case m.off > at && at == n.frame:
			m.release()
		case m.off > at:
			n.retime(m, at)
		}
	}
}

func (n *note) Limit(number, notes int) {
	if instr := n.instruments[number]; instr != nil {
		instr.limit = notes
	}
}

func (n *note) Exit() {
	n.last, n.interrupt = min(n.last, max(n.struck, n.frame)), true
}
