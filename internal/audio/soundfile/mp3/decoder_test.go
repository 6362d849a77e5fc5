package mp3

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"
)

type bitWriter struct {
	data []byte
	bits int
}

func (w *bitWriter) put(n, value int) {
	for n--; n >= 0; n, w.bits = n-1, w.bits+1 {
		if w.bits%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.bits/8] |= byte(value>>n&1) << (7 - w.bits%8)
	}
}

func (w *bitWriter) word(marked uint32) { w.put(bits.Len32(marked)-1, int(marked)) }

// composer makes packets that no common encoder does: any table, mixed blocks, intensity stereo and checksums.
type composer struct {
	*rand.Rand
	header     Header
	side, data bitWriter
}

func (c *composer) table() int {
	for {
		if n := c.IntN(32); n != 4 && n != 14 {
			return n
		}
	}
}

// describe writes the side information of a granule, all but its length, and returns it as it is read.
func (c *composer) describe(pairs, window, mixed int) (side bitWriter, g granule) {
	side.put(12, 0)
	side.put(9, pairs)
	side.put(8, 150+c.IntN(8))
	if c.header.mpeg1() {
		side.put(4, c.IntN(16))
	} else {
		side.put(9, c.IntN(512))
	}
	side.put(1, min(window, 1))
	if window != normalWindow {
		side.put(3, window<<1|mixed)
		side.put(19, c.table()<<14|c.table()<<9|c.IntN(512)&0o333)
	} else {
		side.put(22, c.table()<<17|c.table()<<12|c.table()<<7|c.IntN(12)<<3|c.IntN(8))
	}
	side.put(2+c.header.Frames()/lines-1, c.IntN(8))
	e := bandEdges[c.header.Rate()]
	g.read(&bitReader{data: side.data}, c.header, &e)
	return side, g
}

func (c *composer) granule(channel, pairs, window, mixed, kept int) {
	side, g := c.describe(pairs, window, mixed)
	start := c.data.bits
	row, widths := g.factorLayout(c.header, channel)
	for group, count := range factorCounts[row][g.kind] {
		for range count * (1 - kept>>(3-group)&1) {
			values := 1 << widths[group]
			if !c.header.mpeg1() { // ffmpeg takes the greatest position for a valid one, and those from 16 on for none
				values = min(max(values-1, 1), 16)
			}
			c.data.put(widths[group], c.IntN(values))
		}
	}
	for line := 0; line < 2*pairs; line += 2 {
		c.pair(g.tables[slices.IndexFunc(g.regionEnds[:], func(end int) bool { return end > line })])
	}
	for range min(c.IntN(8), (lines-2*pairs)/4) {
		four := c.IntN(16)
		c.data.word(codeWords[g.quadTable][0][four])
		c.data.put(bits.OnesCount(uint(four)), c.Int())
	}
	c.side.put(12, c.data.bits-start)
	for r := (bitReader{side.data, 12}); r.at < side.bits; {
		c.side.put(1, r.read(1))
	}
}

func (c *composer) pair(table int) {
	words := codeWords[min(table, max(table&24, 16))]
	if words == nil {
		return
	}
	x, y := c.IntN(len(words)), c.IntN(len(words))
	c.data.word(words[x][y])
	for _, n := range []int{x, y} {
		c.data.put(escapeBits[table]*(n/15), c.IntN(40))
		c.data.put(min(n, 1), c.Int())
	}
}

// packet takes the windows in the order that the standard allows.
func (c *composer) packet(number int) []byte {
	h, granules := c.header, c.header.Frames()/lines
	window := func(granule int) int { return []int{0, 0, 0, 1, 2, 2, 3}[(number*granules+granule)%7] }
	c.side, c.data = bitWriter{}, bitWriter{}
	c.side.put(32, int(h))
	c.side.put(8*h.sideStart()-32, 0)
	kept := 0
	if h.mpeg1() {
		if window(0) != shortWindows && window(1) != shortWindows {
			kept = c.IntN(16)
		}
		c.side.put(16-2*h.Channels(), 0)
		c.side.put(4*h.Channels(), kept*0x11)
	} else {
		c.side.put(8+h.Channels(), 0)
	}
	for granule := range granules {
		mixed := 0
		if window(granule) == shortWindows && h.mpeg1() {
			mixed = (number*granules + granule) / 7 % 2
		}
		for channel := range h.Channels() {
			c.granule(channel, []int{288, 20 + c.IntN(60)}[min(channel+number%2, 1)], window(granule), mixed, kept*granule)
		}
	}
	if packet := slices.Concat(c.side.data, c.data.data); len(packet) <= h.Size() {
		return append(packet, make([]byte, h.Size()-len(packet))...)
	}
	return c.packet(number)
}

