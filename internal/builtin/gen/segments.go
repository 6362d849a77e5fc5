package gen

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// pen draws segments one after another, as far as the table reaches.
type pen struct {
	data []float64
	at   int
	next float64 // the value that would follow the last one drawn
}

// draw writes n points from start, each the last times ratio plus step, and reports whether they all fit.
func (p *pen) draw(n int, start, ratio, step float64) bool {
	points := p.data[p.at:min(p.at+n, len(p.data))]
	for i := range points {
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
	p := pen{data: r.data}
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
	p := pen{data: r.data}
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
	p := pen{data: r.data}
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
		for i := 1.0; i <= math.Round(length) && at < r.size(); i++ {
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
		for i := 0; i < n && at < r.size(); i++ {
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
		for end := min(whole(x+length), r.size()); at < end; at++ {
			t := float64(at) - x
			r.data[at] = from + float64(t*(slope+float64(t*(square+float64(t*cube)))))
		}
		x, slope, last = x+length, endSlope, to
	}
	simd.Fill(r.data[at:], last)
	return nil
}
