package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Use is an operation on a path.
type Use struct {
	*Op
	Sometimes bool // a branch may skip it
	Repeats   bool // a loop may run it more than once in a period
}

// GlobalUse is a read or a write of a global control value, string, array or f-signal.
type GlobalUse struct {
	Op             *Op // on the path
	Global, Slot   int // only a control value has a slot
	Object, Writes bool
}

// Reason is an operation that ties its note to the scheduler, and what it does.
type Reason struct {
	Op   *Op
	Text string
}

// branching returns, for each operation, whether a branch may skip it and whether a loop may repeat it.
func (p *Path) branching() []Use {
	skips, loops := make([]int, len(p.Ops)+1), make([]int, len(p.Ops)+1)
	for i, op := range p.Ops {
		switch {
		case !op.jumps():
		case p.target(i) > i:
			skips[i]++
			skips[p.target(i)]--
		default:
			loops[p.target(i)]++
			loops[i]--
		}
	}
	uses, skipped, looped := make([]Use, len(p.Ops)), 0, 0
	for i, op := range p.Ops {
		skipped, looped = skipped+skips[i], looped+loops[i]
		uses[i] = Use{Op: op, Sometimes: skipped > 0, Repeats: looped > 0}
	}
	return uses
}

// forwardStores lets a note that has just assigned a global control value read its own copy, so
// that it does not depend on itself through the global.
func (p *Path) forwardStores() {
	stored := map[int]*Var{}
	for i, use := range p.branching() {
		switch op := use.Op; {
		case op.halts(), op.Callee != nil && op.Effects&builtin.UsesBus != 0:
			clear(stored)
		case op.Code == StoreGlobal && (use.Sometimes || use.Repeats):
			delete(stored, op.Global)
		case op.Code == StoreGlobal:
			stored[op.Global] = op.Args[0]
		case op.Code == LoadGlobal && stored[op.Global] != nil && (!use.Repeats || !p.storesAfter(i)):
			own := *op
			own.access = 0
			own.Code, own.Args, own.Kernel = ir.Copy, []*Var{stored[op.Global]}, assignment{}
			p.Ops[i] = &own
		}
	}
}

// storesAfter reports whether something after position i may change the global that it loads.
func (p *Path) storesAfter(i int) bool {
	return slices.ContainsFunc(p.Ops[i:], func(op *Op) bool {
		return op.Code == StoreGlobal && op.Global == p.Ops[i].Global || op.Callee != nil || op.halts()
	})
}

// survey gathers what the scheduler needs to know of the path.
func (p *Path) survey() {
	for _, use := range p.branching() {
		op := use.Op
		if op.HasUnit() || op.Callee != nil {
			p.Units = append(p.Units, use)
		}
		if op.Pipe != nil {
			p.Pipes = append(p.Pipes, op)
		}
		p.TurnsOff = p.TurnsOff || op.Code == ir.TurnOff
		p.Reinits = p.Reinits || op.Code == ir.Reinit
		p.surveyShared(op, op)
		for _, again := range op.reach {
			p.surveyReinit(op, again)
		}
	}
}

func (p *Path) lead(at *Op, text string) { p.Leads = append(p.Leads, Reason{at, text}) }

// surveyShared looks at op, which is the operation at on the path or one that its reinit runs.
func (p *Path) surveyShared(at, op *Op) {
	use := func(u GlobalUse) {
		if u.Op = at; len(p.Globals) == 0 || p.Globals[len(p.Globals)-1] != u {
			p.Globals = append(p.Globals, u)
		}
	}
	switch {
	case op.Code == LoadGlobal, op.Code == StoreGlobal:
		use(GlobalUse{Global: op.Global, Slot: op.Slot, Writes: op.Code == StoreGlobal})
	case op.Callee != nil: // the callee's own path tells
	case op.Effects&builtin.Conducts != 0 && op.Draws():
		p.lead(at, op.Name+" draws from the piece's random numbers")
	case op.Effects&builtin.Conducts != 0:
		p.lead(at, op.Name+" deals with the scheduler")
	case op.Effects&builtin.WritesTables != 0:
		p.lead(at, op.Name+" writes a table")
	}
	for _, v := range op.Args {
		if v.Global && !v.constant && !op.tapsElement {
			use(GlobalUse{Global: int(v.At), Object: true})
		}
	}
	for _, v := range op.Results {
		if v.Global {
			use(GlobalUse{Global: int(v.At), Object: true, Writes: true})
			p.lead(at, "it assigns "+v.Name)
		}
	}
}

func (p *Path) surveyReinit(reinit, op *Op) {
	p.surveyShared(reinit, op)
	switch {
	case op.Code == StoreGlobal:
		p.lead(reinit, "a reinit assigns a global value")
	case op.Code == FillGlobal, op.Effects&(builtin.WritesTables|builtin.Records|builtin.UsesFiles) != 0, op.Callee != nil && op.Effects&^builtin.Prints != 0:
		p.Exclusive = true
		p.lead(reinit, "a reinit changes shared state")
	case op.Effects&builtin.UsesBus != 0 && !op.HasUnit():
		p.Exclusive = true
		p.lead(reinit, "a reinit uses "+op.Name)
	}
}
