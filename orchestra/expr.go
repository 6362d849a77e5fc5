package orchestra

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// expr lowers e and returns its value. The last operation writes to dest, which may be nil,
// if the types agree.
func (s *scope) expr(e *syntax.Expr, dest *ir.Var) *ir.Var {
	switch e.Kind {
	case syntax.Number:
		return s.constant(e.Value)
	case syntax.String:
		return s.literal(e.Text)
	case syntax.Name:
		return s.read(e)
	case syntax.Call:
		return s.function(e, dest)
	case syntax.Index:
		return s.element(e, dest)
	case syntax.Unary:
		return s.unary(e, dest)
	case syntax.Binary:
		return s.binary(e, e.Text, s.expr(e.Args[0], nil), s.expr(e.Args[1], nil), dest)
	default:
		return s.choice(e, dest)
	}
}

func (s *scope) exprs(list []*syntax.Expr) []*ir.Var {
	values := make([]*ir.Var, len(list))
	for i, e := range list {
		values[i] = s.expr(e, nil)
	}
	return values
}

func (s *scope) unary(e *syntax.Expr, dest *ir.Var) *ir.Var {
	x := s.expr(e.Args[0], nil)
	switch e.Text {
	case "+":
		return x
	case "-":
		return s.binary(e, "*", x, s.constant(-1), dest)
	case "!":
		return s.binary(e, "==", x, s.constant(0), dest)
	default:
		return s.binary(e, "#", x, s.constant(-1), dest)
	}
}

var operators = map[string]ir.Code{
	"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.Div, "%": ir.Mod, "^": ir.Pow,
	"&": ir.BitAnd, "|": ir.BitOr, "#": ir.BitXor, "<<": ir.ShiftLeft, ">>": ir.ShiftRight,
	"<": ir.Less, "<=": ir.LessEqual, ">": ir.Less, ">=": ir.LessEqual, "==": ir.Equal, "=": ir.Equal, "!=": ir.NotEqual, "&&": ir.And, "||": ir.Or,
}

func (s *scope) binary(e *syntax.Expr, operator string, x, y, dest *ir.Var) *ir.Var {
	code := operators[operator]
	if x.Type == sType && y.Type == sType && code >= ir.Less && code <= ir.NotEqual {
		compare, t := "strcmp", iType
		if s.changing[x] || s.changing[y] {
			compare, t = "strcmpk", kType
		}
		x, y = s.hidden(compare, e, s.temp(t), x, y), s.constant(0)
	}
	for i, v := range [2]*ir.Var{x, y} {
		operand := e.Args[min(i, len(e.Args)-1)]
		switch {
		case v.Type.Kind == wire.S || v.Type.Kind == wire.F || v.Type.Array && code > ir.BitXor:
			s.fail(operand, "", "%s does not work on %s, which is %s", e.Text, s.quote(operand), describe(v.Type))
		case v.Type == aType && code >= ir.Less:
			s.fail(operand, slower(aType, kType), "a condition cannot test %s, which is %s", s.quote(operand), describe(v.Type))
		}
	}
	t := fastest(x, y)
	if t.Array = x.Type.Array || y.Type.Array; t.Array {
		return s.hidden("#"+operator, e, s.into(dest, t), x, y)
	}
	if operator == ">" || operator == ">=" {
		x, y = y, x
	}
	if x.Const && y.Const && code >= ir.BitAnd && code <= ir.ShiftRight { // Csound rounds only variables
		return s.constant(code.Apply(math.Trunc(x.Value), math.Trunc(y.Value)))
	}
	if x.Const && y.Const {
		return s.constant(code.Apply(x.Value, y.Value))
	}
	// Csound multiplies by the reciprocal, except at ksmps 1. A chaotic loop makes the rounding heard.
	if code == ir.Div && x.Type == aType && y.Type != aType && s.reserved["ksmps"] > 1 && !s.ownKsmps {
		code, y = ir.Mul, s.binary(e, "/", s.constant(1), y, nil)
	}
	return s.compute(code, s.into(dest, t), x, y)
}

