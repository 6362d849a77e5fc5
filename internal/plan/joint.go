package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Joint is a run of steps that is quicker when several of its kind run side by side, since each
// waits for its own last sample.
type Joint struct {
	Kind   JointKind
	Lo, Hi int
}

// JointKind says what the steps of a joint are.
type JointKind uint8

// The kinds of joint.
const (
	Interleaved JointKind = iota // independent units with one ugens.Interleaver
	InLanes                      // one region with Lanes
	Nested                       // one call of an opcode that may have joints itself
)

// maxJoint bounds the units of one note in a joint, and so the buffers that wait for them.
const maxJoint = 8

// interleaver returns the one that can run the group, if that is a single wide audio unit.
func interleaver(group []*node) *builtin.Interleaver {
	if n := group[0]; len(group) == 1 && n.steps == "" && n.ops[0].Audio && n.ops[0].Form != nil {
		return n.ops[0].Form.Interleaver
	}
	return nil
}

// callsSampleLoop reports whether the operation calls an opcode with a ksmps of its own, which is how
// pieces write feedback from one sample to the next, and which touches nothing but its own numbers.
func (o *Op) callsSampleLoop() bool {
	return o.Callee != nil && !o.shares() && slices.ContainsFunc(o.Callee.Ops, func(op *Op) bool { return op.Code == ir.SetKsmps })
}

// gatherJoints reorders the groups so that independent units with one interleaver are neighbours:
// such a unit waits, with all that needs it, for as long as others can go ahead. It returns the
// length of the joint that starts at each group.
func (g *graph) gatherJoints() []int {
	placed, lengths := make([]bool, len(g.groups)), make([]int, len(g.groups))
	order := make([][]*node, 0, len(g.groups))
	place := func(group []*node) { order, placed[group[0].group] = append(order, group), true }
	waits := func(n *node) bool {
		return slices.ContainsFunc(n.needs, func(m *node) bool { return m.group != n.group && !placed[m.group] })
	}
	for rest := slices.Clone(g.groups); len(rest) > 0; {
		var joint [][]*node
		later := rest[:0]
		for i, group := range rest {
			kind := interleaver(group)
			if len(joint) == maxJoint || len(joint) > 0 && !slices.ContainsFunc(rest[i:], func(other []*node) bool { return interleaver(other) == interleaver(joint[0]) }) {
				later = append(later, rest[i:]...)
				break
			}
			switch {
			case slices.ContainsFunc(group, waits), kind != nil && len(joint) > 0 && kind != interleaver(joint[0]):
				later = append(later, group)
			case kind != nil:
				joint = append(joint, group)
			default:
				place(group)
			}
		}
		if len(joint) > 0 {
			lengths[len(order)] = len(joint)
		}
		for _, group := range joint {
			place(group)
		}
		rest = later
	}
	g.setGroups(order)
	return lengths
}

func (g *graph) setGroups(groups [][]*node) {
	g.groups = groups
	for i, group := range groups {
		for _, n := range group {
			n.group = i
		}
	}
}

// joint plans the units of some groups, none of which may take over the buffer of another.
func (p *planner) joint(first, count int) {
	steps := make([]Step, count)
	for i := range steps {
		p.current = first + i
		n := p.groups[p.current][0]
		steps[i] = p.arguments(n)
		p.results(n, &steps[i])
	}
	for i := range steps {
		p.current = first + i
		p.release()
	}
	p.Steps = append(p.Steps, steps...)
	p.addJoint(Interleaved, count)
}

// addJoint makes a joint of the latest steps.
func (p *planner) addJoint(kind JointKind, count int) {
	p.Joints = append(p.Joints, Joint{Kind: kind, Lo: len(p.Steps) - count, Hi: len(p.Steps)})
	p.EarlyBus = p.usedBus
}
