package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// Wide is a path arranged to run many periods at a time, through numbered buffers.
type Wide struct {
	Steps           []Step
	Buffers         int
	Inputs, Outputs []Operand // those of the body
	Kept            []Operand // variables whose last period goes back to the note's memory

	Joints   []Joint
	EarlyBus bool // a step before the end of the last joint uses a bus
	Stepped  bool // a region has no lanes, or calls a unit in them
}

// Operand is a variable at one point of the plan: in a buffer, or in the note's memory if Buffer is negative.
type Operand struct {
	Var    *Var
	Type   wire.Type // an i-value that a reinit changes is a control signal; a control value that nothing changes is an i-value
	Buffer int
	Gain   *Var // in a Send or a Weigh: a constant that the buffer is still to be multiplied by
	Offset *Var // in a Modulated argument: a constant that is still to be added
}

// StepKind says how a step runs.
type StepKind uint8

// The kinds of step.
const (
	Unit   StepKind = iota // Op, in one call
	Send                   // Op adds its arguments to its ports
	Weigh                  // Op adds or subtracts two signals, of which one at least has a gain
	Load                   // Op reads a link
	Store                  // Op writes a link
	Spread                 // the result repeats the period that its variable holds
	Region                 // Period, once for each period
)

// Step is one part of a wide plan.
type Step struct {
	Kind          StepKind
	Op            *Op // of a region: its first operation
	Args, Results []Operand
	Block         int // numbers the steps that have a block, in order

	Period []Instr
	// Guard, unless negative, is the buffer of a condition without which the region does nothing.
	Guard    int
	Spectral bool   // it reads an f-signal through a view, so a division may fall inside it
	Lanes    *Lanes // the same for several notes at once, if that can be done
	// Borrowed lists variables that the region uses for other values while another region keeps its state there.
	Borrowed []*Var
	// Loop is set for a region whose only cycles go through delay lines: it does the same as Period,
	// on as many frames at a time as the steps listed in Readers allow.
	Loop    []Step
	Readers []int
}

// Wide returns the wide plan of a path that has no reason to lead.
func (p *Path) Wide() *Wide {
	p.once.Do(func() { p.wide = (&planner{graph: newGraph(p)}).plan() })
	return p.wide
}

// CallsWide reports whether the wide plan hands op whole tiles, in a step of its own.
func (p *Path) CallsWide(op *Op) bool {
	return op.HasUnit() && op.Form.Interleaver == nil &&
		slices.ContainsFunc(p.Wide().Steps, func(s Step) bool { return s.Kind == Unit && s.Op == op })
}

// OutrunsTurnoff reports whether the wide plan may compute, past a turnoff, something that a later note can take over.
func (p *Path) OutrunsTurnoff() bool {
	if p.code.LeavesSignals() || !p.code.Resumes {
		return p.code.LeavesSignals()
	}
	resumes := func(op *Op) bool { return op != nil && (op.Resumes != nil || op.Callee != nil && op.Callee.Resumes) }
	for _, step := range p.Wide().Steps {
		switch {
		case slices.ContainsFunc(step.Period, func(in Instr) bool { return in.Do == TurnOff }):
			return false
		case resumes(step.Op), slices.ContainsFunc(step.Period, func(in Instr) bool { return resumes(in.Op) }):
			return true
		}
	}
	return false
}

type planner struct {
	*graph
	Wide
	free    []int
	expires [][]*value // by group: the values whose buffers are free after it
	current int
	blocks  int  // steps numbered so far
	usedBus bool // by the steps so far
}

func (p *planner) plan() *Wide {
	joints := p.gatherJoints()
	p.findAliases()
	p.findLifetimes()
	p.Buffers = len(p.feeds)
	for i, input := range p.inputs {
		if input != nil {
			p.allocate(input)
		}
		p.Inputs = append(p.Inputs, p.operand(p.code.Inputs[i], input))
	}
	for p.current = 0; p.current < len(p.groups); p.current++ {
		group := p.groups[p.current]
		switch n := group[0]; {
		case joints[p.current] > 0:
			p.joint(p.current, joints[p.current])
		case len(group) > 1 || n.steps != "":
			p.region(group)
		case len(n.out) != 1 || n.out[0].same == nil:
			p.single(n)
		}
		p.release()
		p.usedBus = p.usedBus || slices.ContainsFunc(group, func(n *node) bool { return n.has(builtin.UsesBus) })
	}
	for i, v := range p.kept() {
		final := p.final[v]
		if at := slices.Index(p.code.Inputs, v); at >= 0 {
			final = p.inputs[at]
		}
		if i < len(p.code.Outputs) {
			p.Outputs = append(p.Outputs, p.operand(v, final))
		}
		if final != nil && (p.held || i >= len(p.code.Outputs)) {
			p.Kept = append(p.Kept, p.operand(v, final))
		}
	}
	return &p.Wide
}

