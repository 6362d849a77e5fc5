package mix

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// Cell is a shared control value. Whoever steps with its writers sees the cell itself. All others read
// a tap, and writers that play wide leave a record.
type Cell struct {
	Shared
	Address builtin.Address
	Value   float64
	point   *point // if set, the cell shows that instead of Value
}

// point is one number of a table or of an array.
type point struct {
	table  *Table
	object *Object
	index  int
}

// Now returns the present value. A point beyond the end is the last of a table, and wire.Unset in an array.
func (c *Cell) Now() float64 {
	switch p := c.point; {
	case p == nil:
		return c.Value
	case p.table != nil:
		return p.table.Data[min(p.index, p.table.Len()-1)]
	default:
		if number := p.object.Array.Number(float64(p.index)); number != nil {
			return *number
		}
		return wire.Unset()
	}
}

// Memory returns the table or the object that the cell is a point of, if either.
func (c *Cell) Memory() (*Table, *Object) {
	if c.point == nil {
		return nil, nil
	}
	return c.point.table, c.point.object
}

// Link is one way to a cell, or one end of a pipe between the parts of a note. Its slices have a value
// for each period from frame Start on, or in an audio pipe for each frame.
type Link struct {
	Cell    *Cell
	Tap     []float64 // nil to read the cell itself
	Record  []float64 // nil to write the cell itself
	Start   int64
	Spectra *Spectra // of a pipe for an f-signal, in place of the slices
}

// Record is what one voice wrote to a cell in each period of a stretch; wire.Unset where it wrote nothing.
type Record struct {
	Instrument int
	Values     *Buffer
	Lo, Hi     int // the periods that it plays in
}

// Open readies the record for writing.
func (r *Record) Open() { simd.Fill(r.Values.Data[r.Lo:r.Hi], wire.Unset()) }

func (r *Record) layOver(values []float64) {
	for i, x := range r.Values.Data[r.Lo:r.Hi] {
		if !wire.IsUnset(x) {
			values[r.Lo+i] = x
		}
	}
}

// Tap is a cell as the voices of one instrument see it in each period of a stretch.
type Tap struct {
	Cell       *Cell
	Instrument int
	Values     *Buffer
}

// Taps lists taps by ascending instrument.
type Taps []*Tap

// With returns the list with one more.
func (ts Taps) With(t *Tap) Taps {
	at, _ := slices.BinarySearchFunc(ts, t.Instrument, func(t *Tap, number int) int { return t.Instrument - number })
	return slices.Insert(ts, at, t)
}

// Sample gives one period its present value in the taps up to an instrument, and returns the rest.
func (ts Taps) Sample(period, instrument int) Taps {
	for len(ts) > 0 && ts[0].Instrument <= instrument {
		ts[0].Values.Data[period], ts = ts[0].Cell.Now(), ts[1:]
	}
	return ts
}

// Hold gives the periods from lo to hi the present values.
func (ts Taps) Hold(lo, hi int) {
	for _, t := range ts {
		simd.Fill(t.Values.Data[lo:hi], t.Cell.Now())
	}
}

// Replay plays the records of a stretch back into the cell, and fills its taps. The records are in the
// order that their voices play, and scratch has a value for each period.
func (c *Cell) Replay(records []*Record, taps Taps, scratch []float64) {
	simd.Fill(scratch, wire.Unset())
	for _, r := range records {
		r.layOver(scratch)
	}
	value := c.Value
	for i, last := range scratch { // what each period inherits
		if scratch[i] = value; !wire.IsUnset(last) {
			value = last
		}
	}
	if len(records) > 0 {
		c.Value = value
	}
	for _, t := range taps {
		for ; len(records) > 0 && records[0].Instrument < t.Instrument; records = records[1:] {
			records[0].layOver(scratch)
		}
		copy(t.Values.Data, scratch)
	}
}
