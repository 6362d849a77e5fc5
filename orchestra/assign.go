package orchestra

import (
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// assignment lowers =, +=, -=, *= and /=.
func (s *scope) assignment(st *syntax.Statement) {
	if len(st.Results) > 1 && len(st.Args) == 1 && st.Args[0].Kind == syntax.Call && st.Verb.Text == "=" {
		call := st.Args[0]
		s.statement(&syntax.Statement{Results: st.Results, Verb: syntax.Word{Text: call.Text, Offset: call.Offset}, Args: call.Args})
		return
	}
	if len(st.Args) != len(st.Results) {
		hint := ""
		if len(st.Args) > len(st.Results) {
			hint = decimalComma
		}
		s.fail(wordAt(st.Verb), hint, "this assignment has %s but %s", count(len(st.Results), "result"), count(len(st.Args), "value"))
	}
	for i, target := range st.Results {
		e := st.Args[i]
		if operator := st.Verb.Text[:1]; operator != "=" {
			e = &syntax.Expr{Kind: syntax.Binary, Text: operator, Args: []*syntax.Expr{valueOf(target), e}, Offset: target.Offset, End: e.End}
		}
		s.assign(target, e)
	}
}

// valueOf returns the expression that reads a target.
func valueOf(t syntax.Target) *syntax.Expr {
	name := wordAt(t.Word)
	if len(t.Indices) == 0 {
		return name
	}
	return &syntax.Expr{Kind: syntax.Index, Args: append([]*syntax.Expr{name}, t.Indices...), Offset: name.Offset, End: name.End}
}

func (s *scope) assign(target syntax.Target, e *syntax.Expr) {
	v := s.variable(target)
	if len(target.Indices) > 0 {
		s.setElement(target, v, s.expr(e, nil), e)
		s.declare(v)
		return
	}
	if v.Global && v.Type == aType {
		if addend := without(e, v.Name); addend != nil {
			value := s.expr(addend, nil)
			if !value.Type.Numeric() {
				s.mismatch(v.Name, v.Type, e, value)
			}
			s.compute(ir.Accumulate, v, value)
			return
		}
	}
	s.store(v, s.expr(e, v), e)
	s.declare(v)
}

// without returns the sum e with the term name taken out, or nil if e does not add that term.
func without(e *syntax.Expr, name string) *syntax.Expr {
	if e.Kind != syntax.Binary || e.Text != "+" && e.Text != "-" {
		return nil
	}
	rest := *e
	for side, term := range e.Args {
		other := e.Args[1-side]
		switch named := term.Kind == syntax.Name && term.Text == name; {
		case side == 1 && e.Text == "-":
		case named && e.Text == "+":
			return other
		case named:
			rest.Kind, rest.Args = syntax.Unary, []*syntax.Expr{other}
			return &rest
		default:
			if inner := without(term, name); inner != nil {
				rest.Args = []*syntax.Expr{other, other}
				rest.Args[side] = inner
				return &rest
			}
		}
	}
	return nil
}

// assignedIn returns the passes in which = copies a value of type t.
func assignedIn(t wire.Type) ir.Pass {
	switch {
	case t.Numeric():
		return passOf(t)
	case t.Kind == wire.I || t == sType:
		return ir.AtInit
	}
	return always
}

// store gives v the value of e.
func (s *scope) store(v, value *ir.Var, e *syntax.Expr) {
	to, from := v.Type, value.Type
	switch {
	case to == from, to.Numeric() && from.Numeric() && to != iType:
		s.copy(assignedIn(to), v, value)
	case to == sType && s.origins[value] != 0:
		s.pfieldText(value, e, v)
	case to == sType && from == iType:
		s.hidden("strcpy", e, v, value)
	case to == kArray && from == iArray, to == iArray && from == kArray:
		s.hidden("#convert", e, v, value)
	case to.Array && from.Numeric() && elementType(v).Numeric() && speed(from.Kind) <= speed(to.Kind):
		s.hidden("#fill", e, v, value)
	default:
		s.mismatch(v.Name, to, e, value)
	}
}

// pfieldText reads the string in the p-field that value came from.
func (s *scope) pfieldText(value *ir.Var, e *syntax.Expr, dest *ir.Var) *ir.Var {
	return s.hidden("#ptext", e, s.into(dest, sType), s.constant(float64(s.origins[value])))
}

func (s *scope) setElement(target syntax.Target, whole, value *ir.Var, e *syntax.Expr) {
	indices := s.indices(wordAt(target.Word), whole, target.Indices)
	t := elementType(whole)
	switch {
	case !whole.Type.Array && value.Type == aType:
		s.fail(e, "to make an array of signals, write "+target.Text+"[] init size first", "%s is one audio signal, so %[1]s[...] is one sample of it", target.Text)
	case t == iType && fastest(indices...) != iType:
		s.fail(wordAt(target.Word), "use a k-array", "%s is set when the note starts, so its index cannot be a control signal", target.Text)
	case t != value.Type && (t != kType || value.Type != iType):
		element := s.temp(t)
		element.Name = "an element of " + target.Text
		s.store(element, value, e)
		element.Name, value = "", element
	}
	s.hidden("#set", e, whole, append([]*ir.Var{value}, indices...)...)
}

// elementType returns the type of an element of an array, or of a sample of an audio signal.
func elementType(whole *ir.Var) wire.Type {
	if !whole.Type.Array {
		return kType
	}
	return wire.Type{Kind: whole.Type.Kind}
}

// initialise lowers init. With fewer values than results, the last value serves the rest.
func (s *scope) initialise(st *syntax.Statement) {
	s.expect(st, 1, many, 0, many, "result init ivalue")
	values := s.exprs(st.Args)
	for i, target := range st.Results {
		v := s.variable(target)
		if v.Type.Array && len(target.Indices) == 0 {
			s.allocate(v, st, values)
			continue
		}
		if len(values) > len(st.Results) {
			s.fail(st.Args[len(st.Results)], decimalComma, "init has %s but %s", count(len(st.Results), "result"), count(len(values), "value"))
		}
		value, e := s.constant(0), wordAt(st.Verb)
		if last := min(i, len(values)-1); last >= 0 {
			value, e = values[last], st.Args[last]
		}
		s.initialValue(target, v, value, e)
		s.declare(v)
	}
}

func (s *scope) initialValue(target syntax.Target, v, value *ir.Var, e *syntax.Expr) {
	t := wire.Type{Kind: v.Type.Kind}
	if t == sType && value.Type == iType {
		if s.origins[value] != 0 {
			value = s.pfieldText(value, e, nil)
		} else {
			value = s.hidden("strcpy", e, s.temp(sType), value)
		}
	}
	switch {
	case t.Numeric() && value.Type != iType:
		s.fail(e, slower(value.Type, iType), "init needs an i-value, but %s is %s", s.quote(e), describe(value.Type))
	case !t.Numeric() && value.Type != t:
		s.mismatch(target.Text, t, e, value)
	case len(target.Indices) > 0:
		s.hidden("#preset", e, v, append([]*ir.Var{value}, s.indices(wordAt(target.Word), v, target.Indices)...)...)
	default:
		s.copy(ir.AtInit, v, value)
	}
}

func (s *scope) allocate(v *ir.Var, st *syntax.Statement, sizes []*ir.Var) {
	for i, size := range sizes {
		if e := st.Args[i]; size.Type != iType {
			s.fail(e, slower(size.Type, iType), "the size of an array must be an i-value, but %s is %s", s.quote(e), describe(size.Type))
		}
	}
	s.hidden("#init", wordAt(st.Verb), v, sizes...)
	s.declare(v)
}
