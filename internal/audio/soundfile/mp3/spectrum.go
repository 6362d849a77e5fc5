package mp3

import (
	"encoding/binary"
	"math"
	"math/bits"
	"sync"

	"github.com/fmrender/fmrender/internal/simd"
)

// code decodes a Huffman table stepBits at a time. Each step looks into a block of entries.
type code []entry

type entry struct {
	next   uint16 // the block for the next step, or 0 if the word ends here
	length uint8  // of the word
	value  uint8  // x<<4 | y
}

const stepBits = 9

func newCode(words [][]uint32) code {
	c := make(code, 1<<stepBits)
	for x, row := range words {
		for y, marked := range row {
			length := bits.Len32(marked) - 1
			word, block, left := uint64(marked)<<(64-length), 0, length
			for ; left > stepBits; word, left = word<<stepBits, left-stepBits {
				at := block + int(word>>(64-stepBits))
				if c[at].next == 0 {
					c[at].next = uint16(len(c))
					c = append(c, make(code, 1<<stepBits)...)
				}
				block = int(c[at].next)
			}
			for i := range 1 << (stepBits - left) {
				c[block+int(word>>(64-stepBits))+i] = entry{length: uint8(length), value: uint8(x<<4 | y)}
			}
		}
	}
	return c
}

// find returns the entry of the word at the top of ahead.
func (c code) find(ahead uint64) entry {
	e := c[ahead>>(64-stepBits)]
	for e.next != 0 {
		ahead <<= stepBits
		e = c[uint64(e.next)+ahead>>(64-stepBits)]
	}
	return e
}

// codes is nil for a table that codes only zeros.
var codes = sync.OnceValue(func() *[len(codeWords)]code {
	var all [len(codeWords)]code
	for i, words := range codeWords {
		if words != nil {
			all[i] = newCode(words)
		} else if i > 16 {
			all[i] = all[i-1]
		}
	}
	return &all
})

// magnitudes holds n^(4/3) for each value that can be coded.
var magnitudes = sync.OnceValue(func() []float64 {
	powers := make([]float64, 15+1<<13)
	for n := 1; n < len(powers); n++ {
		powers[n] = simd.PowOf(float64(n), 4.0/3)
	}
	return powers
})

// readLines decodes the lines up to the bit at end: pairs of any size, then fours of at most 1, then zeros.
// It returns how many come before those zeros.
func (g *granule) readLines(x *[lines]float64, r *bitReader, end int) int {
	clear(x[:])
	all, powers, i := codes(), magnitudes(), 0
	for region, regionEnd := range g.regionEnds {
		c, escape := all[g.tables[region]], escapeBits[g.tables[region]]
		if c != nil {
			r.at = c.readPairs(x[i:max(i, regionEnd)], r.data, r.at, end, uint(escape), powers)
		}
		i = regionEnd
	}
	for c := all[g.quadTable]; i+4 <= lines && r.at < end; i += 4 {
		ahead := r.peek()
		e := c.find(ahead)
		if r.at += int(e.length) + bits.OnesCount8(e.value); r.at > end { // stuffing, not a word
			break
		}
		ahead <<= e.length
		for j := range 4 {
			set := uint64(e.value >> (3 - j) & 1)
			x[i+j], ahead = math.Float64frombits((math.Float64bits(1)|ahead&(1<<63))&-set), ahead<<set
		}
	}
	return i
}

// readPairs fills x from the bit at up to the one at end, and returns the bit that it has reached.
func (c code) readPairs(x []float64, data []byte, at, end int, escape uint, powers []float64) int {
	for i := 0; i+1 < len(x) && at < end; i += 2 {
		var ahead uint64
		if first := at >> 3; first+8 <= len(data) {
			ahead = binary.BigEndian.Uint64(data[first:first+8]) << (at & 7)
		} else {
			ahead = (&bitReader{data, at}).peek()
		}
		e := c.find(ahead)
		used, a, b := uint(e.length), uint64(e.value>>4), uint64(e.value&15)
		if a == 15 {
			a, used = a+ahead<<(used&63)>>(64-escape), used+escape
		}
		x[i], used = withSign(powers[a], ahead<<(used&63)), used+uint(-a>>63)
		if b == 15 {
			b, used = b+ahead<<(used&63)>>(64-escape), used+escape
		}
		x[i+1], at = withSign(powers[b], ahead<<(used&63)), at+int(used+uint(-b>>63))
	}
	return at
}

// withSign gives x the sign in the top bit of ahead.
func withSign(x float64, ahead uint64) float64 {
	return math.Float64frombits(math.Float64bits(x) | ahead&(1<<63))
}

// quarterOctaves returns 2^(n/4), for n from -4000 to 4000.
func quarterOctaves(n int) float64 {
	return [4]float64{1, 1.189207115002721, math.Sqrt2, 1.681792830507429}[n&3] * math.Float64frombits(uint64(1023+n>>2)<<52)
}

// scale multiplies the first used lines by 2^((gain - 8 windowGain - (2 or 4) (factor + emphasis)) / 4).
func (g *granule) scale(x *[lines]float64, used int, bands []band, f *factors) {
	for i, b := range bands {
		if b.start >= used {
			return
		}
		factor := f.values[i]
		if g.emphasis && b.window == wholeGranule {
			factor += preemphasis[i]
		}
		part := x[b.start:b.end]
		simd.MulConst(part, part, quarterOctaves(g.gain-8*g.windowGain[b.window]-factor<<(1+g.coarse)))
	}
}
