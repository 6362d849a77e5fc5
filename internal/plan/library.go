package plan

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// Library lowers the bodies of one program, each when it is first asked for.
type Library struct {
	program *ir.Program
	mutable []bool // by global: something outside the orchestra's header assigns it
	moving  []bool // as a note plays
	read    []bool // an instrument reads it
	value   func(global int) float64
	Mode
	codes  map[*ir.Body]*Code
	params map[*builtin.Form][]builtin.Param
}

// Mode says how to lower.
type Mode struct {
	Traced       bool // every result is checked for NaN and infinity
	SharedRandom bool // units draw from the piece's generators, so in the order of the definition
}

func (m Mode) effects(form *builtin.Form, facts builtin.Facts) builtin.Effects {
	if m.SharedRandom && facts&builtin.Draws != 0 {
		return form.Effects | builtin.Conducts
	}
	return form.Effects
}

// NewLibrary returns a library for p. Once the header's statements have run, value gives what they
// left in each global, and the globals that nothing else assigns become constants; before that it is
// nil.
func NewLibrary(p *ir.Program, value func(global int) float64, mode Mode) *Library {
	l := &Library{
		program: p, value: value, Mode: mode,
		mutable: make([]bool, len(p.Globals)),
		moving:  make([]bool, len(p.Globals)),
		read:    make([]bool, len(p.Globals)),
		codes:   map[*ir.Body]*Code{},
		params:  map[*builtin.Form][]builtin.Param{},
	}
	seen := map[*ir.Body]bool{}
	for _, body := range p.Instruments {
		Walk(body, seen, func(op *ir.Op) {
			for _, v := range assigned(op) {
				if v.Global {
					l.mutable[v.Index] = true
					l.moving[v.Index] = l.moving[v.Index] || op.When&ir.AtPerf != 0
					l.read[v.Index] = l.read[v.Index] || op.Form != nil && op.Form.Effects&builtin.Updates != 0
				}
			}
			for _, v := range op.Args {
				if v.Global {
					l.read[v.Index] = true
				}
			}
		})
	}
	return l
}

// assigned returns the variables that op assigns.
func assigned(op *ir.Op) []*ir.Var {
	if op.Form == nil || op.Form.Effects&builtin.AssignsRest == 0 {
		return op.Results
	}
	_, params, _ := op.Form.Params()
	return op.Args[len(params)-1:]
}

// Walk visits the operations of body and of all that it calls, but not of the bodies in seen.
func Walk(body *ir.Body, seen map[*ir.Body]bool, visit func(*ir.Op)) {
	if body == nil || seen[body] {
		return
	}
	seen[body] = true
	for i := range body.Code {
		visit(&body.Code[i])
		Walk(body.Code[i].Callee, seen, visit)
	}
}

// Code returns the lowered body.
func (l *Library) Code(body *ir.Body) *Code {
	if c := l.codes[body]; c != nil {
		return c
	}
	c := &Code{Body: body, ksmps: l.program.Header.Ksmps, traced: l.Traced, paths: map[string]*Path{}}
	l.codes[body] = c
	l.summarise(c)
	(&lowering{Library: l, code: c, vars: map[*ir.Var]*Var{}, viewsSpectra: viewsSpectra(body)}).run()
	return c
}

func (l *Library) constant(v *ir.Var) bool {
	return l.value != nil && !l.mutable[v.Index] && v.Type.Numeric() && v.Type.Kind != wire.A
}

// summarise finds what a body and its callees do. A recursive call needs that before they are lowered.
func (l *Library) summarise(c *Code) {
	const lasting = builtin.Prints | builtin.UsesFiles | builtin.UsesBus | builtin.WritesTables | builtin.Records | builtin.Conducts | builtin.Watches
	Walk(c.Body, map[*ir.Body]bool{}, func(op *ir.Op) {
		if op.Form != nil {
			c.Effects |= l.effects(op.Form, op.Opcode.Facts) & lasting
			c.Releases = c.Releases || op.Opcode.Facts&builtin.Releases != 0
			c.Resumes = c.Resumes || l.resumes(op) != nil
		}
		if jumps := op.Code >= ir.Jump && op.Code <= ir.JumpUnless; op.When&ir.AtPerf != 0 && !jumps && op.Callee == nil {
			c.plays = c.plays || op.Form == nil || op.Form.Once == nil
		}
		if op.Code == ir.TurnOff {
			c.Effects |= builtin.Conducts
		}
		for _, list := range [][]*ir.Var{op.Args, op.Results} {
			for _, v := range list {
				if v.Global && !l.constant(v) {
					c.Effects |= builtin.UsesBus
				}
			}
		}
	})
}

func (l *Library) paramsOf(form *builtin.Form) []builtin.Param {
	params, ok := l.params[form]
	if !ok {
		_, params, _ = form.Params() // the checker has parsed it already
		l.params[form] = params
	}
	return params
}

// initOnly reports whether argument i of form is read at init time alone.
func (l *Library) initOnly(form *builtin.Form, i int) bool {
	params := l.paramsOf(form)
	if len(params) == 0 {
		return false
	}
	kind := params[min(i, len(params)-1)].Type.Kind
	return kind == wire.I || kind == wire.T
}
