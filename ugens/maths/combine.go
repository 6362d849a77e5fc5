package maths

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const pair = "alow poscil 0.4, 220\nahigh poscil 0.4, 330\n"
	builtin.Declare(
		builtin.Opcode{
			Name: "sum", Family: family, Doc: "Adds any number of signals, or the elements of an array.",
			Params: `
				ares: the sum
				asig1, asig2: the signals to add`,
			Example: pair + "out sum(alow, ahigh)",
			Forms:   []builtin.Form{fold(simd.Add).form("ares <- asig1, asig2...")},
		},
		builtin.Opcode{
			Name: "product", Family: family, Doc: "Multiplies any number of signals, or the elements of an array.",
			Params: `
				ares: the product
				asig1, asig2: the signals to multiply`,
			Example: pair + "out product(alow, ahigh)",
			Forms:   []builtin.Form{fold(simd.Mul).form("ares <- asig1, asig2...")},
		},
		builtin.Opcode{
			Name: "mac", Family: family, Doc: "Multiplies its arguments in pairs, a gain and a signal, and adds the products.",
			Params: `
				ares: the sum of the products
				kgain1: the gain of the first signal
				asig1: the first signal
				xmore: a gain and a signal for each further pair`,
			Example: pair + "out mac(1, alow, 0.5, ahigh)",
			Forms:   []builtin.Form{{Signature: "ares <- kgain1, asig1, xmore...", New: ugens.New[sumOfProducts]}},
		},
		builtin.Opcode{
			Name: "maca", Family: family, Doc: "Multiplies signals in pairs and adds the products.",
			Params: `
				ares: the sum of the products
				asig1, asig2: the first pair
				amore: further pairs`,
			Example: pair + "out maca(alow, ahigh, alow, alow)",
			Forms:   []builtin.Form{{Signature: "ares <- asig1, asig2, amore...", New: ugens.New[sumOfProducts]}},
		},
		extreme("min", "The smallest of its arguments.", pair, func(x, y float64) float64 { return min(x, y) }),
		extreme("max", "The largest of its arguments.", pair, func(x, y float64) float64 { return max(x, y) }),
		extreme("minabs", "The smallest magnitude among its arguments.", pair,
			func(x, y float64) float64 { return min(math.Abs(x), math.Abs(y)) }),
		extreme("maxabs", "The largest magnitude among its arguments.", pair,
			func(x, y float64) float64 { return max(math.Abs(x), math.Abs(y)) }),
		accumulator("minaccum", "the input is smaller", pair, func(kept, x float64) float64 { return min(kept, x) }),
		accumulator("maxaccum", "the input is larger", pair, func(kept, x float64) float64 { return max(kept, x) }),
		accumulator("minabsaccum", "the input's magnitude is smaller", pair,
			func(kept, x float64) float64 { return min(kept, math.Abs(x)) }),
		accumulator("maxabsaccum", "the input's magnitude is larger", pair,
			func(kept, x float64) float64 { return max(kept, math.Abs(x)) }),
		builtin.Opcode{
			Name: "pow", Family: family, Doc: "Raises a value to a power, then divides by norm unless that is 0.",
			Params: `
				xres: the power over inorm
				xarg: the base; if it is negative, the exponent must be whole
				xpow: the exponent
				inorm: the divisor; 0 for none`,
			Example: shapes("pow(asine, 3)"),
			Forms: formula(power).forms("ires <- iarg, ipow, inorm=1", "kres <- karg, kpow, inorm=1",
				"ares <- aarg, kpow, inorm=1"),
		},
		builtin.Opcode{
			Name: "divz", Family: family, Doc: "Divides a by b, or gives subst where b is zero.",
			Params: `
				xres: the quotient, or the substitute
				xa: the dividend
				xb: the divisor
				xsubst: what to give where the divisor is 0`,
			Example: tunes("0.01", "4", "divz(880, int(kx), 110)"),
			Forms: formula(safeQuotient).forms("ires <- ia, ib, isubst", "kres <- ka, kb, ksubst",
				"ares <- aa, xb, ksubst", "ares <- ka, ab, ksubst"),
		},
		builtin.Opcode{
			Name: "taninv2", Family: family, Doc: "The angle of the point (x, y) in radians, from -pi to pi.",
			Params: `
				xres: the angle in radians, from -pi to pi
				xy, xx: the point`,
			Example: pair + "out 0.2 * taninv2(alow, ahigh + 0.5)",
			Forms: formula(func(y, x, _, _, _ float64) float64 { return math.Atan2(y, x) }).
				forms("ires <- iy, ix", "kres <- ky, kx", "ares <- ay, ax"),
		},
		builtin.Opcode{
			Name: "select", Family: family, Doc: "Compares two signals, and picks one of three others for each frame.",
			Params:  "ares: the signal that is picked\naleft, aright: the signals to compare\naless, aequal, amore: what to give where aleft is below, at and above aright",
			Example: pair + "out select(alow, ahigh, alow, ahigh, -ahigh)",
			Forms:   []builtin.Form{kernel(choose).form("ares <- aleft, aright, aless, aequal, amore")},
		},
		builtin.Opcode{
			Name: "polynomial", Family: family, Doc: "Evaluates c0 + c1 x + c2 x^2 and so on.",
			Params: `
				ares: the value of the polynomial
				ain: x
				kc0, kc1: the coefficients, from the constant upward`,
			Example: shapes("polynomial(asine, 0, 0.2, 0, 0.5)"),
			Forms:   []builtin.Form{kernel(polynomial).form("ares <- ain, kc0, kc1...")},
		},
		builtin.Opcode{
			Name: "chebyshevpoly", Family: family,
			Doc: "Weighs the Chebyshev polynomials T0, T1 and so on, which turn a full-scale sine into its harmonics.",
			Params: `
				ares: the weighted sum
				ain: the signal to shape, from -1 to 1
				kc0, kc1: the weights of the offset, the fundamental and each further harmonic`,
			Example: shapes("chebyshevpoly(asine, 0, 0.4, 0.2, 0.1)"),
			Forms:   []builtin.Form{kernel(chebyshev).form("ares <- ain, kc0, kc1...")},
		},
	)
}

