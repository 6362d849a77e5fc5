package gen

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/dsp/chance"
)

func init() {
	declare(routine{
		number: 21, fill: noise, least: 1, args: "idistribution, ilevel=1, ia=0, ib=0",
		doc: "Random values.",
		params: `
			idistribution: 1 uniform, 2 linear, 3 triangular, 4 exponential, 5 two-sided exponential, 6 Gaussian, 7 Cauchy, 8 positive Cauchy, 9 beta, 10 Weibull, 11 Poisson
			ilevel: its range, mean or scale, as for the opcode of that distribution
			ia, ib: the shape, above 0: both for beta, and ia for Weibull`,
		example: "itable ftgen 0, 0, 64, 21, 3, 1" + asWave,
	})
}

// noise is GEN21: values drawn as the random opcodes draw them at init time.
func noise(r *request) error {
	const beta, weibull = 9, 10
	kind := whole(r.args[0])
	if kind == beta && len(r.args) < 4 || kind == weibull && len(r.args) < 3 {
		return fmt.Errorf("distribution %d needs its shape after the level", kind)
	}
	draw := chance.Numbered(kind, r.host.Random().Distributions(), r.optional(1, 1), r.optional(2, 0), r.optional(3, 0))
	if draw == nil {
		return fmt.Errorf("there is no distribution %g; they are 1 to 11", r.args[0])
	}
	points := r.data
	if r.wraps {
		points = points[:r.size()]
	}
	for i := range r.upTo(len(points)) {
		points[i] = draw()
	}
	return nil
}
