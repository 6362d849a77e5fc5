package gen

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	declare(routine{
		number: 51, fill: scale, least: 5, args: "igrades, iinterval, ibase, ikey, iratio...",
		doc: "The frequencies of a scale, one a point, as cpstun gives them. Call it as -51, lest they be rescaled.",
		params: `
			igrades: the notes in one interval, from 1
			iinterval: the ratio at which the scale repeats; 2 for the octave
			ibase: the frequency at point ikey, in Hz
			ikey: the point at which the scale starts
			iratio: for each grade, its frequency over that of the first`,
		example: "itable ftgen 0, 0, 16, -51, 5, 2, 440, 7, 1, 9/8, 5/4, 3/2, 5/3" + asMelody,
	})
}

// scale is GEN51.
func scale(r *request) error {
	grades, interval, base, key, ratios := whole(r.args[0]), r.args[1], r.args[2], whole(r.args[3]), r.args[4:]
	if grades < 1 || grades > len(ratios) {
		return fmt.Errorf("a scale of %d grades needs at least one, and a ratio for each; there are %d", grades, len(ratios))
	}
	for i := range r.upTo(r.size()) {
		grade := simd.Modulo(i-key, grades)
		r.data[i] = ratios[grade] * math.Pow(interval, float64((i-key-grade)/grades)) * base
	}
	return nil
}
