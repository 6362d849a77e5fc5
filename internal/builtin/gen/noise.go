package gen

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/dsp/chance"
)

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
	for i := range points {
		points[i] = draw()
	}
	return nil
}
