package gen

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

const keepParam = "\nikeep: if not 0, the table is not rescaled"

func init() {
	const ends = "istart, iend: x at the two ends of the table"
	declare(routine{
		number: 2, fill: values, least: 1, deferred: true, args: "ivalue...",
		doc:     "The values themselves, and zeros after them. Call it as -2, lest they be rescaled.",
		params:  "ivalue: each point in turn",
		example: "itable ftgen 0, 0, 4, -2, 220, 275, 330, 440" + asMelody,
	}, routine{
		name: "tanh", fill: func(r *request) error { return graph(r, 2, math.Tanh) }, least: 2, args: "istart, iend, ikeep=0", params: ends + keepParam,
		doc:     "The hyperbolic tangent, for soft clipping.",
		example: `itable ftgen 0, 0, 513, "tanh", -4, 4, 0` + asShaper,
	}, routine{
		name: "exp", fill: func(r *request) error { return graph(r, 2, simd.ExpOf) }, least: 2, args: "istart, iend, ikeep=0", params: ends + keepParam,
		doc:     "The exponential function.",
		example: `itable ftgen 0, 0, 513, "exp", 0, -6, 0` + asEnvelope,
	}, routine{
		name: "sone", fill: sone, least: 3, args: "istart, iend, iequal, ikeep=0",
		doc:     "A loudness curve: x (x / iequal)^(33/78).",
		params:  ends + ", from 0\niequal: the x that the curve leaves as it is, above 0" + keepParam,
		example: `itable ftgen 0, 0, 513, "sone", 0, 1, .5, 0` + asEnvelope,
	}, routine{
		name: "farey", fill: farey, least: 1, args: "iorder, imode=0",
		doc: "A Farey sequence: the fractions from 0 to 1 whose denominators do not exceed an order, rising. fareylen counts them. It is never rescaled.",
		params: `
			iorder: the greatest denominator, from 1
			imode: 0 for the fractions, 1 their gaps, 2 their denominators, 3 those over the order, 4 the fractions plus 1`,
		example: `itable ftgen 0, 0, -11, "farey", 5, 0` + asEnvelope,
	})
}

// values is GEN02.
func values(r *request) error {
	if r.data == nil {
		r.rescale = false // as in Csound, when the size is deferred
		if err := r.allocate(float64(len(r.args))); err != nil {
			return err
		}
	}
	copy(r.data, r.args)
	return nil
}

// graph draws f between the first two arguments. Argument keep, unless 0, turns rescaling off.
func graph(r *request, keep int, f func(float64) float64) error {
	r.rescale = r.optional(keep, 0) == 0
	for i := range r.points() {
		r.data[i] = f(r.args[0] + (r.args[1]-r.args[0])*float64(i)/float64(r.size()))
	}
	return nil
}

// sone is the loudness curve x (x / equal)^(33/78).
func sone(r *request) error {
	return graph(r, 3, func(x float64) float64 { return x * math.Pow(x/r.args[2], 33.0/78) })
}

// farey lists the fractions from 0 to 1 whose denominators do not exceed the order.
func farey(r *request) error {
	order, mode := whole(r.args[0]), whole(r.optional(1, 0))
	if order < 1 || mode < 0 || mode > 4 {
		return fmt.Errorf("the order must be at least 1 and the mode 0 to 4, not %d and %d", order, mode)
	}
	r.rescale = false
	a, b, c, d := 0, 1, 1, order // a/b, and c/d after it
	for i := 0; i < r.size() && a <= b && (mode != 1 || a < b) && !r.host.Halted(); i++ {
		x := float64(a) / float64(b)
		r.data[i] = [...]float64{x, float64(c)/float64(d) - x, float64(b), float64(b) / float64(order), x + 1}[mode]
		k := (order + b) / d
		a, b, c, d = c, d, k*c-a, k*d-b
		if d == 0 {
			d = 1
		}
	}
	return nil
}
