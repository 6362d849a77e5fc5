package soundfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

var be = binary.BigEndian

// aiffCodings gives the layout for each compression type. A width of 0 leaves it to the header.
var aiffCodings = map[string]pcm{
	"none": {bigEndian: true}, "twos": {bigEndian: true}, "sowt": {}, "raw": {coding: Unsigned, bigEndian: true},
	"in24": {width: 3, bigEndian: true}, "in32": {width: 4, bigEndian: true}, "42ni": {width: 3}, "23ni": {width: 4},
	"42n1": {width: 3}, "fl32": {coding: Floating, width: 4, bigEndian: true}, "fl64": {coding: Floating, width: 8, bigEndian: true},
	"alaw": {coding: ALaw, width: 1}, "ulaw": {coding: MuLaw, width: 1},
}

var aiffCodecs = map[string]string{
	"mac3": "MACE 3:1", "mac6": "MACE 6:1", "gsm": "GSM", "qdmc": "QDesign", "qdm2": "QDesign 2",
	"qclp": "Qualcomm PureVoice", "dwvw": "DWVW",
}

func readAIFF(f *file, start int64) (*Reader, error) {
	var common, markers, instrument []byte
	var sound chunk
	for c, ok := f.chunkAt(start+12, be); ok; c, ok = f.chunkAfter(c, be) {
		switch c.id {
		case "COMM":
			common = f.body(c)
		case "MARK":
			markers = f.body(c)
		case "INST":
			instrument = f.body(c)
		case "SSND":
			if sound.id == "" {
				sound = c
			}
		}
	}
	if len(common) < 18 {
		return nil, errors.New("the AIFF header is damaged or cut short: it has no COMM chunk")
	}
	r := &Reader{
		Channels: int(be.Uint16(common)), Bits: int(be.Uint16(common[6:])), Rate: extendedToInt(common[8:]),
		Sampler: parseInst(instrument, parseMark(markers)),
	}
	kind := "none"
	if string(f.bytes(start+8, 4)) == "AIFC" && len(common) >= 22 {
		kind = strings.ToLower(strings.TrimSpace(string(common[18:22])))
	}
	p, ok := aiffCodings[kind]
	if !ok && kind != "ima4" {
		return nil, unsupportedCodec("AIFF-C", aiffCodecs[kind], fmt.Sprintf("%q", common[18:22]))
	}
	data, found := soundData(f, sound)
	if !found && be.Uint32(common[2:]) != 0 { // a file without frames needs no SSND
		return nil, errors.New("the AIFF file is damaged or cut short: it has no sound data")
	}
	if kind == "ima4" {
		return newAppleIMA(f, data.start, r).attach(r, data.size)
	}
	if p.file, p.start = f, data.start; p.width == 0 {
		p.width = (r.Bits + 7) / 8
	}
	return p.attach(r, data.size)
}

// soundData returns the samples in an SSND chunk. Their size is -1 if it was left open, as in a pipe.
func soundData(f *file, sound chunk) (data chunk, found bool) {
	head := f.bytes(sound.start, 8)
	if sound.id == "" || len(head) < 8 {
		return data, false
	}
	skipped := 8 + int64(be.Uint32(head))
	data = chunk{start: sound.start + skipped, size: max(sound.size-skipped, 0)}
	if sound.size == 0 {
		sound.size = 8
	}
	if isOpenEnded(f, sound, data.size == 0, be) {
		data.size = -1
	}
	return data, true
}

// extendedToInt returns the whole part of an 80-bit float, or 0 if that is no sample rate.
func extendedToInt(b []byte) int {
	x := math.Ldexp(float64(be.Uint64(b[2:])), int(be.Uint16(b))-16383-63)
	if x > math.MaxInt32 {
		return 0
	}
	return int(x)
}

// parseMark returns the frame of each marker, by its number.
func parseMark(b []byte) map[uint16]int64 {
	frames := map[uint16]int64{}
	for at := 2; at+7 <= len(b); at += 6 + (int(b[at+6])+2)&^1 { // each ends in a counted name, padded to even size
		frames[be.Uint16(b[at:])] = int64(be.Uint32(b[at+2:]))
	}
	return frames
}

// parseInst reads an instrument chunk, whose two loops are a mode and two markers each.
func parseInst(b []byte, markers map[uint16]int64) Sampler {
	if len(b) < 20 {
		return Sampler{}
	}
	s := Sampler{HasKey: true, Key: int(b[0] & 127), Cents: -float64(int8(b[1]))}
	for _, l := range [][]byte{b[8:], b[14:]} {
		var loop Loop
		if mode := int(be.Uint16(l)); mode == 1 || mode == 2 {
			loop = Loop{mode, markers[be.Uint16(l[2:])], markers[be.Uint16(l[4:])]}
		}
		s.Loops = append(s.Loops, loop)
	}
	for len(s.Loops) > 0 && s.Loops[len(s.Loops)-1].Mode == 0 {
		s.Loops = s.Loops[:len(s.Loops)-1]
	}
	return s
}
