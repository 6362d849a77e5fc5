package array

import (
	"errors"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(
		hidden("#product", eitherPass("ires <- iarr[]", "kres <- karr[]", product)...),
		builtin.Opcode{
			Name: "lenarray", Aliases: []string{"lentab"}, Family: family,
			Doc: "Gives the size of a dimension, counted from 1; for 0 the number of dimensions; and -1 for a dimension that the array lacks.",
			Params: `
				xres: the number of elements along that dimension
				Uarr, farr: any array
				idimension: which dimension, from 1; 0 asks how many there are`,
			Example: "igrid[][] init 2, 3\nirows = lenarray(igrid)\nicolumns = lenarray(igrid, 2)\nprint irows, icolumns",
			Forms: slices.Concat(
				eitherPass("ires <- Uarr[], idimension=1", "kres <- Uarr[], idimension=1", dimension),
				eitherPass("ires <- farr[], idimension=1", "kres <- farr[], idimension=1", dimension)),
		},
		builtin.Opcode{
			Name: "sumarray", Aliases: []string{"sumtab"}, Family: family,
			Doc: "Adds up the elements of an array. For an audio array that is their mix.",
			Params: `
				xres: the sum
				xarr: the numbers or signals to add`,
			Example: "avoices[] init 2\navoices[0] = oscili:a(0.2, 220)\navoices[1] = oscili:a(0.2, 330)\nout sumarray(avoices)",
			Forms: append(eitherPass("ires <- iarr[]", "kres <- karr[]", sum),
				builtin.Form{Signature: "ares <- aarr[]", Effects: builtin.Stepped, New: ugens.New[mixer]}),
		},
		builtin.Opcode{
			Name: "maxarray", Aliases: []string{"maxtab"}, Family: family,
			Doc: "Finds the highest element of an array, and the first place where it stands.",
			Params: `
				xmax: the highest value
				xindex: its place, from 0
				xarr: the numbers, one at least`,
			Example: "ivalues[] fillarray 3, 7, 5\nihigh, iplace maxarray ivalues\nprint ihigh, iplace",
			Forms:   eitherPass("imax, iindex... <- iarr[]", "kmax, kindex... <- karr[]", extreme(1)),
		},
		builtin.Opcode{
			Name: "minarray", Aliases: []string{"mintab"}, Family: family,
			Doc: "Finds the lowest element of an array, and the first place where it stands.",
			Params: `
				xmin: the lowest value
				xindex: its place, from 0
				xarr: the numbers, one at least`,
			Example: "ivalues[] fillarray 7, 3, 5\nilow, iplace minarray ivalues\nprint ilow, iplace",
			Forms:   eitherPass("imin, iindex... <- iarr[]", "kmin, kindex... <- karr[]", extreme(-1)),
		},
		builtin.Opcode{
			Name: "dot", Family: family,
			Doc: "Adds up the products of the elements of two arrays.",
			Params: `
				xres: the sum of the products
				xleft: the first factors
				xright: the second factors, at least as many`,
			Example: "ivalues[] fillarray 1, 2, 3\nisum dot ivalues, ivalues\nprint isum",
			Forms:   eitherPass("ires <- ileft[], iright[]", "kres <- kleft[], kright[]", dot),
		},
		builtin.Opcode{
			Name: "pows", Family: family,
			Doc: "Gives the power in each bin of a spectrum as rfft packs it: the square of its magnitude.",
			Params: `
				kpowers: one for each bin, from 0 Hz to half the sample rate
				kspectrum: the values at those two ends, and then the real and the imaginary part of each bin between`,
			Example: "kspectrum[] fillarray 1, 2, 3, 4, 5, 6, 7, 8\nkpowers[] pows kspectrum\nprintks \"%g %g %g\\n\", 1, kpowers[0], kpowers[2], kpowers[4]",
			Forms:   []builtin.Form{step.Always("kpowers[] <- kspectrum[]", 0, powers)},
		},
		builtin.Opcode{
			Name: "scalearray", Aliases: []string{"scalet"}, Family: family,
			Doc: "Stretches the elements from ileft up to iright, or to the end, so that they span the range from imin to imax.",
			Params: `
				xarr: the array to change
				xmin, xmax: what its lowest and its highest element become
				xleft: the first element to change, from 0
				xright: the first element to leave alone; -1 for the end`,
			Example: "ivalues[] fillarray 1, 2, 5\nscalearray ivalues, 0, 1\nprintarray ivalues",
			Forms: []builtin.Form{
				step.Once("<- iarr[], imin, imax, ileft=0, iright=-1", builtin.Updates, stretch),
				step.Playing("<- karr[], kmin, kmax, kleft=0, kright=-1", builtin.Updates, stretch),
			},
		},
	)
}

