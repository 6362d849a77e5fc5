package orchestra

import (
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
)

// subcall is a use of subinstr. Its body is filled in once the instruments have their numbers.
type subcall struct {
	*builder
	instrument *ir.Var
}

// subinstrument lowers subinstr: the p-fields are set aside, the instrument is called, and its output is taken.
func (s *scope) subinstrument(f *signature, call *invocation) {
	when := always
	if call.name.Text == "subinstrinit" {
		when = ir.AtInit
	}
	sub := subcall{s.newBody(call.name.Text, call.name.Offset), call.args[0]}
	s.subcalls = append(s.subcalls, sub)
	s.hidden("#nest", call.name, nil, call.args...)
	s.emit(ir.Op{Code: ir.CallUser, When: when, Callee: sub.body})
	s.builtin(f, call.results, call.args)
}

// linkSubinstruments makes each use of subinstr call the instrument that its p1 names.
func (c *compiler) linkSubinstruments() {
	for _, sub := range c.subcalls {
		numbers := slices.Sorted(maps.Keys(c.program.Instruments))
		if v := sub.instrument; v.Const {
			wanted := v.Value
			if v.Type == sType {
				wanted, _ = c.program.Named(v.Text) // the note reports a wrong name
			}
			numbers = slices.DeleteFunc(numbers, func(number int) bool { return number != int(wanted) })
		}
		for _, number := range numbers {
			next := sub.newLabel()
			sub.branch(ir.JumpUnless, always, sub.compute(ir.Equal, sub.temp(iType), sub.pfield(1), sub.constant(float64(number))), next)
			sub.emit(ir.Op{Code: ir.CallUser, When: always, Callee: c.program.Instruments[number]})
			sub.place(next)
		}
		sub.finish()
	}
}