func (v *value) origin() *value {
	for v != nil && v.same != nil {
		v = v.same
	}
	return v
}

func (p *planner) wide(n *node) bool { return n.steps == "" && len(p.groups[n.group]) == 1 }

// findLifetimes finds the last group that reads each value from a buffer.
func (p *planner) findLifetimes() {
	for i, group := range p.groups {
		for _, n := range group {
			for _, from := range n.in {
				if from.by == nil || from.by.group != i {
					from.origin().lastUse = i
				}
			}
		}
	}
	kept := p.kept()
	for _, v := range kept {
		if final := p.final[v]; final != nil {
			final.origin().lastUse = len(p.groups)
		}
	}
	for _, input := range p.inputs {
		if input != nil && slices.Contains(kept, input.v) {
			input.lastUse = len(p.groups)
		}
	}
	p.expires = make([][]*value, len(p.groups)+1)
}

func (p *planner) allocate(v *value) {
	if last := len(p.free) - 1; last >= 0 {
		v.buffer, p.free = p.free[last], p.free[:last]
	} else {
		v.buffer = p.Buffers
		p.Buffers++
	}
	until := max(v.lastUse, p.current)
	p.expires[until] = append(p.expires[until], v)
}

func (p *planner) release() {
	for _, v := range p.expires[p.current] {
		p.free = append(p.free, v.buffer)
	}
	p.expires[p.current] = nil
}

// operand says where v is to be found, given the assignment that reaches this point, if any.
func (p *planner) operand(v *Var, from *value) Operand {
	switch {
	case !v.Type.Numeric():
		return Operand{Var: v, Type: v.Type, Buffer: -1}
	case from == nil && !v.audio():
		return Operand{Var: v, Type: wire.Type{Kind: wire.I}, Buffer: -1}
	case from == nil:
		from = &value{v: v, lastUse: -1}
		p.allocate(from)
		p.Steps = append(p.Steps, Step{Kind: Spread, Results: []Operand{p.operand(v, from)}})
	}
	t := v.Type
	if t.Kind == wire.I {
		t.Kind = wire.K
	}
	return Operand{Var: v, Type: t, Buffer: from.origin().buffer, Gain: from.gain, Offset: from.offset}
}

func (p *planner) single(n *node) {
	step := p.arguments(n)
	if code := step.Op.Code; code >= ir.Add && code <= ir.Div {
		p.release() // these work in place, which keeps fewer buffers in the cache
	}
	p.overwrite(&step)
	p.results(n, &step)
	if p.Steps = append(p.Steps, step); step.Op.callsSampleLoop() {
		p.addJoint(Nested, 1)
	}
}

func (p *planner) arguments(n *node) Step {
	step := Step{Op: n.ops[0], Block: p.blocks}
	p.blocks++
	switch {
	case step.Op.loads():
		step.Kind = Load
	case step.Op.stores():
		step.Kind = Store
	case step.Op.Effects&builtin.Sums != 0:
		step.Kind = Send
	}
	for _, v := range step.Op.Args {
		step.Args = append(step.Args, p.operand(v, n.in[v]))
	}
	if step.Op.combinesSignals() && (step.Args[0].Gain != nil || step.Args[1].Gain != nil) {
		step.Kind = Weigh
	}
	return step
}

func (p *planner) results(n *node, step *Step) {
	for _, v := range step.Op.Results {
		var out *value
		if i := slices.IndexFunc(n.out, func(out *value) bool { return out.v == v }); i >= 0 {
			if out = n.out[i]; out.buffer < 0 {
				p.allocate(out)
			}
		}
		step.Results = append(step.Results, p.operand(v, out))
	}
}
