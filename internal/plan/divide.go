package plan

import (
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Division is a path in two parts. Front needs nothing of Back, and hands it signals through pipes.
// Played one after the other in each period, they do what the whole does.
type Division struct {
	Front, Back *Path
	PipeCost    int    // of filling and emptying the pipes, in the measure of Weight
	Spectra     []*Var // the f-signals that go through pipes
}

// Before divides the path where ops begin to matter: Back is they and all that needs them. The
// operations in together stay in one part. The result is nil if the path cannot be divided there.
func (p *Path) Before(ops, together []*Op) *Division {
	return p.divide('<', ops, together, func(g *graph, marked []bool) []bool {
		for i, group := range g.groups {
			for _, n := range group {
				marked[i] = marked[i] || slices.ContainsFunc(n.needs, func(m *node) bool { return marked[m.group] })
			}
		}
		for i := range marked {
			marked[i] = !marked[i]
		}
		return marked
	})
}

// After divides the path where ops are done: Front is they and all that they need.
func (p *Path) After(ops, together []*Op) *Division {
	return p.divide('>', ops, together, func(g *graph, marked []bool) []bool {
		for i, group := range slices.Backward(g.groups) {
			for _, n := range group {
				for _, m := range n.needs {
					marked[m.group] = marked[m.group] || marked[i]
				}
			}
		}
		return marked
	})
}

// divide marks the groups that hold ops, and lets front turn those marks into the groups of the front part.
func (p *Path) divide(kind byte, ops, together []*Op, front func(*graph, []bool) []bool) *Division {
	if !p.Divisible() {
		return nil
	}
	key := []byte{kind}
	for _, op := range slices.Concat(ops, []*Op{nil}, together) {
		key = fmt.Appendf(key, "%p", op)
	}
	d, known := p.divisions[string(key)]
	if known {
		return d
	}
	g := newGraph(p, p.ties(together)...)
	marked := make([]bool, len(g.groups))
	for _, n := range g.nodesOf(ops) {
		marked[n.group] = true
	}
	if marked = front(g, marked); slices.Contains(marked, true) && slices.Contains(marked, false) {
		d = g.cut(marked)
	}
	if p.divisions == nil || len(p.divisions) == maxPaths {
		p.divisions = map[string]*Division{}
	}
	p.divisions[string(key)] = d
	return d
}

// Divisible reports whether neither the end of the note nor its i-values could change under one of its parts.
func (p *Path) Divisible() bool {
	return !p.TurnsOff && !p.Reinits && !p.code.traced && !slices.ContainsFunc(p.Ops, func(op *Op) bool { return op.Effects&builtin.Watches != 0 })
}

// ties lists what no pipe can join: the given operations, those of each delay line, and a call with the arrays that it borrows.
func (p *Path) ties(together []*Op) [][]*Op {
	ties := make([][]*Op, p.code.Body.Lines+1)
	for _, op := range p.Ops {
		ties[op.Line] = append(ties[op.Line], op)
	}
	ties[0] = together
	for i, op := range p.Ops {
		if op.Code == View && op.Results[0].Lent {
			call := slices.IndexFunc(p.Ops[i:], func(op *Op) bool { return op.Callee != nil })
			ties = append(ties, p.Ops[i:i+call+1])
		}
	}
	return ties
}

// cut gives each node to its part. Where a front node assigns what the back reads, a Pass follows it,
// and a Receive stands in its place.
func (g *graph) cut(inFront []bool) *Division {
	crosses := map[*value]bool{}
	for _, n := range g.nodes {
		for _, from := range n.in {
			crosses[from] = crosses[from] || !inFront[n.group] && inFront[from.by.group]
		}
	}
	d, slots := &Division{Front: g.part(), Back: g.part()}, g.Slots
	pipe := func(after *Op, from, to *Var) {
		pass := &Op{Code: Pass, When: ir.AtPerf, Name: "pass " + describe(from), Pos: after.Pos, Index: after.Index, Site: -1, Slot: slots, Audio: from.audio()}
		pass.Pipe = pass
		receive := *pass
		pass.Args = []*Var{from}
		receive.Code, receive.Name, receive.Results = Receive, "receive "+describe(from), []*Var{to}
		d.Front.add(pass, 0, false)
		d.Back.add(&receive, 0, false)
		slots, d.PipeCost = slots+1, d.PipeCost+2*pass.weight()
	}
	for _, n := range g.nodes {
		if !inFront[n.group] {
			d.Back.adopt(g.Path, n)
			continue
		}
		last := n.ops[len(n.ops)-1]
		if n.lendsTo != nil && !inFront[n.lendsTo.group] {
			pipe(last, last.Args[0], last.Results[0])
			d.Spectra = append(d.Spectra, last.Args[0])
			continue
		}
		d.Front.adopt(g.Path, n)
		for _, out := range n.out {
			if crosses[out] {
				pipe(last, out.v, out.v)
			}
		}
	}
	for _, part := range []*Path{d.Front, d.Back} {
		part.Slots, part.Period = slots, part.assemble()
		part.survey()
	}
	return d
}

func (p *Path) part() *Path {
	return &Path{code: p.code, Ksmps: p.Ksmps, held: p.held, targets: []int{}}
}

func (p *Path) add(op *Op, target int, always bool) {
	p.Ops, p.targets, p.always = append(p.Ops, op), append(p.targets, target), append(p.always, always)
}

// adopt appends a node of the whole path.
func (p *Path) adopt(whole *Path, n *node) {
	shift := len(p.Ops) - n.lo
	for i := n.lo; i < n.hi; i++ {
		p.add(whole.Ops[i], whole.target(i)+shift, whole.always[i])
	}
}

// Weight estimates the work of the path in one period, where a sum of two numbers counts 1.
func (p *Path) Weight() (weight int) {
	for _, op := range p.Ops {
		if op.Pipe == nil {
			weight += op.weight()
		}
	}
	return weight
}

func (o *Op) weight() int {
	weight := 1
	if o.HasUnit() || o.Callee != nil {
		weight = 4
	}
	if o.Audio {
		weight *= 3
	}
	return weight
}

// Assigns returns the numbers whose last assignment on the whole path lies in its part.
func (p *Path) Assigns(part *Path) (vars []*Var) {
	seen := make([]bool, len(p.code.Vars))
	for _, op := range slices.Backward(p.Ops) {
		for _, v := range op.Results {
			if !seen[v.id] && v.Width > 0 && slices.Contains(part.Ops, op) {
				vars = append(vars, v)
			}
			seen[v.id] = true
		}
	}
	return vars
}
