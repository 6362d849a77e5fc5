package vorbis

import (
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// floorGains turns the 256 heights of a floor, which span 140 dB, into amplitudes.
var floorGains = func() (gains [256]float64) {
	const ln10 = 2.302585092994046
	for i := range gains {
		gains[i] = simd.ExpOf(float64(i-255) * (7 * ln10 / 256))
	}
	return gains
}()

// floor is the outline of a spectrum: straight lines in decibels through points, each of which is
// coded as its distance from the line between two earlier ones.
type floor struct {
	partitions []*floorClass
	multiplier int
	points     []floorPoint
	byBin      []int
}

type floorPoint struct{ bin, left, right int }

// floorClass codes a few points: one code picks a book for each.
type floorClass struct {
	points, bits int
	picker       *codebook
	books        [8]*codebook
}

func readFloor(r *bitReader, books []codebook) (f floor) {
	classes, highest := make([]floorClass, 16), -1
	for range r.read(5) {
		class := r.read(4)
		f.partitions, highest = append(f.partitions, &classes[class]), max(highest, class)
	}
	for i := range highest + 1 {
		class := &classes[i]
		if class.points, class.bits = r.read(3)+1, r.read(2); class.bits > 0 {
			class.picker = book(r, books)
		}
		for j := range 1 << class.bits {
			if n := r.below(8, len(books)+1); n > 0 {
				class.books[j] = &books[n-1]
			}
		}
	}
	f.multiplier = r.read(2) + 1
	binBits := r.read(4)
	f.points, f.byBin = []floorPoint{{}, {bin: 1 << binBits}}, []int{0, 1}
	for _, class := range f.partitions {
		for range class.points {
			bin := r.read(binBits)
			at, taken := slices.BinarySearchFunc(f.byBin, bin, func(i, bin int) int { return f.points[i].bin - bin })
			if taken {
				r.over = true
				return f
			}
			f.points = append(f.points, floorPoint{bin, f.byBin[at-1], f.byBin[at]})
			f.byBin = slices.Insert(f.byBin, at, len(f.points)-1)
		}
	}
	return f
}

func (f *floor) heights() int { return [4]int{256, 128, 86, 64}[f.multiplier-1] }

// decode appends the coded value of each point, or nothing for a silent channel.
func (f *floor) decode(r *bitReader, coded []int) []int {
	if !r.flag() {
		return coded
	}
	coded = append(coded, r.read(width(f.heights()-1)), r.read(width(f.heights()-1)))
	for _, class := range f.partitions {
		picks := 0
		if class.picker != nil {
			picks = class.picker.entry(r)
		}
		for range class.points {
			value := 0
			if c := class.books[picks&(1<<class.bits-1)]; c != nil {
				value = c.entry(r)
			}
			coded, picks = append(coded, value), picks>>class.bits
		}
	}
	if r.over {
		return coded[:0]
	}
	return coded
}

// apply multiplies a spectrum by the floor. It turns y from coded values into heights.
func (f *floor) apply(spectrum []float64, y []int) {
	drawn := [256]bool{true, true}
	for i := 2; i < len(y); i++ {
		p, coded := f.points[i], y[i]
		from, to := f.points[p.left].bin, f.points[p.right].bin
		y[i] = y[p.left] + (y[p.right]-y[p.left])*(p.bin-from)/(to-from)
		if coded == 0 {
			continue
		}
		drawn[i], drawn[p.left], drawn[p.right] = true, true, true
		// Codes go down and up by turns until one side runs out of room.
		switch below, above := y[i], f.heights()-y[i]; {
		case coded >= 2*min(below, above) && above > below:
			y[i] = coded
		case coded >= 2*min(below, above):
			y[i] = f.heights() - 1 - coded
		case coded%2 == 1:
			y[i] -= (coded + 1) / 2
		default:
			y[i] += coded / 2
		}
	}
	height := func(i int) int { return min(max(y[i]*f.multiplier, 0), 255) }
	from, level := 0, height(0)
	for _, i := range f.byBin[1:] {
		if !drawn[i] {
			continue
		}
		to, rise := f.points[i].bin, height(i)-level
		for bin := from; bin < min(to, len(spectrum)); bin++ {
			spectrum[bin] *= floorGains[level+rise*(bin-from)/(to-from)]
		}
		from, level = to, level+rise
	}
	for bin := from; bin < len(spectrum); bin++ {
		spectrum[bin] *= floorGains[level]
	}
}
