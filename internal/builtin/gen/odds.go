package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	const odds = "\nishare: its share of the table, from 0, relative to the sum of all shares"
	declare(routine{
		number: 40, fill: invertedHistogram, least: 1, args: "ihistogram",
		doc:     "A continuous distribution for cuserrnd: the indices of a histogram, each over a part of the table in proportion to its height.",
		params:  "ihistogram: a table of likelihoods, from 0",
		example: "ihill ftgen 0, 0, 64, 7, 0, 20, 1, 44, .1\nitable ftgen 0, 0, 512, 40, ihill" + asEnvelope,
	}, routine{
		number: 41, fill: func(r *request) error { return shares(r, 2) }, least: 2, args: "ivalue, ishare, imore...",
		doc:     "A distribution of single values for duserrnd and urd: each value fills its share of the table.",
		params:  "ivalue: a value that can be drawn" + odds + "\nimore: further values and shares",
		example: "itable ftgen 0, 0, -20, -41, 220, 50, 330, 30, 440, 20" + asMelody,
	}, routine{
		number: 42, fill: func(r *request) error { return shares(r, 3) }, least: 3, args: "imin, imax, ishare, imore...",
		doc:     "A distribution of ranges for duserrnd and urd: each range is spread evenly over its share of the table.",
		params:  "imin, imax: the ends of a range" + odds + "\nimore: further ranges and shares",
		example: "itable ftgen 0, 0, -20, -42, 200, 300, .7, 800, 900, .3" + asMelody,
	})
}

// invertedHistogram is GEN40. As in Csound, a bar of the histogram counts for the index before it.
func invertedHistogram(r *request) error {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	bars, total := source.Data[:source.Len()], 0.0
	for _, height := range bars {
		total += height
	}
	if !(total > 0) || len(bars) < 2 {
		return fmt.Errorf("table %g is no histogram: it needs 2 points or more, with a sum above 0", r.args[0])
	}
	index, below := 0, bars[0]+bars[1]
	for i := range r.upTo(r.size()) {
		for level := total * float64(i) / float64(max(r.size()-1, 1)); level > below && index+2 < len(bars); index++ {
			below += bars[index+2]
		}
		r.data[i] = float64(index)
	}
	r.data[r.size()] = float64(index)
	return nil
}

// shares is GEN41, with two arguments a share, and GEN42, with three. Each share is rounded to whole
// points, and the last value fills any that are left.
func shares(r *request, width int) error {
	list, total := r.groups(r.args, width), 0.0
	for a := list; len(a) > 0; a = a[width:] {
		if a[width-1] < 0 {
			return fmt.Errorf("a share cannot be negative, as %g is", a[width-1])
		}
		total += a[width-1]
	}
	if total == 0 {
		return errors.New("every share is 0")
	}
	rest, last := r.data, 0.0
	for a := list; len(a) > 0; a = a[width:] {
		if a[width-1] == 0 {
			continue
		}
		from, to, n := a[0], a[width-2], whole(math.Round(a[width-1]/total*float64(r.size())))
		step := (to - from) / float64(max(n-1, 1))
		for i := range r.upTo(min(n, len(rest))) {
			rest[i] = from + float64(step*float64(i))
		}
		rest, last = rest[min(n, len(rest)):], to
	}
	simd.Fill(rest, last)
	return nil
}
