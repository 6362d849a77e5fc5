package gen

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	const partial = `
			ipartial: the cycles of a sine in the table; it may have a fraction
			istrength: its amplitude; a negative one turns it over
			iphase: its phase at point 0, in degrees`
	declare(routine{
		number: 9, fill: func(r *request) error { return partials(r, 3) }, least: 1, args: "ipartial, istrength, iphase, imore...",
		doc:     "A sum of sines of any frequency and phase.",
		params:  partial + "\nimore: the same three for each further sine",
		example: "itable ftgen 0, 0, 1024, 9, 1, 1, 0, 3, 1/3, 180, 5.5, .1, 90" + asWave,
	}, routine{
		number: 10, fill: harmonics, least: 1, args: "istrength...",
		doc:     "A sum of harmonic sines, all starting at phase 0.",
		params:  "istrength: the amplitude of each harmonic in turn, from the fundamental; 0 leaves one out",
		example: "itable ftgen 0, 0, 1024, 10, 1, .5, 0, .25" + asWave,
	}, routine{
		number: 11, fill: cosines, least: 1, args: "icount, ilowest=1, iratio=1",
		doc: "A pulse of harmonic cosines, as gbuzz plays them.",
		params: `
			icount: the number of harmonics, from 1
			ilowest: the first of them
			iratio: the amplitude of each over that of the one before`,
		example: "itable ftgen 0, 0, 1024, 11, 10, 2, .7" + asWave,
	}, routine{
		number: 19, fill: func(r *request) error { return partials(r, 4) }, least: 1, args: "ipartial, istrength, iphase, ioffset, imore...",
		doc:     "A sum of sines of any frequency and phase, each with an offset.",
		params:  partial + "\nioffset: a constant that is added to it\nimore: the same four for each further sine",
		example: "itable ftgen 0, 0, 1025, 19, .5, .5, 270, .5" + asEnvelope,
	})
}

// tile is how many points the routines work on at a time.
const tile = 1024

// addSinusoid adds offset + strength sin(phase + 2 pi cycles i / size) to each point i.
func (r *request) addSinusoid(cycles, strength, phase, offset float64) {
	var wave [tile]float64
	size, step := r.size(), 2*math.Pi/float64(r.size())
	// Whole cycles are counted in integers, so that high harmonics lose no precision.
	turn, fraction := 0, cycles-float64(whole(cycles))
	stride := (whole(cycles)%size + size) % size
	for start := 0; start <= size && !r.host.Halted(); start += tile {
		points := r.data[start:min(start+tile, size+1)]
		w := wave[:len(points)]
		for i := range w {
			w[i] = float64((float64(turn)+float64(fraction*float64(start+i)))*step) + phase
			if turn += stride; turn >= size {
				turn -= size
			}
		}
		simd.Sin(w, w)
		simd.MulConst(w, w, strength)
		simd.AddConst(w, w, offset)
		simd.Add(points, points, w)
	}
}

// harmonics is GEN10. Every harmonic reads one cycle of a sine at its own stride.
func harmonics(r *request) error {
	size := r.size()
	if len(r.args) == 1 {
		r.addSinusoid(1, r.args[0], 0, 0)
		return nil
	}
	var sine []float64
	if err := r.scratch(size, &sine); err != nil {
		return err
	}
	r.addSinusoid(1, 1, 0, 0)
	copy(sine, r.data)
	clear(r.data)
	half := r.data[:size/2+1]
	for h, strength := range slices.Backward(r.args) {
		if strength == 0 {
			continue
		}
		turn, stride := 0, (h+1)%size
		for start := 0; start < len(half) && !r.host.Halted(); start += tile {
			points := half[start:min(start+tile, len(half))]
			for i := range points {
				points[i] += float64(strength * sine[turn])
				if turn += stride; turn >= size {
					turn -= size
				}
			}
		}
	}
	for i := len(half); i <= size; i++ {
		r.data[i] = 0 - r.data[size-i]
	}
	return nil
}

// partials is GEN09, with three arguments a partial, and GEN19, with four.
func partials(r *request, width int) error {
	for a := r.groups(r.args, width); len(a) > 0; a = a[width:] {
		offset := 0.0
		if width == 4 {
			offset = a[3]
		}
		r.addSinusoid(a[0], a[1], a[2]*(math.Pi/180), offset)
	}
	return nil
}

// cosines is GEN11: the sum of ratio^j cos((lowest + j) x) for j < count, over the sum of |ratio|^j.
func cosines(r *request) error {
	count, lowest, ratio := math.Trunc(r.args[0]), math.Trunc(r.optional(1, 1)), r.optional(2, 1)
	if count < 1 {
		return fmt.Errorf("the number of harmonics must be at least 1, not %g", r.args[0])
	}
	last, total := math.Pow(ratio, count), count
	if magnitude := math.Abs(ratio); magnitude < 0.999 || magnitude > 1.001 {
		total = (1 - math.Abs(last)) / (1 - magnitude)
	}
	for i := range r.points() {
		x := 2 * math.Pi * float64(i) / float64(r.size())
		if lowest == 1 && ratio == 1 {
			r.data[i] = 1
			if below := simd.SinOf(x / 2); i > 0 && i < r.size() {
				r.data[i] = (simd.SinOf((count+0.5)*x)/below - 1) / (2 * count)
			}
			continue
		}
		// The geometric series in closed form. Near its pole, Csound writes 1.
		r.data[i] = 1
		if below := 1 - float64(2*ratio*simd.CosOf(x)) + float64(ratio*ratio); math.Abs(below) > 0.0001 {
			pair := func(k float64) float64 { return simd.CosOf(k*x) - float64(ratio*simd.CosOf((k-1)*x)) }
			r.data[i] = (pair(lowest) - float64(last*pair(lowest+count))) / below / total
		}
	}
	return nil
}
