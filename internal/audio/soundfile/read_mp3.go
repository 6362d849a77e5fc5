package soundfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/fmrender/fmrender/internal/audio/soundfile/mp3"
)

type mp3Packet struct {
	at     int64
	header mp3.Header
}

// mp3Codec feeds the decoder one packet at a time from an index, so that tags and junk never reach it.
type mp3Codec struct {
	file    *file
	packets []mp3Packet
	size    int64     // frames a packet
	parts   []mp3Part // one for each of the files that were joined into this one

	decoder *mp3.Decoder
	next    int // the packet after the one in decoder.Frames
}

// mp3Part is a run of decoded frames that is sound, and not the silence that an encoder adds.
type mp3Part struct {
	end     int64 // in the frames of the Reader
	skipped int64 // decoded frames that are left out before it, in all
}

func (f *file) mp3HeaderAt(offset int64) mp3.Header {
	if b := f.bytes(offset, 4); len(b) == 4 {
		return mp3.Header(be.Uint32(b))
	}
	return 0
}

// findMP3 returns the first offset in a range where three packets follow each other, or end the file.
func findMP3(f *file, from, to int64) (int64, bool) {
	for start := range f.offsetsOf(0xff, from, to) {
		first, at, count := f.mp3HeaderAt(start), start, 0
		for h := first; count < 3 && h.Continues(first); h = f.mp3HeaderAt(at) {
			at, count = at+int64(h.Size()), count+1
		}
		if count == 3 || count > 0 && (at == f.size || f.hasTag(at)) {
			return start, true
		}
	}
	return 0, false
}

func (f *file) hasTag(at int64) bool {
	return f.has(at, "ID3") || f.has(at, "TAG") || f.has(at, "APETAGEX") || f.has(at, "LYRICSBEGIN")
}

func readMP3(f *file, start int64) (*Reader, error) {
	const nearby = 1 << 13 // further on, other data could pass for packets by chance
	for f.has(start, "\x00") {
		start++
	}
	at, found := findMP3(f, start, start+nearby)
	first := f.mp3HeaderAt(at)
	switch {
	case !found:
		return nil, errors.New("this is not a WAV, AIFF, CAF, AU, FLAC, MP3 or Ogg sound file")
	case first.Layer() == 2:
		return nil, unsupported("MPEG layer II")
	}
	d := &mp3Codec{file: f, size: int64(first.Frames()), decoder: mp3.NewDecoder(first)}
	r := &Reader{Rate: first.Rate(), Bits: 32, Coding: MP3, codec: d}
	d.index(r, first, at)
	d.trimGaps(r)
	return r, nil
}

// index lists the packets, and gives r the most channels that any has.
func (d *mp3Codec) index(r *Reader, first mp3.Header, at int64) {
	f := d.file
	seconds := func() float64 { return r.seconds(int64(len(d.packets)) * d.size) }
	r.Channels = first.Channels()
	for found := true; found; {
		switch h := f.mp3HeaderAt(at); {
		case !h.Continues(first):
			tagged := f.hasTag(at)
			if at, found = findMP3(f, skipID3(f, at), f.size); found && !f.mp3HeaderAt(at).Continues(first) {
				r.Warning = fmt.Sprintf("changes its sample rate or layer at %.3f s: it is read that far", seconds())
				return
			} else if found && !tagged && r.Warning == "" {
				r.Warning = fmt.Sprintf("is damaged at %.3f s: some sound may be missing", seconds())
			}
		case at+int64(h.Size()) > f.size:
			r.Warning, found = "is cut short: its last packet is not whole", false
		default:
			d.packets, r.Channels = append(d.packets, mp3Packet{at, h}), max(r.Channels, h.Channels())
			at += int64(h.Size())
		}
	}
}

// mp3Summary is what an encoder may put in place of a first packet.
type mp3Summary struct {
	packets       int64 // that follow; 0 if unknown
	before, after int64 // decoded frames at each end that are no part of the sound
}

