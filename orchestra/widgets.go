package orchestra

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// A widget is nothing but its variable here, so setting it by its handle is an assignment.

// noteWidget pairs the handles among the results of a widget with its values, which come before them.
func (c *compiler) noteWidget(opcode string, results []*ir.Var) {
	if !strings.HasPrefix(opcode, "FL") {
		return
	}
	values := len(results) / 2
	for i, handle := range results[values:] {
		if c.widgets[handle] = nil; i < values {
			c.widgets[handle] = results[i]
		}
	}
}

// setWidget lowers FLsetVal and FLsetVal_i.
func (s *scope) setWidget(st *syntax.Statement) {
	args, rate, usage := 2, iType, "FLsetVal_i ivalue, ihandle"
	if st.Verb.Text == "FLsetVal" {
		args, rate, usage = 3, kType, "FLsetVal ktrig, kvalue, ihandle"
	}
	s.expect(st, 0, 0, args, args, usage)
	value := s.number(st, args-2, rate)
	switch widget, known := s.widgets[s.number(st, args-1, iType)]; {
	case !known && s.call == nil:
		s.warn(st.Args[args-1], "no widget above has put its handle in %s, so this sets nothing", s.quote(st.Args[args-1]))
	case widget == nil || !widget.Global && !slices.Contains(s.body.Vars, widget):
	case rate == iType:
		s.copy(ir.AtInit, widget, value)
	default:
		s.compute(ir.Select, widget, s.number(st, 0, kType), value, widget)
	}
}
