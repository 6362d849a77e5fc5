package soundfile

import (
	"cmp"
	"errors"
	"fmt"
	"sort"

	"github.com/fmrender/fmrender/internal/audio/soundfile/vorbis"
)

// oggPacket is a packet of the stream that is read.
type oggPacket struct {
	parts []chunk // one on each page that it touches
	lead  byte    // its first
	end   int64   // the frames up to its end; as first read, -1 unless it is the last to end on its page
}

// vorbisCodec finds packets by an index, and decodes from one packet before the frame that is wanted.
type vorbisCodec struct {
	file    *file
	packets []oggPacket
	decoder *vorbis.Decoder
	next    int // the packet after the one in decoder.Frames
}

var oggChecksums = func() (table [256]uint32) {
	for i := range table {
		sum := uint32(i) << 24
		for range 8 {
			sum = sum<<1 ^ sum>>31*0x04c11db7
		}
		table[i] = sum
	}
	return table
}()

// oggPage returns the header, the lengths of the segments and the body of the page at an offset, if that is whole and sound.
func (f *file) oggPage(at int64) (header, lengths, body []byte, ok bool) {
	if header = f.bytes(at, 27); len(header) < 27 || string(header[:4]) != "OggS" {
		return nil, nil, nil, false
	}
	lengths = f.bytes(at+27, int64(header[26]))
	var size int64
	for _, n := range lengths {
		size += int64(n)
	}
	body = f.bytes(at+27+int64(len(lengths)), size)
	var sum uint32
	for _, part := range [][]byte{header[:22], {0, 0, 0, 0}, header[26:], lengths, body} {
		for _, b := range part {
			sum = sum<<8 ^ oggChecksums[byte(sum>>24)^b]
		}
	}
	return header, lengths, body, sum == le.Uint32(header[22:]) && int64(len(body)) == size
}

// The flags of a page.
const (
	firstPage = 2
	lastPage  = 4
)

var oggCodecs = map[string]string{"Opus": "Opus", "\x7fFLA": "FLAC", "Spee": "Speex"}

// findVorbis returns the first page of the first Vorbis stream. Other streams, such as a picture, may open before it.
func (f *file) findVorbis(at int64) (int64, error) {
	err := errors.New("the Ogg header is cut short or damaged")
	for named := false; ; {
		header, lengths, body, ok := f.oggPage(at)
		switch {
		case !ok || header[5]&firstPage == 0:
			return 0, err
		case vorbis.Identifies(body):
			return at, nil
		case !named:
			var codec string
			codec, named = oggCodecs[string(body[:min(len(body), 4)])]
			err = unsupported("Ogg with " + cmp.Or(codec, "no Vorbis stream"))
		}
		at += int64(len(header) + len(lengths) + len(body))
	}
}

// isChained reports whether a stream opens at or after an offset.
func (f *file) isChained(at int64) bool {
	for {
		header, lengths, body, ok := f.oggPage(at)
		if !ok || header[5]&firstPage != 0 {
			return ok
		}
		at += int64(len(header) + len(lengths) + len(body))
	}
}

// oggPackets lists the packets of the stream that opens at an offset, and says what is amiss as Reader.Warning does.
func (f *file) oggPackets(at int64) (packets []oggPacket, warning string) {
	var open oggPacket
	for serial := string(f.bytes(at+14, 4)); ; {
		header, lengths, body, ok := f.oggPage(at)
		if !ok {
			return packets, "is cut short or damaged: it is read as far as it is sound"
		}
		start, before := at+27+int64(len(lengths)), len(packets)
		if at = start + int64(len(body)); string(header[14:18]) != serial {
			continue
		}
		for i, n := range lengths {
			if open.parts == nil && n > 0 {
				open.lead = body[0]
			}
			if open.parts == nil || i == 0 {
				open.parts = append(open.parts, chunk{start: start})
			}
			open.parts[len(open.parts)-1].size += int64(n)
			if start, body = start+int64(n), body[n:]; n < 255 {
				open.end = -1
				packets, open = append(packets, open), oggPacket{}
			}
		}
		if len(packets) > before {
			packets[len(packets)-1].end = int64(le.Uint64(header[6:]))
		}
		if header[5]&lastPage != 0 {
			if f.isChained(at) {
				warning = "holds several streams: only the first is read"
			}
			return packets, warning
		}
	}
}

