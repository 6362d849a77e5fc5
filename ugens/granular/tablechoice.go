package granular

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// tableChoice is an argument that names a table, and may name another as the note plays.
type tableChoice struct {
	arg   int
	fixed *ugens.Table
	find  func(float64) (*ugens.Table, error)
}

func (t *tableChoice) init(c *ugens.Init, arg int) {
	*t = tableChoice{arg: arg}
	if builtin.Setup(c).Kind(arg) == wire.I {
		t.fixed, _ = c.Table(c.Float(arg)) // one that is missing is looked for again, and reported, when it is needed
	}
	if t.fixed == nil {
		t.find = builtin.HostOf(c).AnyTable()
	}
}

// present returns the table of sample n, or nil if there is none.
func (t *tableChoice) present(b *ugens.Block, n int) *ugens.Table {
	table, _ := t.look(b, n)
	return table
}

func (t *tableChoice) look(b *ugens.Block, n int) (*ugens.Table, error) {
	if t.fixed != nil {
		return t.fixed, nil
	}
	return t.find(b.At(t.arg, n))
}

// optional returns the table of sample n, or nil for a negative number. One that is missing fails the note.
func (t *tableChoice) optional(b *ugens.Block, n int) *ugens.Table {
	if b.At(t.arg, n) < 0 {
		return nil
	}
	table, err := t.look(b, n)
	if err != nil {
		b.Fail("%w", err)
	}
	return table
}
