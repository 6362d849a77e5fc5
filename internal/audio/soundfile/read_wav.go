package soundfile

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The format tags of WAV that can be read.
const (
	tagInteger    = 1
	tagMicrosoft  = 2
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagIMA        = 0x11
	tagMP3        = 0x55
	tagExtensible = 0xfffe
)

var wavCodecs = map[uint16]string{
	0x10: "OKI ADPCM", 0x14: "G.723 ADPCM", 0x22: "TrueSpeech",
	0x31: "GSM 6.10", 0x38: "NMS ADPCM", 0x40: "G.721 ADPCM", 0x45: "G.726 ADPCM", 0x50: "MPEG layer II",
	0xff: "AAC", 0x161: "Windows Media", 0x28f: "G.722", 0x2000: "AC-3", 0x2001: "DTS", 0xf1ac: "FLAC",
}

func readWAV(f *file, start int64) (*Reader, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if string(f.bytes(start, 4)) == "RIFX" {
		order = binary.BigEndian
	}
	r := &Reader{}
	var format []byte
	var data chunk
	longSize := int64(-1)
	for c, ok := f.chunkAt(start+12, order); ok; c, ok = f.chunkAfter(c, order) {
		switch c.id {
		case "ds64":
			if b := f.body(c); len(b) >= 16 && order.Uint64(b[8:]) < hugeSize {
				longSize = int64(order.Uint64(b[8:]))
			}
		case "fmt ":
			format = f.body(c)
		case "smpl":
			r.Sampler = parseSmpl(f.body(c), order)
		case "inst":
			if b := f.body(c); len(b) >= 2 && !r.Sampler.HasKey {
				r.Sampler.HasKey, r.Sampler.Key, r.Sampler.Cents = true, int(b[0]), -float64(int8(b[1]))
			}
		case "data":
			if data.id == "" {
				c.size = dataSize(f, c, longSize, order)
				data = c
			}
		}
	}
	return attachWAV(r, f, format, data, order)
}

// dataSize sees through the sizes that pipes, RF64 and interrupted recorders leave in a data chunk.
func dataSize(f *file, c chunk, longSize int64, order binary.ByteOrder) int64 {
	switch {
	case c.size == 1<<32-1 && longSize > 0:
		return longSize
	case isOpenEnded(f, c, c.size == 0, order):
		return f.size - c.start
	}
	return c.size
}

func attachWAV(r *Reader, f *file, format []byte, data chunk, order binary.ByteOrder) (*Reader, error) {
	switch {
	case len(format) < 16:
		return nil, errors.New("the WAV header is damaged or cut short: it has no format chunk")
	case data.id == "":
		return nil, errors.New("the WAV file is damaged or cut short: it has no data chunk")
	}
	tag, align := order.Uint16(format), int(order.Uint16(format[12:]))
	r.Channels, r.Rate, r.Bits = int(order.Uint16(format[2:])), int(order.Uint32(format[4:])), int(order.Uint16(format[14:]))
	if tag == tagExtensible && len(format) >= 28 {
		// The tag is in the first field of a GUID, which big-endian writers swap as 16 bits or as 32.
		tag = order.Uint16(format[24:]) | order.Uint16(format[26:])
	}
	p := &pcm{file: f, start: data.start, width: (r.Bits + 7) / 8, bigEndian: order == binary.BigEndian}
	if r.Bits == 24 && align == 4*r.Channels {
		p.width = 4
	}
	switch tag {
	case tagInteger:
		if p.width == 1 {
			p.coding = Unsigned
		}
	case tagFloat:
		p.coding = Floating
	case tagALaw:
		p.coding, p.width = ALaw, 1
	case tagMuLaw:
		p.coding, p.width = MuLaw, 1
	case tagIMA, tagMicrosoft:
		if r.Bits != 4 || p.bigEndian {
			return nil, unsupported("WAV with ADPCM that is big-endian or not of 4 bits")
		}
		a := &adpcm{file: f, start: data.start, size: int64(align), scheme: imaInWAV{}}
		if r.Coding = IMAADPCM; tag == tagMicrosoft {
			r.Coding, a.scheme = MicrosoftADPCM, parseWeights(format)
		}
		return a.attach(r, data.size)
	case tagMP3:
		return readMP3(f, data.start)
	default:
		return nil, unsupportedCodec("WAV", wavCodecs[tag], fmt.Sprintf("0x%04x", tag))
	}
	return p.attach(r, data.size)
}

// parseSmpl reads a sampler chunk: nine words, then six for each loop, whose end is its last frame.
func parseSmpl(b []byte, order binary.ByteOrder) Sampler {
	if len(b) < 36 {
		return Sampler{}
	}
	s := Sampler{HasKey: true, Key: int(order.Uint32(b[12:]) & 127), Cents: float64(order.Uint32(b[16:])) * 100 / (1 << 32)}
	count := int64(order.Uint32(b[28:]))
	for b = b[36:]; count > 0 && len(b) >= 24; b, count = b[24:], count-1 {
		loop := Loop{Start: int64(order.Uint32(b[8:])), End: int64(order.Uint32(b[12:])) + 1}
		if kind := order.Uint32(b[4:]); kind <= 2 {
			loop.Mode = int(kind) + 1
		}
		s.Loops = append(s.Loops, loop)
	}
	return s
}