func (f *file) packet(p oggPacket) (data []byte) {
	for _, part := range p.parts {
		data = append(data, f.bytes(part.start, part.size)...)
	}
	return data
}

func readOgg(f *file, start int64) (*Reader, error) {
	start, err := f.findVorbis(start)
	if err != nil {
		return nil, err
	}
	packets, warning := f.oggPackets(start)
	if len(packets) < 3 {
		return nil, errors.New("the Ogg header is cut short or damaged")
	}
	decoder, err := vorbis.NewDecoder(f.packet(packets[0]), f.packet(packets[2]))
	if errors.Is(err, vorbis.ErrOldFloor) {
		return nil, unsupported("Ogg Vorbis from before version 1.0")
	} else if err != nil {
		return nil, err
	}
	d := &vorbisCodec{file: f, decoder: decoder}
	r := &Reader{Rate: decoder.Rate, Channels: len(decoder.Frames), Bits: 32, Coding: Vorbis, Frames: d.index(packets[3:]), Warning: warning, codec: d}
	return r, r.checkShape()
}

// index keeps the packets that hold sound, counts the frames up to the end of each, and returns the length.
// A count on the first page that is short trims the start, and one on the last page trims the end.
func (d *vorbisCodec) index(packets []oggPacket) int64 {
	var frames, ahead int64 // ahead is how far the count of the file runs before ours
	last, counted, length := 0, false, int64(0)
	for i, p := range packets {
		size := d.decoder.BlockSize([]byte{p.lead})
		if size == 0 || p.parts[0].size == 0 {
			continue
		}
		if last > 0 {
			frames += int64(last+size) / 4
		}
		if p.end >= 0 && !counted && i < len(packets)-1 {
			ahead, counted = p.end-frames, true
		}
		if length = frames; p.end >= 0 {
			length = min(frames, p.end-ahead)
		}
		last, p.end = size, frames
		d.packets = append(d.packets, p)
	}
	trimmed := max(-ahead, 0)
	for i := range d.packets {
		d.packets[i].end -= trimmed
	}
	return max(length-trimmed, 0)
}

// vorbisSpeakers gives the place in a WAV file of each channel, where the two orders differ: Vorbis has the
// centre between left and right, and the low-frequency channel last.
var vorbisSpeakers = map[int][]int{
	3: {0, 2, 1}, 5: {0, 2, 1, 3, 4}, 6: {0, 2, 1, 4, 5, 3}, 7: {0, 2, 1, 5, 6, 4, 3}, 8: {0, 2, 1, 6, 7, 4, 5, 3},
}

func (d *vorbisCodec) decode(dst [][]float64, lo, hi int, first int64) error {
	speakers := vorbisSpeakers[len(dst)]
	for lo < hi {
		wanted := sort.Search(len(d.packets), func(i int) bool { return d.packets[i].end > first })
		if d.next < wanted-1 || d.next > wanted+1 {
			d.decoder.Reset()
			d.next = wanted - 1
		}
		for ; d.next <= wanted; d.next++ {
			d.decoder.Decode(d.file.packet(d.packets[d.next]))
		}
		left, n := int(d.packets[wanted].end-first), 0
		for c, frames := range d.decoder.Frames {
			if d.file.err != nil || left > len(frames) {
				return errors.Join(fmt.Errorf("the Vorbis data cannot be read at %.3f s", float64(first)/float64(d.decoder.Rate)), d.file.err)
			}
			if speakers != nil {
				c = speakers[c]
			}
			n = copy(dst[c][lo:hi], frames[len(frames)-left:])
		}
		lo, first = lo+n, first+int64(n)
	}
	return nil
}
