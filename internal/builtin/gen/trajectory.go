package gen

import (
	"errors"
	"fmt"
	"math"
)

func init() {
	declare(routine{
		number: 28, fill: trajectory, least: 1, deferred: true, args: "Tfile",
		doc:    "A trajectory for space and spdist: x and y for every hundredth of a second. It is never rescaled, and its last y is 0.",
		params: "Tfile: a text file with a time in seconds, an x and a y for each point, in order of time",
		example: `itable ftgen 0, 0, 0, 28, "route.txt"` +
			"\na1, a2, a3, a4 space poscil:a(.4, 440), itable, line:k(0, p3, p3 / 2), 0, 0, 0\nout a2",
	})
}

// trajectory is GEN28. As in Csound, each leg has a whole number of steps, and the table ends on the last x with y at 0.
func trajectory(r *request) error {
	if r.data != nil {
		return errors.New("the size must be 0, since the file decides it")
	}
	if err := textFile(r); err != nil {
		return err
	}
	rows := r.data[:r.size()/3*3]
	if len(rows) == 0 {
		return errors.New("the file needs a time, an x and a y")
	}
	for i, previous := 0, 0.0; i < len(rows); i, previous = i+3, rows[i] {
		if rows[i] < previous {
			return fmt.Errorf("the time of point %d, %g, lies before %g", i/3+1, rows[i], previous)
		}
	}
	last := rows[len(rows)-3:]
	if err := r.allocate(2*math.Floor(last[0]*100) + 2); err != nil {
		return err
	}
	rest := r.data[:r.size()]
	for ; len(rows) > 3; rows = rows[3:] {
		steps := min(int((rows[3]-rows[0])*100), len(rest)/2)
		for i := range steps {
			done := float64(i) / float64(steps)
			rest[0], rest[1], rest = rows[1]+float64(done*(rows[4]-rows[1])), rows[2]+float64(done*(rows[5]-rows[2])), rest[2:]
		}
	}
	for i := 0; i < len(rest); i += 2 {
		rest[i], rest[i+1] = last[1], 0
	}
	r.rescale, r.wraps = false, false
	return nil
}