// eitherPass returns the i-form of a function, and a k-form that does nothing at init time.
func eitherPass(atInit, playing string, f step.Func) []builtin.Form {
	return []builtin.Form{step.Once(atInit, 0, f), step.Playing(playing, 0, f)}
}

func dimension(c *step.Call) error {
	switch dims, n := c.Array(0).Dims, c.Int(1); {
	case n == 0:
		c.Set(0, float64(len(dims)))
	case n < 0 || n > len(dims):
		c.Set(0, -1)
	default:
		c.Set(0, float64(dims[n-1]))
	}
	return nil
}

func sum(c *step.Call) error {
	total := 0.0
	for _, x := range c.Array(0).Numbers {
		total += x
	}
	c.Set(0, total)
	return nil
}

func product(c *step.Call) error {
	total := 1.0
	for _, x := range c.Array(0).Numbers {
		total *= x
	}
	c.Set(0, total)
	return nil
}

func dot(c *step.Call) error {
	left, err := leading(c.Args)
	if err != nil {
		return err
	}
	total := 0.0
	for i, y := range c.Array(1).Numbers[:len(left.Numbers)] {
		total += float64(left.Numbers[i] * y)
	}
	c.Set(0, total)
	return nil
}

func powers(c *step.Call) error {
	packed := c.Array(0).Numbers
	a, err := resize(c, len(packed)/2+1)
	switch {
	case err != nil || sizing(c):
		return err
	case len(packed) < 2:
		return errors.New("a spectrum has two values at least")
	}
	top, last := packed[1], len(a.Numbers)-1
	a.Numbers[0] = packed[0] * packed[0]
	for bin := 1; bin < last; bin++ {
		re, im := packed[2*bin], packed[2*bin+1]
		a.Numbers[bin] = float64(re*re) + float64(im*im)
	}
	a.Numbers[last] = top * top
	return nil
}

// extreme finds the element that is highest once multiplied by sign.
func extreme(sign float64) step.Func {
	return func(c *step.Call) error {
		numbers, best := c.Array(0).Numbers, 0
		if len(numbers) == 0 {
			return errEmpty
		}
		for i, x := range numbers {
			if sign*x > sign*numbers[best] {
				best = i
			}
		}
		c.Set(0, numbers[best])
		for i := 1; i < len(c.Results); i++ {
			c.Set(i, float64(best))
		}
		return nil
	}
}

func stretch(c *step.Call) error {
	numbers := c.Result().Array.Numbers
	left, right := min(max(c.Int(3), 0), len(numbers)), c.Int(4)
	if right < 0 || right > len(numbers) {
		right = len(numbers)
	}
	numbers = numbers[min(left, right):max(left, right)]
	if len(numbers) == 0 {
		return nil
	}
	lowest, highest, floor, factor := slices.Min(numbers), slices.Max(numbers), c.Float(1), 0.0
	if highest > lowest {
		factor = (c.Float(2) - floor) / (highest - lowest)
	}
	for i, x := range numbers {
		numbers[i] = float64((x-lowest)*factor) + floor
	}
	return nil
}

type mixer struct{}

func (*mixer) Init(*ugens.Init) error { return nil }

func (*mixer) Process(b *ugens.Block) {
	a, out := &builtin.Wires(b).Args[0].Object.Array, b.Out(0)
	clear(out)
	for e := range length(a) {
		for i, x := range present(a, e, b) {
			out[i] += x
		}
	}
}
