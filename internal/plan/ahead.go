package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Ahead divides the path of a note that has to lead. What depends on no shared state runs wide, ahead
// of the scheduler. The rest steps with the scheduler, and takes its inputs from some of the buffers.
type Ahead struct {
	Early *Wide
	Late  Step    // a region
	Feeds []int32 // the buffers that it reads
}

// minEarlySites is the least number of units and audio operations for which running ahead pays.
const minEarlySites = 2

// Ahead returns that division, or nil if it would gain nothing, or if something could see the note's variables run ahead.
func (p *Path) Ahead() *Ahead {
	p.aheadOnce.Do(func() {
		if p.held || p.code.traced || p.code.LeavesSignals() {
			return
		}
		g := newGraph(p)
		if !g.postponeShared() {
			return
		}
		wide := (&planner{graph: g}).plan()
		last := len(wide.Steps) - 1
		a := &Ahead{Early: wide, Late: wide.Steps[last]}
		wide.Steps, wide.Kept = wide.Steps[:last], nil
		wide.Joints = slices.DeleteFunc(wide.Joints, func(j Joint) bool { return j.Hi > last })
		for _, in := range a.Late.Period {
			if in.Do == TakeValue || in.Do == TakeFrames {
				numbered(&a.Feeds, in.A)
			}
		}
		p.ahead = a
	})
	return p.ahead
}

// postponeShared merges all that touches shared state, or needs something that does, into one last
// group. It reports whether enough is left.
func (g *graph) postponeShared() bool {
	var early [][]*node
	var late []*node
	isLate, sites := make([]bool, len(g.nodes)), 0
	waits := func(n *node) bool {
		return slices.ContainsFunc(n.ops, (*Op).shares) || slices.ContainsFunc(n.needs, func(m *node) bool { return isLate[m.index] })
	}
	for _, group := range g.groups {
		if slices.ContainsFunc(group, waits) {
			for _, n := range group {
				isLate[n.index], n.steps, late = true, "it leads", append(late, n)
			}
			continue
		}
		if early = append(early, group); group[0].steps == "" && group[0].ops[0].Site >= 0 {
			sites += len(group)
		}
	}
	if len(late) == 0 || sites < minEarlySites {
		return false
	}
	slices.SortFunc(late, func(a, b *node) int { return a.index - b.index })
	for _, group := range early { // so that no reordering puts it after them
		late[0].needs = append(late[0].needs, group[0])
	}
	g.setGroups(append(early, late))
	return true
}

// shares reports whether the operation has to run in its own period.
func (o *Op) shares() bool {
	switch o.Code {
	case LoadGlobal, StoreGlobal, Receive, Pass, ir.TurnOff, ir.Reinit:
		return true
	}
	return o.Effects&^lineEffects != 0 || o.changesObjects()
}

const lineEffects = builtin.OpensLine | builtin.ReadsLine | builtin.ClosesLine

// changesObjects reports whether the operation has a string, array or f-signal that changes as the note plays.
func (o *Op) changesObjects() bool {
	return slices.ContainsFunc(slices.Concat(o.Args, o.Results), func(v *Var) bool { return !v.Type.Numeric() && !v.Fixed })
}
