package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// findAliases spares a step to the wide copies, to the multiplications by a constant that only sums
// into buses or one other sum read, and to the additions of a constant that only modulate one unit.
func (p *planner) findAliases() {
	p.countReaders()
	for _, n := range p.nodes {
		if !p.wide(n) || len(n.out) != 1 || len(n.in) != 1 {
			continue
		}
		op, out := n.ops[0], n.out[0]
		for i, v := range op.Args {
			switch from := n.in[v]; {
			case from == nil || v.audio() != out.v.audio():
			case op.Code == ir.Copy:
				out.same = from
			case op.Code != ir.Mul && op.Code != ir.Add || !v.audio() || op.Args[1-i].audio():
			case op.Code == ir.Mul && (!out.needed || out.weighed && out.readers == 1):
				out.same, out.gain = from, op.Args[1-i]
			case op.Code == ir.Add && out.modulates && out.readers == 1:
				out.same, out.offset = from, op.Args[1-i]
			}
		}
	}
}

func (p *planner) countReaders() {
	for _, v := range p.kept() {
		if final := p.final[v]; final != nil {
			final.needed, final.readers = true, final.readers+1
		}
	}
	for _, n := range p.nodes {
		for v, from := range n.in {
			from.readers++
			from.needed = from.needed || !p.wide(n) || !n.has(builtin.Sums)
			from.weighed = from.weighed || p.wide(n) && n.ops[0].combinesSignals()
			from.modulates = from.modulates || p.wide(n) && n.ops[0].modulatedBy(v)
		}
	}
}

func (o *Op) combinesSignals() bool {
	return (o.Code == ir.Add || o.Code == ir.Sub) && o.Kernel != nil && o.Args[0].audio() && o.Args[1].audio()
}

// modulatedBy reports whether v is the Modulated argument of the operation, and no other.
func (o *Op) modulatedBy(v *Var) bool {
	if o.Form == nil || o.Form.Modulated == 0 || !v.audio() {
		return false
	}
	return slices.Index(o.Args, v) == o.Form.Modulated && !slices.Contains(o.Args[o.Form.Modulated+1:], v)
}

// overwrite gives the result of a unit the buffer of its Modulated argument, if nothing else still needs that.
func (p *planner) overwrite(step *Step) {
	op := step.Op
	if !slices.ContainsFunc(op.Args, op.modulatedBy) {
		return
	}
	buffer, uses := step.Args[op.Form.Modulated].Buffer, 0
	for _, arg := range step.Args {
		uses += int(flag(arg.Buffer == buffer))
	}
	expiring := p.expires[p.current]
	if i := slices.IndexFunc(expiring, func(v *value) bool { return v.buffer == buffer }); i >= 0 && uses == 1 {
		p.free, p.expires[p.current] = append(p.free, buffer), slices.Delete(expiring, i, i+1)
	}
}
