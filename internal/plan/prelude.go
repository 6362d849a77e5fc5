package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// prelude returns the results of the prelude of op. It emits that, unless an earlier one has the same
// arguments, which nothing has assigned since, and runs whenever op does.
func (l *lowering) prelude(op *Op) []*Var {
	p := op.Form.Prelude
	own := &Op{Code: ir.Call, When: op.When, Form: &p.Form, Name: p.Name}
	for _, i := range p.Args {
		own.Args = append(own.Args, op.Args[i])
	}
	same := func(a, b *Var) bool {
		return a == b || a.constant && b.constant && a.Type == b.Type && l.code.Memory[a.At] == l.code.Memory[b.At]
	}
	for _, earlier := range slices.Backward(l.code.Ops[l.straightFrom:]) {
		if slices.ContainsFunc(earlier.Results, func(v *Var) bool { return slices.Contains(own.Args, v) }) {
			break
		}
		if earlier.Form == own.Form && earlier.When == own.When && slices.EqualFunc(earlier.Args, own.Args, same) {
			return earlier.Results
		}
	}
	for range p.Results {
		own.Results = append(own.Results, l.newVar(wire.Type{Kind: wire.A}))
	}
	l.emit(own)
	return own.Results
}

// forks marks the operations that control may reach, or miss, other than from the one before.
func forks(code []ir.Op) []bool {
	marked := make([]bool, len(code)+1)
	for i, op := range code {
		switch op.Code {
		case ir.Jump, ir.JumpIf, ir.JumpUnless, ir.Reinit:
			marked[i+1], marked[op.Target] = true, true
		case ir.EndReinit, ir.TurnOff:
			marked[i+1] = true
		}
	}
	return marked
}
