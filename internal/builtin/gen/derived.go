package gen

import (
	"fmt"
	"math"
	"slices"
)

func init() {
	declare(routine{
		number: 4, fill: normaliser, least: 2, args: "isource, imode",
		doc: "The gain that levels a waveshaper: 1 over the peak of another table so far. It is never rescaled.",
		params: `
			isource: the waveshaper, with at least as many points as this table, or twice as many for mode 1
			imode: 0 to scan it from its start, and otherwise outwards from its middle`,
		example: "ishaper ftgen 0, 0, 513, 3, -1, 1, 1, 0, 2\nitable ftgen 0, 0, 257, 4, ishaper, 1" + asEnvelope,
	}, routine{
		number: 18, fill: composite, least: 4, args: "isource, istrength, istart, ifinish, imore...",
		doc: "Other tables, stretched over ranges of this one and added.",
		params: `
			isource: a table
			istrength: its gain
			istart, ifinish: the first and the last point that it covers, within this table
			imore: the same four for each further table`,
		example: sawSource + "itable ftgen 0, 0, 512, 18, isaw, 1, 0, 511, isaw, .5, 100, 200" + asWave,
	}, routine{
		number: 24, fill: rescaled, least: 3, args: "isource, imin, imax",
		doc:     "Another table, moved and stretched into a range. Call it as -24, lest it be rescaled again.",
		params:  "isource: a table of the same size\nimin, imax: what its least and its greatest value become",
		example: sawSource + "itable ftgen 0, 0, 256, -24, isaw, 220, 440" + asMelody,
	}, routine{
		number: 52, fill: interleaved, least: 4, args: "ichannels, isource, ioffset, istride, imore...",
		doc: "Interleaves other tables as channels, as ftconv takes them. It also extracts a channel, delays or reverses. Outside a source it reads 0.",
		params: `
			ichannels: the channels of this table, from 1
			isource: the table for the first channel
			ioffset: the point at which to start reading it; a negative one delays it
			istride: the points from each value to the next: the channels of the source, or negative to read backwards
			imore: the same three for each further channel`,
		example: sawSource + "itable ftgen 0, 0, 512, 52, 2, isaw, -20, 1, isaw, 255, -2" + asWave,
	})
}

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
	for i := range r.points() {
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
		for i := start; i <= finish && !r.host.Halted(); i++ {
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
	for i := range r.upTo(r.size()) {
		r.data[i] = float64((points[i]-low)*((r.args[2]-r.args[1])/(high-low))) + r.args[1]
	}
	r.data[r.size()] = r.data[r.size()-1]
	return nil
}

// interleaved is GEN52.
func interleaved(r *request) error {
	channels := whole(r.args[0])
	if channels < 1 || len(r.args) != 1+3*channels {
		return fmt.Errorf("it needs at least one channel, and 3 values for each; there are %d for %d", len(r.args)-1, channels)
	}
	for channel := range channels {
		a := r.args[1+3*channel:]
		source, err := r.host.Table(a[0])
		if err != nil {
			return err
		}
		offset, stride := whole(a[1]), whole(a[2])
		for frame := range r.upTo(r.size() / channels) {
			if i := offset + frame*stride; i >= 0 && i < source.Len() {
				r.data[frame*channels+channel] = source.Data[i]
			}
		}
	}
	return nil
}
