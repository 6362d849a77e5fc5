package orchestra

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

const maxPField = 1 << 16

// scope holds the names of an instrument, or of one use of a user-defined opcode.
type scope struct {
	*builder
	statements   []*syntax.Statement
	locals       map[string]*ir.Var
	labels       map[string]label
	placed       map[label]bool
	blocks       []block
	reinits      bool
	inInstrument bool      // not the header, nor an opcode
	call         *userCall // nil in an instrument
}

func (b *builder) newScope(statements []*syntax.Statement) *scope {
	s := &scope{builder: b, statements: statements, locals: map[string]*ir.Var{}, labels: map[string]label{}, placed: map[label]bool{}}
	s.reinits = uses(statements, "reinit")
	for _, st := range statements {
		if _, taken := s.labels[st.Verb.Text]; st.Label && !taken {
			s.labels[st.Verb.Text] = b.newLabel()
		}
	}
	return s
}

// kindOf reads the type letter of a variable's name. Truth values, b and B, are plain numbers here,
// and t, from Csound 5, is a k-array.
func kindOf(name string) (kind wire.Kind, global, ok bool) {
	name, global = strings.CutPrefix(name, "g")
	if name == "" {
		return 0, false, false
	}
	switch kind = wire.Kind(name[0]); kind {
	case 'b':
		return wire.I, global, true
	case 'B':
		return wire.K, global, true
	case 't':
		return wire.K, false, !global
	case wire.I, wire.K, wire.A, wire.S, wire.F:
		return kind, global, true
	}
	return 0, false, false
}

func pfieldName(n int) string { return "p" + strconv.Itoa(n) }

func pfieldNumber(name string) (int, bool) {
	if name[0] != 'p' && name[0] != 'P' {
		return 0, false
	}
	n, err := strconv.Atoi(name[1:])
	return n, err == nil && n <= maxPField
}

// declareGlobals enters the globals that the statements set, so that any body may read them.
func (c *compiler) declareGlobals(statements []*syntax.Statement) {
	for _, st := range statements {
		for _, t := range st.Results {
			kind, global, _ := kindOf(t.Text)
			if !global || len(t.Indices) > 0 {
				continue
			}
			v := c.globals[t.Text]
			if v == nil {
				v = &ir.Var{Name: t.Text, Type: wire.Type{Kind: kind}, Global: true, Index: len(c.program.Globals)}
				c.globals[t.Text], c.program.Globals = v, append(c.program.Globals, v)
			}
			v.Type.Array = v.Type.Array || t.Array
		}
	}
}

func (s *scope) find(name string) *ir.Var {
	if name[0] == 'g' {
		return s.globals[name]
	}
	if n, ok := pfieldNumber(name); ok && n > 0 {
		return s.pfield(n)
	}
	return s.locals[name]
}

// read returns the value of a name.
func (s *scope) read(e *syntax.Expr) *ir.Var {
	name := e.Text
	if v := s.find(name); v != nil {
		return v
	}
	if value, ok := s.reserved[name]; ok {
		if s.ownKsmps && (name == "ksmps" || name == "kr") {
			return s.hidden("#"+name, e, s.temp(iType))
		}
		return s.constant(value)
	}
	if name == "p0" {
		return s.constant(0)
	}
	for _, st := range s.statements {
		if slices.ContainsFunc(st.Results, func(t syntax.Target) bool { return t.Text == name && len(t.Indices) == 0 }) {
			if _, _, ok := kindOf(name); !ok {
				abandon() // reported where it is set
			}
			s.fail(e, "give it a first value above, as in \""+name+" init 0\"", "%s is read before it is set", name)
		}
	}
	known := slices.Concat(slices.Collect(maps.Keys(s.locals)), slices.Collect(maps.Keys(s.globals)), slices.Collect(maps.Keys(s.reserved)))
	hint := suggest(name, known)
	if hint == "" && s.isOpcode(name) {
		hint = "to call the opcode, write " + name + "(...)"
	}
	s.fail(e, hint, "no variable named %q", name)
	return nil
}

// variable returns the variable that a target names. A new local stays invisible until declare,
// so that the statement that makes it cannot read it.
func (s *scope) variable(t syntax.Target) *ir.Var {
	if len(t.Indices) > 0 && (t.Text[0] != 'a' || len(t.Indices) > 1) { // setting a sample may make a signal
		return s.read(wordAt(t.Word))
	}
	if v := s.find(t.Text); v != nil {
		if t.Array && !v.Type.Array {
			s.fail(wordAt(t.Word), "give the array another name", "%s is already %s", t.Text, describe(v.Type))
		}
		return v
	}
	kind, _, ok := kindOf(t.Text)
	switch {
	case s.isReserved(t.Text):
		s.fail(wordAt(t.Word), "", "%s can be set only in the header, outside instruments", t.Text)
	case !ok:
		s.fail(wordAt(t.Word), "start it with i, k, a, S or f, or with g and one of those", "%q cannot name a variable", t.Text)
	}
	return s.add(&ir.Var{Name: t.Text, Type: wire.Type{Kind: kind, Array: t.Array || t.Text[0] == 't'}})
}

func (s *scope) declare(v *ir.Var) {
	if !v.Global && v.PField == 0 && v.Name != "" && s.locals[v.Name] == nil {
		s.locals[v.Name] = v
	}
}

// presume declares the results of a faulty statement, so that their uses raise no further errors.
func (s *scope) presume(targets []syntax.Target) {
	for _, t := range targets {
		if kind, global, ok := kindOf(t.Text); ok && !global {
			s.declare(s.add(&ir.Var{Name: t.Text, Type: wire.Type{Kind: kind, Array: t.Array || len(t.Indices) > 0}}))
		}
	}
}

func (s *scope) label(e *syntax.Expr) label {
	l, ok := s.labels[e.Text]
	if !ok || e.Kind != syntax.Name && e.Kind != syntax.Number {
		s.fail(e, suggest(e.Text, slices.Collect(maps.Keys(s.labels))), "no label named %q here", s.quote(e))
	}
	return l
}

// placeLabel fixes where a label stands. Of two with one name, the first counts.
func (s *scope) placeLabel(st *syntax.Statement) {
	if l := s.labels[st.Verb.Text]; !s.placed[l] {
		s.placed[l] = true
		s.place(l)
	}
}
