package gen

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
)

// tile is how many points the routines work on at a time.
const tile = 1024

// addSinusoid adds offset + strength sin(phase + 2 pi cycles i / size) to each point i.
func (r *request) addSinusoid(cycles, strength, phase, offset float64) {
	var wave [tile]float64
	size, step := r.size(), 2*math.Pi/float64(r.size())
	// Whole cycles are counted in integers, so that high harmonics lose no precision.
	turn, fraction := 0, cycles-float64(whole(cycles))
	stride := (whole(cycles)%size + size) % size
	for start := 0; start <= size; start += tile {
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
	r.addSinusoid(1, 1, 0, 0)
	sine := slices.Clone(r.data[:size])
	clear(r.data)
	half := r.data[:size/2+1]
	for h, strength := range slices.Backward(r.args) {
		if strength == 0 {
			continue
		}
		turn, stride := 0, (h+1)%size
		for i := range half {
			half[i] += float64(strength * sine[turn])
			if turn += stride; turn >= size {
				turn -= size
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
	if len(r.args)%width != 0 {
		r.host.Warn("each partial of the table takes %d values, so the last %d are ignored", width, len(r.args)%width)
	}
	for a := r.args; len(a) >= width; a = a[width:] {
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
	for i := range r.data {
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

// bandLimited is GEN30: a range of the harmonics of another table.
func bandLimited(r *request) error {
	source, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	lowest, highest, size := r.args[1], r.args[2], r.size()
	if reference := r.optional(3, 0); reference > 0 {
		highest *= r.host.Orchestra().SR / reference
	}
	if size < 2 || source.Len() < 2 {
		return fmt.Errorf("both tables need at least 2 points")
	}
	bins := max(size, source.Len())/2 + 1
	re, im := make([]float64, bins), make([]float64, bins)
	fft.NewReal(source.Len()).Forward(re[:source.Len()/2+1], im[:source.Len()/2+1], source.Data[:source.Len()])
	for h := range re {
		// With interpolation, the harmonic next to either end of the range fades in.
		gain := max(0, min(1, float64(h)+1-lowest)) * max(0, min(1, highest+1-float64(h)))
		if r.optional(4, 0) == 0 {
			gain = math.Floor(gain)
		}
		gain *= float64(size) / float64(source.Len())
		re[h], im[h] = re[h]*gain, im[h]*gain
	}
	if size%2 == 0 {
		im[size/2] = 0
	}
	fft.NewReal(size).Inverse(r.data[:size], re[:size/2+1], im[:size/2+1])
	r.wraps = true
	return nil
}
