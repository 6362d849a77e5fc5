package engine

import "slices"

// In Csound a note takes over the memory of the latest note of its instrument to have ended in the
// section. Few instruments can tell, so only their notes are kept for it.

// keep saves the note's state for a later note, if one could see it.
func (n *note) keep() {
	if !n.kept && n.voice.Outlives() {
		n.kept = true
		n.instrument.kept = append(n.instrument.kept, n)
	}
}

// predecessor returns the note whose state the next note of instr takes over, or nil.
func (e *engine) predecessor(instr *instrument) *note {
	latest := -1
	for i, n := range instr.kept {
		if e.settleEnd(n); n.end <= e.frame && (latest < 0 || n.end >= instr.kept[latest].end) {
			latest = i
		}
	}
	if latest < 0 {
		return nil
	}
	n := instr.kept[latest]
	instr.kept = slices.Delete(instr.kept, latest, latest+1)
	return n
}

func (e *engine) disown(n *note) {
	if n.kept = false; n.retired {
		e.recycle(n)
	}
}

// forgetEnded drops what the ended notes left, at the end of a section.
func (e *engine) forgetEnded() {
	for _, instr := range e.instruments {
		for n := e.predecessor(instr); n != nil; n = e.predecessor(instr) {
			e.disown(n)
		}
	}
}
