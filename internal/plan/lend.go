package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// A callee never changes its inputs, so a control array is lent to it, not copied. For the call to run
// wide, the array has to be seen as it was in each period: the region that changes it keeps a row for
// each, and the callee's regions take the row of their own period.

// An instrument's f-signals reach each reader through a view too, so that a pipe can take its place.

func (v *Var) spectrum() bool { return v.Type == wire.Type{Kind: wire.F} }

// admit prepares an input of the body.
func (l *lowering) admit(from *ir.Var) *Var {
	v := l.variable(from)
	v.readOnly = !slices.ContainsFunc(l.code.Body.Code, func(op ir.Op) bool { return slices.Contains(assigned(&op), from) })
	v.Lent = v.readOnly && v.Type == wire.Type{Kind: wire.K, Array: true}
	return v
}

// viewsSpectra reports whether a body is an instrument in which no reader changes an f-signal.
func viewsSpectra(body *ir.Body) bool {
	return len(body.Inputs)+len(body.Outputs) == 0 && !slices.ContainsFunc(body.Code, func(op ir.Op) bool {
		return op.Form != nil && op.Form.Effects&builtin.Updates != 0 && len(op.Results) == 0 &&
			slices.ContainsFunc(op.Args, func(v *ir.Var) bool { return v.Type.Kind == wire.F })
	})
}

// view puts views in place of the body's own control arrays that op lends, and of the f-signals that it only reads.
func (l *lowering) view(op *Op) {
	for i, v := range op.Args {
		lends := op.Callee != nil && op.Callee.Inputs[i].Lent && !v.Lent
		reads := l.viewsSpectra && v.spectrum() && op.HasUnit() && !slices.Contains(l.from.Results, l.from.Args[i])
		if (lends || reads) && !v.Global && op.Plays() {
			view := l.newVar(v.Type)
			view.Name, view.Shows, view.Lent, op.Args[i] = v.Name, v, lends, view
			l.emit(&Op{Code: View, When: ir.AtInit | ir.AtPerf, Name: v.Name, Args: []*Var{v}, Results: []*Var{view}})
		}
	}
}

// fixViews keeps the views of objects that never change out of the periods.
func (c *Code) fixViews() {
	for _, op := range c.Ops {
		if op.Code == View && op.Args[0].Fixed {
			op.When, op.Results[0].Fixed = ir.AtInit, true
		}
	}
}

// Lends reports whether a call shows its callee argument i itself. An array can change during no call
// but through a global, and a call at init time alone is over before anything else can change it.
func (o *Op) Lends(i int) bool {
	v := o.Args[i]
	return v.Lent || v.Type.Array && !v.Global && !o.Plays() && o.Callee.Inputs[i].readOnly
}

// apart reports whether the reader of v need not step with whatever changes it.
func (g *graph) apart(v *Var) bool { return v.Lent || g.pipesSpectra && g.viewers[v] != nil }

// connectLent joins a node to the views that it reads, and makes it step unless it only lends them on.
func (g *graph) connectLent(n *node) {
	for _, op := range n.ops {
		for _, op := range append([]*Op{op}, op.reach...) {
			if op.Code == View {
				g.viewers[op.Results[0]] = n
			}
			for _, v := range op.Args {
				if !g.apart(v) || v.Fixed || g.viewers[v] == n || slices.Contains(n.borrows, v) {
					continue
				}
				if n.borrows = append(n.borrows, v); g.viewers[v] != nil {
					n.needs, g.viewers[v].lendsTo = append(n.needs, g.viewers[v]), n
				}
				if op.Callee == nil && n.steps == "" {
					n.steps = describe(v) + " changes as the note plays"
				}
			}
		}
	}
}

// takeRows appends the instructions that give a stepping node its arrays.
func (p *planner) takeRows(code []Instr, n *node) []Instr {
	for _, v := range n.borrows {
		if viewer := p.viewers[v]; viewer == nil || viewer.group != n.group {
			code = append(code, Instr{Do: TakeRow, D: v.At})
		}
	}
	return code
}

// keepsRows reports whether a node makes a view for a call outside its own region.
func (n *node) keepsRows() bool { return n.lendsTo != nil && n.lendsTo.group != n.group }

// PassesPlainly reports whether a call, as the note plays, only copies numbers to their like and lends arrays.
func (o *Op) PassesPlainly() bool {
	for i, v := range o.Args {
		if v.audio() != o.Callee.Inputs[i].audio() || v.Width == 0 && !v.Fixed && !v.Lent {
			return false
		}
	}
	for i, v := range o.Results {
		if v.audio() != o.Callee.Outputs[i].audio() || v.Width == 0 && !v.Fixed {
			return false
		}
	}
	return true
}
