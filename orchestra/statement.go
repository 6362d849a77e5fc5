package orchestra

import (
	"math"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// keywords are the opcodes that the compiler lowers itself.
var keywords map[string]func(*scope, *syntax.Statement)

func init() {
	keywords = map[string]func(*scope, *syntax.Statement){
		"if": (*scope).openIf, "elseif": (*scope).elseIf, "else": (*scope).elseIf, "endif": (*scope).closeIf, "fi": (*scope).closeIf,
		"while": (*scope).openLoop, "until": (*scope).openLoop, "od": (*scope).closeLoop, "enduntil": (*scope).closeLoop,
		"goto": (*scope).goTo, "igoto": (*scope).goTo, "kgoto": (*scope).goTo, "tigoto": (*scope).goTo, "rigoto": (*scope).goTo,
		"cggoto": (*scope).testAndGo, "cigoto": (*scope).testAndGo, "ckgoto": (*scope).testAndGo,
		"cngoto": (*scope).testAndGo, "cingoto": (*scope).testAndGo, "cnkgoto": (*scope).testAndGo,
		"loop_lt": (*scope).countAndGo, "loop_le": (*scope).countAndGo, "loop_gt": (*scope).countAndGo, "loop_ge": (*scope).countAndGo,
		"timout": (*scope).timeOut, "reinit": (*scope).goTo, "rireturn": (*scope).bare, "turnoff": (*scope).bare,
		"init": (*scope).initialise, "xin": (*scope).takeInputs, "xout": (*scope).giveOutputs, "setksmps": (*scope).setKsmps,
		"pset": (*scope).presetFields, "passign": (*scope).assignFields, "vincr": (*scope).increment, "clear": (*scope).clear,
		"vaset": (*scope).setSample, "readscratch": (*scope).conversion, "writescratch": (*scope).writeScratch,
		"FLsetVal": (*scope).setWidget, "FLsetVal_i": (*scope).setWidget,
		"i": (*scope).conversion, "k": (*scope).conversion, "a": (*scope).conversion,
	}
}

func (c *compiler) isOpcode(name string) bool {
	return c.opcodes[name] != nil || keywords[name] != nil || c.own[name] != nil || isCsoundOpcode(name)
}

// lower compiles the statements of the scope.
func (s *scope) lower() {
	for _, st := range s.statements {
		if s.log.Full() {
			return
		}
		s.pos = s.text.Pos(st.Verb.Offset)
		if !s.attempt(func() { s.statement(st) }) {
			s.presume(st.Results)
		}
	}
	for _, b := range s.blocks {
		s.report(wordAt(b.opener), "this %s has no %s", b.opener.Text, b.closer())
	}
}

func (s *scope) statement(st *syntax.Statement) {
	verb := st.Verb.Text
	switch {
	case st.Label:
		s.placeLabel(st)
	case st.Broken && !isStructure(verb):
		abandon()
	case syntax.IsAssignment(verb):
		s.assignment(st)
	case keywords[verb] != nil && s.own[verb] == nil:
		keywords[verb](s, st)
	default:
		s.opcodeStatement(st)
	}
}

const many = math.MaxInt

// expect checks the number of results and arguments of a keyword.
func (s *scope) expect(st *syntax.Statement, minResults, maxResults, minArgs, maxArgs int, usage string) {
	if n, m := len(st.Results), len(st.Args); st.Broken {
		abandon()
	} else if n < minResults || n > maxResults || m < minArgs || m > maxArgs {
		s.fail(wordAt(st.Verb), "write "+usage, "%s cannot have %s and %s", st.Verb.Text, count(n, "result"), count(m, "argument"))
	}
}

// number lowers an argument of a keyword, which may be as fast as limit.
func (s *scope) number(st *syntax.Statement, arg int, limit wire.Type) *ir.Var {
	e := st.Args[arg]
	v := s.expr(e, nil)
	if !v.Type.Numeric() || speed(v.Type.Kind) > speed(limit.Kind) {
		s.fail(e, slower(v.Type, limit), "%s needs %s here, but %s is %s", st.Verb.Text, describe(limit), s.quote(e), describe(v.Type))
	}
	return v
}

// changed returns the variable that an opcode takes as an argument and writes.
func (s *scope) changed(opcode string, e *syntax.Expr) *ir.Var {
	if e.Kind != syntax.Name || s.read(e).Name == "" {
		s.fail(e, "", "%s changes this argument, so it must be a variable", opcode)
	}
	return s.read(e)
}

func (s *scope) bare(st *syntax.Statement) {
	if st.Verb.Text == "turnoff" && len(st.Args) == 1 && len(st.Results) == 0 {
		s.hidden("#turnoff", wordAt(st.Verb), nil, s.number(st, 0, kType))
		return
	}
	s.expect(st, 0, 0, 0, 0, st.Verb.Text+" alone")
	if st.Verb.Text == "turnoff" {
		s.emit(ir.Op{Code: ir.TurnOff, When: ir.AtPerf})
	} else {
		s.emit(ir.Op{Code: ir.EndReinit, When: ir.AtInit})
	}
}

func (s *scope) setKsmps(st *syntax.Statement) {
	s.expect(st, 0, 0, 1, 1, "setksmps iksmps")
	if !s.ownKsmps {
		s.fail(wordAt(st.Verb), "in the header, write ksmps = ...", "setksmps belongs in an instrument or an opcode")
	}
	s.emit(ir.Op{Code: ir.SetKsmps, When: ir.AtInit, Args: []*ir.Var{s.number(st, 0, iType)}})
}

func (s *scope) presetFields(st *syntax.Statement) {
	s.expect(st, 0, 0, 0, many, "pset ip1, ip2, ip3, ...")
	s.body.Defaults = make([]float64, len(st.Args))
	for i, e := range st.Args {
		v := s.number(st, i, iType)
		if !v.Const {
			s.fail(e, "", "pset takes only constant numbers")
		}
		s.body.Defaults[i] = v.Value
	}
}

// assignFields lowers passign.
func (s *scope) assignFields(st *syntax.Statement) {
	s.expect(st, 1, many, 0, 2, "ivar1, ivar2, ... passign [ifirst, ilast]")
	bounds := []*ir.Var{s.constant(1), s.constant(0)}
	for i := range st.Args {
		bounds[i] = s.number(st, i, iType)
	}
	for i, target := range st.Results {
		v, e := s.variable(target), wordAt(target.Word)
		switch first := bounds[0]; {
		case len(target.Indices) > 0:
			s.fail(e, "", "passign cannot set an element of an array")
		case v.Type == iArray || v.Type == kArray:
			s.hidden("#passign", e, v, bounds...)
		case first.Const && first.Value >= 1 && first.Value < maxPField:
			s.initialValue(target, v, s.pfield(int(first.Value)+i), e)
		default:
			n := s.compute(ir.Add, s.temp(iType), first, s.constant(float64(i)))
			if v.Type == sType {
				s.hidden("#ptext", e, v, n)
			} else {
				s.initialValue(target, v, s.hidden("p", e, s.temp(iType), n), e)
			}
		}
		s.declare(v)
	}
}

// increment lowers vincr.
func (s *scope) increment(st *syntax.Statement) {
	s.expect(st, 0, 0, 2, 2, "vincr asum, ain")
	v := s.changed("vincr", st.Args[0])
	if v.Type != aType {
		s.fail(st.Args[0], "", "vincr adds to an audio signal, but %s is %s", v.Name, describe(v.Type))
	}
	if addend := s.number(st, 1, aType); v.Global {
		s.compute(ir.Accumulate, v, addend)
	} else {
		s.compute(ir.Add, v, v, addend)
	}
}

// setSample lowers vaset.
func (s *scope) setSample(st *syntax.Statement) {
	s.expect(st, 0, 0, 3, 3, "vaset kvalue, kindex, asig")
	v := s.changed("vaset", st.Args[2])
	if v.Type != aType {
		s.fail(st.Args[2], "", "vaset sets a sample of an audio signal, but %s is %s", v.Name, describe(v.Type))
	}
	s.hidden("#set", st.Args[2], v, s.number(st, 0, kType), s.number(st, 1, kType))
}

func (s *scope) clear(st *syntax.Statement) {
	s.expect(st, 0, 0, 0, many, "clear avar1, avar2, ...")
	for _, e := range st.Args {
		v := s.changed("clear", e)
		if kind := v.Type.Kind; kind != wire.A && kind != wire.K {
			s.fail(e, "", "clear sets signals to zero, but %s is %s", v.Name, describe(v.Type))
		}
		if v.Type == kArray {
			s.hidden("#clear", e, v, s.constant(0))
		} else {
			s.store(v, s.constant(0), e)
		}
	}
}

// conversion lowers i, k, a and readscratch written as statements.
func (s *scope) conversion(st *syntax.Statement) {
	s.expect(st, 1, 1, 0, many, "result = "+st.Verb.Text+"(value)")
	call := wordAt(st.Verb)
	call.Kind, call.Args = syntax.Call, st.Args
	s.assign(st.Results[0], call)
}

// convert lowers i(x), k(x) and a(x).
func (s *scope) convert(e *syntax.Expr, dest *ir.Var) *ir.Var {
	if len(e.Args) == 0 {
		s.fail(e, "", "%s() needs a value", e.Text)
	}
	args := s.exprs(e.Args)
	x, alone := args[0], len(args) == 1
	switch {
	case e.Text == "a" && x.Type == aType && alone:
		return x
	case e.Text == "a" && x.Type.Numeric() && alone:
		return s.hidden("interp", e, s.into(dest, aType), x)
	case e.Text == "k" && x.Type == aType && !alone:
		return s.hidden("downsamp", e, s.into(dest, kType), args...)
	case e.Text == "k" && x.Type == iType && alone:
		return s.copy(ir.AtInit, s.into(dest, kType), x)
	case e.Text == "k" && x.Type.Numeric() && alone:
		return s.copy(ir.AtPerf, s.into(dest, kType), x)
	case e.Text == "i" && (x.Type == kArray || x.Type == iArray) && !alone:
		return s.hidden("#initial", e, s.into(dest, iType), args...)
	case e.Text == "i" && x.Const && x.Type == iType && alone:
		return x
	case e.Text == "i" && (x.Type == iType || x.Type == kType) && alone:
		return s.copy(ir.AtInit, s.into(dest, iType), x)
	case !alone:
		s.fail(e.Args[1], "", "%s() takes one value here", e.Text)
	}
	s.fail(e.Args[0], "", "%s() cannot convert %s, which is %s", e.Text, s.quote(e.Args[0]), describe(x.Type))
	return nil
}
