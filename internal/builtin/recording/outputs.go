package recording

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Outputs are the results of a unit that plays a recording: a signal for each channel, or one array.
type Outputs struct {
	array    *wire.Array
	channels [][]float64
}

// Forms returns both forms of such an opcode, given its arguments.
func Forms(args string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{{Signature: "ares... <- " + args, New: unit}, {Signature: "ares[] <- " + args, New: unit}}
}

// Init checks that the statement has a result for each channel of r, or sizes its array.
func (o *Outputs) Init(c *ugens.Init, r *Recording) error {
	if o.Size(c, r.Channels) != r.Channels {
		return fmt.Errorf("%q has %s, but the statement has %s; write one result for each channel",
			r.Name, count(r.Channels, "channel"), count(len(builtin.Setup(c).Results), "result"))
	}
	return nil
}

// Size gives an array result that many channels, and returns how many the statement has.
func (o *Outputs) Size(c *ugens.Init, channels int) int {
	if len(builtin.Setup(c).Results) == 1 && builtin.Setup(c).Results[0].Type.Array {
		o.array = &builtin.Setup(c).Results[0].Object.Array
		o.array.Dims = []int{channels}
		o.array.Numbers = make([]float64, channels*builtin.HostOf(c).Orchestra().Ksmps)
	} else {
		channels = len(builtin.Setup(c).Results)
	}
	o.channels = make([][]float64, channels)
	return channels
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Of returns the frames of each channel in b, or nil if it has failed the note.
// With an array for its result, a unit runs at the control rate, so b.N is 1 however many frames there are.
func (o *Outputs) Of(b *ugens.Block) [][]float64 {
	if o.array == nil {
		for i := range o.channels {
			o.channels[i] = b.Out(i)
		}
		return o.channels
	}
	size, frames := len(o.array.Numbers)/len(o.channels), builtin.Wires(b).Clock.Frames.Hi-builtin.Wires(b).Clock.Frames.Lo
	lo := int(b.Frame() % int64(max(size, 1)))
	if lo+frames > size {
		b.Fail("the array of results was made smaller while the sound played")
		return nil
	}
	for i := range o.channels {
		o.channels[i] = o.array.Numbers[i*size+lo:][:frames]
	}
	return o.channels
}
