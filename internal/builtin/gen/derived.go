package gen

import (
	"fmt"
	"math"
	"slices"
)

// normaliser is GEN04: 1 over the greatest magnitude so far in another table, scanned from its
// start or outwards from its middle.
func normaliser(r *request) error {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	start, reach, bipolar := 0, source.Len(), r.args[1] != 0
	if bipolar {
		start, reach = reach/2, reach/2
	}
	if reach < r.size() {
		return fmt.Errorf("table %g offers %d points, too few for %d", r.args[0], reach, r.size())
	}
	r.rescale, r.wraps = false, false
	stride, peak, scanned := reach/r.size(), 0.0, 0
	for i := range r.data {
		for ; scanned <= i*stride; scanned++ {
			if peak = max(peak, math.Abs(source.Data[start+scanned])); bipolar {
				peak = max(peak, math.Abs(source.Data[start-scanned]))
			}
		}
		if r.data[i] = 1; peak != 0 {
			r.data[i] = 1 / peak
		}
	}
	return nil
}

// composite is GEN18: other tables, stretched over ranges of this one and added.
func composite(r *request) error {
	if len(r.args)%4 != 0 {
		return fmt.Errorf("each source takes 4 values, but there are %d in all", len(r.args))
	}
	for a := r.args; len(a) > 0; a = a[4:] {
		source, err := r.host.Table(a[0])
		if err != nil {
			return err
		}
		start, finish := whole(a[2]), whole(a[3])
		if start < 0 || finish >= r.size() {
			return fmt.Errorf("the range %d to %d lies outside the table's points, 0 to %d", start, finish, r.size()-1)
		}
		for i := start; i <= finish; i++ {
			x := float64(source.Len()-1) * float64(i-start) / float64(max(finish-start, 1))
			left, right := source.Data[int(x)], source.Data[int(x)+1]
			r.data[i] += float64(a[1] * (left + float64((right-left)*(x-math.Trunc(x)))))
		}
	}
	return nil
}

// rescaled is GEN24: another table, moved and stretched to lie between two values.
func rescaled(r *request) error {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	if source.Len() != r.size() {
		return fmt.Errorf("its size must be that of table %g, %d", r.args[0], source.Len())
	}
	points := source.Data[:r.size()]
	low, high := slices.Min(points), slices.Max(points)
	if low == high {
		return fmt.Errorf("table %g is flat, so it cannot be stretched", r.args[0])
	}
	for i, v := range points {
		r.data[i] = float64((v-low)*((r.args[2]-r.args[1])/(high-low))) + r.args[1]
	}
	r.data[r.size()] = r.data[r.size()-1]
	return nil
}
