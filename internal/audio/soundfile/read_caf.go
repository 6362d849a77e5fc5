package soundfile

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

var cafCodecs = map[string]string{"aac": "AAC", "alac": "ALAC", "opus": "Opus", "flac": "FLAC", ".mp3": "MP3"}

// readCAF reads Apple's Core Audio Format. Its chunks have sizes of 64 bits, where -1 is the rest of the file.
func readCAF(f *file, start int64) (*Reader, error) {
	var description []byte
	var data chunk
	for at := start + 8; at+12 <= f.size; {
		h := f.bytes(at, 12)
		if len(h) < 12 {
			break
		}
		c := chunk{string(h[:4]), at + 12, min(int64(be.Uint64(h[4:])), hugeSize)}
		if c.id == "desc" {
			description = f.body(c)
		} else if c.id == "data" && data.id == "" {
			data = chunk{c.id, c.start + 4, c.size - 4} // after a count of edits
		}
		if at = c.start + c.size; c.size < 0 {
			break
		}
	}
	if len(description) < 32 || data.id == "" {
		return nil, errors.New("the CAF file is damaged or cut short: it lacks its description or its data")
	}
	data = betweenHeaders(f, start, data)
	r := &Reader{Channels: int(be.Uint32(description[24:])), Bits: int(be.Uint32(description[28:]))}
	if rate := math.Float64frombits(be.Uint64(description)); rate > 0 && rate < math.MaxInt32 {
		r.Rate = int(rate)
	}
	const isFloat, isLittleEndian = 1, 2
	flags := be.Uint32(description[12:])
	p := &pcm{file: f, start: data.start, width: int(be.Uint32(description[16:])) / max(r.Channels, 1), bigEndian: flags&isLittleEndian == 0}
	switch kind := string(description[8:12]); kind {
	case "lpcm":
		if flags&isFloat != 0 {
			p.coding = Floating
		}
	case "alaw":
		p.coding = ALaw
	case "ulaw":
		p.coding = MuLaw
	case "ima4":
		return newAppleIMA(f, data.start, r).attach(r, data.size)
	default:
		return nil, unsupportedCodec("CAF", cafCodecs[strings.TrimSpace(kind)], fmt.Sprintf("%q", kind))
	}
	return p.attach(r, data.size)
}
