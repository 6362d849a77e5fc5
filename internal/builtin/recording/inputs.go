package recording

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Inputs is an argument that is an array of audio signals. Its unit is handed one period at a time.
type Inputs struct {
	array  *wire.Array
	stride int
}

// Open attaches argument i.
func (in *Inputs) Open(c *ugens.Init, i int) {
	in.array, in.stride = &builtin.Setup(c).Args[i].Object.Array, builtin.HostOf(c).Orchestra().Ksmps
}

// Len returns the number of signals that the array has now.
func (in *Inputs) Len() int { return len(in.array.Numbers) / in.stride }

// At returns the frames of signal i in b, or nil if the array is too short.
func (in *Inputs) At(b *ugens.Block, i int) []float64 {
	if i >= in.Len() {
		return nil
	}
	frames := builtin.Wires(b).Clock.Frames
	return in.array.Numbers[i*in.stride:][frames.Lo:frames.Hi]
}
