// Package recording gives units random access to a sound file, or to a table that holds a sound.
//
// A file is decoded a page at a time into a cache of fixed size, so a unit can read at its own
// pace and in either direction, in memory that does not grow with the file.
package recording

import (
	"fmt"
	"io"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const (
	pageBits   = 12
	pageFrames = 1 << pageBits
)

// Recording is a sound that one unit reads. Samples have a full scale of 1 / Gain of the piece's.
type Recording struct {
	Name     string
	Rate     float64
	Channels int
	Frames   int64
	// Gain scales what Read returns to the piece's amplitudes: 0dbfs for a file, 1 for a table.
	Gain float64
	// Err is the first failure to decode. What could not be decoded reads as silence.
	Err error

	table  *ugens.Table
	file   io.Closer
	reader *soundfile.Reader
	next   int64 // the frame at which the reader stands
	pages  []page
}

type page struct {
	number   int64
	channels [][]float64
}

// FileName returns the file that argument i stands for: a string, a number that strset has given
// a name, or the number N of soundin.N.
func FileName(c *ugens.Init, i int) string {
	if builtin.Setup(c).Kind(i) == wire.S {
		return c.Text(i)
	}
	return NumberedFile(builtin.HostOf(c), c.Float(i))
}

// NumberedFile returns the name of the sound file with a number.
func NumberedFile(host builtin.Host, number float64) string {
	n := int(math.Round(number))
	if name, ok := host.Strget(n); ok {
		return name
	}
	return fmt.Sprintf("soundin.%d", n)
}

// Inspect reads only the header of a file. The result has nothing to Read and nothing to Close.
func Inspect(c *ugens.Init, name string) (*Recording, error) {
	r, err := OpenFile(c, name, -1)
	if err == nil {
		r.Close()
	}
	return r, err
}

// OpenFile opens a sound file, with a cache for reads that stay within reach frames of each other.
// The caller closes it; Slot does that for a unit.
func OpenFile(c *ugens.Init, name string, reach int) (*Recording, error) {
	return openFile(c, name, reach, Raw{})
}

func openFile(c *ugens.Init, name string, reach int, raw Raw) (*Recording, error) {
	file, err := builtin.HostOf(c).Open(name)
	if err != nil {
		return nil, err
	}
	r := &Recording{Name: name, Gain: c.ZeroDBFS, file: file}
	if r.reader, err = raw.Reader(file, c.SR); err != nil {
		r.Close()
		return nil, fmt.Errorf("cannot read %q: %w", name, err)
	}
	if r.reader.Warning != "" {
		c.Warn("%q %s", name, r.reader.Warning)
	}
	r.Rate, r.Channels, r.Frames = float64(r.reader.Rate), r.reader.Channels, r.reader.Frames
	if reach >= 0 {
		err = r.makeCache(c, min(int64(reach), r.Frames))
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Recording) makeCache(c *ugens.Init, reach int64) error {
	count := int(reach>>pageBits) + 2
	memory, err := c.Alloc(float64(count)*float64(r.Channels)*pageFrames, "the buffer of the sound file")
	if err != nil {
		return err
	}
	r.pages = make([]page, count)
	for i := range r.pages {
		r.pages[i].number = -1
		for range r.Channels {
			r.pages[i].channels = append(r.pages[i].channels, memory[:pageFrames])
			memory = memory[pageFrames:]
		}
	}
	return nil
}

// OpenTable reads a table as a sound: at the rate and with the channels of its file if GEN01 made
// it, and otherwise as one channel at the piece's rate.
func OpenTable(c *ugens.Init, number float64) (*Recording, error) {
	t, err := c.Table(number)
	if err != nil {
		return nil, err
	}
	r := &Recording{Name: fmt.Sprintf("table %d", t.Number), Rate: t.SampleRate, Channels: max(t.Channels, 1), Gain: 1, table: t}
	if r.Rate == 0 {
		r.Rate = c.SR
	}
	r.Frames = int64(t.Len() / r.Channels)
	return r, nil
}

// Close releases the file. It may be called again.
func (r *Recording) Close() {
	if r != nil && r.file != nil {
		_ = r.file.Close() // nothing was written, so nothing can be lost
		r.file = nil
	}
}

// Read fills dst with one channel from frame start on. Outside the sound there is silence.
func (r *Recording) Read(dst []float64, channel int, start int64) {
	if start < 0 {
		n := min(-start, int64(len(dst)))
		clear(dst[:n])
		dst, start = dst[n:], 0
	}
	inside := max(min(r.Frames-start, int64(len(dst))), 0)
	clear(dst[inside:])
	if dst = dst[:inside]; r.table != nil {
		r.readTable(dst, int(start)*r.Channels+channel)
		return
	}
	for len(dst) > 0 {
		n := copy(dst, r.page(start >> pageBits)[channel][start&(pageFrames-1):])
		dst, start = dst[n:], start+int64(n)
	}
}

// ReadLooped is Read for a sound that repeats without end in both directions.
func (r *Recording) ReadLooped(dst []float64, channel int, start int64) {
	if r.Frames == 0 {
		clear(dst)
		return
	}
	if start %= r.Frames; start < 0 {
		start += r.Frames
	}
	for ; len(dst) > 0; start = 0 {
		n := min(int64(len(dst)), r.Frames-start)
		r.Read(dst[:n], channel, start)
		dst = dst[n:]
	}
}

func (r *Recording) readTable(dst []float64, at int) {
	data := r.table.Data
	for i := range dst {
		if at >= len(data) { // a shorter table has taken its place
			clear(dst[i:])
			return
		}
		dst[i] = data[at]
		at += r.Channels
	}
}

func (r *Recording) page(number int64) [][]float64 {
	p := &r.pages[number%int64(len(r.pages))]
	if p.number == number {
		return p.channels
	}
	p.number = number
	start, n := number<<pageBits, 0
	if r.Err == nil && start != r.next {
		r.Err = r.reader.SeekFrame(start)
	}
	if r.Err == nil {
		n, r.Err = r.reader.Read(p.channels)
	}
	r.next = start + int64(n)
	for _, x := range p.channels {
		clear(x[n:])
	}
	return p.channels
}

// Report fails the note if a part of the file could not be decoded.
func (r *Recording) Report(b *ugens.Block) {
	if r.Err != nil {
		b.Fail("cannot read %q: %v", r.Name, r.Err)
	}
}

// Slot holds the recording of a unit, and closes it on a reinit and at the end of the note.
type Slot struct{ *Recording }

// OpenFile puts the named file in the slot.
func (s *Slot) OpenFile(c *ugens.Init, name string, reach int) error {
	r, err := OpenFile(c, name, reach)
	s.put(c, r)
	return err
}

// OpenSource puts argument i in the slot: the name of a file, or the number of a table.
func (s *Slot) OpenSource(c *ugens.Init, i, reach int) error {
	if builtin.Setup(c).Kind(i) == wire.S {
		return s.OpenFile(c, c.Text(i), reach)
	}
	r, err := OpenTable(c, c.Float(i))
	s.put(c, r)
	return err
}

func (s *Slot) put(c *ugens.Init, r *Recording) {
	if s.Recording == nil {
		builtin.HostOf(c).OnEnd(func() { s.Close() })
	}
	s.Close()
	s.Recording = r
}
