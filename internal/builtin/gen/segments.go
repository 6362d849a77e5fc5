package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	const (
		chain       = "istart, ilength, ivalue, imore..."
		chainParams = `
			istart: the value at point 0
			ilength: the points that a segment takes, from 0
			ivalue: the value that it reaches
			imore: further lengths and values`
		pairs      = "ix, iy, imore..."
		pairParams = `
			ix: a place in the table, in points; the first is 0
			iy: the value there
			imore: further places, which must rise, and their values`
	)
	declare(routine{
		number: 5, fill: exponentialSegments, least: 1, args: chain, params: chainParams,
		doc:     "Exponential segments. The values have one sign, and none is 0.",
		example: "itable ftgen 0, 0, 513, 5, .001, 12, 1, 500, .001" + asEnvelope,
	}, routine{
		number: 6, fill: cubicSegments, least: 3, args: chain, params: chainParams,
		doc:     "Cubic segments through values that are by turns extremes and points of inflexion.",
		example: "itable ftgen 0, 0, 513, 6, 0, 64, .5, 64, 1, 192, .5, 192, 0" + asEnvelope,
	}, routine{
		number: 7, fill: linearSegments, least: 1, args: chain, params: chainParams,
		doc:     "Straight segments. A length of 0 makes a jump.",
		example: "itable ftgen 0, 0, 512, 7, 0, 128, 1, 256, -1, 128, 0" + asWave,
	}, routine{
		number: 8, fill: spline, least: 3, args: chain, params: chainParams,
		doc:     "A smooth cubic spline through values, flat at both ends. Every length is above 0.",
		example: "itable ftgen 0, 0, 513, 8, 0, 100, 1, 150, .3, 262, 0" + asEnvelope,
	}, routine{
		number: 16, fill: curves, least: 1, args: "istart, ilength, icurve, ivalue, imore...",
		doc: "Curved segments, as transeg draws them.",
		params: `
			istart: the value at point 0
			ilength: the points that a segment takes, from 0
			icurve: 0 for a straight line; it starts slowly if this is positive and quickly if it is negative. From -10 to 10 is usual.
			ivalue: the value that it reaches
			imore: further lengths, curves and values`,
		example: "itable ftgen 0, 0, 513, 16, 0, 32, 2, 1, 480, -5, 0" + asEnvelope,
	}, routine{
		number: 17, fill: steps, least: 2, args: pairs, params: pairParams,
		doc:     "Steps: each value holds from its place to the next.",
		example: "itable ftgen 0, 0, 16, -17, 0, 220, 4, 330, 10, 275" + asMelody,
	}, routine{
		number: 25, fill: exponentialBreakpoints, least: 1, args: pairs, params: pairParams,
		doc:     "Exponential segments between places in the table. The values have one sign, and none is 0.",
		example: "itable ftgen 0, 0, 513, 25, 0, .001, 20, 1, 512, .01" + asEnvelope,
	}, routine{
		number: 27, fill: linearBreakpoints, least: 1, args: pairs, params: pairParams,
		doc:     "Straight segments between places in the table.",
		example: "itable ftgen 0, 0, 512, 27, 0, 0, 100, 1, 400, -1, 512, 0" + asWave,
	})
}

// pen draws segments one after another, as far as the table reaches.
type pen struct {
	*request
	at   int
	next float64 // the value that would follow the last one drawn
}

// draw writes n points from start, each the last times ratio plus step, and reports whether they all fit.
func (p *pen) draw(n int, start, ratio, step float64) bool {
	points := p.data[p.at:min(p.at+n, len(p.data))]
	for i := range p.upTo(len(points)) {
		points[i] = start
		start = float64(start*ratio) + step
	}
	p.at, p.next = p.at+len(points), start
	return len(points) == n && p.at < len(p.data)
}

// close gives the guard point the value v, if the segments end exactly there.
func (p *pen) close(v float64) {
	if p.at == len(p.data)-1 {
		p.data[p.at] = v
	}
}

func negativeLength(n float64) error { return fmt.Errorf("a segment has the negative length %g", n) }

func notExponential(from, to float64) error {
	return fmt.Errorf("an exponential segment cannot go from %g to %g; its ends must be of one sign and not 0 (try 0.001)", from, to)
}

func linearSegments(r *request) error      { return segments(r, false) }
func exponentialSegments(r *request) error { return segments(r, true) }

// segments is GEN05 and GEN07. Lengths lose their fractions, and the rest of the table stays 0.
func segments(r *request, exponential bool) error {
	p := pen{request: r}
	for a := r.args; len(a) >= 3; a = a[2:] {
		from, n, to := a[0], whole(a[1]), a[2]
		ratio, step := 1.0, 0.0
		switch {
		case n == 0:
			continue
		case n < 0:
			return negativeLength(a[1])
		case !exponential:
			step = (to - from) / float64(n)
		case from == 0 || !(to/from > 0):
			return notExponential(from, to)
		default:
			ratio = math.Pow(to/from, 1/float64(n))
		}
		if !p.draw(n, from, ratio, step) {
			return nil
		}
	}
	p.close(p.next)
	return nil
}

