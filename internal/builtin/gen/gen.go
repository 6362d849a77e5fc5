// Package gen holds the GEN routines, which fill function tables.
//
// A routine fills Len points and a guard point that continues the contour. Build then replaces the
// guard point with the first point if the size was a power of two, and rescales the table to a
// peak of 1 unless the routine's number was negative. Where an argument list is short, long or
// fractional, the routines give what Csound gives, since old pieces depend on it.
package gen

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// MaxPoints is the size of the largest table.
const MaxPoints = 1 << 27

// ErrTooLarge marks the error for a size above MaxPoints.
var ErrTooLarge = errors.New("too large")

// routine is one GEN routine.
type routine struct {
	fill     func(*request) error
	least    int    // the arguments it cannot do without
	usage    string // names the arguments in errors
	deferred bool   // size 0 leaves the size to the routine
	file     bool   // the first argument may be a file's name
}

var numbered = map[int]routine{
	1:  {fill: soundFile, least: 4, usage: "file, skip time, format, channel", deferred: true, file: true},
	2:  {fill: values, least: 1, usage: "value, ...", deferred: true},
	3:  {fill: polynomial, least: 3, usage: "left x, right x, coefficient, ..."},
	4:  {fill: normaliser, least: 2, usage: "source table, mode"},
	5:  {fill: exponentialSegments, least: 1, usage: "value, length, value, ..."},
	6:  {fill: cubicSegments, least: 3, usage: "value, length, value, ..."},
	7:  {fill: linearSegments, least: 1, usage: "value, length, value, ..."},
	8:  {fill: spline, least: 3, usage: "value, length, value, ..."},
	9:  {fill: func(r *request) error { return partials(r, 3) }, least: 1, usage: "partial, strength, phase, ..."},
	10: {fill: harmonics, least: 1, usage: "strength, ..."},
	11: {fill: cosines, least: 1, usage: "number of harmonics, lowest, ratio"},
	12: {fill: logBessel, least: 1, usage: "right x"},
	13: {fill: func(r *request) error { return chebyshev(r, 1) }, least: 3, usage: "x range, amplitude, strength, ..."},
	14: {fill: func(r *request) error { return chebyshev(r, 2) }, least: 3, usage: "x range, amplitude, strength, ..."},
	15: {fill: quadrature, least: 4, usage: "x range, amplitude, strength, phase, ..."},
	16: {fill: curves, least: 1, usage: "value, length, curve, value, ..."},
	17: {fill: steps, least: 2, usage: "x, y, ..."},
	18: {fill: composite, least: 4, usage: "source table, strength, start, finish, ..."},
	19: {fill: func(r *request) error { return partials(r, 4) }, least: 1, usage: "partial, strength, phase, offset, ..."},
	20: {fill: window, least: 1, usage: "window, peak, option"},
	21: {fill: noise, least: 1, usage: "distribution, level, ..."},
	23: {fill: textFile, least: 1, usage: "file", deferred: true, file: true},
	24: {fill: rescaled, least: 3, usage: "source table, minimum, maximum"},
	25: {fill: exponentialBreakpoints, least: 1, usage: "x, y, ..."},
	27: {fill: linearBreakpoints, least: 1, usage: "x, y, ..."},
	30: {fill: bandLimited, least: 3, usage: "source table, lowest harmonic, highest harmonic"},
}

var named = map[string]routine{
	"tanh":     {fill: func(r *request) error { return graph(r, 2, math.Tanh) }, least: 2, usage: "start, end, keep scale"},
	"exp":      {fill: func(r *request) error { return graph(r, 2, simd.ExpOf) }, least: 2, usage: "start, end, keep scale"},
	"sone":     {fill: sone, least: 3, usage: "start, end, equal point, keep scale"},
	"farey":    {fill: farey, least: 1, usage: "order, mode"},
	"padsynth": {fill: padsynth, least: 7, usage: "fundamental, bandwidth, growth, stretch, profile, parameter, strength, ..."},
}

// request is one call of a routine.
type request struct {
	host    builtin.Host
	table   *ugens.Table
	data    []float64 // the table's points and guard point; nil while its size is deferred
	args    []float64
	file    string // the first argument, if that is a string
	wraps   bool   // the guard point is to copy the first point
	rescale bool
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
	name, g, err := find(f.P[3], text(3))
	if err != nil {
		return nil, err
	}
	if !(math.Abs(f.P[0]) < 1<<31) {
		return nil, fmt.Errorf("%g cannot be the number of a table", f.P[0])
	}
	r := &request{host: host, table: &ugens.Table{Number: int(f.P[0])}, args: f.P[4:], file: text(4), rescale: !(f.P[3] < 0)}
	if err := r.run(g, f.P[2]); err != nil {
		if r.table.Number == 0 {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return nil, fmt.Errorf("table %d, %s: %w", r.table.Number, name, err)
	}
	return r.table, nil
}

func find(number float64, name string) (string, routine, error) {
	if name != "" {
		g, ok := named[strings.ToLower(name)]
		if !ok {
			return "", g, fmt.Errorf("the GEN routine %q is not supported; the named routines are exp, farey, padsynth, sone and tanh", name)
		}
		return fmt.Sprintf("GEN %q", name), g, nil
	}
	number = math.RoundToEven(math.Abs(number))
	if g, ok := numbered[whole(number)]; ok {
		return fmt.Sprintf("GEN%02.0f", number), g, nil
	}
	return "", routine{}, fmt.Errorf("GEN routine %g is not supported; the routines are 1 to 21, 23, 24, 25, 27 and 30", number)
}

func (r *request) run(g routine, size float64) error {
	if len(r.args) < g.least {
		return fmt.Errorf("too few arguments; it takes %s", g.usage)
	}
	for i, v := range r.args {
		if v-v != 0 && (i > 0 || !g.file || r.file == "") {
			return fmt.Errorf("p%d must be a finite number", i+5)
		}
	}
	if size = math.RoundToEven(size); size == 0 && !g.deferred {
		return errors.New("the size is 0, which only GEN01, GEN02 and GEN23 can work out for themselves")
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

func (r *request) allocate(points float64) error {
	if !(points <= MaxPoints) {
		return fmt.Errorf("a table of %.0f points is %w; the most is %d", points, ErrTooLarge, MaxPoints)
	}
	r.data = make([]float64, int(points)+1)
	r.table.Data = r.data
	return nil
}

func (r *request) finish() error {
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
