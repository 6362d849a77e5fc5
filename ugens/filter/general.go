package filter

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		inumb: the number of weights of the input, from 1 to 51
		inuma: the number of weights of past outputs, from 0 to 50
		iweights: b0, b1 and so on, then a1, a2 and so on`
	builtin.Declare(builtin.Opcode{
		Name: "filter2", Family: family,
		Doc:     "Any linear filter: y[n] = b0 x[n] + b1 x[n-1] + ... - a1 y[n-1] - a2 y[n-2] - ...",
		Params:  params + sharedParams,
		Example: saw + "out filter2(asaw, 3, 2, .01, .02, .01, -1.8, .85)",
		Forms: []builtin.Form{
			{Signature: "ares <- asig, inumb, inuma, iweights...", New: ugens.New[general]},
			{Signature: "kres <- ksig, inumb, inuma, iweights...", New: ugens.New[general]},
		},
	})
	declare("zfilter2", "Any linear filter, given as for filter2, whose complex poles can move as it plays.", `
			kdamp: from -1 to 1: draws the poles towards 0, or towards the unit circle so that they ring longer
			kfreq: from -1 to 1: turns the poles towards 0 Hz or towards sr/2`+params,
		saw+"out zfilter2(asaw, .5, line:k(-.5, p3, .9), 1, 2, .03, -1.8, .85)",
		builtin.Form{Signature: "ares <- asig, kdamp, kfreq, inumb, inuma, iweights...", New: ugens.New[warpedGeneral]})
}

// general is direct form II of any order.
type general struct {
	b, a  []float64 // reversed; a lacks a0
	order int
	w     []float64 // order past samples of the recursion, and room for a block
}

func (u *general) Init(c *ugens.Init) error { return u.read(c, 1) }

// read takes the two counts and the weights, from argument arg on.
func (u *general) read(c *ugens.Init, arg int) (err error) {
	forward, back, weights := math.Trunc(c.Float(arg)), math.Trunc(c.Float(arg+1)), c.Floats(arg+2)
	if !(forward >= 1 && forward <= 51 && back >= 0 && back <= 50) {
		return fmt.Errorf("inumb is %g and inuma %g, but they must be from 1 to 51 and from 0 to 50", forward, back)
	}
	if len(weights) < int(forward+back) {
		return fmt.Errorf("inumb and inuma ask for %g weights, but %d follow", forward+back, len(weights))
	}
	u.b, u.a = weights[:int(forward)], weights[int(forward):int(forward+back)]
	slices.Reverse(u.b)
	slices.Reverse(u.a)
	u.order = max(len(u.b)-1, len(u.a))
	u.w, err = c.Alloc(float64(u.order+builtin.Setup(c).MaxBlock), "the filter")
	return err
}

func (u *general) Process(b *ugens.Block) { u.filter(b.Out(0), b.In(0)) }

func (u *general) filter(out, in []float64) {
	w := u.w[u.order-len(u.a):]
	for i, x := range in {
		for k, past := range w[i:][:len(u.a)] {
			x -= float64(u.a[k] * past)
		}
		w[i+len(u.a)] = x
	}
	clear(out)
	simd.AddCorrelation(out, u.w[u.order+1-len(u.b):], u.b)
	copy(u.w, u.w[len(in):][:u.order])
}

// warpedGeneral scales the radii and the angles of all complex poles alike, so that the outermost
// goes the given share of its way.
type warpedGeneral struct {
	tuning
	general
	poles           []pole
	widest, highest float64 // the largest radius of a complex pole, and the largest angle of any
	product         []phasor
}

// pole has an angle from -pi to pi.
type pole struct {
	radius, angle float64
	real          bool
}

func (u *warpedGeneral) Init(c *ugens.Init) error {
	*u = warpedGeneral{}
	if err := u.read(c, 3); err != nil {
		return err
	}
	for _, z := range roots(u.a) {
		p := pole{math.Sqrt(z.square()), math.Atan2(z.im, z.re), math.Abs(z.im) < 1e-6}
		if !p.real {
			u.widest = max(u.widest, p.radius)
		}
		u.poles, u.highest = append(u.poles, p), max(u.highest, math.Abs(p.angle))
	}
	u.product = make([]phasor, len(u.a)+1)
	u.watch(c, 1, 2)
	return nil
}

func (u *warpedGeneral) Process(b *ugens.Block) { u.play(b, u) }

func (u *warpedGeneral) run(lo, hi int) { u.filter(u.out[0][lo:hi], u.in[lo:hi]) }

func (u *warpedGeneral) tune() {
	factor := func(share, room float64) float64 {
		switch {
		case share > 0 && share <= 1:
			return 1 + float64(share*room)
		case share < 0 && share >= -1:
			return 1 + share
		}
		return 1
	}
	stretch, turn := factor(u.control[0], 1/u.widest-1), factor(u.control[1], 1-u.highest/math.Pi)
	clear(u.product)
	u.product[0].re = 1
	for n, p := range u.poles {
		if !p.real {
			p.radius, p.angle = p.radius*stretch, p.angle*turn
		}
		z := polar(p.radius, p.angle)
		for k := n + 1; k > 0; k-- {
			u.product[k] = u.product[k].minus(u.product[k-1].times(z))
		}
	}
	for k := range u.a {
		u.a[k] = u.product[len(u.a)-k].re
	}
}

func (p phasor) minus(q phasor) phasor { return phasor{p.re - q.re, p.im - q.im} }

func (p phasor) square() float64 { return float64(p.re*p.re) + float64(p.im*p.im) }

// roots returns the zeros of c[0] + c[1] z + ... + z^len(c), by the iteration of Durand and Kerner.
func roots(c []float64) []phasor {
	z := make([]phasor, len(c))
	for i := range z {
		z[i] = polar(0.9, 0.4+2*math.Pi*float64(i)/float64(len(z)))
	}
	for range 500 {
		moved := 0.0
		for i := range z {
			value, slope := phasor{re: 1}, phasor{re: 1}
			for k := range z {
				value = value.times(z[i])
				if value.re += c[len(c)-1-k]; k != i {
					slope = slope.times(z[i].minus(z[k]))
				}
			}
			if size := slope.square(); size > 0 {
				step := value.times(phasor{slope.re / size, -slope.im / size})
				z[i], moved = z[i].minus(step), max(moved, step.square())
			}
		}
		if !(moved > 1e-30) {
			break
		}
	}
	return z
}
