package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

type lowering struct {
	*Library
	code *Code
	vars map[*ir.Var]*Var
	from *ir.Op // the operation being lowered

	straightFrom int // no jump leaves or enters the operations from here on
	viewsSpectra bool
}

func (l *lowering) run() {
	c, body := l.code, l.code.Body
	for _, v := range body.Inputs {
		c.Inputs = append(c.Inputs, l.admit(v))
	}
	for _, v := range body.Outputs {
		c.Outputs = append(c.Outputs, l.variable(v))
	}
	starts := make([]int, len(body.Code)+1)
	forked := forks(body.Code)
	for i := range body.Code {
		if forked[i] {
			l.straightFrom = len(c.Ops)
		}
		l.from = &body.Code[i]
		l.lower()
		starts[i+1] = len(c.Ops)
	}
	for _, op := range c.Ops {
		if op.jumps() || op.Code == ir.Reinit {
			op.Target = starts[op.Target]
		}
	}
	c.layOut()
	c.markReinits()
	c.markFixed()
	c.fixViews()
	l.tapElements()
	c.assembleInit()
	c.Leftovers = c.findLeftovers()
	c.Function = !c.plays && len(c.Leftovers) == 0 && !slices.ContainsFunc(c.Objects, func(v *Var) bool { return v.Name != "" }) && c.setsOutputs()
}

func (l *lowering) newVar(t wire.Type) *Var {
	c := l.code
	v := &Var{Type: t, id: len(c.Vars)}
	c.Vars = append(c.Vars, v)
	if t.Numeric() {
		if v.At, v.Width = int32(len(c.Memory)), 1; v.audio() {
			v.Width = int32(c.ksmps)
		}
		c.Memory = append(c.Memory, make([]float64, v.Width)...)
	} else {
		v.At = int32(len(c.Objects))
		c.Objects = append(c.Objects, v)
	}
	return v
}

// variable maps a local, a constant global or a global object.
func (l *lowering) variable(from *ir.Var) *Var {
	if v := l.vars[from]; v != nil {
		return v
	}
	var v *Var
	switch {
	case from.Global && !from.Type.Numeric():
		v = &Var{Type: from.Type, id: len(l.code.Vars), At: int32(from.Index), Global: true, constant: !l.mutable[from.Index]}
		l.code.Vars = append(l.code.Vars, v)
	case from.Global:
		v = l.newVar(from.Type)
		v.constant, l.code.Memory[v.At] = true, l.value(from.Index)
	default:
		v = l.newVar(from.Type)
		v.constant, v.Text, v.PField = from.Const, from.Text, from.PField
		if from.Const && from.Type.Numeric() {
			for i := range v.Width {
				l.code.Memory[v.At+i] = from.Value
			}
		}
		if from.PField > 0 && from.Type.Numeric() {
			l.code.PFields = append(l.code.PFields, v)
		}
	}
	v.Name = from.Name
	l.vars[from] = v
	return v
}

func (l *lowering) shared(v *ir.Var) bool {
	return v.Global && v.Type.Numeric() && !l.constant(v)
}

func (l *lowering) emit(op *Op) {
	if op.When == 0 {
		return
	}
	c := l.code
	op.Pos, op.Index, op.Site = l.from.Pos, len(c.Ops), -1
	op.Audio = op.Audio || slices.ContainsFunc(op.Args, (*Var).audio) || slices.ContainsFunc(op.Results, (*Var).audio)
	if op.Form != nil {
		op.Effects = l.effects(op.Form, op.facts)
	}
	if op.Name == "" {
		op.Name = operatorNames[op.Code]
	}
	switch op.Code {
	case LoadGlobal:
		op.access = builtin.Reads
	case StoreGlobal:
		op.access = builtin.Writes
	}
	if op.loads() || op.stores() {
		if op.Slot = slices.Index(c.Cells, op.Global); op.Slot < 0 {
			op.Slot, c.Cells = len(c.Cells), append(c.Cells, op.Global)
		}
	}
	op.Kernel = kernelFor(op)
	if op.Kernel != nil && op.Audio || op.Kernel == nil && op.Form != nil || op.Callee != nil {
		op.Site = len(c.Sites)
		if c.Sites = append(c.Sites, op); op.Effects != 0 {
			c.Links++
			op.Link = c.Links
		}
		if op.Callee != nil {
			op.FirstCall = slices.IndexFunc(c.Sites, func(first *Op) bool { return first.Callee == op.Callee })
		}
	}
	c.Ops = append(c.Ops, op)
}