// summary reads a Xing, Info or VBRI header.
func (d *mp3Codec) summary(p mp3Packet) (s mp3Summary, ok bool) {
	at := int64((p.header | 1<<16).DataStart()) // where it would be without a checksum
	packet := d.file.bytes(p.at, int64(p.header.Size()))
	b := packet[min(int(at), len(packet)):]
	if len(b) < 12 || !bytes.HasPrefix(b, []byte("Xing")) && !bytes.HasPrefix(b, []byte("Info")) {
		return s, d.file.has(p.at+36, "VBRI\x00\x01")
	}
	flags, encoder := b[7], 8
	if flags&1 != 0 {
		s.packets = int64(be.Uint32(b[8:]))
	}
	for bit, size := range []int{4, 4, 100, 4} { // the optional fields
		encoder += size * int(flags>>bit&1)
	}
	if encoder+24 <= len(b) && b[encoder] != 0 {
		gaps := int64(be.Uint32(b[encoder+20:]))
		s.before, s.after = gaps>>12&0xfff+mp3.Delay, max(gaps&0xfff-mp3.Delay, 0)
	}
	return s, true
}

// trimGaps leaves out each summary, and the silence that it says the encoder added.
func (d *mp3Codec) trimGaps(r *Reader) {
	var missing int64
	keep := func(from, to int64) {
		if to > from {
			d.parts = append(d.parts, mp3Part{r.Frames + to - from, from - r.Frames})
			r.Frames += to - from
		}
	}
	isSummary := func(p mp3Packet) bool {
		_, ok := d.summary(p)
		return ok
	}
	for i, end := 0, 0; i < len(d.packets); i = end {
		s, ok := d.summary(d.packets[i])
		if ok {
			i++
		}
		if end = i + slices.IndexFunc(d.packets[i:], isSummary); end < i {
			end = len(d.packets)
		}
		from, to := int64(i)*d.size, int64(end)*d.size
		promised := to
		if s.packets > 0 {
			promised = from + s.packets*d.size
		}
		keep(from+s.before, min(promised-s.after, to))
		keep(promised, to)
		missing += max(promised-s.after-to, 0)
	}
	r.warnIfShort(r.Frames + missing)
}

// KeepEncoderDelay makes an MP3 file keep the silence that its encoder added at both ends. Only a summary
// and the decoder's own delay are left out. It has no effect on other files.
func (r *Reader) KeepEncoderDelay() {
	d, ok := r.codec.(*mp3Codec)
	if !ok || len(d.packets) == 0 {
		return
	}
	skipped := int64(mp3.Delay)
	if _, ok := d.summary(d.packets[0]); ok {
		skipped += d.size
	}
	r.Frames = max(int64(len(d.packets))*d.size-skipped, 0)
	d.parts = []mp3Part{{r.Frames, skipped}}
}

// BitRate returns the mean bits a second of an MP3 file, or 0 for any other.
func (r *Reader) BitRate() float64 {
	var sum, count float64
	if d, ok := r.codec.(*mp3Codec); ok {
		for _, p := range d.packets {
			if _, ok := d.summary(p); !ok {
				sum, count = sum+float64(p.header.BitRate()), count+1
			}
		}
	}
	return sum / max(count, 1)
}

func (d *mp3Codec) packet(i int) []byte {
	return d.file.bytes(d.packets[i].at, int64(d.packets[i].header.Size()))
}

// reach decodes a packet, to the same frames from wherever it comes.
func (d *mp3Codec) reach(packet int) error {
	if from := max(packet-mp3.Memory, 0); d.next > packet+1 || d.next < from {
		d.decoder.Reset()
		d.next = from
		for stored := 0; d.next > 0 && stored < mp3.Reservoir; {
			d.next--
			stored += d.packets[d.next].header.Size() - d.packets[d.next].header.DataStart()
		}
		for ; d.next < from; d.next++ {
			d.decoder.Skip(d.packet(d.next))
		}
	}
	for ; d.next <= packet; d.next++ {
		d.decoder.Decode(d.packet(d.next))
	}
	return d.file.err
}

func (d *mp3Codec) decode(dst [][]float64, lo, hi int, first int64) error {
	for lo < hi {
		part := d.parts[sort.Search(len(d.parts), func(i int) bool { return d.parts[i].end > first })]
		at := first + part.skipped
		if err := d.reach(int(at / d.size)); err != nil {
			return err
		}
		n := min(int64(hi-lo), d.size-at%d.size, part.end-first)
		for c, out := range dst {
			copy(out[lo:lo+int(n)], d.decoder.Frames[c][at%d.size:])
		}
		lo, first = lo+int(n), first+n
	}
	return nil
}
