package array

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const slice = "arr[], ifirst, ilast, istride=1"
	builtin.Declare(
		hidden("#passign", step.Once("xarr[] <- ifirst, ilast", 0, fromFields)),
		builtin.Opcode{
			Name: "fillarray", Aliases: []string{"array"}, Family: family,
			Doc: "Makes an array of its arguments, once, or in every period if one is a control signal. " +
				"An array of several dimensions keeps them and is filled row by row.",
			Example: "ichord[] fillarray 220, 275, 330\nout oscili:a(0.2, ichord[0]) + oscili:a(0.2, ichord[2])",
			Forms: []builtin.Form{
				step.Once("ires[] <- ivalue...", builtin.Updates, fromArguments),
				step.Once("kres[] <- ivalue...", builtin.Updates, fromArguments),
				step.Always("kres[] <- kvalue...", builtin.Updates, fromArguments),
				step.Once("Sres[] <- Svalue...", builtin.Updates, fromArguments),
			},
		},
		builtin.Opcode{
			Name: "genarray", Family: family,
			Doc:     "Makes an array that counts from a first value in steps, as far as a last value.",
			Example: "iodd[] genarray 1, 9, 2\nprintarray iodd",
			Forms:   bothRates("ires[] <- ifirst, ilast, istep=1", "kres[] <- kfirst, klast, kstep=1", 0, sequence),
		},
		builtin.Opcode{
			Name: "genarray_i", Family: family,
			Doc:     "Is genarray for a k-array, done once when the note starts.",
			Example: "kodd[] genarray_i 1, 9, 2\nout oscili:a(0.3, 110 * kodd[2])",
			Forms:   []builtin.Form{step.Once("kres[] <- ifirst, ilast, istep=1", 0, sequence)},
		},
		builtin.Opcode{
			Name: "slicearray", Family: family,
			Doc:     "Copies the elements from ifirst to ilast, both included, taking every istride-th.",
			Example: "iall[] genarray 1, 9\nisome[] slicearray iall, 2, 6, 2\nprintarray isome",
			Forms: []builtin.Form{
				step.Once("ires[] <- i"+slice, 0, section), step.Always("kres[] <- k"+slice, 0, section),
				step.Always("ares[] <- a"+slice, 0, section), step.Always("Sres[] <- S"+slice, 0, section),
			},
		},
		builtin.Opcode{
			Name: "slicearray_i", Family: family,
			Doc:     "Is slicearray, done once when the note starts.",
			Example: "kall[] fillarray 1, 2, 3, 4\nksome[] slicearray_i kall, 1, 2\nout oscili:a(0.3, 110 * ksome[1])",
			Forms: []builtin.Form{
				step.Once("ires[] <- i"+slice, 0, section), step.Once("kres[] <- k"+slice, 0, section),
				step.Once("Sres[] <- S"+slice, 0, section),
			},
		},
		builtin.Opcode{
			Name: "sorta", Family: family,
			Doc:     "Sorts an array from the lowest value to the highest.",
			Example: "ivalues[] fillarray 3, 1, 2\nisorted[] sorta ivalues\nprintarray isorted",
			Forms:   bothRates("ires[] <- iarr[]", "kres[] <- karr[]", 0, sorted(false)),
		},
		builtin.Opcode{
			Name: "sortd", Family: family,
			Doc:     "Sorts an array from the highest value to the lowest.",
			Example: "ivalues[] fillarray 3, 1, 2\nisorted[] sortd ivalues\nprintarray isorted",
			Forms:   bothRates("ires[] <- iarr[]", "kres[] <- karr[]", 0, sorted(true)),
		},
		builtin.Opcode{
			Name: "getrow", Family: family,
			Doc:     "Copies a row of an array of two dimensions.",
			Example: "igrid[][] init 2, 3\nigrid fillarray 1, 2, 3, 4, 5, 6\nirow[] getrow igrid, 1\nprintarray irow",
			Forms:   bothRates("ires[] <- iarr[], irow", "kres[] <- karr[], krow", 0, earlyIfPossible(rowOrColumn(0))),
		},
		builtin.Opcode{
			Name: "getcol", Family: family,
			Doc:     "Copies a column of an array of two dimensions.",
			Example: "igrid[][] init 2, 3\nigrid fillarray 1, 2, 3, 4, 5, 6\nicolumn[] getcol igrid, 1\nprintarray icolumn",
			Forms:   bothRates("ires[] <- iarr[], icolumn", "kres[] <- karr[], kcolumn", 0, earlyIfPossible(rowOrColumn(1))),
		},
		builtin.Opcode{
			Name: "trim", Family: family,
			Doc:     "Gives an array a new length in every period, dropping elements or adding zeros at its end.",
			Example: "kall[] fillarray 1, 2, 3, 4\ntrim kall, 2\nout oscili:a(0.3, 110 * sumarray(kall))",
			Forms:   []builtin.Form{step.Once("<- iarr[], isize", builtin.Updates, trim), step.Playing("<- Uarr[], ksize", builtin.Updates, trim)},
		},
		builtin.Opcode{
			Name: "trim_i", Family: family,
			Doc:     "Is trim, done once when the note starts.",
			Example: "iall[] fillarray 1, 2, 3, 4\ntrim_i iall, 2\nprintarray iall",
			Forms:   []builtin.Form{step.Once("<- Uarr[], isize", builtin.Updates, trim)},
		},
	)
}

