package soundfile

import (
	"encoding/binary"
	"math"
	"math/bits"
)

var le = binary.LittleEndian

const (
	// The streamed sizes stand for an unknown number of bytes. They are the values that sox writes and expects.
	streamedSize     = 0x7ffff000
	streamedAIFFSize = 0x7f000000
	aiffLimit        = math.MaxUint32 - 256
)

func appendChunk(b []byte, order binary.AppendByteOrder, id string, body []byte) []byte {
	return append(order.AppendUint32(append(b, id...), uint32(len(body))), body...)
}

// wavHeader has the same size for every length: a JUNK chunk keeps room for the 64-bit sizes of RF64.
func wavHeader(f Format, frames int64) []byte {
	size := frames * int64(f.frameSize())
	if frames == unknown {
		size, frames = streamedSize, streamedSize/int64(f.frameSize())
	}
	chunks := appendChunk(nil, le, "fmt ", wavFormat(f))
	fact := len(chunks)
	if f.Encoding.IsFloat() || f.Channels > 2 {
		chunks = appendChunk(chunks, le, "fact", le.AppendUint32(nil, uint32(frames)))
	}
	long := make([]byte, 28)
	total := int64(4+8+len(long)+len(chunks)+8) + size + size%2
	magic, spare := "RIFF", "JUNK"
	if total >= math.MaxUint32 {
		le.PutUint64(long, uint64(total))
		le.PutUint64(long[8:], uint64(size))
		le.PutUint64(long[16:], uint64(frames))
		copy(chunks[fact:], "JUNK") // ds64 holds the number of frames instead
		magic, spare, total, size = "RF64", "ds64", math.MaxUint32, math.MaxUint32
	}
	b := append(le.AppendUint32([]byte(magic), uint32(total)), "WAVE"...)
	b = append(appendChunk(b, le, spare, long), chunks...)
	return le.AppendUint32(append(b, "data"...), uint32(size))
}

func wavFormat(f Format) []byte {
	tag, depth := uint16(tagInteger), uint16(8*f.Encoding.width())
	if f.Encoding.IsFloat() {
		tag = tagFloat
	}
	b := le.AppendUint16(le.AppendUint16(nil, tag), uint16(f.Channels))
	b = le.AppendUint32(le.AppendUint32(b, uint32(f.Rate)), uint32(min(int64(f.Rate)*int64(f.frameSize()), math.MaxUint32)))
	b = le.AppendUint16(le.AppendUint16(b, uint16(f.frameSize())), depth)
	if f.Channels > 2 {
		le.PutUint16(b, tagExtensible)
		b = le.AppendUint32(le.AppendUint16(le.AppendUint16(b, 22), depth), speakerMask(f.Channels))
		b = append(le.AppendUint32(b, uint32(tag)), "\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"...)
	}
	if tag == tagFloat { // an empty extension; sox looks for one even after the extensible fields
		b = append(b, 0, 0)
	}
	return b
}

// speakerMask gives the layouts of FLAC up to 7.1, and beyond that the 18 known speakers in order.
func speakerMask(channels int) uint32 {
	if channels <= 8 {
		return [...]uint32{3: 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f}[channels]
	}
	return 1<<min(channels, 18) - 1
}

func aiffHeader(f Format, frames int64) []byte {
	if frames == unknown {
		frames = streamedAIFFSize / int64(f.frameSize())
	}
	size := frames * int64(f.frameSize())
	common := be.AppendUint32(be.AppendUint16(nil, uint16(f.Channels)), uint32(frames))
	common = be.AppendUint16(common, uint16(8*f.Encoding.width()))
	shift := bits.LeadingZeros64(uint64(f.Rate)) // the rate is an 80-bit float
	common = be.AppendUint64(be.AppendUint16(common, uint16(16383+63-shift)), uint64(f.Rate)<<shift)
	chunks := []byte("AIFF")
	if f.Encoding.IsFloat() {
		chunks = appendChunk([]byte("AIFC"), be, "FVER", be.AppendUint32(nil, 0xa2805140))
		kind := "fl32"
		if f.Encoding == Float64 {
			kind = "fl64"
		}
		common = append(common, kind+"\x05float"...)
	}
	chunks = append(appendChunk(chunks, be, "COMM", common), "SSND"...)
	chunks = be.AppendUint64(be.AppendUint32(chunks, uint32(size+8)), 0)
	return append(be.AppendUint32([]byte("FORM"), uint32(int64(len(chunks))+size+size%2)), chunks...)
}
