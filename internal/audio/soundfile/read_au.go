package soundfile

import (
	"encoding/binary"
	"errors"
	"fmt"
)

var auCodings = map[uint32]pcm{
	1: {coding: MuLaw, width: 1}, 2: {width: 1}, 3: {width: 2}, 4: {width: 3}, 5: {width: 4},
	6: {coding: Floating, width: 4}, 7: {coding: Floating, width: 8}, 27: {coding: ALaw, width: 1},
}

var auCodecs = map[uint32]string{23: "G.721 ADPCM", 24: "G.722", 25: "G.723 ADPCM", 26: "G.723 ADPCM"}

// readAU reads a Sun or NeXT file. Its header is a mark, the offset and size of the data, its coding, rate and channels.
func readAU(f *file, start int64, order binary.ByteOrder) (*Reader, error) {
	h := f.bytes(start, 24)
	if len(h) < 24 || order.Uint32(h[4:]) < 24 {
		return nil, errors.New("the AU header is damaged or cut short")
	}
	kind := order.Uint32(h[12:])
	p, ok := auCodings[kind]
	if !ok {
		return nil, unsupportedCodec("AU", auCodecs[kind], fmt.Sprint(kind))
	}
	p.file, p.start, p.bigEndian = f, start+int64(order.Uint32(h[4:])), order == be
	size := int64(order.Uint32(h[8:]))
	if size == 0 || size == 1<<32-1 {
		size = -1
	}
	return p.attach(&Reader{Rate: int(order.Uint32(h[16:])), Channels: int(order.Uint32(h[20:])), Bits: 8 * p.width}, size)
}
