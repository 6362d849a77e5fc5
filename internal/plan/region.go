package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/ir"

	"github.com/fmrender/fmrender/internal/builtin"
)

// region plans a group that runs period by period in the note's own memory.
func (p *planner) region(group []*node) {
	step := Step{Kind: Region, Op: group[0].ops[0], Guard: p.guard(group)}
	if readers, ok := p.lineReaders(group); ok {
		step.Readers = readers
		for _, n := range group {
			inner := p.arguments(n)
			p.results(n, &inner)
			step.Loop = append(step.Loop, inner)
		}
	}
	present := map[*Var]*value{}
	occupy := func(v *Var, with *value) {
		present[v] = with
		owner := p.carried[v]
		if others := owner != nil && owner.group != p.current || slices.Contains(p.feeds, v); others && !slices.Contains(step.Borrowed, v) {
			step.Borrowed = append(step.Borrowed, v)
		}
	}
	for _, n := range group {
		if p.TurnsOff {
			step.Period = append(step.Period, Instr{Do: Alive, D: int32(n.ops[0].Index)})
		}
		for _, v := range n.reads {
			if from := n.in[v]; from != nil && present[v] != from {
				occupy(v, from)
				step.Period = append(step.Period, Instr{Do: p.mover(v, TakeValue, TakeFrames), D: v.At, A: int32(from.origin().buffer)})
			}
		}
		if step.Period = p.appendRange(p.takeRows(step.Period, n), n.lo, n.hi); n.keepsRows() {
			step.Period = append(step.Period, Instr{Do: GiveRow, D: n.ops[0].Results[0].At, Op: n.ops[0]})
		}
		for _, out := range n.out {
			occupy(out.v, out)
			if out.lastUse > p.current {
				if out.buffer < 0 {
					p.allocate(out)
				}
				step.Period = append(step.Period, Instr{Do: p.mover(out.v, GiveValue, GiveFrames), D: int32(out.buffer), A: out.v.At})
			}
		}
	}
	step.Period = append(step.Period, Instr{Do: End})
	if step.Loop == nil {
		step.Lanes = p.lanes(step.Period)
	}
	step.Spectral = slices.ContainsFunc(fuse(step.Period), func(in Instr) bool { return in.Do == ViewObject && !in.Op.Results[0].Lent })
	if p.Steps = append(p.Steps, step); step.Lanes != nil {
		p.addJoint(InLanes, 1)
	}
	p.Stepped = p.Stepped || step.Loop == nil && (step.Lanes == nil || slices.ContainsFunc(step.Period, Instr.CallsUnit))
}

// guard returns the buffer of the condition, if the group is one if-statement that leaves no value behind; else -1.
func (p *planner) guard(group []*node) int {
	n := group[0]
	first := n.ops[0]
	leaves := func(out *value) bool {
		return out.lastUse > p.current || p.carried[out.v] != nil && p.carried[out.v] != n
	}
	if len(group) > 1 || first.Code != ir.JumpUnless || p.always[n.lo] || p.target(n.lo) != n.hi || n.in[first.Args[0]] == nil || slices.ContainsFunc(n.out, leaves) {
		return -1
	}
	for v := range n.in {
		if p.carried[v] == n {
			return -1
		}
	}
	return n.in[first.Args[0]].origin().buffer
}

// mover returns the instruction for frames if v has more than one in a period.
func (p *planner) mover(v *Var, value, frames Do) Do {
	if v.audio() && p.Ksmps > 1 {
		return frames
	}
	return value
}

// lineReaders reports whether the group is a cycle only through delay lines whose delays are known
// beforehand, and lists the nodes that read ahead of their line's writer.
func (p *planner) lineReaders(group []*node) (readers []int, ok bool) {
	for i, n := range group {
		if n.steps != "" {
			return nil, false
		}
		line := n.ops[0].Line
		writes := func(m *node) bool { return m.ops[0].Line == line && m.has(builtin.ClosesLine) }
		if line == 0 || !slices.ContainsFunc(group[i+1:], writes) {
			continue
		}
		for _, from := range n.in {
			if from.by != nil && from.by.group == n.group {
				return nil, false
			}
		}
		readers = append(readers, i)
	}
	return readers, true
}
