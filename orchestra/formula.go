package orchestra

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/ir"
)

// formula is what is known of an i-value before the piece plays. Within a note, equal formulas have equal values.
type formula struct {
	text  string  // empty if the value is known
	value float64 // 0 if it is not
}

func known(x float64) formula { return formula{value: x} }

func (x formula) isKnown() bool { return x.text == "" }

func (x formula) apply(code ir.Code, y formula) formula {
	if x.isKnown() && y.isKnown() {
		return known(code.Apply(x.value, y.value))
	}
	return formula{text: fmt.Sprint(code, x, y)}
}

// formulas holds the operation that assigns each i-value, or nil if there are several.
type formulas map[*ir.Var]*ir.Op

func (f formulas) note(op *ir.Op) {
	for _, v := range op.Results {
		if v == nil || v.Type != iType {
			continue
		}
		if writer, written := f[v]; written && writer != op || v.PField != 0 {
			f[v] = nil
		} else {
			f[v] = op
		}
	}
}

// of returns the formula of v as the operation reads it.
func (f formulas) of(v *ir.Var, reader *ir.Op) formula {
	const depth = 6 // it also ends a chain that leads back to itself
	return f.within(depth, v, reader)
}

func (f formulas) within(depth int, v *ir.Var, reader *ir.Op) formula {
	switch writer, written := f[v]; {
	case v.Const:
		return known(v.Value)
	case written && writer == nil:
		return formula{text: fmt.Sprintf("%p at %p", v, reader)}
	case written && depth > 0 && writer.Code == ir.Copy:
		return f.within(depth-1, writer.Args[0], writer)
	case written && depth > 0 && writer.Code >= ir.Add && writer.Code <= ir.Pow:
		return f.within(depth-1, writer.Args[0], writer).apply(writer.Code, f.within(depth-1, writer.Args[1], writer))
	}
	return formula{text: fmt.Sprintf("%p", v)}
}
