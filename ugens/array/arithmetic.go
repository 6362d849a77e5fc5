package array

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	for sign, f := range map[string]func(x, y float64) float64{
		"+": func(x, y float64) float64 { return x + y },
		"-": func(x, y float64) float64 { return x - y },
		"*": func(x, y float64) float64 { return x * y },
		"/": func(x, y float64) float64 { return x / y },
		"%": builtin.Remainder,
		"^": math.Pow,
		"&": func(x, y float64) float64 { return float64(builtin.Bits(x) & builtin.Bits(y)) },
		"|": func(x, y float64) float64 { return float64(builtin.Bits(x) | builtin.Bits(y)) },
		"#": func(x, y float64) float64 { return float64(builtin.Bits(x) ^ builtin.Bits(y)) },
	} {
		builtin.Declare(hidden("#"+sign, operatorForms(f)...))
	}
	builtin.Declare(
		hidden("#fill",
			step.Once("iarr[] <- ivalue", builtin.Updates, fill),
			step.Playing("karr[] <- kvalue", builtin.Updates, fill),
			builtin.Form{Signature: "aarr[] <- xvalue", Effects: builtin.Updates, New: ugens.New[audioFiller]},
		),
		builtin.Opcode{
			Name: "maparray", Family: family,
			Doc:     "Applies a function of one number, named by a string, to every element. Calling the function on the array does the same.",
			Example: "ivalues[] fillarray 1, 4, 9\niroots[] maparray ivalues, \"sqrt\"\nprintarray iroots",
			Forms:   bothRates("ires[] <- iarr[], Sfunction", "kres[] <- karr[], Sfunction", 0, mapElements(true)),
		},
		builtin.Opcode{
			Name: "maparray_i", Family: family,
			Doc:     "Is maparray on a k-array, done once when the note starts.",
			Example: "ksquares[] fillarray 1, 4, 9\nkroots[] maparray_i ksquares, \"sqrt\"\nout oscili:a(0.3, 110 * kroots[2])",
			Forms:   []builtin.Form{step.Once("kres[] <- karr[], Sfunction", 0, mapElements(false))},
		},
	)
}

func operatorForms(f func(x, y float64) float64) []builtin.Form {
	var forms []builtin.Form
	for _, operands := range []string{"ix[], iy[]", "ix[], iy", "ix, iy[]"} {
		forms = append(forms, step.Once("ires[] <- "+operands, 0, combine(f)))
	}
	for _, operands := range []string{"kx[], ky[]", "kx[], ky", "kx, ky[]"} {
		forms = append(forms, step.Always("kres[] <- "+operands, 0, combine(f)))
	}
	for _, operands := range []string{"xx[], xy[]", "xx[], xy", "xx, xy[]"} {
		forms = append(forms, builtin.Form{Signature: "ares[] <- " + operands, New: func() ugens.Unit { return &audioOperator{f: f} }})
	}
	return forms
}

// model returns an array among two operands. If both are arrays they must have the same dimensions.
func model(args []wire.Arg) (*wire.Array, error) {
	if !args[0].Type.Array {
		return &args[1].Object.Array, nil
	}
	x := &args[0].Object.Array
	if args[1].Type.Array && !slices.Equal(x.Dims, args[1].Object.Array.Dims) {
		return nil, fmt.Errorf("the arrays differ in size: %v and %v", x.Dims, args[1].Object.Array.Dims)
	}
	return x, nil
}

// sizing reports whether a step may only size its result: "kA = kA * 2" must not double at init time.
func sizing(c *step.Call) bool { return !c.Playing && c.Results[0].Type.Kind != wire.I }

func combine(f func(x, y float64) float64) step.Func {
	return func(c *step.Call) error {
		shape, err := model(c.Args)
		if err != nil {
			if sizing(c) {
				return nil // the sizes may yet come to agree
			}
			return err
		}
		result := &c.Result().Array
		if shapeLike(result, shape); sizing(c) {
			return nil
		}
		switch out := result.Numbers; {
		case !c.Args[0].Type.Array:
			x := c.Float(0)
			for i, y := range shape.Numbers {
				out[i] = f(x, y)
			}
		case !c.Args[1].Type.Array:
			y := c.Float(1)
			for i, x := range shape.Numbers {
				out[i] = f(x, y)
			}
		default:
			for i, y := range c.Array(1).Numbers {
				out[i] = f(shape.Numbers[i], y)
			}
		}
		return nil
	}
}

