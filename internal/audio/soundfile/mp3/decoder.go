// Package mp3 decodes the packets of MPEG-1, MPEG-2 and MPEG-2.5 layer III, after ISO/IEC 11172-3 and 13818-3.
//
// It is fmrender's own because hajimehoshi/go-mp3 misreads padded MPEG-2 packets, lacks MPEG-2.5 and clips
// to 16 bits. A packet holds one or two granules of 576 spectral lines a channel, which pass through
//
//	Huffman codes -> scale factors -> joint stereo -> inverse MDCT in 32 subbands -> polyphase filter bank
package mp3

import "encoding/binary"

const (
	// Reservoir is how many bytes of earlier packets' main data a packet may use.
	Reservoir = 511
	// Memory is how many packets before it sound on in the frames of a packet.
	Memory = 2
	// Delay is the frames by which decoding delays the sound.
	Delay = 529
)

// Decoder decodes the packets of one stream in order.
type Decoder struct {
	// Frames holds the sound of the last packet, at full scale 1 and unclipped. A mono packet fills both channels.
	Frames [2][]float64

	first    Header
	edges    edges
	bands    [3][]band
	data     []byte // main data
	channels [2]channel
	bank     bank
	across   acrossSubbands
}

type channel struct {
	factors factors
	lines   [lines]float64
	tails   [subbands]row
	polyphase
}

// NewDecoder returns a decoder for packets that continue first, which must be a valid header of layer III.
func NewDecoder(first Header) *Decoder {
	d := &Decoder{first: first, edges: bandEdges[first.Rate()]}
	d.bands = d.edges.bands()
	d.bank.list(&d.channels)
	d.across.list()
	for c := range d.Frames {
		d.Frames[c] = make([]float64, first.Frames())
	}
	return d
}

// Reset forgets the packets so far.
func (d *Decoder) Reset() { d.data, d.channels = d.data[:0], [2]channel{} }

// Skip only stores the main data of a packet for those that follow.
func (d *Decoder) Skip(packet []byte) { d.store(packet) }

// store returns the packet's header and the place in d.data of its main data, or false if it is not of this stream.
func (d *Decoder) store(packet []byte) (h Header, at int, ok bool) {
	if len(packet) >= 4 {
		h = Header(binary.BigEndian.Uint32(packet))
	}
	if !h.Continues(d.first) || len(packet) < h.DataStart() {
		return h, 0, false
	}
	at = copy(d.data, d.data[max(len(d.data)-Reservoir, 0):])
	d.data = append(d.data[:at], packet[h.DataStart():]...)
	return h, at, true
}

// Decode fills Frames. A packet whose data is partly missing, as at the start of a stream that was cut, adds no sound.
func (d *Decoder) Decode(packet []byte) {
	h, at, ok := d.store(packet)
	if !ok {
		clear(d.Frames[0])
		clear(d.Frames[1])
		return
	}
	side := bitReader{data: packet[h.sideStart():]}
	back, shared := readPreamble(&side, h)
	bit := 8 * (at - back)
	for start := 0; start < h.Frames(); start += lines {
		var granules [2]granule
		for c := range h.Channels() {
			g, kept := &granules[c], 0
			if g.read(&side, h, &d.edges); start > 0 && g.kind == longBlock {
				kept = shared[c]
			}
			d.readSpectrum(h, c, g, bit, kept)
			if bit >= 0 { // a later granule may lack the scale factors that it shares
				bit += g.bits
			}
		}
		left, right := &d.channels[0], &d.channels[1]
		separate(&left.lines, &right.lines, h, &granules[1], d.bands[granules[1].kind], &right.factors)
		for c := range h.Channels() {
			d.synthesise(c, &granules[c], start)
		}
	}
	if h.Channels() == 1 {
		copy(d.Frames[1], d.Frames[0])
		d.channels[1].tails, d.channels[1].polyphase = d.channels[0].tails, d.channels[0].polyphase
	}
}

// readPreamble returns how many bytes before its own a packet's data begins, and for each channel the
// groups of scale factors that its granules share.
func readPreamble(r *bitReader, h Header) (back int, shared [2]int) {
	if !h.mpeg1() {
		back = r.read(8)
		r.at += h.Channels()
		return back, shared
	}
	back = r.read(9)
	r.at += 7 - 2*h.Channels()
	for c := range h.Channels() {
		shared[c] = r.read(4)
	}
	return back, shared
}

func (d *Decoder) readSpectrum(h Header, c int, g *granule, bit, kept int) {
	ch := &d.channels[c]
	if bit < 0 || bit+g.bits > 8*len(d.data) {
		ch.lines, ch.factors = [lines]float64{}, factors{}
		return
	}
	r := bitReader{d.data, bit}
	ch.factors.read(&r, g, h, c, kept)
	used := g.readLines(&ch.lines, &r, bit+g.bits)
	g.scale(&ch.lines, used, d.bands[g.kind], &ch.factors)
}

func (d *Decoder) synthesise(c int, g *granule, start int) {
	ch := &d.channels[c]
	if g.kind != longBlock {
		interleaveWindows(&ch.lines, d.bands[g.kind])
	}
	var samples [subbands]row
	hybrid().toSubbands(&samples, &ch.tails, &ch.lines, g, &d.across)
	d.bank.join((*[lines]float64)(d.Frames[c][start:]), &samples, &ch.polyphase, c)
}
