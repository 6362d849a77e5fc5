package gen

import (
	"errors"
	"fmt"
	"math"
)

func init() {
	declare(routine{
		name: "quadbezier", fill: bezier, least: 5, args: "istart, icx, icy, ix, iy, imore...",
		doc: "Quadratic Bézier curves from point 0 on. The table is 0 after the last.",
		params: `
			istart: the value at point 0
			icx, icy: the control point that the curve bends towards; icx lies between the curve's ends
			ix, iy: the end of the curve: a place in points, and the value there
			imore: the same four for each further curve`,
		example: "itable ftgen 0, 0, 513, \"quadbezier\", 0, 10, 1, 100, 1, 150, 0, 512, 0" + asEnvelope,
	})
}

// bezier draws (1 - t)^2 P0 + 2 t (1 - t) C + t^2 P1, with t solved from x.
func bezier(r *request) error {
	if len(r.args)%4 != 1 {
		return errors.New("it takes a first value, and then four for each curve")
	}
	x0, y0 := 0.0, r.args[0]
	for a := r.args[1:]; len(a) > 0; x0, y0, a = a[2], a[3], a[4:] {
		cx, cy, x1, y1 := a[0], a[1], a[2], a[3]
		if cx < x0 || cx > x1 {
			return fmt.Errorf("the control point at %g must lie between the ends of its curve, %g and %g", cx, x0, x1)
		}
		first, lead, bend := whole(math.Ceil(x0)), cx-x0, x0-2*cx+x1
		for n := range r.upTo(min(whole(x1), r.size()) + 1 - first) {
			t := 0.0
			if x := float64(first+n) - x0; x > 0 {
				t = x / (lead + math.Sqrt(max(float64(lead*lead)+float64(bend*x), 0)))
			}
			r.data[first+n] = y0 + float64(t*(2*(cy-y0)+float64(t*(y0-2*cy+y1))))
		}
	}
	return nil
}
