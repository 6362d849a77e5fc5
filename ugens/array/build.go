package array

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		slice  = "arr[], ifirst, ilast, istride=1"
		counts = `
			xres: the values
			xfirst: the first value
			xlast: the value that is not passed
			xstep: the distance from one value to the next; not 0, and negative to count down`
		part = `
			xres, Sres: the elements that are taken
			xarr, Sarr: the array to take them from
			ifirst, ilast: the first and the last element, counted from 0
			istride: the distance from one element to the next, 1 or more`
		ordered = "xres: the same numbers, in order\nxarr: the numbers"
		trimmed = "xarr, Uarr: the array to change, of one dimension\nxsize: its new number of elements, 0 or more"
	)
	builtin.Declare(
		hidden("#passign", step.Once("xarr[] <- ifirst, ilast", 0, fromFields)),
		builtin.Opcode{
			Name: "fillarray", Aliases: []string{"array"}, Family: family,
			Doc: "Makes an array of its arguments, once, or in every period if one is a control signal. " +
				"An array of several dimensions keeps them and is filled row by row. An array of numbers can also be read from a text file.",
			Params: `
				xres, Sres: the array
				xvalue, Svalue: its elements, in order
				Sfile: a text file of numbers, with spaces, commas or line ends between them`,
			Example: "ichord[] fillarray 220, 275, 330\nout oscili:a(0.2, ichord[0]) + oscili:a(0.2, ichord[2])",
			Forms: []builtin.Form{
				step.Once("ires[] <- ivalue...", builtin.Updates, fromArguments),
				step.Once("kres[] <- ivalue...", builtin.Updates, fromArguments),
				step.Playing("kres[] <- kvalue...", builtin.Updates, fromArguments),
				step.Once("Sres[] <- Svalue...", builtin.Updates, fromArguments),
				step.Once("ires[] <- Sfile", 0, fromFile),
				step.Once("kres[] <- Sfile", 0, fromFile),
			},
		},
		builtin.Opcode{
			Name: "string2array", Family: family,
			Doc:     "Makes an array of the numbers in a string, once when the note starts.",
			Params:  "xres: the numbers, in order\nStext: numbers with spaces or commas between them; other words are passed over",
			Example: "ichord[] string2array \"220 275, 330\"\nprintarray ichord",
			Forms:   []builtin.Form{step.Once("ires[] <- Stext", 0, fromString), step.Once("kres[] <- Stext", 0, fromString)},
		},
		builtin.Opcode{
			Name: "genarray", Family: family,
			Doc:     "Makes an array that counts from a first value in steps, as far as a last value.",
			Params:  counts,
			Example: "iodd[] genarray 1, 9, 2\nprintarray iodd",
			Forms:   eitherPass("ires[] <- ifirst, ilast, istep=1", "kres[] <- kfirst, klast, kstep=1", sequence),
		},
		builtin.Opcode{
			Name: "genarray_i", Aliases: []string{"tabgen"}, Family: family,
			Doc:     "Makes a k-array that counts from a first value in steps, as far as a last value, once when the note starts.",
			Params:  counts,
			Example: "kodd[] genarray_i 1, 9, 2\nout oscili:a(0.3, 110 * kodd[2])",
			Forms:   []builtin.Form{step.Once("kres[] <- ifirst, ilast, istep=1", 0, sequence)},
		},
		builtin.Opcode{
			Name: "slicearray", Aliases: []string{"tabslice"}, Family: family,
			Doc:     "Copies the elements from ifirst to ilast, both included, taking every istride-th.",
			Params:  part,
			Example: "iall[] genarray 1, 9\nisome[] slicearray iall, 2, 6, 2\nprintarray isome",
			Forms: []builtin.Form{
				step.Once("ires[] <- i"+slice, 0, section), step.Playing("kres[] <- k"+slice, 0, section),
				step.Always("ares[] <- a"+slice, 0, section), step.Playing("Sres[] <- S"+slice, 0, section),
			},
		},
		builtin.Opcode{
			Name: "slicearray_i", Family: family,
			Doc:     "Copies the elements from ifirst to ilast, both included, once when the note starts.",
			Params:  part,
			Example: "kall[] fillarray 1, 2, 3, 4\nksome[] slicearray_i kall, 1, 2\nout oscili:a(0.3, 110 * ksome[1])",
			Forms: []builtin.Form{
				step.Once("ires[] <- i"+slice, 0, section), step.Once("kres[] <- k"+slice, 0, section),
				step.Once("Sres[] <- S"+slice, 0, section),
			},
		},
		builtin.Opcode{
			Name: "sorta", Family: family,
			Doc:     "Sorts an array from the lowest value to the highest.",
			Params:  ordered,
			Example: "ivalues[] fillarray 3, 1, 2\nisorted[] sorta ivalues\nprintarray isorted",
			Forms:   bothRates("ires[] <- iarr[]", "kres[] <- karr[]", 0, sorted(false)),
		},
		builtin.Opcode{
			Name: "sortd", Family: family,
			Doc:     "Sorts an array from the highest value to the lowest.",
			Params:  ordered,
			Example: "ivalues[] fillarray 3, 1, 2\nisorted[] sortd ivalues\nprintarray isorted",
			Forms:   bothRates("ires[] <- iarr[]", "kres[] <- karr[]", 0, sorted(true)),
		},
		builtin.Opcode{
			Name: "trim", Family: family,
			Doc:     "Gives an array a new length in every period, dropping elements or adding zeros at its end.",
			Params:  trimmed,
			Example: "kall[] fillarray 1, 2, 3, 4\ntrim kall, 2\nout oscili:a(0.3, 110 * sumarray(kall))",
			Forms:   []builtin.Form{step.Once("<- iarr[], isize", builtin.Updates, trim), step.Playing("<- Uarr[], ksize", builtin.Updates, trim)},
		},
		builtin.Opcode{
			Name: "trim_i", Family: family,
			Doc:     "Gives an array a new length when the note starts, dropping elements or adding zeros at its end.",
			Params:  trimmed,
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

func fromString(c *step.Call) error { return fromText(c, c.Text(0)) }

// maxFile bounds the text of a file of numbers, in bytes.
const maxFile = 1 << 26

func fromFile(c *step.Call) error {
	file, err := c.Open(c.Text(0))
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	if len(text) > maxFile {
		return fmt.Errorf("%s is too long: the limit is %d MB", c.Text(0), maxFile>>20)
	}
	return cmp.Or(err, fromText(c, string(text)))
}

// fromText takes the numbers of a text, but for those in comments, which run from ; or # to the end of a line.
func fromText(c *step.Call, text string) error {
	a, err := resize(c, 0)
	for line := range strings.Lines(text) {
		if comment := strings.IndexAny(line, ";#"); comment >= 0 {
			line = line[:comment]
		}
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return r == ',' || r <= ' ' }) {
			if number, bad := strconv.ParseFloat(word, 64); bad == nil {
				if a, err = resize(c, len(a.Numbers)+1); err != nil {
					return err
				}
				a.Numbers[len(a.Numbers)-1] = number
			}
		}
	}
	return err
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
	if err != nil || !c.Playing && c.Results[0].Type.Kind == wire.A {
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
		out, err := shaped(c, c.Array(0))
		copy(out, c.Array(0).Numbers)
		if slices.Sort(out); descending {
			slices.Reverse(out)
		}
		return err
	}
}

func trim(c *step.Call) error {
	if len(c.Array(0).Dims) > 1 {
		return errors.New("only an array of one dimension can be trimmed")
	}
	_, err := resize(c, c.Int(1))
	return err
}
