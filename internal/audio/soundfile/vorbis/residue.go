package vorbis

import "slices"

// The layouts of a residue.
const (
	strided     = 0 // a vector's values are spread over its partition
	interleaved = 2 // as 1, where they lie side by side, but with all channels woven into one
)

const passes = 8

// residue is the fine structure of spectra. They are cut into partitions, each of a class that
// names a codebook for each pass, and the passes add up.
type residue struct {
	layout, begin, end, partition int
	classifier                    *codebook
	books                         [][passes]*codebook // by class

	woven   []float64
	classes []uint8
}

func readResidue(r *bitReader, books []codebook) residue {
	s := residue{layout: r.below(16, 3), begin: r.read(24), end: r.read(24), partition: r.read(24) + 1}
	s.books = make([][passes]*codebook, r.read(6)+1)
	s.classifier = book(r, books)
	used := make([]int, len(s.books))
	for class := range used {
		if used[class] = r.read(3); r.flag() {
			used[class] |= r.read(5) << 3
		}
	}
	for class, mask := range used {
		for pass := range passes {
			if mask>>pass&1 != 0 {
				s.books[class][pass] = book(r, books)
			}
		}
	}
	return s
}

// decode fills those spectra that are coded. All start as zeros.
func (s *residue) decode(r *bitReader, channels []*channel) {
	var coded [][]float64
	for _, c := range channels {
		if c.coded {
			coded = append(coded, c.spectrum)
		}
	}
	if len(coded) == 0 {
		return
	}
	if s.layout != interleaved {
		s.add(r, coded)
		return
	}
	size := len(channels) * len(coded[0])
	s.woven = slices.Grow(s.woven[:0], size)[:size]
	clear(s.woven)
	s.add(r, [][]float64{s.woven})
	for i, c := range channels {
		for bin := range c.spectrum {
			c.spectrum[bin] = s.woven[bin*len(channels)+i]
		}
	}
}

// add stops where the packet does, which is how an encoder may save bits.
func (s *residue) add(r *bitReader, spectra [][]float64) {
	count, group := max(min(s.end, len(spectra[0]))-s.begin, 0)/s.partition, s.classifier.dimensions
	s.classes = slices.Grow(s.classes[:0], len(spectra)*count)[:len(spectra)*count]
	for pass := range passes {
		for at := 0; at < count && !r.over; at++ {
			if pass == 0 && at%group == 0 {
				for i := range spectra {
					s.classify(r, s.classes[i*count+at:(i+1)*count])
				}
			}
			for i, spectrum := range spectra {
				if c := s.books[s.classes[i*count+at]][pass]; c != nil {
					s.addPartition(r, c, spectrum[s.begin+at*s.partition:][:s.partition])
				}
			}
		}
	}
}

// classify reads the classes of the next few partitions, as the digits of one entry.
func (s *residue) classify(r *bitReader, classes []uint8) {
	digits := s.classifier.entry(r)
	for i := s.classifier.dimensions - 1; i >= 0; i-- {
		if i < len(classes) {
			classes[i] = uint8(digits % len(s.books))
		}
		digits /= len(s.books)
	}
}

func (s *residue) addPartition(r *bitReader, c *codebook, out []float64) {
	vectors, hop, stride := (len(out)+c.dimensions-1)/c.dimensions, c.dimensions, 1
	if s.layout == strided {
		vectors = len(out) / c.dimensions
		hop, stride = 1, vectors
	}
	for n := range vectors {
		for i, value := range c.vector(r) {
			if at := n*hop + i*stride; at < len(out) {
				out[at] += value
			}
		}
	}
}
