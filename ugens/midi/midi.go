// Package midi holds the opcodes that read a MIDI file: the key of a note, and the state of the channels.
package midi

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const family = "MIDI"

// slot is one value in the state of a channel.
type slot struct {
	cell    builtin.Cell // nil in a note of the score, which has no channel
	resting float64
}

// openSlot returns a slot of a channel from 1, or of none for 0.
func openSlot(c *ugens.Init, channel int, s midi.Slot) slot {
	if channel == 0 {
		return slot{}
	}
	return slot{builtin.HostOf(c).Cell(builtin.Address{Space: builtin.MIDI, Index: s.Index(channel - 1)}, builtin.Reads), s.Resting()}
}

func (s slot) value() float64 {
	if s.cell == nil {
		return 0
	}
	return s.cell.Value() + s.resting
}

func (s slot) set(x float64) { s.cell.Set(x - s.resting) }

func (s slot) read(b *ugens.Block, dst []float64) {
	if clear(dst); s.cell != nil {
		s.cell.Read(b, dst)
	}
	simd.AddConst(dst, dst, s.resting)
}

func keyOf(c *ugens.Init) midi.Key { return builtin.HostOf(c).Key() }

func channelAt(c *ugens.Init, arg int) (int, error) {
	if x := c.Float(arg); !(x >= 1 && x < midi.Channels+1) {
		return 0, fmt.Errorf("the channel is %g, but must be from 1 to %d", x, midi.Channels)
	}
	return int(c.Float(arg)), nil
}

// numberAt returns the controller or the key that an argument names.
func numberAt(c *ugens.Init, arg int) (midi.Slot, error) {
	if x := c.Float(arg); !(x > -1 && x < 128) {
		return 0, fmt.Errorf("the number of the controller or key is %g, but must be from 0 to 127", x)
	}
	return midi.Slot(c.Float(arg)), nil
}

func between(low, high, share float64) float64 { return low + float64(share*(high-low)) }

// reading is how an opcode makes a number of some slots.
type reading struct {
	slots []slot
	// give makes the result from the values of the slots, and from the arguments low and high unless high is 0.
	give      func(values [3]float64, low, high float64) float64
	low, high int
}

// opener prepares a reading at init time.
type opener func(c *ugens.Init) (reading, error)

func (r reading) now(c *ugens.Init) float64 {
	var values [3]float64
	for i, s := range r.slots {
		values[i] = s.value()
	}
	if r.high == 0 {
		return r.give(values, 0, 0)
	}
	return r.give(values, c.Float(r.low), c.Float(r.high))
}

func (open opener) once(signature string) builtin.Form {
	return builtin.Form{Signature: signature, Effects: builtin.UsesBus, Once: func(c *ugens.Init) error {
		r, err := open(c)
		if err == nil {
			c.Set(0, r.now(c))
		}
		return err
	}}
}

func (open opener) playing(signature string) builtin.Form {
	return builtin.Form{Signature: signature, Effects: builtin.UsesBus, New: func() ugens.Unit { return &reader{open: open} }}
}

type reader struct {
	reading
	open opener
}

func (r *reader) Init(c *ugens.Init) (err error) {
	r.reading, err = r.open(c)
	return err
}

func (r *reader) Process(b *ugens.Block) { r.fill(b, b.Out(0)) }

// fill gives the reading in each period of b.
func (r reading) fill(b *ugens.Block, out []float64) {
	var signals [3][]float64
	var values, last [3]float64
	for i, s := range r.slots {
		signals[i] = b.Temp(i)[:len(out)]
		s.read(b, signals[i])
	}
	low, high := out, out
	if r.high > 0 {
		low, high = b.Control(r.low), b.Control(r.high)
	}
	for n := range out {
		for i := range r.slots {
			values[i] = signals[i][n]
		}
		if n > 0 && values == last && (r.high == 0 || low[n] == low[n-1] && high[n] == high[n-1]) {
			out[n] = out[n-1]
		} else {
			out[n], last = r.give(values, low[n], high[n]), values
		}
	}
}

// pointAt reads a table at a share of the way from its first point to its last.
func pointAt(t *ugens.Table, share float64, interpolates bool) float64 {
	place := min(max(share, 0), 1) * float64(t.Len()-1)
	if math.IsNaN(place) {
		place = 0
	}
	i := int(place)
	if !interpolates {
		return t.Data[i]
	}
	return between(t.Data[i], t.Data[i+1], place-float64(i))
}