func (l *lowering) lower() {
	if form := l.from.Form; form != nil && form.Effects&builtin.AssignsRest != 0 {
		l.from = l.withAssignedArgs(*l.from)
	}
	from := l.from
	op := &Op{Code: from.Code, When: from.When, Form: from.Form, Given: from.Given, Line: from.Line, Target: from.Target}
	if from.Opcode != nil {
		op.Name, op.facts, op.Resumes = from.Opcode.Name, from.Opcode.Facts, l.resumes(from)
	}
	if from.Callee != nil {
		op.Callee = l.Code(from.Callee)
		op.Name, op.Effects = from.Callee.Name, op.Callee.Effects
		if !op.Callee.plays {
			op.When &= ir.AtInit
		}
	}
	for i, v := range from.Args {
		when := op.When
		if op.HasUnit() && v.Global && l.initOnly(op.Form, i) {
			when &= ir.AtInit
		}
		op.Args = append(op.Args, l.read(v, when))
	}
	l.view(op)
	if op.Form != nil && op.Form.Prelude != nil {
		op.Args = append(op.Args, l.prelude(op)...)
	}
	if len(from.Results) == 1 && from.Results[0].Global && from.Results[0].Type == (wire.Type{Kind: wire.A}) && l.assignBus(op) {
		return
	}
	stateful := op.HasUnit() || op.Callee != nil
	updates := op.Form != nil && op.Form.Effects&builtin.Updates != 0
	for _, v := range from.Results {
		switch {
		case !l.shared(v):
			op.Results = append(op.Results, l.variable(v))
		case updates:
			op.Results = append(op.Results, l.read(v, op.When))
		case stateful && v.Type.Kind != wire.A: // Init may leave the value as it is
			op.Results = append(op.Results, l.unset(v.Type, op.When&ir.AtInit))
		default:
			op.Results = append(op.Results, l.newVar(v.Type))
		}
	}
	if stateful && !updates {
		l.separate(op)
	}
	l.emit(op)
	for i, v := range from.Results {
		if l.shared(v) {
			l.write(v, op.Results[i], op.When)
		}
	}
}

// withAssignedArgs makes results of the variables among the repeated arguments of op.
func (l *lowering) withAssignedArgs(op ir.Op) *ir.Op {
	declared, form := op.Form, *op.Form
	form.Effects |= builtin.Updates
	op.Form, op.Results = &form, nil
	params := l.paramsOf(declared)
	for _, v := range assigned(&op) {
		if want := params[len(params)-1].Type; v.Const || v.Type != want {
			v = &ir.Var{Type: want}
		}
		op.Results = append(op.Results, v)
	}
	return &op
}

// read returns a local that holds v in the given passes.
func (l *lowering) read(v *ir.Var, when ir.Pass) *Var {
	if !l.shared(v) {
		return l.variable(v)
	}
	t := v.Type
	if t.Kind == wire.I && when&ir.AtPerf != 0 {
		t.Kind = wire.K // another note may assign it while this one plays
	}
	local := l.newVar(t)
	if t.Kind == wire.A {
		l.busOp(v, builtin.Reads, when, nil, []*Var{local})
	} else {
		l.emit(&Op{Code: LoadGlobal, When: when, Global: v.Index, Name: v.Name, Results: []*Var{local}})
	}
	return local
}

// unset returns a local that starts as wire.Unset, which a store passes over.
func (l *lowering) unset(t wire.Type, when ir.Pass) *Var {
	local, nothing := l.newVar(t), l.newVar(wire.Type{Kind: wire.I})
	nothing.constant, l.code.Memory[nothing.At] = true, wire.Unset()
	l.emit(&Op{Code: ir.Copy, When: when, Args: []*Var{nothing}, Results: []*Var{local}})
	return local
}

func (l *lowering) write(v *ir.Var, local *Var, when ir.Pass) {
	switch v.Type.Kind {
	case wire.A:
		l.busOp(v, builtin.Writes, when, []*Var{local}, nil)
		return
	case wire.I:
		when &= ir.AtInit
	}
	if l.value != nil && !l.Library.read[v.Index] {
		return
	}
	l.emit(&Op{Code: StoreGlobal, When: when, Global: v.Index, Name: v.Name + " =", Args: []*Var{local}})
}

// assignBus lowers a plain assignment to a global audio signal, and reports whether op is one.
func (l *lowering) assignBus(op *Op) bool {
	bus := l.from.Results[0]
	switch op.Code {
	case ir.Accumulate:
		l.busOp(bus, builtin.Adds, op.When, op.Args, nil)
	case ir.Copy:
		x := op.Args[0]
		l.emit(&Op{Code: FillGlobal, When: op.When & ir.AtInit, Global: bus.Index, Args: op.Args})
		if x.constant && l.code.Memory[x.At] == 0 {
			l.busOp(bus, builtin.Clears, op.When, nil, nil)
		} else {
			l.busOp(bus, builtin.Writes, op.When, op.Args, nil)
		}
	default:
		return false
	}
	return true
}

func (l *lowering) busOp(bus *ir.Var, access builtin.Access, when ir.Pass, args, results []*Var) {
	address := builtin.Address{Space: builtin.Global, Index: bus.Index}
	form := &builtin.Form{Effects: builtin.UsesBus, New: func() ugens.Unit { return &globalBus{address: address, access: access} }}
	if access == builtin.Adds {
		form.Effects |= builtin.Sums
	}
	name := bus.Name + map[builtin.Access]string{builtin.Adds: " +=", builtin.Writes: " =", builtin.Clears: " = 0"}[access]
	l.emit(&Op{Code: ir.Call, When: when & ir.AtPerf, Form: form, Name: name, Audio: true, Args: args, Results: results, Global: bus.Index, access: access})
}

// separate copies each argument that is also a result, since units may not work in place.
func (l *lowering) separate(op *Op) {
	for i, v := range op.Args {
		if !v.Type.Numeric() || !slices.Contains(op.Results, v) {
			continue
		}
		when := op.When
		switch v.Type.Kind {
		case wire.A:
			when &= ir.AtPerf
		case wire.I:
			when &= ir.AtInit
		}
		op.Args[i] = l.newVar(v.Type)
		l.emit(&Op{Code: ir.Copy, When: when, Args: []*Var{v}, Results: []*Var{op.Args[i]}})
	}
}
