// Package vorbis decodes the packets of a Vorbis I stream, as the Xiph.Org specification defines them.
// It leaves out floor type 0, which only encoders from before version 1.0 wrote.
package vorbis

import (
	"bytes"
	"errors"
)

// ErrOldFloor refuses a stream that uses floor type 0.
var ErrOldFloor = errors.New("the Vorbis stream uses floor type 0")

var errHeader = errors.New("the Vorbis header is damaged")

// Decoder turns packets into frames. Each packet overlaps the one before it.
type Decoder struct {
	Rate int
	// Frames holds, for each channel, what the last packet completed.
	Frames [][]float64

	sizes      [2]int // of short and long blocks
	transforms [2]*transform
	modes      []mode
	channels   []channel
}

type channel struct {
	spectrum, tail []float64
	floor          []int // empty if the channel is silent
	coded          bool  // the packet holds its residue
}

type mode struct {
	long    int
	mapping *mapping
}

// mapping says how a packet codes the channels.
type mapping struct {
	pairs  [][2]int // magnitude and angle
	floors []*floor // by channel
	groups []group
}

// group is the channels that share a residue.
type group struct {
	residue  *residue
	channels []*channel
}

// Identifies reports whether a packet is the first of a Vorbis stream.
func Identifies(packet []byte) bool { return bytes.HasPrefix(packet, []byte("\x01vorbis")) }

// NewDecoder takes the first and the third packet of a stream.
func NewDecoder(identification, setup []byte) (*Decoder, error) {
	r := &bitReader{data: identification, at: 7 * 8}
	r.below(32, 1) // the version
	d := &Decoder{channels: make([]channel, r.read(8)), Rate: r.read(32)}
	r.at += 3 * 32 // bit rates
	d.sizes = [2]int{1 << r.read(4), 1 << r.below(4, 14)}
	if r.over || len(d.channels) == 0 || d.sizes[0] < 64 || d.sizes[0] > d.sizes[1] || !bytes.HasPrefix(setup, []byte("\x05vorbis")) {
		return nil, errHeader
	}
	if err := d.readSetup(&bitReader{data: setup, at: 7 * 8}); err != nil {
		return nil, err
	}
	d.Frames, d.transforms = make([][]float64, len(d.channels)), [2]*transform{newTransform(d.sizes[0]), newTransform(d.sizes[1])}
	for i := range d.channels {
		d.channels[i].spectrum = make([]float64, d.sizes[1]/2)
	}
	return d, nil
}

func (d *Decoder) readSetup(r *bitReader) error {
	books, budget := make([]codebook, r.read(8)+1), mostValues
	for i := range books {
		if books[i] = readCodebook(r, &budget); r.over {
			return errHeader
		}
	}
	for range r.read(6) + 1 {
		r.below(16, 1) // reserved
	}
	floors := make([]floor, r.read(6)+1)
	for i := range floors {
		if r.below(16, 2) == 0 && !r.over {
			return ErrOldFloor
		}
		floors[i] = readFloor(r, books)
	}
	residues := make([]residue, r.read(6)+1)
	for i := range residues {
		residues[i] = readResidue(r, books)
	}
	mappings := make([]mapping, r.read(6)+1)
	for i := range mappings {
		mappings[i] = d.readMapping(r, floors, residues)
	}
	for range r.read(6) + 1 {
		long := r.read(1)
		r.below(32, 1) // reserved
		d.modes = append(d.modes, mode{long, &mappings[r.below(8, len(mappings))]})
	}
	if !r.flag() || r.over {
		return errHeader
	}
	return nil
}

func (d *Decoder) readMapping(r *bitReader, floors []floor, residues []residue) mapping {
	n, groups := len(d.channels), 1
	if r.below(16, 1); r.flag() {
		groups += r.read(4)
	}
	m := mapping{floors: make([]*floor, n), groups: make([]group, groups)}
	if r.flag() {
		for range r.read(8) + 1 {
			m.pairs = append(m.pairs, [2]int{r.below(width(n-1), n), r.below(width(n-1), n)})
		}
	}
	r.below(2, 1) // reserved
	groupOf := make([]int, n)
	for c := 0; c < n && groups > 1; c++ {
		groupOf[c] = r.below(4, groups)
	}
	for i := range m.groups {
		r.read(8) // reserved
		f, g := &floors[r.below(8, len(floors))], &m.groups[i]
		g.residue = &residues[r.below(8, len(residues))]
		for c := range n {
			if groupOf[c] == i {
				m.floors[c], g.channels = f, append(g.channels, &d.channels[c])
			}
		}
	}
	return m
}

// modeOf reads the start of a packet, and returns nil if it holds no sound.
func (d *Decoder) modeOf(r *bitReader) *mode {
	r.below(1, 1)
	m := &d.modes[r.below(width(len(d.modes)-1), len(d.modes))]
	if r.over {
		return nil
	}
	r.read(2 * m.long) // the sizes of its neighbours, which they tell themselves
	return m
}

// BlockSize returns the size of the block in a packet, of which the first byte is enough, or 0 if it holds none.
// A block completes a quarter of its own size and of the size before it.
func (d *Decoder) BlockSize(packet []byte) int {
	if m := d.modeOf(&bitReader{data: packet}); m != nil {
		return d.sizes[m.long]
	}
	return 0
}

// Reset forgets the last packet, so that the next one completes no frames.
func (d *Decoder) Reset() {
	for i := range d.channels {
		d.channels[i].tail = d.channels[i].tail[:0]
	}
}

// Decode sets Frames from the next packet.
func (d *Decoder) Decode(packet []byte) {
	for i := range d.Frames {
		d.Frames[i] = d.Frames[i][:0]
	}
	r := &bitReader{data: packet}
	m := d.modeOf(r)
	if m == nil {
		return
	}
	half := d.sizes[m.long] / 2
	d.readSpectra(r, m.mapping, half)
	for i := range d.channels {
		c := &d.channels[i]
		if len(c.floor) == 0 {
			clear(c.spectrum)
		} else {
			m.mapping.floors[i].apply(c.spectrum, c.floor)
		}
		block, shorter := d.transforms[m.long].invert(c.spectrum), d.transforms[m.long]
		if len(c.tail) < half {
			shorter = d.transforms[0]
		}
		if len(c.tail) > 0 {
			d.Frames[i] = overlap(d.Frames[i], c.tail, block[:half], shorter.slope)
		}
		c.tail = append(c.tail[:0], block[half:]...)
	}
}

func (d *Decoder) readSpectra(r *bitReader, m *mapping, bins int) {
	for i := range d.channels {
		c := &d.channels[i]
		c.floor, c.spectrum = m.floors[i].decode(r, c.floor[:0]), c.spectrum[:bins]
		c.coded = len(c.floor) > 0
		clear(c.spectrum)
	}
	for _, pair := range m.pairs {
		a, b := &d.channels[pair[0]], &d.channels[pair[1]]
		a.coded, b.coded = a.coded || b.coded, a.coded || b.coded
	}
	for _, g := range m.groups {
		g.residue.decode(r, g.channels)
	}
	for i := len(m.pairs) - 1; i >= 0; i-- {
		uncouple(d.channels[m.pairs[i][0]].spectrum, d.channels[m.pairs[i][1]].spectrum)
	}
}

// uncouple turns the larger of two values, and their difference, back into the two.
func uncouple(magnitudes, angles []float64) {
	for k, m := range magnitudes {
		difference := angles[k]
		if m <= 0 {
			difference = -difference
		}
		if angles[k] > 0 {
			angles[k] = m - difference
		} else {
			magnitudes[k], angles[k] = m+difference, m
		}
	}
}