// fold combines all the arguments, from the left.
func fold(combine func(dst, x, y []float64)) kernel {
	return func(b *ugens.Block) {
		out, sofar := b.Out(0), b.In(0)
		if len(builtin.Wires(b).Args) == 1 {
			copy(out, sofar)
		}
		for i := 1; i < len(builtin.Wires(b).Args); i++ {
			combine(out, sofar, b.In(i))
			sofar = out
		}
	}
}

func extreme(name, doc, example string, pick func(x, y float64) float64) builtin.Opcode {
	once := func(c *ugens.Init) error {
		best := c.Float(0)
		for i := range builtin.Setup(c).Args {
			best = pick(best, c.Float(i))
		}
		c.Set(0, best)
		return nil
	}
	play := kernel(func(b *ugens.Block) {
		out := b.Out(0)
		copy(out, b.In(0))
		for arg := min(1, len(builtin.Wires(b).Args)-1); arg < len(builtin.Wires(b).Args); arg++ {
			for i, x := range b.In(arg)[:len(out)] {
				out[i] = pick(out[i], x)
			}
		}
	})
	return builtin.Opcode{
		Name: name, Family: family, Doc: doc, Params: "xres: the one that is picked, sample by sample\nxin1, xin2: the values to pick from",
		Example: example + "out " + name + "(alow, ahigh)",
		Forms: []builtin.Form{
			{Signature: "ires <- iin1, iin2...", Once: once},
			play.form("kres <- kin1, kin2..."), play.form("ares <- ain1, ain2..."),
		},
	}
}

func accumulator(name, comparison, example string, pick func(kept, x float64) float64) builtin.Opcode {
	form := kernel(func(b *ugens.Block) {
		kept := b.Out(0)
		for i, x := range b.In(1) {
			kept[i] = pick(kept[i], x)
		}
	}).form("<- aaccumulator, ain")
	form.Effects = builtin.Updates
	return builtin.Opcode{
		Name: name, Family: family, Doc: "Replaces each sample of the accumulator where " + comparison + ", by that value.",
		Params:  "aaccumulator: the variable to change\nain: the signal to compare it with",
		Example: example + name + " alow, ahigh\nout alow", Forms: []builtin.Form{form},
	}
}

type sumOfProducts struct{}

func (*sumOfProducts) Init(c *ugens.Init) error {
	if len(builtin.Setup(c).Args)%2 != 0 {
		return errors.New("the arguments are multiplied in pairs, but the last has no partner")
	}
	return nil
}

func (*sumOfProducts) Process(b *ugens.Block) {
	out, product := b.Out(0), b.Temp(0)
	simd.Mul(out, b.In(0), b.In(1))
	for i := 2; i < len(builtin.Wires(b).Args); i += 2 {
		simd.Mul(product, b.In(i), b.In(i+1))
		simd.Add(out, out, product)
	}
}

func power(x, exponent, norm, _, _ float64) float64 {
	if norm == 0 {
		norm = 1
	}
	if exponent == 2 {
		return x * x / norm
	}
	if x == 2 {
		return simd.Exp2Of(exponent) / norm
	}
	return simd.PowOf(x, exponent) / norm
}

func safeQuotient(x, y, substitute, _, _ float64) float64 {
	if y == 0 {
		return substitute
	}
	return x / y
}

func choose(b *ugens.Block) {
	out, right, less, equal, more := b.Out(0), b.In(1), b.In(2), b.In(3), b.In(4)
	for i, left := range b.In(0) {
		switch {
		case left < right[i]:
			out[i] = less[i]
		case left == right[i]:
			out[i] = equal[i]
		default:
			out[i] = more[i]
		}
	}
}

// polynomial follows Horner's rule.
func polynomial(b *ugens.Block) {
	out, x := b.Out(0), b.In(0)
	copy(out, b.In(len(builtin.Wires(b).Args)-1))
	for i := len(builtin.Wires(b).Args) - 2; i >= 1; i-- {
		simd.Mul(out, out, x)
		simd.Add(out, out, b.In(i))
	}
}

// chebyshev follows Clenshaw's recurrence: s[n] = c[n] + 2 x s[n+1] - s[n+2], with x for 2 x at n = 0.
func chebyshev(b *ugens.Block) {
	out, x, older := b.Out(0), b.In(0), b.Temp(0)
	clear(out)
	clear(older)
	for arg := len(builtin.Wires(b).Args) - 1; arg >= 1; arg-- {
		factor := float64(min(arg, 2))
		for i, c := range b.In(arg) {
			out[i], older[i] = c+float64(factor*x[i]*out[i])-older[i], out[i]
		}
	}
}