func checkBreakpoints(r *request, x1, x2 float64) error {
	if x2 < x1 {
		return fmt.Errorf("the x values must rise, but %g follows %g", x2, x1)
	}
	if x2 > float64(r.size()) {
		return fmt.Errorf("x = %g lies past the table's %d points", x2, r.size())
	}
	return nil
}

// linearBreakpoints is GEN27. Only the distances between x values count, not the first x.
func linearBreakpoints(r *request) error {
	p := pen{request: r}
	var from float64
	for a := r.args; len(a) >= 4; a = a[2:] {
		if err := checkBreakpoints(r, a[0], a[2]); err != nil {
			return err
		}
		length := a[2] - a[0]
		n := whole(length)
		if float64(n) != length {
			r.host.Warn("GEN27 never ends a segment of the fractional length %g; round the x values", length)
			n = len(r.data)
		}
		if from = a[1]; !p.draw(n, from, 1, (a[3]-from)/length) {
			return nil
		}
	}
	p.close(from) // as in Csound: where the last segment starts, not where it ends
	return nil
}

// exponentialBreakpoints is GEN25.
func exponentialBreakpoints(r *request) error {
	p := pen{request: r}
	for a := r.args; len(a) >= 4; a = a[2:] {
		x1, x2 := a[0], a[2]
		if err := checkBreakpoints(r, x1, x2); err != nil {
			return err
		}
		if a[1] == 0 || !(a[3]/a[1] > 0) {
			return notExponential(a[1], a[3])
		}
		if !p.draw(whole(x2-x1), a[1], math.Pow(a[3]/a[1], 1/math.Trunc(x2-x1)), 0) {
			return nil
		}
	}
	p.close(p.next)
	return nil
}

// steps is GEN17: each y holds from its x to the next, and the last to the end.
func steps(r *request) error {
	if whole(r.args[0]) != 0 {
		return fmt.Errorf("the first x must be 0, not %g", r.args[0])
	}
	for a := r.args; len(a) >= 2 && whole(a[0]) < len(r.data); a = a[2:] {
		end := len(r.data)
		if len(a) >= 4 {
			if end = min(end, whole(a[2])); end <= whole(a[0]) {
				return fmt.Errorf("the x values must rise, but %g follows %g", a[2], a[0])
			}
		}
		simd.Fill(r.data[whole(a[0]):end], a[1])
	}
	return nil
}

// curves is GEN16: y = from + (to - from) (1 - e^(curve t)) / (1 - e^curve), t from 0 to 1.
func curves(r *request) error {
	r.data[0] = r.args[0]
	at := 0
	for a := r.args[1:]; len(a) >= 3; a = a[3:] {
		from, length, curve, to := r.data[at], a[0], a[1], a[2]
		scale := (to - from) / (1 - simd.ExpOf(curve))
		for i := 1.0; i <= math.Round(length) && at < r.size() && !r.host.Halted(); i++ {
			at++
			if curve == 0 {
				r.data[at] = from + (to-from)*i/length
			} else {
				r.data[at] = from + float64(scale*(1-simd.ExpOf(curve*i/length)))
			}
		}
	}
	return nil
}

// cubicSegments is GEN06. Values are by turns extremes and points of inflexion, joined by
// y = extreme + (inflexion - extreme) (3 t^2 - t^3) / 2, where t is 0 at the extreme.
func cubicSegments(r *request) error {
	at, last := 0, 0.0
	for a, leaving := r.args, true; len(a) >= 3; a, leaving = a[2:], !leaving {
		extreme, length, inflexion := a[0], a[1], a[2]
		if length < 0 {
			return negativeLength(length)
		}
		if last = a[2]; !leaving {
			extreme, inflexion = inflexion, extreme
		}
		n := whole(length)
		for i := 0; i < n && at < r.size() && !r.host.Halted(); i++ {
			t := float64(i) / length
			if !leaving {
				t = float64(n-i) / length
			}
			r.data[at] = extreme + float64((3-t)*t*t*(inflexion-extreme)/2)
			at++
		}
	}
	r.data[at] = last
	return nil
}

// spline is GEN08: cubics whose slope at each value is that of the parabola through it and its
// neighbours, and 0 at both ends. The last value holds to the end of the table.
func spline(r *request) error {
	var x, slope, last float64
	at := 0
	for a := r.args; len(a) >= 3 && at < r.size(); a = a[2:] {
		from, length, to := a[0], a[1], a[2]
		if length <= 0 || len(a) >= 5 && a[3] <= 0 {
			return errors.New("every segment must be longer than 0")
		}
		chord, endSlope := (to-from)/length, 0.0
		if len(a) >= 5 {
			endSlope = (float64(chord*a[3]) + float64((a[4]-to)/a[3]*length)) / (length + a[3])
		}
		square := (float64(3*chord) - float64(2*slope) - endSlope) / length
		cube := (slope + endSlope - float64(2*chord)) / (length * length)
		for end := min(whole(x+length), r.size()); at < end && !r.host.Halted(); at++ {
			t := float64(at) - x
			r.data[at] = from + float64(t*(slope+float64(t*(square+float64(t*cube)))))
		}
		x, slope, last = x+length, endSlope, to
	}
	simd.Fill(r.data[at:], last)
	return nil
}
