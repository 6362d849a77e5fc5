package array

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const mapped = `
	xres: the function's value for each element
	xarr: the numbers
	Sfunction: the name of a built-in function of one number, such as "sqrt"`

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
		builtin.Declare(hidden("#"+sign, operatorForms(f, vectors[sign])...))
	}
	builtin.Declare(
		hidden("#fill",
			step.Once("iarr[] <- ivalue", builtin.Updates, fill),
			step.Always("karr[] <- kvalue", builtin.Updates, fill),
			builtin.Form{Signature: "aarr[] <- xvalue", Effects: builtin.Updates, New: ugens.New[audioFiller]},
		),
		hidden("#clear", step.Playing("karr[] <- kvalue", builtin.Updates, fill)),
		hidden("#map", bothRates("ires[] <- iarr[], Sfunction", "kres[] <- karr[], Sfunction", 0, mapElements(true))...),
		builtin.Opcode{
			Name: "maparray", Aliases: []string{"tabmap"}, Family: family,
			Doc:     "Applies a function of one number, named by a string, to every element. Calling the function on the array does the same.",
			Params:  mapped,
			Example: "ivalues[] fillarray 1, 4, 9\niroots[] maparray ivalues, \"sqrt\"\nprintarray iroots",
			Forms:   bothRates("ires[] <- iarr[], Sfunction", "kres[] <- karr[], Sfunction", 0, mapElements(false)),
		},
		builtin.Opcode{
			Name: "maparray_i", Aliases: []string{"tabmap_i"}, Family: family,
			Doc:     "Applies a function of one number, named by a string, to every element of a k-array, once when the note starts.",
			Params:  mapped,
			Example: "ksquares[] fillarray 1, 4, 9\nkroots[] maparray_i ksquares, \"sqrt\"\nout oscili:a(0.3, 110 * kroots[2])",
			Forms:   []builtin.Form{step.Once("kres[] <- karr[], Sfunction", 0, mapElements(false))},
		},
	)
}

// vector is an operator on whole slices, with the bits that it gives for single numbers. It may be empty.
type vector struct {
	arrays   func(dst, x, y []float64)
	constant func(dst, x []float64, y float64)
	before   func(dst, y []float64, x float64) // a constant before the array
}

var vectors = map[string]vector{
	"+": {simd.Add, simd.AddConst, simd.AddConst}, "-": {simd.Sub, simd.SubConst, simd.ConstSub},
	"*": {simd.Mul, simd.MulConst, simd.MulConst}, "/": {simd.Div, simd.DivConst, simd.ConstDiv},
}

func operatorForms(f func(x, y float64) float64, v vector) []builtin.Form {
	var forms []builtin.Form
	for _, operands := range []string{"ix[], iy[]", "ix[], iy", "ix, iy[]"} {
		forms = append(forms, step.Once("ires[] <- "+operands, 0, combine(f, v, model)))
	}
	for _, operands := range []string{"kx[], ky[]", "kx[], ky", "kx, ky[]"} {
		forms = append(forms, step.Always("kres[] <- "+operands, 0, combine(f, v, model)))
	}
	for _, operands := range []string{"xx[], xy[]", "xx[], xy", "xx, xy[]"} {
		forms = append(forms, builtin.Form{Signature: "ares[] <- " + operands, New: func() ugens.Unit { return &audioOperator{f: f, vector: v} }})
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

// leading returns the first of two operands. If the second is an array, it must be as long at least.
func leading(args []wire.Arg) (*wire.Array, error) {
	x := &args[0].Object.Array
	if args[1].Type.Array && len(args[1].Object.Array.Numbers) < len(x.Numbers) {
		return nil, fmt.Errorf("the second array has %d elements, fewer than the %d of the first", len(args[1].Object.Array.Numbers), len(x.Numbers))
	}
	return x, nil
}

// combine applies f to two operands, element by element, for a result like the one that pick returns.
func combine(f func(x, y float64) float64, v vector, pick func([]wire.Arg) (*wire.Array, error)) step.Func {
	return func(c *step.Call) error {
		shape, err := pick(c.Args)
		if err != nil {
			if sizing(c) {
				return nil // the sizes may yet come to agree
			}
			return err
		}
		switch out, err := shaped(c, shape); {
		case len(out) == 0:
			return err
		case !c.Args[0].Type.Array && v.before != nil:
			v.before(out, shape.Numbers, c.Float(0))
		case !c.Args[0].Type.Array:
			x := c.Float(0)
			for i, y := range shape.Numbers {
				out[i] = f(x, y)
			}
		case c.Args[1].Type.Array && v.arrays != nil:
			v.arrays(out, shape.Numbers, c.Array(1).Numbers)
		case !c.Args[1].Type.Array && v.constant != nil:
			v.constant(out, shape.Numbers, c.Float(1))
		case !c.Args[1].Type.Array:
			y := c.Float(1)
			for i, x := range shape.Numbers {
				out[i] = f(x, y)
			}
		default:
			for i, y := range c.Array(1).Numbers[:len(out)] {
				out[i] = f(shape.Numbers[i], y)
			}
		}
		return nil
	}
}

// audioOperator combines operands of any rate into an audio array.
type audioOperator struct {
	f      func(x, y float64) float64
	vector vector
	call   step.Call
}

func (u *audioOperator) Init(c *ugens.Init) error {
	_ = u.size(u.call.Start(c)) // a fault counts only if it lasts until the note plays
	return nil
}

func (u *audioOperator) size(c *step.Call) error {
	shape, err := model(c.Args)
	if err != nil {
		return err
	}
	if len(shape.Dims) == 0 {
		c.Result().Array.Dims = nil
		return nil
	}
	return reshape(c, &c.Result().Array, wire.A, shape.Dims...)
}

func (u *audioOperator) Process(b *ugens.Block) {
	if u.call.Play(b, u.size); builtin.Wires(b).Clock.Err != nil {
		return
	}
	result := &u.call.Result().Array
	for e := range length(result) {
		x, xStep := operand(b, 0, e)
		y, yStep := operand(b, 1, e)
		out := present(result, e, b)
		switch {
		case xStep == 1 && yStep == 1 && u.vector.arrays != nil:
			u.vector.arrays(out, x, y)
		case xStep == 1 && yStep == 0 && u.vector.constant != nil:
			u.vector.constant(out, x, y[0])
		case xStep == 0 && yStep == 1 && u.vector.before != nil:
			u.vector.before(out, y, x[0])
		default:
			for i := range out {
				out[i] = u.f(x[i*xStep], y[i*yStep])
			}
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
	simd.Fill(c.Result().Array.Numbers, c.Float(0))
	return nil
}

type audioFiller struct{}

func (*audioFiller) Init(*ugens.Init) error { return nil }

func (*audioFiller) Process(b *ugens.Block) {
	a := &builtin.Wires(b).Results[0].Object.Array
	x, stride := operand(b, 0, 0)
	for e := range length(a) {
		if out := present(a, e, b); stride == 0 {
			simd.Fill(out, x[0])
		} else {
			copy(out, x)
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
		if err := c.ShapeLike(from); err != nil || waits && sizing(c) {
			return err
		}
		for i, x := range from.Numbers {
			result.Numbers[i] = f(x)
		}
		return nil
	}
}
