package maths

import (
	"cmp"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	declare := func(name, joined string, f curve) {
		form := func(signature string, do step.Func) builtin.Form {
			if signature[0] == 'i' {
				return step.Once(signature, 0, do)
			}
			return step.Playing(signature, 0, do)
		}
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family,
			Doc: "Looks a value up on a curve through breakpoints that are joined by " + joined + ". Beyond its ends the curve is level.",
			Params: `
				xy: the height of the curve at x
				xz: the height of a second curve with the same places
				xx: where to look
				xx1, xy1, xmore: the place and the height of each breakpoint, in rising order of place
				xxs, xys, xzs: the places, in rising order, and the heights, as arrays`,
			Example: tunes("0", "1", name+"(kx, 0, 220, 0.3, 440, 0.9, 330)"),
			Forms: []builtin.Form{
				form("iy <- ix, ix1, iy1, imore...", f.atNumber), form("ky <- kx, kx1, ky1, kmore...", f.atNumber),
				form("iy <- ix, ixs[], iys[]", f.atNumber), form("ky <- kx, kxs[], kys[]", f.atNumber),
				form("iy, iz <- ix, ixs[], iys[], izs[]", f.atNumber), form("ky, kz <- kx, kxs[], kys[], kzs[]", f.atNumber),
				form("iy[] <- ix[], ix1, iy1, imore...", f.atElements), step.Always("ky[] <- kx[], kx1, ky1, kmore...", 0, f.atElements),
				{Signature: "ay <- ax, kx1, ky1, kmore...", New: f.audio}, {Signature: "ay <- ax, kxs[], kys[]", New: f.audio},
			},
		})
	}
	declare("bpf", "straight lines", curve{})
	declare("bpfcos", "half cosines", curve{eased: true})
}

// curve has its breakpoints in the arguments from the second on.
type curve struct{ eased bool }

// points counts the breakpoints of c.
func points(c *step.Call) (int, error) {
	if !c.Args[1].Type.Array {
		if len(c.Args)%2 == 0 {
			return 0, errors.New("the last breakpoint has a place but no height")
		}
		return len(c.Args) / 2, nil
	}
	n := math.MaxInt
	for i := 1; i < len(c.Args); i++ {
		n = min(n, len(c.Array(i).Numbers))
	}
	if n == 0 {
		return 0, errors.New("the arrays of breakpoints are empty")
	}
	return n, nil
}

// coordinate returns the place of a breakpoint for axis 0, and its heights for the further ones.
func coordinate(c *step.Call, point, axis int) float64 {
	if c.Args[1].Type.Array {
		return c.Array(1 + axis).Numbers[point]
	}
	return c.Float(1 + 2*point + axis)
}

// piece returns the two of n breakpoints round x. Beyond the ends one lies infinitely far, at the same height.
func piece(c *step.Call, n, axis int, x float64) (x0, x1, y0, y1 float64) {
	after := 0
	for end := n; after < end; {
		if middle := (after + end) / 2; x <= coordinate(c, middle, 0) {
			end = middle
		} else {
			after = middle + 1
		}
	}
	x0, x1 = math.Inf(-1), math.Inf(1)
	if after > 0 {
		x0 = coordinate(c, after-1, 0)
	}
	if after < n {
		x1 = coordinate(c, after, 0)
	}
	return x0, x1, coordinate(c, max(after-1, 0), axis), coordinate(c, min(after, n-1), axis)
}

// draw gives the heights at places that all lie between two breakpoints.
func (f curve) draw(out, in []float64, x0, x1, y0, y1 float64) {
	switch slope := (y1 - y0) / (x1 - x0); {
	case y0 == y1:
		simd.Fill(out, y0)
	case f.eased:
		for i, x := range in {
			out[i] = eased(x, y0, y1, x0, x1)
		}
	default:
		for i, x := range in {
			out[i] = y0 + float64((x-x0)*slope)
		}
	}
}

func (f curve) at(c *step.Call, n, axis int, x float64) float64 {
	switch x0, x1, y0, y1 := piece(c, n, axis, x); {
	case y0 == y1:
		return y0
	case f.eased:
		return eased(x, y0, y1, x0, x1)
	default:
		return straight(x, y0, y1, x0, x1)
	}
}

func (f curve) atNumber(c *step.Call) error {
	n, err := points(c)
	for i := 0; i < len(c.Results) && err == nil; i++ {
		c.Set(i, f.at(c, n, 1+i, c.Float(0)))
	}
	return err
}

func (f curve) atElements(c *step.Call) error {
	n, err := points(c)
	if err = cmp.Or(err, c.ShapeLike(c.Array(0))); err != nil || !c.Playing && c.Results[0].Type.Kind == wire.K {
		return err
	}
	for i, x := range c.Array(0).Numbers {
		c.Result().Array.Numbers[i] = f.at(c, n, 1, x)
	}
	return nil
}

func (f curve) audio() ugens.Unit { return &audioCurve{curve: f} }

type audioCurve struct {
	curve
	call step.Call
}

func (u *audioCurve) Init(c *ugens.Init) error {
	u.call.Start(c)
	return nil
}

func (u *audioCurve) Process(b *ugens.Block) {
	in, out, k := b.In(0), b.Out(0), 0
	u.call.Play(b, func(c *step.Call) error {
		n, err := points(c)
		if err != nil {
			return err
		}
		lo, hi := b.Period(k)
		k++
		for i := lo; i < hi; { // a signal mostly stays between the same two breakpoints
			x0, x1, y0, y1 := piece(c, n, 1, in[i])
			end := i + 1
			for end < hi && in[end] > x0 && in[end] <= x1 {
				end++
			}
			u.draw(out[i:end], in[i:end], x0, x1, y0, y1)
			i = end
		}
		return nil
	})
}
