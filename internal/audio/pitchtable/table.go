// Package pitchtable reads a pitch curve from the CSV that `fmrender pitch` prints, also after a
// spreadsheet has saved it.
package pitchtable

import (
	"cmp"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// Table is a pitch in time. It has a row at least.
type Table struct{ rows []row }

type row struct{ seconds, hz float64 } // hz is 0 where there is no pitch

// End returns the time of the last row.
func (t *Table) End() float64 { return t.rows[len(t.rows)-1].seconds }

// At returns the pitch at a time, or 0 for none. It glides from row to row, unless one of the two
// has no pitch: then the nearer one counts. The first row holds before it, and the last after it.
func (t *Table) At(seconds float64) float64 {
	const rounding = 1e-5 // of the printed times
	next, _ := slices.BinarySearchFunc(t.rows, seconds, func(r row, seconds float64) int { return cmp.Compare(r.seconds, seconds) })
	a, b := t.rows[max(next-1, 0)], t.rows[min(next, len(t.rows)-1)]
	switch since, until := seconds-a.seconds, b.seconds-seconds; {
	case a.hz > 0 && b.hz > 0 && min(since, until) > rounding:
		return a.hz * simd.PowOf(b.hz/a.hz, since/(since+until))
	case since < until:
		return a.hz
	}
	return b.hz
}