func composed(h Header, count int) (packets [][]byte) {
	c := composer{Rand: rand.New(rand.NewPCG(1, uint64(h))), header: h}
	for number := range count {
		packets = append(packets, c.packet(number))
	}
	return packets
}

var kindsOfStream = map[string]Header{
	"32 kHz, stereo": 0xfffbe800, "44.1 kHz, mono, checksums": 0xfffae0c0, "48 kHz, mid and side": 0xfffbe460,
	"32 kHz, intensity": 0xfffbe850, "32 kHz, both": 0xfffbe870, "22.05 kHz, padded": 0xfff3e200,
	"16 kHz, intensity": 0xfff3e850, "12 kHz, both": 0xffe3a470, "8 kHz, mono": 0xffe388c0,
}

func TestComposedPacketsAreDecodedAsByFFmpeg(t *testing.T) {
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		t.Skip("ffmpeg is not installed")
	}
	for name, h := range kindsOfStream {
		packets := composed(h, 60)
		ffmpeg := exec.Command("ffmpeg", "-v", "error", "-f", "mp3", "-i", "-", "-f", "f32le", "-")
		ffmpeg.Stdin = bytes.NewReader(slices.Concat(packets...))
		want, err := ffmpeg.Output()
		if err != nil || len(want) != 4*len(packets)*h.Frames()*h.Channels() {
			t.Fatalf("%s: ffmpeg gives %d bytes (%v)", name, len(want), err)
		}
		d := NewDecoder(h)
		for number, packet := range packets {
			d.Decode(packet)
			var peak, worst float64
			for i := range h.Frames() * h.Channels() {
				x := float64(math.Float32frombits(binary.LittleEndian.Uint32(want)))
				peak, worst, want = max(peak, math.Abs(x)), max(worst, math.Abs(x-d.Frames[i%h.Channels()][i/h.Channels()])), want[4:]
			}
			if !(worst < 1e-4*peak) {
				t.Errorf("%s: packet %d is off by %g at a peak of %g", name, number, worst, peak)
				break
			}
		}
	}
}

func TestPacketWithoutItsStartIsSilent(t *testing.T) {
	const h Header = 0xfffbe800
	packet, d := composed(h, 1)[0], NewDecoder(h)
	packet[5] |= 0x80 // its data begins a byte before it
	if d.Decode(packet); slices.ContainsFunc(slices.Concat(d.Frames[:]...), nonzero) {
		t.Error("it sounds")
	}
}

func TestCodesAreComplete(t *testing.T) {
	for table, c := range codes() {
		if slices.Contains(c, entry{}) {
			t.Errorf("some bits start no word of table %d", table)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, h := range kindsOfStream {
		f.Add(slices.Concat(composed(h, 5)[3:]...))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		h := Header((&bitReader{data: data}).read(32))
		if h.Size() == 0 || h.Layer() != 3 {
			return
		}
		d := NewDecoder(h)
		for packet := range slices.Chunk(data, h.Size()) {
			d.Decode(packet)
			if slices.ContainsFunc(slices.Concat(d.Frames[:]...), func(x float64) bool { return x-x != 0 }) {
				t.Fatal("a frame is not finite")
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	const h Header = 0xfffbe060
	packets, d := composed(h, 70), NewDecoder(h)
	for b.Loop() {
		for _, packet := range packets {
			d.Decode(packet)
		}
	}
	b.ReportMetric(float64(b.N*len(packets)*h.Frames())/float64(h.Rate())/b.Elapsed().Seconds(), "x-real-time")
}
