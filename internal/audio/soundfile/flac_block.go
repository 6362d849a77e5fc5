package soundfile

import (
	"math/bits"
	"slices"
)

// flacFrame is one decoded frame of a FLAC file, as RFC 9639 defines it.
type flacFrame struct {
	fixedSize bool  // number counts blocks, and not samples
	number    int64 // of the block, or of its first sample
	size      int
	rate      int // 0 for that of the file
	bits      int
	channels  [][]int64 // a side channel of 32-bit sound takes 33 bits
}

// bitReader takes bits from data, the most significant first. Beyond the end they are zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

func (r *bitReader) overrun() bool { return r.at > 8*len(r.data) }

// peek returns the next 57 bits or more, at the top of a word.
func (r *bitReader) peek() uint64 {
	i := r.at >> 3
	if i+8 <= len(r.data) {
		return be.Uint64(r.data[i:]) << (r.at & 7)
	}
	var last [8]byte
	copy(last[:], r.data[min(i, len(r.data)):])
	return be.Uint64(last[:]) << (r.at & 7)
}

func (r *bitReader) unsigned(n int) int {
	word := r.peek()
	r.at += n
	return int(word >> uint(64-n))
}

func (r *bitReader) signed(n int) int64 {
	if n == 0 {
		return 0
	}
	word := r.peek()
	r.at += n
	return int64(word) >> uint(64-n)
}

// unary counts the zeros before a one.
func (r *bitReader) unary() (count int) {
	const sure = 56
	for ; !r.overrun(); r.at, count = r.at+sure, count+sure {
		if zeros := bits.LeadingZeros64(r.peek()); zeros < sure {
			r.at += zeros + 1
			return count + zeros
		}
	}
	return count
}

// rice fills x with values that have their high part in unary, then k low bits, the last of them the sign.
func (r *bitReader) rice(x []int64, k int) {
	for i := range x {
		word := r.peek()
		high := bits.LeadingZeros64(word)
		var folded int64
		if used := high + 1 + k; used <= 57 {
			folded = int64(high)<<k | int64(word>>uint(64-used))&(1<<k-1)
			r.at += used
		} else {
			folded = int64(r.unary()) << k
			folded |= int64(r.unsigned(k))
		}
		x[i] = folded>>1 ^ -(folded & 1)
	}
}

// The stereo modes, which follow the counts of 1 to 8 separate channels.
const leftSide, sideRight, midSide = 8, 9, 10

// decode reads a block and reports whether it is sound. depth serves a block that states none.
func (b *flacFrame) decode(r *bitReader, depth int) bool {
	mode, ok := b.readHeader(r, depth)
	if !ok {
		return false
	}
	count := mode + 1
	if mode >= leftSide {
		count = 2
	}
	b.channels = slices.Grow(b.channels[:0], 8)[:count]
	for c := range b.channels {
		b.channels[c] = slices.Grow(b.channels[c][:0], b.size)[:b.size]
		width := b.bits
		if c == 1 && (mode == leftSide || mode == midSide) || c == 0 && mode == sideRight {
			width++
		}
		if !readSubframe(r, b.channels[c], width) || r.overrun() {
			return false
		}
	}
	if r.at = (r.at+7)&^7 + 16; r.overrun() || crc16(r.data[:r.at/8]) != 0 {
		return false
	}
	if mode >= leftSide {
		separate(b.channels[0], b.channels[1], mode)
	}
	return true
}