// audioOperator combines operands of any rate into an audio array.
type audioOperator struct {
	f     func(x, y float64) float64
	ksmps int
}

func (u *audioOperator) Init(c *ugens.Init) error {
	u.ksmps = builtin.HostOf(c).Orchestra().Ksmps
	_, err := u.size(builtin.Setup(c).Args, builtin.Setup(c).Results)
	return err
}

func (u *audioOperator) size(args, results []wire.Arg) (*wire.Array, error) {
	shape, err := model(args)
	if err != nil {
		return nil, err
	}
	if length(shape) > maxElements/u.ksmps {
		return nil, fmt.Errorf("an audio array cannot have %d elements: the limit is %d", length(shape), maxElements/u.ksmps)
	}
	result := &results[0].Object.Array
	result.Dims, result.Numbers = append(result.Dims[:0], shape.Dims...), resized(result.Numbers, length(shape)*u.ksmps)
	return result, nil
}

func (u *audioOperator) Process(b *ugens.Block) {
	result, err := u.size(builtin.Wires(b).Args, builtin.Wires(b).Results)
	if err != nil {
		b.Fail("%w", err)
		return
	}
	for e := range length(result) {
		x, xStep := operand(b, 0, e)
		y, yStep := operand(b, 1, e)
		out := present(result, e, b)
		for i := range out {
			out[i] = u.f(x[i*xStep], y[i*yStep])
		}
	}
}

// present returns the frames of element e that belong to b, a single period.
func present(a *wire.Array, e int, b *ugens.Block) []float64 {
	return framesOf(signal(a, e), b, 0, builtin.Wires(b).Clock.Frames.Hi-builtin.Wires(b).Clock.Frames.Lo)
}

// operand returns the values of argument i for element e, and the stride from frame to frame.
func operand(b *ugens.Block, i, e int) (values []float64, stride int) {
	switch arg := &builtin.Wires(b).Args[i]; {
	case arg.Type.Array && arg.Type.Kind == wire.A:
		return present(&arg.Object.Array, e, b), 1
	case arg.Type.Array:
		return arg.Object.Array.Numbers[e:], 0
	case arg.Type.Kind == wire.A:
		return b.In(i), 1
	}
	return b.Control(i), 0
}

func fill(c *step.Call) error {
	numbers, value := c.Result().Array.Numbers, c.Float(0)
	for i := range numbers {
		numbers[i] = value
	}
	return nil
}

type audioFiller struct{}

func (*audioFiller) Init(*ugens.Init) error { return nil }

func (*audioFiller) Process(b *ugens.Block) {
	a := &builtin.Wires(b).Results[0].Object.Array
	x, stride := operand(b, 0, 0)
	for e := range length(a) {
		out := present(a, e, b)
		for i := range out {
			out[i] = x[i*stride]
		}
	}
}

var opcodes = sync.OnceValue(builtin.All)

// functions holds the built-in functions of one number.
var functions = sync.OnceValue(func() map[string]func(float64) float64 {
	found := map[string]func(float64) float64{}
	for name, opcode := range opcodes() {
		if i := slices.IndexFunc(opcode.Forms, func(f builtin.Form) bool { return f.Func != nil }); i >= 0 {
			found[name] = opcode.Forms[i].Func
		}
	}
	return found
})

func mapElements(waits bool) step.Func {
	return func(c *step.Call) error {
		f := functions()[c.Text(1)]
		if f == nil {
			return fmt.Errorf("%q is no built-in function of one number", c.Text(1))
		}
		from, result := c.Array(0), &c.Result().Array
		if shapeLike(result, from); waits && sizing(c) {
			return nil
		}
		for i, x := range from.Numbers {
			result.Numbers[i] = f(x)
		}
		return nil
	}
}
