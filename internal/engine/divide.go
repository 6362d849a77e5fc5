package engine

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/plan"
)

// division is one cut through a note: its part at that index becomes two.
type division struct {
	*plan.Division
	part int
}

// divide cuts the voices of which a worthwhile part need not step, and reports whether there were any.
// A cut may free other voices altogether, so only the most urgent are made before the next look.
func (e *engine) divide(s *order.Schedule) bool {
	type cut struct {
		note *note
		division
	}
	var cuts []cut
	most := math.MaxInt
	for i, p := range slices.Backward(e.parts) { // a note's later parts first, so that the indices hold
		if s.Parts[i].Role == order.Following || !p.voice.Divisible() || p.isAhead(e.frame) {
			continue
		}
		d, urgency := e.divisionOf(s, i)
		if d == nil || urgency > most {
			continue
		}
		if urgency < most {
			cuts, most = cuts[:0], urgency
		}
		cuts = append(cuts, cut{p.note, division{d, p.index()}})
	}
	for _, c := range cuts {
		e.runner.WaitFor(c.note.parts[c.part].deferredIn)
		e.apply(c.note, c.division)
	}
	return len(cuts) > 0
}

// minFreedWeight is the least work, beyond that of the pipes, for which a voice of its own pays.
const minFreedWeight = 8

// ties sorts the operations of a voice that steps by what they have to do with that.
type ties struct {
	bound           []*plan.Op   // they make it step
	inputs, outputs []*plan.Op   // those of them that read, and that write a resource
	needs           [][]*plan.Op // by resource: the other reads, for which writers have to step too
	together        []*plan.Op   // they use memory that the voice writes, so their order matters
}

func (e *engine) tiesOf(s *order.Schedule, index int) ties {
	p := e.parts[index]
	t := ties{needs: make([][]*plan.Op, len(p.shape.uses))}
	for _, reason := range p.voice.Leads {
		t.bound = append(t.bound, reason.Op)
	}
	for i, use := range p.voice.Uses {
		slot := p.shape.slots[i]
		if slot == order.None {
			if use.Op.Pipe != nil && e.pipeTies(s, index, use.Op) {
				if t.bound = append(t.bound, use.Op); use.Op.Code == plan.Receive {
					t.inputs = append(t.inputs, use.Op)
				}
			}
			continue
		}
		u := p.shape.uses[slot]
		switch reads, binds := use.Reads() || u.Kind <= order.Output && u.Direct(), e.planner.Binds(index, slot); {
		case binds && reads:
			t.bound, t.inputs = append(t.bound, use.Op), append(t.inputs, use.Op)
		case binds:
			t.bound, t.outputs = append(t.bound, use.Op), append(t.outputs, use.Op)
		case reads && !u.Tapped && u.Kind != order.Input && s.Passages[u.index].Mode != order.Constant:
			t.needs[slot] = append(t.needs[slot], use.Op)
		}
		if u.Kind >= order.Table && u.Stores {
			t.together = append(t.together, use.Op)
		}
	}
	return t
}

func holds(part *plan.Path, ops []*plan.Op) bool {
	return slices.ContainsFunc(ops, func(op *plan.Op) bool { return slices.Contains(part.Ops, op) })
}

// divisionOf returns where to divide a voice that steps, or nil, and how soon: the lower, the sooner.
func (e *engine) divisionOf(s *order.Schedule, index int) (d *plan.Division, urgency int) {
	role, path, t := s.Parts[index], e.parts[index].voice.Path(), e.tiesOf(s, index)
	urgency = 3 * role.Why.Depth
	if role.Role == order.Cycling {
		urgency += math.MaxInt / 2
		switch d = path.Before(t.inputs, t.together); {
		case d != nil && holds(d.Front, t.outputs): // the cycle may be none
			return d, urgency
		case d != nil && d.Front.Weight() >= d.PipeCost+minFreedWeight:
			return d, urgency + 1
		}
	}
	for d = path.After(t.bound, t.together); d != nil; d = path.After(t.bound, t.together) {
		both := slices.IndexFunc(t.needs, func(ops []*plan.Op) bool { return holds(d.Front, ops) && holds(d.Back, ops) })
		if both >= 0 { // the back would step for that resource anyway
			t.bound = append(t.bound, t.needs[both]...)
			continue
		}
		if d.Back.Weight() >= d.PipeCost+minFreedWeight || slices.ContainsFunc(t.needs, func(ops []*plan.Op) bool { return holds(d.Back, ops) }) {
			return d, urgency + 2
		}
		break
	}
	return nil, 0
}

// pipeTies reports whether the other end of a pipe keeps a voice stepping.
func (e *engine) pipeTies(s *order.Schedule, index int, op *plan.Op) bool {
	p := e.parts[index]
	for i := index - p.index(); i < len(e.parts) && e.parts[i].note == p.note; i++ {
		if i == index || !slices.ContainsFunc(e.parts[i].voice.Path().Pipes, func(other *plan.Op) bool { return other.Pipe == op.Pipe }) {
			continue
		}
		own, other := s.Parts[index], s.Parts[i]
		return own.Role == other.Role && own.Cycle == other.Cycle && (own.Role == order.Cycling || op.Code == plan.Pass)
	}
	return false
}

// apply divides a part of a note, which is at rest.
func (e *engine) apply(n *note, d division) {
	old := n.parts[d.part]
	front, back := old.voice.Divide(d.Division)
	if old.voice != n.voice {
		n.replaced = append(n.replaced, old.voice)
	}
	n.parts = slices.Concat(n.parts[:d.part], []part{e.newPart(n, front), e.newPart(n, back)}, n.parts[d.part+1:])
	n.divisions = append(n.divisions, d)
}
