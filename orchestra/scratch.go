package orchestra

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// The scratch values are variables that no statement of the piece can name. Like any that is read
// before it is set, they hold what an ended note of the instrument left.
const scratchValues = 4

// eachScratch calls use with each scratch value, and whether the index in args picks it.
func (s *scope) eachScratch(args []*syntax.Expr, use func(value, picked *ir.Var)) {
	for len(s.scratch) < scratchValues {
		s.scratch = append(s.scratch, s.add(&ir.Var{Name: fmt.Sprint("scratch value ", len(s.scratch)), Type: iType}))
	}
	index := s.constant(0)
	if len(args) > 0 {
		if index = s.expr(args[0], nil); len(args) > 1 || index.Type != iType {
			s.fail(args[len(args)-1], "", "a scratch value has one index, which is an i-value")
		}
	}
	const outside = "the index of a scratch value must be 0, 1, 2 or 3"
	found := s.newLabel()
	for i, value := range s.scratch {
		picked := s.compute(ir.Equal, s.temp(iType), index, s.constant(float64(i)))
		use(value, picked)
		s.branch(ir.JumpIf, ir.AtInit, picked, found)
	}
	s.hidden("#fail", nil, nil, s.literal(outside))
	s.place(found)
}

func (s *scope) readScratch(e *syntax.Expr, dest *ir.Var) *ir.Var {
	result := s.temp(iType)
	s.eachScratch(e.Args, func(value, _ *ir.Var) { s.copy(ir.AtInit, result, value) })
	return s.copy(ir.AtInit, s.into(dest, iType), result)
}

func (s *scope) writeScratch(st *syntax.Statement) {
	s.expect(st, 0, 0, 1, 2, "writescratch ivalue [, iindex]")
	written := s.number(st, 0, iType)
	s.eachScratch(st.Args[1:], func(value, picked *ir.Var) { s.compute(ir.Select, value, picked, written, value) })
}
