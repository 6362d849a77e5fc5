package mp3

import "encoding/binary"

// bitReader reads from the highest bit of each byte down. Past the end it gives zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// peek returns at least the next 57 bits, at the top of a word.
func (r *bitReader) peek() uint64 {
	rest := r.data[min(r.at>>3, len(r.data)):]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	return binary.BigEndian.Uint64(rest) << (r.at & 7)
}

func (r *bitReader) read(n int) int {
	value := r.peek() >> (64 - n)
	r.at += n
	return int(value)
}

func (r *bitReader) flag() bool { return r.read(1) != 0 }
