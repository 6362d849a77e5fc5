package mix

import (
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// Journal lists what one writer changes in a table during a stretch. The writer plays first. A reader
// that touches no dirty point then reads in place. One that does winds the table back and forth, under
// a lock that the others need not take, since it moves no point that they read.
type Journal struct {
	table   *Table
	entries []entry
	applied int    // how many of them the table shows
	dirty   []bool // by block
}

// entry holds the value that its point does not: the old one if the entry is applied, and else the new.
type entry struct {
	period, point int32
	other         float64
}

// blockBits sets how finely dirty points are told apart.
const blockBits = 8

// Begin empties the journal for a new stretch.
func (j *Journal) Begin(t *Table) {
	blocks := (t.Len()-1)>>blockBits + 1
	j.table, j.entries, j.applied, j.dirty = t, j.entries[:0], 0, slices.Grow(j.dirty[:0], blocks)[:blocks]
	clear(j.dirty)
}

// Store writes a point in a period of the stretch. The guard point counts as point 0.
func (j *Journal) Store(period, point int, x float64) {
	data := j.table.Data
	j.entries, data[point] = append(j.entries, entry{int32(period), int32(point), data[point]}), x
	if j.applied++; point == len(data)-1 {
		point = 0
	}
	j.dirty[point>>blockBits] = true
}

// Touches reports whether a run of points, which wraps round, holds a dirty one.
func (j *Journal) Touches(first, count int) bool {
	size := j.table.Len()
	if count >= size {
		return len(j.entries) > 0
	}
	first = simd.Modulo(first, size)
	last := first + count - 1
	within := func(lo, hi int) bool { return slices.Contains(j.dirty[lo>>blockBits:hi>>blockBits+1], true) }
	return within(first, min(last, size-1)) || last >= size && within(0, last-size)
}

// Wind makes the table show what it held at the start of a period.
func (j *Journal) Wind(period int) {
	data := j.table.Data
	for ; j.applied < len(j.entries) && int(j.entries[j.applied].period) < period; j.applied++ {
		e := &j.entries[j.applied]
		data[e.point], e.other = e.other, data[e.point]
	}
	for ; j.applied > 0 && int(j.entries[j.applied-1].period) >= period; j.applied-- {
		e := &j.entries[j.applied-1]
		data[e.point], e.other = e.other, data[e.point]
	}
}
