package soundfile

import (
	"math/bits"
	"sync"
)

// bitWriter appends bits to out, the most significant first.
type bitWriter struct {
	out   []byte
	word  uint64
	count uint // bits of word not yet in out: fewer than 32
}

// put writes the low n bits of value, n at most 32.
func (w *bitWriter) put(value uint32, n uint) {
	w.word = w.word<<(n&63) | uint64(value)&(1<<(n&63)-1)
	if w.count += n; w.count >= 32 {
		w.count -= 32
		w.out = be.AppendUint32(w.out, uint32(w.word>>(w.count&63)))
	}
}

// align pads to a whole byte and moves every bit to out.
func (w *bitWriter) align() {
	for w.put(0, -w.count&7); w.count > 0; {
		w.count -= 8
		w.out = append(w.out, byte(w.word>>w.count))
	}
}

// rice writes a parameter k, then each value folded to unsigned: its high part in unary, and its low k bits.
func (w *bitWriter) rice(x []int32) {
	fold := func(v int32) uint32 { return uint32(v<<1 ^ v>>31) }
	var sum uint64
	for _, v := range x {
		sum += uint64(fold(v))
	}
	k := uint(min(bits.Len64(sum/uint64(max(len(x), 1))>>1), 30))
	w.put(uint32(k), 5)
	for _, v := range x {
		zeros := uint(fold(v) >> k)
		for zeros+k >= 32 {
			n := min(zeros, 32)
			w.put(0, n)
			zeros -= n
		}
		w.put(1<<k|fold(v)&(1<<k-1), zeros+k+1)
	}
}

// crc8 has the polynomial x^8 + x^2 + x + 1.
func crc8(data []byte) (crc byte) {
	for _, b := range data {
		crc ^= b
		for range 8 {
			crc = crc<<1 ^ crc>>7*0x07
		}
	}
	return crc
}

// crc16Tables holds the remainder of each byte followed by 0 to 3 zero bytes.
var crc16Tables = sync.OnceValue(func() *[4][256]uint16 {
	var tables [4][256]uint16
	for b := range 256 {
		crc := uint16(b) << 8
		for zeros := range tables {
			for range 8 {
				crc = crc<<1 ^ crc>>15*0x8005
			}
			tables[zeros][b] = crc
		}
	}
	return &tables
})

// crc16 has the polynomial x^16 + x^15 + x^2 + 1.
func crc16(data []byte) (crc uint16) {
	t := crc16Tables()
	for ; len(data) >= 4; data = data[4:] {
		crc = t[3][byte(crc>>8)^data[0]] ^ t[2][byte(crc)^data[1]] ^ t[1][data[2]] ^ t[0][data[3]]
	}
	for _, b := range data {
		crc = crc<<8 ^ t[0][byte(crc>>8)^b]
	}
	return crc
}
