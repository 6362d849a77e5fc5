package plan

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// tapElements makes a shared control value of each element of a changing global array that a note
// reads at a fixed index. The note then need not step with those that write the array.
func (l *lowering) tapElements() {
	c := l.code
	for _, op := range c.Sites {
		if !op.is(builtin.Gets) || !op.HasUnit() || len(op.Args) != 2 || op.InReinit || op.Results[0].Type != (wire.Type{Kind: wire.K}) {
			continue
		}
		if array := op.Args[0]; array.Global && l.moving[array.At] && op.Args[1].Fixed {
			form, plain := *op.Form, op.Form.New
			op.facts, form.New = 0, func() ugens.Unit { return &element{plain: plain()} }
			c.Links++
			op.Form, op.Link, op.tapsElement = &form, c.Links, true
		}
	}
}

// element reads one element of a global array.
type element struct {
	plain ugens.Unit // for its work at init time
	cell  builtin.Cell
}

func (e *element) Init(c *ugens.Init) error {
	e.cell = builtin.HostOf(c).ArrayPoint(builtin.Setup(c).Args[0].Object, c.Float(1))
	return e.plain.Init(c)
}

func (e *element) Process(b *ugens.Block) {
	out := b.Out(0)
	e.cell.Read(b, out)
	for _, x := range out {
		if wire.IsUnset(x) {
			b.Fail("index %g is outside the array, or the array has more than one dimension", b.At(1, 0))
			return
		}
	}
}
