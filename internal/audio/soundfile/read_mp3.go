package soundfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// mp3Header is the four bytes that start each packet.
type mp3Header uint32

func (h mp3Header) version() int { return int(h >> 19 & 3) } // 3 is MPEG-1, 2 is MPEG-2, 0 is MPEG-2.5
func (h mp3Header) layer() int   { return 4 - int(h>>17&3) }
func (h mp3Header) mono() bool   { return h>>6&3 == 3 }
func (h mp3Header) rate() int {
	return [4]int{44100, 48000, 32000}[h>>10&3] >> [4]int{2, 0, 1, 0}[h.version()]
}

func (h mp3Header) frames() int {
	if h.version() == 3 || h.layer() == 2 {
		return 1152
	}
	return 576
}

// size returns the bytes of the packet, or 0 if h starts none of layer II or III.
func (h mp3Header) size() int64 {
	kilobits := [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
	switch {
	case h>>21 != 0x7ff || h.version() == 1 || h.rate() == 0 || h.layer() != 2 && h.layer() != 3:
		return 0
	case h.version() == 3 && h.layer() == 2:
		kilobits = [16]int{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384}
	case h.version() == 3:
		kilobits = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	}
	if kilobits[h>>12&15] == 0 {
		return 0
	}
	return int64(h.frames()*125*kilobits[h>>12&15]/h.rate() + int(h>>9&1))
}

// continues reports whether h can belong to the same stream as first.
func (h mp3Header) continues(first mp3Header) bool {
	const versionLayerRate = 0xfffe0c00
	return h.size() > 0 && (h^first)&versionLayerRate == 0
}

// mp3Codec feeds the decoder one packet at a time from an index, so that tags and junk never reach it.
type mp3Codec struct {
	file    *file
	packets []int64 // offsets
	size    int64   // frames a packet
	delay   int64   // frames that the encoder put before the sound

	decoder *mp3.Decoder
	feed    bytes.Buffer
	next    int    // the packet after the one in pcm
	pcm     []byte // always 16-bit stereo
}

func (f *file) mp3HeaderAt(offset int64) mp3Header {
	if b := f.bytes(offset, 4); len(b) == 4 {
		return mp3Header(be.Uint32(b))
	}
	return 0
}

// findMP3 returns the first offset near from where three packets follow each other, or end the file.
func findMP3(f *file, from int64) (int64, bool) {
	for i, b := range f.bytes(from, 1<<13) {
		if b != 0xff {
			continue
		}
		at, count := from+int64(i), 0
		first := f.mp3HeaderAt(at)
		for h := first; count < 3 && h.continues(first); h = f.mp3HeaderAt(at) {
			at, count = at+h.size(), count+1
		}
		if count == 3 || count > 0 && at == f.size {
			return from + int64(i), true
		}
	}
	return 0, false
}

func readMP3(f *file, start int64) (*Reader, error) {
	at, found := findMP3(f, start)
	first := f.mp3HeaderAt(at)
	switch {
	case !found:
		return nil, errors.New("this is not a WAV, AIFF, FLAC, MP3 or Ogg sound file")
	case first.layer() == 2:
		return nil, unsupported("MPEG layer II")
	case first.version() == 0:
		return nil, unsupported("MPEG-2.5 (MP3 below 16 kHz)")
	}
	d := &mp3Codec{file: f, size: int64(first.frames()), pcm: make([]byte, 4*first.frames())}
	r := &Reader{Rate: first.rate(), Channels: 2, Bits: 16, codec: d}
	if first.mono() {
		r.Channels = 1
	}
	for found {
		h := f.mp3HeaderAt(at)
		switch {
		case !h.continues(first):
			at, found = findMP3(f, at+1)
		case at+h.size() > f.size:
			r.Warning, found = "is cut short: its last packet is not whole", false
		default:
			d.packets, at = append(d.packets, at), at+h.size()
		}
	}
	r.Frames = int64(len(d.packets)) * d.size
	if len(d.packets) > 0 {
		d.trimGaps(r, f.bytes(d.packets[0], first.size()))
	}
	return r, nil
}

// trimGaps honours the Xing header that may fill the first packet: the number of packets, and the
// silence that the encoder added at each end.
func (d *mp3Codec) trimGaps(r *Reader, packet []byte) {
	const decoderDelay = 529
	head := packet[:min(len(packet), 42)]
	at := max(bytes.Index(head, []byte("Xing")), bytes.Index(head, []byte("Info")))
	if at < 0 || at+12 > len(packet) {
		return
	}
	d.packets = d.packets[1:]
	held := int64(len(d.packets)) * d.size
	promised, flags := held, packet[at+7]
	if flags&1 != 0 {
		promised = int64(be.Uint32(packet[at+8:])) * d.size
	}
	at += 8
	for bit, size := range []int{4, 4, 100, 4} { // the optional fields
		at += size * int(flags>>bit&1)
	}
	var gaps int64
	if at+24 <= len(packet) && packet[at] != 0 {
		word := be.Uint32(packet[at+20:])
		before, after := int64(word>>12&0xfff), int64(word&0xfff)
		d.delay, gaps = before+decoderDelay, before+max(after, decoderDelay)
	}
	r.Frames = max(min(held-d.delay, max(promised, held)-gaps), 0)
	r.warnIfShort(promised - gaps)
}

// step decodes the next packet. A damaged one gives silence, as it does in a player.
func (d *mp3Codec) step() error {
	at := d.packets[d.next]
	d.next++
	d.feed.Reset()
	d.feed.Write(d.file.bytes(at, d.file.mp3HeaderAt(at).size()))
	if !d.decodeFeed() {
		d.decoder = nil
		clear(d.pcm)
	}
	return d.file.err
}

func (d *mp3Codec) decodeFeed() (ok bool) {
	defer func() { ok = recover() == nil && ok }() // the decoder trusts some fields of a damaged packet
	var err error
	if d.decoder == nil {
		if d.decoder, err = mp3.NewDecoder(&d.feed); err != nil {
			return false
		}
	}
	_, err = io.ReadFull(d.decoder, d.pcm)
	return err == nil
}

// reach decodes the given packet. That depends on the two before it, and they on up to 511 bytes of earlier ones.
func (d *mp3Codec) reach(packet int) error {
	from := max(packet-3, 0)
	for anchor := from; from > 0 && d.packets[anchor]-d.packets[from] < 4096; {
		from--
	}
	if d.next > packet+1 || d.next < from {
		d.decoder, d.next = nil, from
	}
	for d.next <= packet {
		if err := d.step(); err != nil {
			return err
		}
	}
	return nil
}

func (d *mp3Codec) decode(dst [][]float64, lo, hi int, first int64) error {
	for first += d.delay; lo < hi; {
		if err := d.reach(int(first / d.size)); err != nil {
			return err
		}
		skip := int(first % d.size)
		n := min(hi-lo, int(d.size)-skip)
		for c, out := range dst {
			for i := range n {
				out[lo+i] = float64(int16(binary.LittleEndian.Uint16(d.pcm[4*(skip+i)+2*c:]))) / 32768
			}
		}
		lo, first = lo+n, first+int64(n)
	}
	return nil
}
