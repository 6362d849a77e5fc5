package vorbis

import "math"

// mostValues bounds the entries times dimensions of all codebooks, at ten times what encoders write.
const mostValues = 1 << 22

// codebook is a Huffman code whose entries may stand for vectors.
type codebook struct {
	dimensions int
	tree       [][2]int32 // children of each node: another node, or ^entry, or 0 for none
	vectors    []float64
}

// readCodebook takes the size of the book from the budget of values.
func readCodebook(r *bitReader, budget *int) (c codebook) {
	const mark = 0x564342
	marked := r.read(24) == mark
	c.dimensions = r.read(16)
	entries := r.read(24)
	if *budget -= entries * c.dimensions; !marked || c.dimensions == 0 || *budget < 0 {
		r.over = true
		return c
	}
	if !c.grow(readLengths(r, entries)) {
		r.over = true
	}
	if kind := r.below(4, 3); kind != 0 && !r.over {
		c.readVectors(r, entries, kind == 1)
	}
	return c
}

// readLengths returns the bits of each entry's code, or 0 for an entry that is not used.
func readLengths(r *bitReader, entries int) []uint8 {
	lengths := make([]uint8, 0, entries)
	if ordered := r.flag(); ordered {
		for length := r.read(5) + 1; len(lengths) < entries && !r.over; length++ {
			left := entries - len(lengths)
			r.over = length > 32
			for range r.below(width(left), left+1) {
				lengths = append(lengths, uint8(length))
			}
		}
		return lengths
	}
	for sparse := r.flag(); len(lengths) < entries && !r.over; {
		length := 0
		if !sparse || r.flag() {
			length = r.read(5) + 1
		}
		lengths = append(lengths, uint8(length))
	}
	return lengths
}

// grow gives each entry the lowest free code of its length, and reports whether all found one.
func (c *codebook) grow(lengths []uint8) bool {
	type branch struct {
		node, side int32
		free       bool
	}
	c.tree = make([][2]int32, 1)
	// Taking the lowest code leaves at most one free branch at each depth, the deeper ones further left.
	var spare [33]branch
	first, used := true, 0
	for entry, length := range lengths {
		if length == 0 {
			continue
		}
		depth := int(length)
		for depth > 0 && !spare[depth].free {
			depth--
		}
		at := spare[depth]
		switch {
		case first:
			first, depth, spare[1] = false, 1, branch{0, 1, true}
		case depth == 0:
			return false
		default:
			spare[depth].free = false
		}
		for ; depth < int(length); depth++ {
			node := int32(len(c.tree))
			c.tree = append(c.tree, [2]int32{})
			c.tree[at.node][at.side] = node
			at, spare[depth+1] = branch{node: node}, branch{node, 1, true}
		}
		c.tree[at.node][at.side] = ^int32(entry)
		used++
	}
	if used == 1 { // a lone entry answers to either bit
		c.tree[0][1] = c.tree[0][0]
	}
	return true
}

// readVectors reads a value for each dimension of each entry, or the steps of a lattice that holds the entries.
func (c *codebook) readVectors(r *bitReader, entries int, lattice bool) {
	least, step := unpackFloat(r.read(32)), unpackFloat(r.read(32))
	valueBits, running, count := r.read(4)+1, r.flag(), entries*c.dimensions
	if lattice {
		count = int(math.Pow(float64(entries)+0.5, 1/float64(c.dimensions)))
	}
	values := make([]float64, count)
	for i := range values {
		values[i] = least + float64(step*float64(r.read(valueBits)))
	}
	c.vectors = make([]float64, 0, entries*c.dimensions)
	for entry := range entries {
		sum, digits := 0.0, entry
		for range c.dimensions {
			i := len(c.vectors)
			if lattice {
				i, digits = digits%count, digits/count
			}
			if !running {
				sum = 0
			}
			sum += values[i]
			c.vectors = append(c.vectors, sum)
		}
	}
}

// unpackFloat reads a sign, 10 bits of exponent and 21 of mantissa.
func unpackFloat(packed int) float64 {
	return math.Ldexp(float64((1-packed>>31*2)*(packed&(1<<21-1))), packed>>21&1023-788)
}

// entry decodes one code. If that fails, r.over is set.
func (c *codebook) entry(r *bitReader) int {
	for node := int32(0); ; {
		side := 0
		if r.flag() {
			side = 1
		}
		switch node = c.tree[node][side]; {
		case node == 0 || r.over:
			r.over = true
			return 0
		case node < 0:
			return int(^node)
		}
	}
}

// vector decodes one code as its values, or as none if that fails.
func (c *codebook) vector(r *bitReader) []float64 {
	entry := c.entry(r)
	if r.over || c.vectors == nil {
		r.over = true
		return nil
	}
	return c.vectors[entry*c.dimensions:][:c.dimensions]
}

// book reads the number of a codebook in a header.
func book(r *bitReader, books []codebook) *codebook { return &books[r.below(8, len(books))] }
