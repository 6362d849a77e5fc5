package array

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// The compiler calls "#each NAME" for NAME with an array among its arguments, defaults filled in.
func init() {
	for name, shapes := range map[string][]string{
		"mtof":    {"Rx[]"},
		"ftom":    {"Rx[], iround"},
		"limit":   {"Rx[], Rlow, Rhigh"},
		"linlin":  {"Rx[], Ry0, Ry1, Rx0, Rx1", "Rx, Ry0[], Ry1[], Rx0, Rx1"},
		"taninv2": {"Ry[], Rx[]"},
	} {
		var forms []builtin.Form
		for _, shape := range shapes {
			signature := "Rres[] <- " + shape
			forms = append(forms,
				builtin.Form{Signature: strings.ReplaceAll(signature, "R", "i"), Once: func(c *ugens.Init) error { return (&each{name: name}).Init(c) }},
				builtin.Form{Signature: strings.ReplaceAll(signature, "R", "k"), New: func() ugens.Unit { return &each{name: name} }})
		}
		if name == "taninv2" {
			forms = append(forms, builtin.Form{Signature: "ares[] <- ay[], ax[]", New: func() ugens.Unit { return &audioOperator{f: math.Atan2} }})
		}
		builtin.Declare(hidden("#each "+name, forms...))
	}
}

// each applies the i-form of an opcode to arrays, element by element.
type each struct {
	name   string
	call   step.Call
	once   func(*ugens.Init) error
	scalar ugens.Init
}

func (u *each) Init(c *ugens.Init) error {
	forms := opcodes()[u.name].Forms
	u.once = forms[slices.IndexFunc(forms, func(f builtin.Form) bool { return f.Once != nil })].Once
	numbers := make([]wire.Arg, len(builtin.Setup(c).Args)+1)
	for i := range numbers {
		numbers[i] = wire.Arg{Type: wire.Type{Kind: wire.I}, Data: make([]float64, 1)}
	}
	u.scalar.Header = c.Header
	*builtin.Setup(&u.scalar) = wire.Setup{Results: numbers[:1], Args: numbers[1:], Given: len(numbers) - 1}
	return u.apply(u.call.Start(c))
}

func (u *each) Process(b *ugens.Block) { u.call.Play(b, u.apply) }

func (u *each) apply(c *step.Call) error {
	var shape *wire.Array
	for i, arg := range c.Args {
		switch {
		case !arg.Type.Array:
			builtin.Setup(&u.scalar).Args[i].Data[0] = c.Float(i)
		case shape == nil:
			shape = c.Array(i)
		case !sizing(c) && !slices.Equal(shape.Dims, c.Array(i).Dims):
			return fmt.Errorf("the arrays differ in size: %v and %v", shape.Dims, c.Array(i).Dims)
		}
	}
	result := &c.Result().Array
	if err := c.ShapeLike(shape); err != nil || sizing(c) && u.name != "mtof" && u.name != "ftom" { // Csound does those two at init time too
		return err
	}
	for e := range result.Numbers {
		for i, arg := range c.Args {
			if arg.Type.Array {
				builtin.Setup(&u.scalar).Args[i].Data[0] = c.Array(i).Numbers[e]
			}
		}
		if err := u.once(&u.scalar); err != nil {
			return err
		}
		result.Numbers[e] = builtin.Setup(&u.scalar).Results[0].Data[0]
	}
	return nil
}
