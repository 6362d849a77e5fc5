package plan

import (
	"math/big"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// flow is what a run of operations does with numbers, over every branch through it.
type flow struct {
	reads   []*Var   // may be read before they are assigned
	assigns []*Var   // may be assigned, and are not fixed
	sure    *big.Int // by variable: assigned whichever way the branches go
}

// touches reports whether op really reads or assigns v in that pass. A unit lists signals and i-values alike, but has a pass for each.
func touches(op *Op, v *Var, pass ir.Pass) bool {
	stateful := op.HasUnit() || op.Callee != nil
	return v.Type.Numeric() && (!stateful || (v.Type.Kind == wire.I) == (pass == ir.AtInit))
}

// flow follows Ops[lo:hi], whose jumps stay within it or go to its end.
func (p *Path) flow(lo, hi int, pass ir.Pass) (f flow) {
	before := p.surelyAssigned(lo, hi, pass)
	var read, assigned big.Int
	note := func(op *Op, sure *big.Int) {
		args := op.Args
		if op.Effects&builtin.Updates != 0 {
			args = slices.Concat(args, op.Results)
		}
		for _, v := range args {
			if v.Type.Numeric() && (pass == ir.AtPerf || touches(op, v, pass)) && sure.Bit(v.id) == 0 && read.Bit(v.id) == 0 {
				read.SetBit(&read, v.id, 1)
				f.reads = append(f.reads, v)
			}
		}
		for _, v := range op.Results {
			if v.Type.Numeric() && !v.Fixed && assigned.Bit(v.id) == 0 {
				assigned.SetBit(&assigned, v.id, 1)
				f.assigns = append(f.assigns, v)
			}
		}
	}
	for i, op := range p.Ops[lo:hi] {
		if before[i] != nil {
			note(op, before[i])
			for _, again := range op.reach {
				note(again, before[i])
			}
		}
	}
	if f.sure = before[hi-lo]; f.sure == nil { // an endless loop
		f.sure = new(big.Int)
	}
	return f
}

// surelyAssigned returns the variables that are assigned on every way to each operation and to the end; nil where there is no way.
func (p *Path) surelyAssigned(lo, hi int, pass ir.Pass) []*big.Int {
	before := make([]*big.Int, hi-lo+1)
	before[0] = new(big.Int)
	for again := true; again; {
		again = false
		arrive := func(from, to int, set *big.Int) {
			if before[to] != nil {
				if set = new(big.Int).And(set, before[to]); set.Cmp(before[to]) == 0 {
					return
				}
			}
			before[to], again = set, again || to <= from
		}
		for i, op := range p.Ops[lo:hi] {
			if before[i] == nil {
				continue
			}
			after := new(big.Int).Set(before[i])
			for _, v := range op.Results {
				if op.Effects&builtin.Updates == 0 && touches(op, v, pass) {
					after.SetBit(after, v.id, 1)
				}
			}
			if op.jumps() {
				arrive(i, p.target(lo+i)-lo, after)
			}
			if !p.always[lo+i] {
				arrive(i, i+1, after)
			}
		}
	}
	return before
}

// passFlow follows a whole pass down every branch.
func (c *Code) passFlow(pass ir.Pass) flow {
	p := &Path{code: c}
	for _, op := range c.Ops {
		if op.When&pass != 0 {
			p.Ops, p.always = append(p.Ops, op), append(p.always, op.Code == ir.Jump)
		}
	}
	return p.flow(0, len(p.Ops), pass)
}

// findLeftovers returns the named variables that a note may read before it assigns them. In Csound a
// note takes over the memory of one that has ended, so they hold what that note left.
func (c *Code) findLeftovers() []*Var {
	unset, assigned := make([]bool, len(c.Vars)), make([]bool, len(c.Vars))
	atInit := c.passFlow(ir.AtInit)
	for _, v := range atInit.reads {
		unset[v.id] = true
	}
	for _, v := range c.passFlow(ir.AtPerf).reads {
		unset[v.id] = unset[v.id] || atInit.sure.Bit(v.id) == 0
	}
	for _, op := range c.Ops {
		for _, v := range op.Results {
			assigned[v.id] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(c.Vars), func(v *Var) bool {
		return !unset[v.id] || !assigned[v.id] || v.Name == "" || v.PField != 0
	})
}

// setsOutputs reports whether every way through the init pass gives each output a number.
func (c *Code) setsOutputs() bool {
	sure := c.passFlow(ir.AtInit).sure
	return !slices.ContainsFunc(c.Outputs, func(v *Var) bool { return sure.Bit(v.id) == 0 })
}

// LeavesSignals reports whether a later note may take over a variable that changes as the note plays.
func (c *Code) LeavesSignals() bool {
	return slices.ContainsFunc(c.Leftovers, func(v *Var) bool { return !v.Fixed })
}
