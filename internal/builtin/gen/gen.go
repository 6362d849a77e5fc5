// Package gen holds the GEN routines, which fill function tables.
//
// Each routine has a declaration, from which docs/gens.md is made. It fills Len points and a guard point that continues the contour. Build then replaces the
// guard point with the first point if the size was a power of two, and rescales the table to a
// peak of 1 unless the routine's number was negative. Where an argument list is short, long or
// fractional, the routines give what Csound gives, since old pieces depend on it.
package gen

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// request is one call of a routine.
type request struct {
	host    builtin.Host
	table   *ugens.Table
	data    []float64 // the table's points and guard point; nil while its size is deferred
	args    []float64
	file    string // the first argument, if that is a string
	wraps   bool   // the guard point is to copy the first point
	rescale bool

	reserved float64 // bytes counted against the memory limit
}

// Build makes the table that the fields of an f statement describe: number, time, size, routine
// and the routine's arguments. The caller installs it.
func Build(host builtin.Host, f builtin.Fields) (*ugens.Table, error) {
	if len(f.P) < 4 {
		return nil, errors.New("a table needs a number, a time, a size and a GEN routine")
	}
	text := func(i int) string {
		if i < len(f.Strings) {
			return f.Strings[i]
		}
		return ""
	}
	g, err := find(f.P[3], text(3))
	if err != nil {
		return nil, err
	}
	if !(math.Abs(f.P[0]) < 1<<31) {
		return nil, fmt.Errorf("%g cannot be the number of a table", f.P[0])
	}
	r := &request{host: host, table: &ugens.Table{Number: int(f.P[0])}, args: f.P[4:], file: text(4), rescale: !(f.P[3] < 0)}
	defer r.release()
	if err := r.run(g, f.P[2]); err != nil {
		if r.table.Number == 0 {
			return nil, fmt.Errorf("%s: %w", g.title(), err)
		}
		return nil, fmt.Errorf("table %d, %s: %w", r.table.Number, g.title(), err)
	}
	return r.table, nil
}

func (r *request) run(g *routine, size float64) error {
	if len(r.args) < g.least {
		return fmt.Errorf("too few arguments; it takes %s", g.args)
	}
	for i, v := range r.args {
		if v-v != 0 && (i > 0 || !g.takesFile() || r.file == "") {
			return fmt.Errorf("p%d must be a finite number", i+5)
		}
	}
	if size = math.RoundToEven(size); size == 0 && !g.deferred {
		return errors.New("the size is 0, but this routine cannot work one out for itself")
	} else if size != 0 {
		points := math.Abs(size)
		if r.wraps = size > 1 && isPowerOfTwo(size); size > 2 && isPowerOfTwo(size-1) {
			points--
		}
		if err := r.allocate(points); err != nil {
			return err
		}
	}
	if err := g.fill(r); err != nil {
		return err
	}
	return r.finish()
}

func isPowerOfTwo(x float64) bool { return bits.OnesCount(uint(whole(x))) == 1 }

// whole truncates x, within bounds that keep sums and products of two clear of overflow.
func whole(x float64) int {
	if math.IsNaN(x) {
		return 0
	}
	return int(max(min(x, math.MaxInt32), -math.MaxInt32))
}

func (r *request) finish() error {
	if r.host.Halted() {
		return errCancelled
	}
	if r.wraps {
		r.data[r.size()] = r.data[0]
	}
	peak, finite := simd.Peak(r.data)
	if !finite {
		return errors.New("the arguments give values that are infinite or not a number")
	}
	if r.rescale && peak != 0 && peak != 1 {
		simd.DivConst(r.data, r.data, peak)
	}
	return nil
}

// size returns the number of points without the guard point.
func (r *request) size() int { return len(r.data) - 1 }

// optional returns argument i, or fallback if there is none.
func (r *request) optional(i int, fallback float64) float64 {
	if i < len(r.args) {
		return r.args[i]
	}
	return fallback
}

// groups returns the whole groups of width values in args, and warns of any left over.
func (r *request) groups(args []float64, width int) []float64 {
	if spare := len(args) % width; spare != 0 {
		r.host.Warn("the values of the table come in groups of %d, so the last %d are ignored", width, spare)
	}
	return args[:len(args)/width*width]
}
