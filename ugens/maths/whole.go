package maths

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// These opcodes count something, and give whole numbers.
func init() {
	const order = "xlength: the number of fractions\nxorder: the largest denominator, up to 65,536"
	builtin.Declare(
		builtin.Opcode{
			Name: "nxtpow2", Family: family, Doc: "The least power of two, from 2, that the whole part of a number does not exceed.",
			Params: "ipower: the power of two\nix: the number, such as the length of a sound", Example: "out poscil:a(0.5, nxtpow2(300))",
			Forms: []builtin.Form{{Signature: "ipower <- ix", Func: func(x float64) float64 {
				_, exponent := math.Frexp(max(math.Trunc(x), 2) - 1)
				return math.Ldexp(1, exponent)
			}}},
		},
		builtin.Opcode{
			Name: "fareylen", Family: family, Doc: "Counts the fractions from 0 to 1 in lowest terms, up to a denominator: the length of a Farey sequence.",
			Params: order, Example: tunes("4.01", "12", "20 * fareylen(kx)"),
			Forms: []builtin.Form{{Signature: "klength <- korder", New: ugens.New[fareyLength]}},
		},
		builtin.Opcode{
			Name: "fareyleni", Family: family, Doc: "Counts the fractions of a Farey sequence, from 0 to 1 in lowest terms, when the note starts.",
			Params: order, Example: "out poscil:a(0.5, 20 * fareyleni(8))",
			Forms: []builtin.Form{{Signature: "ilength <- iorder", Once: func(c *ugens.Init) error {
				length, err := new(fareyLength).of(c.Float(0))
				c.Set(0, length)
				return err
			}}},
		},
		builtin.Opcode{
			Name: "mandel", Family: family,
			Doc: "Counts the steps z = z^2 + x + iy, from 0, that leave z nearer to 0 than 2. Points of the Mandelbrot set reach the limit.",
			Params: `
				kcount: the steps, held between triggers; -1 before the first
				kchanged: 1 in a period in which the count changes, and otherwise 0
				ktrig: counts afresh when it is not 0
				kx, ky: the point; the set lies within -2 to 0.5 and -1.2 to 1.2
				klimit: the most steps to try, up to 1,048,576`,
			Example: "kcount, kchanged mandel metro(20), line:k(-2, p3, 0.5), 0.3, 30\nout poscil:a(0.5, 220 + 20 * kcount)",
			Forms:   []builtin.Form{{Signature: "kcount, kchanged <- ktrig, kx, ky, klimit", New: ugens.New[mandelbrot]}},
		},
	)
}

const (
	maxFareyOrder = 1 << 16
	maxOrbit      = 1 << 20
)

// fareyLength keeps 1 + totient(1) + ... + totient(order), and moves that from order to order.
type fareyLength struct{ order, totients int }

func (*fareyLength) Init(*ugens.Init) error { return nil }

func (u *fareyLength) of(x float64) (float64, error) {
	order := max(step.Whole(x), 0)
	if order > maxFareyOrder {
		return 0, fmt.Errorf("the order of the Farey sequence is %g, above the limit of %d", x, maxFareyOrder)
	}
	for ; u.order > order; u.order-- {
		u.totients -= totient(u.order)
	}
	for ; u.order < order; u.order++ {
		u.totients += totient(u.order + 1)
	}
	return float64(1 + u.totients), nil
}

func (u *fareyLength) Process(b *ugens.Block) {
	out := b.Out(0)
	for k, order := range b.In(0) {
		var err error
		if out[k], err = u.of(order); err != nil {
			b.Fail("%w", err)
			return
		}
	}
}

// totient counts the numbers up to n that share no factor with it: n times (1 - 1/p) for each prime factor p.
func totient(n int) int {
	count := n
	for p := 2; n > 1; p++ {
		if p*p > n {
			p = n
		}
		if n%p == 0 {
			count -= count / p
		}
		for n%p == 0 {
			n /= p
		}
	}
	return count
}

type mandelbrot struct{ x, y, limit, count float64 }

func (u *mandelbrot) Init(*ugens.Init) error {
	*u = mandelbrot{x: math.NaN(), count: -1}
	return nil
}

func (u *mandelbrot) Process(b *ugens.Block) {
	counts, changes := b.Out(0), b.Out(1)
	for k, trigger := range b.In(0) {
		before := u.count
		if x, y, limit := b.At(1, k), b.At(2, k), b.At(3, k); trigger != 0 && (x != u.x || y != u.y || limit != u.limit) {
			if limit > maxOrbit {
				b.Fail("klimit is %g, above the limit of %d", limit, maxOrbit)
				return
			}
			*u = mandelbrot{x, y, limit, float64(orbit(x, y, step.Whole(limit)))}
		}
		counts[k], changes[k] = u.count, math.Abs(signum(u.count-before))
	}
}

func orbit(x, y float64, limit int) (steps int) {
	for re, im := x, y; steps < limit && float64(re*re)+float64(im*im) < 4; steps++ {
		re, im = float64(re*re)-float64(im*im)+x, float64(2*re*im)+y
	}
	return steps
}
