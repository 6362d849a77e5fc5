package gen

import (
	"fmt"
	"math"
)

func init() {
	declare(routine{
		name: "wave", fill: wavelet, least: 2, args: "ifilter, ipath, ikeep=0",
		doc: "A scaling function, wavelet or wavelet packet, from the cascade of a pair of mirror filters. " +
			"It takes a step for each doubling from the filter's size to the table's; as in Csound, one fewer for 3, 6, 7, 12, 13 and 14 doublings.",
		params: `
			ifilter: a table with the coefficients of the low-pass filter, no longer than this one
			ipath: a whole number from 0, whose bits from the lowest choose the low-pass (0) or the high-pass (1) for each step: 0 gives the scaling function, 1 the wavelet` + keepParam,
		example: "idaubechies ftgen 0, 0, 4, -2, .48296, .83652, .22414, -.12941\nitable ftgen 0, 0, 1024, \"wave\", idaubechies, 1, 0" + asWave,
	})
}

// wavelet starts from an impulse. Each step puts a zero after every value, and convolves the result with
// the filter h[n] or with its mirror (-1)^n h[last - n].
func wavelet(r *request) error {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	low, path := source.Data[:source.Len()], whole(r.args[1])
	if len(low) < 2 || len(low) > r.size() || path < 0 {
		return fmt.Errorf("table %g must have from 2 to %d points, and the path cannot be negative", r.args[0], r.size())
	}
	var high, before []float64
	if err := r.scratch(r.size(), &high, &before); err != nil {
		return err
	}
	for n := range low {
		high[n] = low[len(low)-1-n] * float64(1-n%2*2)
	}
	r.rescale, r.data[0] = r.optional(2, 0) == 0, 1
	length := 1
	for step := range cascadeSteps(r.size() / len(low)) {
		filter := low
		if path>>step&1 != 0 {
			filter = high[:len(low)]
		}
		copy(before, r.data[:length])
		clear(r.data[:length])
		for i := range r.upTo(length) {
			for n, h := range filter {
				r.data[2*i+n] += float64(h * before[i])
			}
		}
		length = 2*(length-1) + len(filter)
	}
	return nil
}

// cascadeSteps is log2(ratio), rounded down as Csound rounds it.
func cascadeSteps(ratio int) int {
	const short = 1<<3 | 1<<6 | 1<<7 | 1<<12 | 1<<13 | 1<<14 // the ratios whose logarithm falls just short
	steps := math.Ilogb(float64(ratio))
	if ratio == 1<<steps && ratio&short != 0 {
		steps--
	}
	return steps
}
