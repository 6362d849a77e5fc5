// Package tableref finds the table that a control-rate argument names.
package tableref

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Ref is such an argument. If the number cannot change, the engine learns which table it is,
// and notes that use other tables stay wide.
type Ref struct {
	arg   int
	table *ugens.Table
	find  func(number float64) (*ugens.Table, error)

	latest *ugens.Table // what that number gave, in the call that starts on that frame
	number float64
	frame  int64
}

// Reading returns argument i, to read as the note plays.
func Reading(c *ugens.Init, i int) Ref { return open(c, i, c.Table) }

// Writing returns argument i, to read and write. The form must declare WritesTables.
func Writing(c *ugens.Init, i int) Ref { return open(c, i, builtin.HostOf(c).WritableTable) }

func open(c *ugens.Init, i int, get func(float64) (*ugens.Table, error)) Ref {
	if arg := builtin.Setup(c).Args[i]; arg.Fixed || arg.Type.Kind == wire.I {
		if t, err := get(c.Float(i)); err == nil { // a missing one may yet be made before it is needed
			return Ref{table: t}
		}
	}
	return Ref{arg: i, find: builtin.HostOf(c).AnyTable()}
}

// At returns the table at sample n, or fails the note and returns nil.
func (r *Ref) At(b *ugens.Block, n int) *ugens.Table {
	if r.table != nil {
		return r.table
	}
	number := b.At(r.arg, n)
	if r.latest != nil && number == r.number && b.Frame() == r.frame {
		return r.latest
	}
	t, err := r.find(number)
	if err != nil {
		b.Fail("%w", err)
		return nil
	}
	r.latest, r.number, r.frame = t, number, b.Frame()
	return t
}
