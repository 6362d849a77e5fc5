package voice

import (
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// rows is a lent array as it was in each period of a tile.
type rows struct {
	ksmps  int
	arrays []wire.Object
}

// maxRowBytes is how much a voice's rows should take in one tile, so that they stay in the cache.
const maxRowBytes = 256 << 10

// tileFrames returns the most frames that the voice should play at a time.
func (v *Voice) tileFrames() int {
	if v.rowBytes == 0 {
		return v.world.Tile
	}
	return min(v.world.Tile, max(maxRowBytes/v.rowBytes, 1)*v.world.Ksmps)
}

func (in *instance) rowsOf(object int32) **rows {
	if in.rows == nil {
		in.rows = make([]*rows, len(in.objects))
	}
	return &in.rows[object]
}

// giveRow keeps a copy of a view for one period.
func (in *instance) giveRow(i *plan.Instr, period int) error {
	r := in.rowsOf(i.D)
	if *r == nil {
		*r = &rows{ksmps: in.clock.Ksmps}
	}
	for len((*r).arrays) <= period {
		(*r).arrays = append((*r).arrays, wire.Object{})
	}
	return in.copyObject(i.Op, &(*r).arrays[period], &in.objects[i.D])
}

// takeRow makes a lent array show its row. Without rows it does not change within the tile.
func (in *instance) takeRow(object int32, period int) {
	if in.rows == nil || in.rows[object] == nil {
		return
	}
	r := in.rows[object]
	if r.ksmps != in.clock.Ksmps {
		period = period * in.clock.Ksmps / r.ksmps
	}
	show(&in.objects[object], &r.arrays[period])
}

// view brings a view up to date.
func (in *instance) view(v *plan.Var) {
	if view, from := &in.objects[v.At], &in.objects[v.Shows.At]; v.Lent {
		show(view, from)
	} else {
		view.Spectrum = from.Spectrum
	}
}

// show makes a view of a control array.
func show(view, array *wire.Object) {
	view.Array.Dims, view.Array.Numbers = array.Array.Dims, array.Array.Numbers
}

// lendRows lets the callee of a wide step see the rows of its arguments, until its call is over.
func (in *instance) lendRows(op *plan.Op) {
	c, ok := in.units[op.Site].(*callUnit)
	if !ok || in.rows == nil {
		return
	}
	for i, arg := range op.Args {
		if arg.Lent && in.rows[arg.At] != nil {
			*c.callee.rowsOf(op.Callee.Inputs[i].At), c.hasRows = in.rows[arg.At], true
		}
	}
}

// returnRows undoes lendRows.
func (c *callUnit) returnRows() {
	for _, input := range c.callee.code.Inputs {
		if input.Lent {
			c.callee.rows[input.At] = nil
		}
	}
	c.hasRows = false
}
