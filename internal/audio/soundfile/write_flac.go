package soundfile

import (
	"crypto/md5"
	"hash"
	"math/bits"
)

const flacBlock = 4096

// flacEncoder follows RFC 9639, with the fixed predictors only: they cost a few additions a sample.
type flacEncoder struct {
	format   Format
	checksum hash.Hash
	number   uint64 // of the next block
	signals  [][]int32
	residual [flacBlock]int32
	bits     bitWriter
}

func newFLACEncoder(f Format) *flacEncoder {
	e := &flacEncoder{format: f, checksum: md5.New(), signals: make([][]int32, f.Channels+2)}
	for i := range e.signals {
		e.signals[i] = make([]int32, flacBlock)
	}
	return e
}

func (e *flacEncoder) header(frames int64) []byte {
	sum := e.checksum.Sum(nil)
	if frames == unknown || frames >= 1<<36 {
		frames, sum = 0, make([]byte, md5.Size)
	}
	f := e.format
	b := be.AppendUint16(be.AppendUint16([]byte("fLaC\x80\x00\x00\x22"), flacBlock), flacBlock)
	b = append(b, 0, 0, 0, 0, 0, 0) // the least and greatest size of a block are unknown
	b = be.AppendUint64(b, uint64(f.Rate)<<44|uint64(f.Channels-1)<<41|uint64(8*f.Encoding.width()-1)<<36|uint64(frames))
	return append(b, sum...)
}

// encode turns little-endian frames into blocks. It keeps back those that fill none, unless they are the last.
func (e *flacEncoder) encode(pcm []byte, last bool) (blocks, kept []byte) {
	e.bits.out = e.bits.out[:0]
	for size := flacBlock * e.format.frameSize(); len(pcm) >= size || last && len(pcm) > 0; {
		n := min(size, len(pcm))
		e.checksum.Write(pcm[:n])
		e.block(pcm[:n])
		pcm = pcm[n:]
	}
	return e.bits.out, pcm
}

// subframe is one signal of a block, with the predictor that suits it.
type subframe struct {
	x     []int32
	depth uint
	order int
	cost  uint64 // in proportion to the mean size of the residual
}

func (e *flacEncoder) block(pcm []byte) {
	width, stride := e.format.Encoding.width(), e.format.frameSize()
	n, depth := len(pcm)/stride, uint(8*width)
	var parts [8]subframe
	for c := range e.format.Channels {
		x, raw := e.signals[c][:n], pcm[c*width:cap(pcm)] // the writer leaves slack for whole words
		for i := range x {
			x[i] = int32(le.Uint32(raw[i*stride:])<<((32-depth)&31)) >> ((32 - depth) & 31)
		}
		parts[c] = predict(x, depth)
	}
	layout := e.format.Channels - 1
	if e.format.Channels == 2 {
		side := e.signals[2][:n]
		for i := range side {
			side[i] = parts[0].x[i] - parts[1].x[i]
		}
		if difference := predict(side, depth+1); difference.cost < parts[1].cost {
			layout, parts[1] = 8, difference // left and side
		}
	}
	w, start := &e.bits, len(e.bits.out)
	w.out = e.appendBlockHeader(w.out, n, layout)
	for _, part := range parts[:e.format.Channels] {
		e.subframe(part)
	}
	w.align()
	w.out = be.AppendUint16(w.out, crc16(w.out[start:]))
	e.number++
}

func (e *flacEncoder) appendBlockHeader(b []byte, frames, layout int) []byte {
	start, rate, rateCode := len(b), e.format.Rate, byte(13) // in hertz
	if rate > 65535 {
		if rateCode = 14; rate%10 != 0 { // in tens of hertz, or as in the file's header
			rateCode = 0
		}
		rate /= 10
	}
	b = append(b, 0xff, 0xf8, 0x70|rateCode, byte(layout<<4)|[...]byte{1: 1, 4, 6}[e.format.Encoding.width()]<<1)
	if e.number < 128 { // coded as UTF-8 codes a character
		b = append(b, byte(e.number))
	} else {
		more := (bits.Len64(e.number) - 2) / 5
		b = append(b, byte(uint16(0xff80)>>more)|byte(e.number>>(6*more)))
		for more--; more >= 0; more-- {
			b = append(b, 0x80|byte(e.number>>(6*more))&63)
		}
	}
	if b = be.AppendUint16(b, uint16(frames-1)); rateCode != 0 {
		b = be.AppendUint16(b, uint16(rate))
	}
	return append(b, crc8(b[start:]))
}

// predict picks the order of difference, 0 to 4, that is smallest at every fourth sample.
func predict(x []int32, depth uint) subframe {
	var sums [5]uint64
	size := func(v int32) uint64 { return uint64(max(v, -v)) }
	for i := 4; i < len(x); i += 4 {
		a, b, c, d, e := x[i], x[i-1], x[i-2], x[i-3], x[i-4]
		sums[0] += size(a)
		sums[1] += size(a - b)
		sums[2] += size(a - 2*b + c)
		sums[3] += size(a - 3*b + 3*c - d)
		sums[4] += size(a - 4*b + 6*c - 4*d + e)
	}
	s := subframe{x: x, depth: depth}
	for order, sum := range sums {
		if sum < sums[s.order] {
			s.order = order
		}
	}
	s.cost = sums[s.order]
	return s
}

func (e *flacEncoder) subframe(s subframe) {
	w := &e.bits
	if constant(s.x) {
		w.put(0, 8)
		w.put(uint32(s.x[0]), s.depth)
		return
	}
	w.put(uint32(8+s.order)<<1, 8)
	for _, v := range s.x[:s.order] {
		w.put(uint32(v), s.depth)
	}
	residual := e.residual[:len(s.x)]
	copy(residual, s.x)
	for range s.order {
		previous := int32(0)
		for i, v := range residual {
			residual[i], previous = v-previous, v
		}
	}
	partitions := 0 // as a power of two
	if len(residual) == flacBlock {
		partitions = 4
	}
	w.put(1<<4|uint32(partitions), 6) // Rice codes with 5-bit parameters
	for p, size := 0, len(residual)>>partitions; p < 1<<partitions; p++ {
		w.rice(residual[max(p*size, s.order) : (p+1)*size])
	}
}

func constant(x []int32) bool {
	for _, v := range x {
		if v != x[0] {
			return false
		}
	}
	return true
}
