package vorbis

import "math/bits"

// bitReader reads a packet from the lowest bit of each byte up. Past the end it gives zeros and sets over.
type bitReader struct {
	data []byte
	at   int // in bits
	over bool
}

// read returns the next n bits, at most 32.
func (r *bitReader) read(n int) int {
	var window uint64
	for i, b := range r.data[min(r.at>>3, len(r.data)):min(r.at>>3+5, len(r.data))] {
		window |= uint64(b) << (8 * i)
	}
	value := window >> (r.at & 7) & (1<<n - 1)
	if r.at += n; r.at > 8*len(r.data) {
		r.over = true
		return 0
	}
	return int(value)
}

func (r *bitReader) flag() bool {
	if r.at >= 8*len(r.data) {
		r.over = true
		return false
	}
	bit := r.data[r.at>>3] >> (r.at & 7) & 1
	r.at++
	return bit != 0
}

// below reads a number of n bits in a header, which is damaged unless the number is below limit.
func (r *bitReader) below(n, limit int) int {
	value := r.read(n)
	if value >= limit {
		r.over = true
		return 0
	}
	return value
}

// width returns the bits that it takes to write n.
func width(n int) int { return bits.Len(uint(max(n, 0))) }
