package engine

import "slices"

// In Csound a note takes over the variables of the latest note of its instrument to have ended in
// the section. Few instruments can tell, so only their notes are kept for it.

// bequeath keeps the note's variables for a later note, if one could see them.
func (n *note) bequeath() {
	if !n.kept && len(n.root.code.Leftovers) > 0 {
		n.kept = true
		n.instrument.kept = append(n.instrument.kept, n)
	}
}

// predecessor returns the note whose variables the next note of instr takes over, or nil.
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

// inherit gives a new note what its predecessor left.
func (n *note) inherit() {
	from := n.predecessor(n.instrument)
	if from == nil {
		return
	}
	in := n.root
	in.worn = true
	for _, v := range in.code.Leftovers {
		if !v.Fixed {
			n.await(from.deferredIn)
		}
		copy(in.memory[v.At:][:v.Width], from.root.memory[v.At:])
	}
	n.disown(from)
}

func (e *engine) disown(n *note) {
	if n.kept = false; n.retired {
		e.recycle(n.root)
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
