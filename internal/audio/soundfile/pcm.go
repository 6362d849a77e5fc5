package soundfile

import (
	"encoding/binary"
	"fmt"
	"math"
)

// pcm decodes interleaved samples of a fixed width.
type pcm struct {
	file      *file
	start     int64
	coding    Coding
	width     int // bytes a sample
	bigEndian bool
	raw       []byte
}

// attach makes p the codec of r, for data of the declared size in bytes, or -1 for all that follows.
func (p *pcm) attach(r *Reader, declared int64) (*Reader, error) {
	if err := r.checkShape(); err != nil {
		return nil, err
	}
	if p.width < 1 || p.width > 8 || p.coding == Floating && p.width != 4 && p.width != 8 {
		return nil, fmt.Errorf("samples of %d bits are not supported", r.Bits)
	}
	frameSize := int64(p.width * r.Channels)
	r.Frames, r.Coding, r.codec = p.file.held(p.start, declared)/frameSize, p.coding, p
	r.warnIfShort(declared / frameSize)
	return r, nil
}

func (p *pcm) decode(dst [][]float64, lo, hi int, first int64) error {
	stride := p.width * len(dst)
	step := max(1<<16/stride, 1)
	for ; lo < hi; lo, first = lo+step, first+int64(step) {
		n := min(step, hi-lo)
		if need := n*stride + 8; len(p.raw) < need { // unpack loads whole words
			p.raw = make([]byte, need)
		}
		if _, err := p.file.ReadAt(p.raw[:n*stride], p.start+first*int64(stride)); err != nil {
			return err
		}
		for c, out := range dst {
			p.unpack(out[lo:lo+n], p.raw[c*p.width:], stride)
		}
	}
	return nil
}

// unpack converts every sample that starts at a multiple of stride.
func (p *pcm) unpack(out []float64, raw []byte, stride int) {
	// Each sample is moved to the top of a 64-bit word, whatever its width.
	spare, big := uint(64-8*p.width)&63, p.bigEndian
	word := func(i int) uint64 {
		if big {
			return binary.BigEndian.Uint64(raw[i*stride:]) >> spare << spare
		}
		return binary.LittleEndian.Uint64(raw[i*stride:]) << spare
	}
	switch {
	case p.coding == Signed && p.width == 2 && !big: // the usual file
		for i, at := 0, 0; i < len(out); i, at = i+1, at+stride {
			out[i] = float64(int16(binary.LittleEndian.Uint16(raw[at:at+2]))) * 0x1p-15
		}
	case p.coding == Signed:
		for i := range out {
			out[i] = float64(int64(word(i))) * 0x1p-63
		}
	case p.coding == Unsigned:
		for i := range out {
			out[i] = float64(int64(word(i)^1<<63)) * 0x1p-63
		}
	case p.coding == ALaw:
		for i := range out {
			out[i] = expandALaw(raw[i*stride])
		}
	case p.coding == MuLaw:
		for i := range out {
			out[i] = expandMuLaw(raw[i*stride])
		}
	case p.width == 4:
		for i := range out {
			out[i] = float64(math.Float32frombits(uint32(word(i) >> 32)))
		}
	default:
		for i := range out {
			out[i] = math.Float64frombits(word(i))
		}
	}
}

// expandALaw follows G.711: a sign, a 3-bit segment and a 4-bit step, with the even bits inverted.
func expandALaw(code byte) float64 {
	code ^= 0x55
	level := int(code&15)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		level = (level + 256) << (segment - 1)
	}
	if code < 128 {
		level = -level
	}
	return float64(level) / 32768
}

// expandMuLaw follows G.711: as A-law, but with all bits inverted and a bias of 132.
func expandMuLaw(code byte) float64 {
	code = ^code
	level := (int(code&15)<<3+132)<<(code>>4&7) - 132
	if code >= 128 {
		level = -level
	}
	return float64(level) / 32768
}