func (b *flacFrame) readHeader(r *bitReader, depth int) (mode int, ok bool) {
	const sync = 0x7ffc
	ok = r.unsigned(15) == sync
	b.fixedSize = r.unsigned(1) == 0
	sizeCode, rateCode, mode, depthCode := r.unsigned(4), r.unsigned(4), r.unsigned(4), r.unsigned(3)
	r.at++
	length := bits.LeadingZeros64(^r.peek()) // the number is coded as in UTF-8
	if !ok || length == 1 || length > 7 || sizeCode == 0 || rateCode == 15 || mode > midSide || depthCode == 3 {
		return 0, false
	}
	b.number = int64(r.unsigned(8) & (0x7f >> length))
	for ; length > 1; length-- {
		b.number = b.number<<6 | int64(r.unsigned(8)&0x3f)
	}
	switch {
	case sizeCode == 1:
		b.size = 192
	case sizeCode <= 5:
		b.size = 144 << sizeCode
	case sizeCode <= 7:
		b.size = r.unsigned(8*(sizeCode-5)) + 1
	default:
		b.size = 1 << sizeCode
	}
	switch rateCode {
	case 12:
		b.rate = 1000 * r.unsigned(8)
	case 13:
		b.rate = r.unsigned(16)
	case 14:
		b.rate = 10 * r.unsigned(16)
	default:
		b.rate = [...]int{0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000}[rateCode]
	}
	b.bits = [...]int{depth, 8, 12, 0, 16, 20, 24, 32}[depthCode]
	r.at += 8
	return mode, !r.overrun() && crc8(r.data[:r.at/8]) == 0
}

func separate(first, second []int64, mode int) {
	for i, x := range first {
		switch y := second[i]; mode {
		case leftSide:
			second[i] = x - y
		case sideRight:
			first[i] = x + y
		default:
			sum := x<<1 | y&1
			first[i], second[i] = (sum+y)>>1, (sum-y)>>1
		}
	}
}

// fixedPredictors extend polynomials of the degrees up to 3. The weight of the oldest sample comes first.
var fixedPredictors = [...][]int64{{}, {1}, {-1, 2}, {1, -3, 3}, {-1, 4, -6, 4}}

func readSubframe(r *bitReader, x []int64, width int) bool {
	const constant, verbatim, fixed, linear = 0, 1, 8, 32
	kind, wasted := r.unsigned(7), 0
	if r.unsigned(1) == 1 {
		wasted = r.unary() + 1
	}
	if width -= wasted; width < 1 {
		return false
	}
	plain := func(x []int64, width int) {
		for i := range x {
			x[i] = r.signed(width)
		}
	}
	var weights []int64
	shift := 0
	switch {
	case kind == constant:
		plain(x[:1], width)
		for i := range x {
			x[i] = x[0]
		}
	case kind == verbatim:
		plain(x, width)
	case kind >= fixed && kind <= fixed+4 && kind-fixed <= len(x):
		weights = fixedPredictors[kind-fixed]
		plain(x[:len(weights)], width)
	case kind >= linear && kind < 2*linear && kind-linear < len(x):
		weights = make([]int64, linear)[:kind-linear+1]
		plain(x[:len(weights)], width)
		precision := r.unsigned(4) + 1
		if shift = int(r.signed(5)); shift < 0 {
			return false
		}
		plain(weights, precision)
		slices.Reverse(weights)
	default:
		return false
	}
	if kind >= fixed {
		if !readResidual(r, x, len(weights)) {
			return false
		}
		restore(x, weights, uint(shift))
	}
	for i := 0; wasted > 0 && i < len(x); i++ {
		x[i] <<= wasted
	}
	return true
}

// readResidual fills x from the index order on.
func readResidual(r *bitReader, x []int64, order int) bool {
	method, halvings := r.unsigned(2), r.unsigned(4)
	size := len(x) >> halvings
	if method > 1 || size<<halvings != len(x) || size < order {
		return false
	}
	for lo := 0; lo < len(x) && !r.overrun(); lo += size {
		part := x[max(lo, order) : lo+size]
		if k := r.unsigned(4 + method); k < 16<<method-1 {
			r.rice(part, k)
			continue
		}
		width := r.unsigned(5)
		for i := range part {
			part[i] = r.signed(width)
		}
	}
	return true
}

// restore adds to each residual the weighted sum of the samples before it, shifted down.
func restore(x, weights []int64, shift uint) {
	for i := len(weights); i < len(x); i++ {
		var sum int64
		for j, past := range x[i-len(weights) : i][:len(weights)] {
			sum += weights[j] * past
		}
		x[i] += sum >> (shift & 63)
	}
}