func fromArguments(c *step.Call) (err error) {
	a := &c.Result().Array
	if len(a.Dims) < 2 || length(a) < len(c.Args) {
		if a, err = resize(c, len(c.Args)); err != nil {
			return err
		}
	}
	for i, arg := range c.Args {
		if arg.Type.Kind == wire.S {
			a.Strings[i] = c.Text(i)
		} else {
			a.Numbers[i] = c.Float(i)
		}
	}
	return nil
}

func fromFields(c *step.Call) error {
	first, last := max(c.Int(0), 1), c.Int(1)
	if last <= 0 || last > c.PCount() {
		last = c.PCount()
	}
	a, err := resize(c, max(last-first+1, 0))
	if err != nil {
		return err
	}
	for i := range a.Numbers {
		a.Numbers[i], _ = c.P(first + i)
	}
	return nil
}

func sequence(c *step.Call) error {
	value, last, stride := c.Float(0), c.Float(1), c.Float(2)
	n := math.Floor((last-value)/stride) + 1
	if !(n >= 1) || stride == 0 {
		if !c.Playing && slices.ContainsFunc(c.Args, isControl) {
			return nil // control signals have no value yet
		}
		return fmt.Errorf("steps of %g never lead from %g to %g", stride, value, last)
	}
	a, err := resize(c, step.Whole(n))
	if err != nil {
		return err
	}
	for i := range a.Numbers {
		a.Numbers[i] = value
		value += stride
	}
	return nil
}

func section(c *step.Call) error {
	from, first, last, stride := *c.Array(0), c.Int(1), c.Int(2), c.Int(3)
	size := length(&from)
	switch {
	case stride < 1:
		return fmt.Errorf("the stride of a slice must be 1 or more, not %g", c.Float(3))
	case first < 0 || last < first-1 || last >= size:
		return fmt.Errorf("elements %d to %d are no part of an array of %d", first, last, size)
	}
	n := (last - first + stride) / stride
	a, err := resize(c, n)
	if err != nil {
		return err
	}
	for i := range n {
		if at, width := first+i*stride, len(from.Numbers)/size; width == 0 {
			a.Strings[i] = from.Strings[at]
		} else {
			copy(a.Numbers[i*width:], from.Numbers[at*width:(at+1)*width])
		}
	}
	return nil
}

func sorted(descending bool) step.Func {
	return func(c *step.Call) error {
		c.Result().CopyFrom(c.Args[0].Object)
		slices.Sort(c.Result().Array.Numbers)
		if descending {
			slices.Reverse(c.Result().Array.Numbers)
		}
		return nil
	}
}

// rowOrColumn copies the elements whose index in one of two dimensions is the second argument.
func rowOrColumn(fixed int) step.Func {
	return func(c *step.Call) error {
		from, index := c.Array(0), c.Int(1)
		if len(from.Dims) != 2 {
			return errors.New("only an array of two dimensions has rows and columns")
		}
		if index < 0 || index >= from.Dims[fixed] {
			return outside(c.Float(1), from.Dims[fixed])
		}
		numbers, strides := from.Numbers, [2]int{from.Dims[1], 1}
		a, err := resize(c, from.Dims[1-fixed])
		if err != nil {
			return err
		}
		for i := range a.Numbers {
			a.Numbers[i] = numbers[index*strides[fixed]+i*strides[1-fixed]]
		}
		return nil
	}
}

func trim(c *step.Call) error {
	if len(c.Array(0).Dims) > 1 {
		return errors.New("only an array of one dimension can be trimmed")
	}
	_, err := resize(c, c.Int(1))
	return err
}
