package array

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// The two dimensions of a grid.
const (
	rows = iota
	columns
)

func init() {
	const grid = "igrid[][] init 2, 3\nigrid fillarray 1, 2, 3, 4, 5, 6\n"
	for fixed, names := range [...][2]string{rows: {"row", "row"}, columns: {"col", "column"}} {
		suffix, line := names[0], names[1]
		which := "\nx" + line + ": which " + line + ", from 0"
		builtin.Declare(builtin.Opcode{
			Name: "get" + suffix, Family: family,
			Doc:     "Copies a " + line + " of an array of two dimensions.",
			Params:  "xres: the elements of the " + line + "\nxarr: an array of two dimensions" + which,
			Example: grid + "iline[] get" + suffix + " igrid, 1\nprintarray iline",
			Forms:   bothRates("ires[] <- iarr[], i"+line, "kres[] <- karr[], k"+line, 0, getLine(fixed)),
		}, builtin.Opcode{
			Name: "set" + suffix, Family: family,
			Doc: "Writes a " + line + " of an array of two dimensions. If the " + line +
				" does not fit when the note starts, the array is given the least size that holds it.",
			Params:  "xgrid: the array to change\nxarr: the new elements" + which,
			Example: grid + "iline[] fillarray 7, 8\nigrid set" + suffix + " iline, 1\nprintarray igrid",
			Forms:   bothRates("igrid[] <- iarr[], i"+line, "kgrid[] <- karr[], k"+line, builtin.Updates, setLine(fixed)),
		})
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "reshapearray", Family: family,
			Doc: "Gives an array other dimensions when the note starts, and keeps its elements in their order.",
			Params: `
				Uarr: the array to change
				irows: its rows, or its length if icolumns is 0; rows times columns must equal its number of elements
				icolumns: its columns, or 0 for an array of one dimension`,
			Example: "iall[] genarray 1, 6\nreshapearray iall, 2, 3\nprintarray iall",
			Forms:   []builtin.Form{step.Once("<- Uarr[], irows, icolumns=0", builtin.Updates, regroup)},
		},
		builtin.Opcode{
			Name: "interleave", Family: family,
			Doc:     "Makes one array of two, with an element from each in turn.",
			Params:  "xres: the elements of both\nxeven, xodd: two arrays of one size, for the places 0, 2, 4 ... and 1, 3, 5 ...",
			Example: "ileft[] fillarray 1, 2\niright[] fillarray 8, 9\niboth[] interleave ileft, iright\nprintarray iboth",
			Forms:   bothRates("ires[] <- ieven[], iodd[]", "kres[] <- keven[], kodd[]", 0, interleave),
		},
		builtin.Opcode{
			Name: "deinterleave", Family: family,
			Doc:     "Deals the elements of an array out to two, in turn.",
			Params:  "xeven, xodd: the elements from the places 0, 2, 4 ... and 1, 3, 5 ...\nxarr: the array; an odd element at its end is left out",
			Example: "iboth[] genarray 1, 6\nileft[], iright[] deinterleave iboth\nprintarray ileft\nprintarray iright",
			Forms:   bothRates("ieven[], iodd[] <- iarr[]", "keven[], kodd[] <- karr[]", 0, deinterleave),
		},
	)
}

var errNoGrid = errors.New("only an array of two dimensions has rows and columns")

// lineOf returns the numbers from the start of a row or a column on, and the distance between its elements.
func lineOf(grid *wire.Array, fixed int, index float64) (numbers []float64, stride int, err error) {
	at := step.Whole(index)
	switch {
	case len(grid.Dims) != 2:
		return nil, 0, errNoGrid
	case len(grid.Numbers) == 0:
		return nil, 0, errEmpty
	case at < 0 || at >= grid.Dims[fixed]:
		return nil, 0, outside(index, grid.Dims[fixed])
	}
	strides := [...]int{rows: grid.Dims[columns], columns: 1}
	return grid.Numbers[at*strides[fixed]:], strides[1-fixed], nil
}

// copyEvery copies n numbers that lie so far apart in dst and in x.
func copyEvery(dst, x []float64, n, dstStride, xStride int) {
	if dstStride == 1 && xStride == 1 {
		copy(dst[:n], x)
		return
	}
	for i := range n {
		dst[i*dstStride] = x[i*xStride]
	}
}

func getLine(fixed int) step.Func {
	return func(c *step.Call) error {
		grid := c.Array(0)
		if sizing(c) {
			if len(grid.Dims) != 2 || grid == &c.Result().Array {
				return nil
			}
			_, err := resize(c, grid.Dims[1-fixed])
			return err
		}
		numbers, stride, err := lineOf(grid, fixed, c.Float(1))
		if err != nil {
			return err
		}
		a, err := resize(c, grid.Dims[1-fixed])
		if err != nil {
			return err
		}
		copyEvery(a.Numbers, numbers, len(a.Numbers), 1, stride)
		return nil
	}
}

func setLine(fixed int) step.Func {
	return func(c *step.Call) error {
		from, grid := c.Array(0).Numbers, &c.Result().Array
		if dims := c.Array(0).Dims; len(dims) > 1 {
			from = from[:min(dims[len(dims)-1], len(from))]
		}
		var least [2]int
		least[fixed], least[1-fixed] = max(c.Int(1), 0)+1, len(from)
		if !c.Playing && (len(grid.Dims) != 2 || grid.Dims[rows] < least[rows] || grid.Dims[columns] < least[columns]) {
			if err := reshape(c, grid, wire.K, least[:]...); err != nil {
				return err
			}
		}
		if sizing(c) {
			return nil
		}
		numbers, stride, err := lineOf(grid, fixed, c.Float(1))
		if err != nil {
			return err
		}
		copyEvery(numbers, from, min(len(from), grid.Dims[1-fixed]), stride, 1)
		return nil
	}
}

func regroup(c *step.Call) error {
	a, dims := &c.Result().Array, []int{c.Int(1), c.Int(2)}
	if dims[columns] == 0 {
		dims = dims[:1]
	}
	if slices.Min(dims) < 0 || length(&wire.Array{Dims: dims}) != length(a) {
		return fmt.Errorf("an array of %d elements cannot take the dimensions %v", length(a), dims)
	}
	a.Dims = dims
	return nil
}

// interleave works from the end, so that its result may be one of its arguments.
func interleave(c *step.Call) error {
	if _, err := model(c.Args); err != nil {
		if sizing(c) {
			return nil
		}
		return err
	}
	even, odd := c.Array(0).Numbers, c.Array(1).Numbers
	a, err := resize(c, 2*len(even))
	if err != nil {
		return err
	}
	for i := range slices.Backward(even) {
		a.Numbers[2*i], a.Numbers[2*i+1] = even[i], odd[i]
	}
	return nil
}

func deinterleave(c *step.Call) error {
	both, even, odd := c.Array(0).Numbers, &c.Result().Array, &c.Results[1].Object.Array
	if err := cmp.Or(reshape(c, even, wire.K, len(both)/2), reshape(c, odd, wire.K, len(both)/2)); err != nil {
		return err
	}
	for i := range even.Numbers {
		even.Numbers[i], odd.Numbers[i] = both[2*i], both[2*i+1]
	}
	return nil
}