// condition lowers e to a value that keeps its truth even if the variables in it change afterwards.
func (s *scope) condition(e *syntax.Expr) *ir.Var {
	v := s.expr(e, nil)
	if v.Type != iType && v.Type != kType {
		s.fail(e, slower(v.Type, kType), "a condition cannot test %s, which is %s", s.quote(e), describe(v.Type))
	}
	if v.Name != "" {
		return s.compute(ir.NotEqual, s.temp(v.Type), v, s.constant(0))
	}
	return v
}

// choice lowers "condition ? yes : no". Only the chosen side runs, unless nobody could tell.
func (s *scope) choice(e *syntax.Expr, dest *ir.Var) *ir.Var {
	condition := s.condition(e.Args[0])
	if s.pure(e.Args[1]) && s.pure(e.Args[2]) {
		yes, no := s.expr(e.Args[1], nil), s.expr(e.Args[2], nil)
		return s.compute(ir.Select, s.into(dest, fastest(condition, yes, no)), condition, yes, no)
	}
	otherwise, end := s.newLabel(), s.newLabel()
	s.branch(ir.JumpUnless, passesOf(condition), condition, otherwise)
	yes := s.expr(e.Args[1], nil)
	first := len(s.body.Code)
	s.emit(ir.Op{Code: ir.Copy, Args: []*ir.Var{yes}}) // completed below, once the type is known
	s.jump(passesOf(condition), end)
	s.place(otherwise)
	no := s.expr(e.Args[2], nil)
	t := fastest(condition, yes, no)
	when := passOf(t)
	if !yes.Type.Numeric() || !no.Type.Numeric() {
		if yes.Type != no.Type {
			s.fail(e, "", "one side of this choice is %s and the other %s", describe(yes.Type), describe(no.Type))
		}
		if t, when = yes.Type, assignedIn(yes.Type); condition.Type == kType && t == sType {
			when = ir.AtPerf
		} else if condition.Type == kType {
			when = always
		}
	}
	result := s.into(dest, t)
	s.body.Code[first].Results, s.body.Code[first].When = []*ir.Var{result}, when
	s.copy(when, result, no)
	s.place(end)
	return result
}

// pure reports whether e is a number whose working out has no state and cannot fail.
func (s *scope) pure(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.String, syntax.Index:
		return false
	case syntax.Name:
		v := s.find(e.Text)
		return v == nil || v.Type.Numeric()
	case syntax.Call:
		forms := s.candidates(e.Text)
		if len(forms) == 0 || slices.ContainsFunc(forms, func(f *signature) bool { return f.form == nil || f.form.Func == nil }) {
			return false
		}
	}
	return !slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return !s.pure(arg) })
}

// element lowers an element of an array, or a sample of an audio signal.
func (s *scope) element(e *syntax.Expr, dest *ir.Var) *ir.Var {
	whole := s.expr(e.Args[0], nil)
	indices := s.indices(e.Args[0], whole, e.Args[1:])
	t := wire.Type{Kind: whole.Type.Kind}
	if !whole.Type.Array || t == iType && fastest(indices...) == kType {
		t = kType
	}
	return s.hidden("#get", e, s.into(dest, t), append([]*ir.Var{whole}, indices...)...)
}

func (s *scope) indices(name *syntax.Expr, whole *ir.Var, list []*syntax.Expr) []*ir.Var {
	if !whole.Type.Array && (whole.Type != aType || len(list) != 1) {
		s.fail(name, "", "%s is %s, not an array", s.quote(name), describe(whole.Type))
	}
	indices := s.exprs(list)
	for i, v := range indices {
		if v.Type != iType && v.Type != kType {
			s.fail(list[i], slower(v.Type, kType), "%s is %s, which cannot be an index", s.quote(list[i]), describe(v.Type))
		}
	}
	return indices
}
