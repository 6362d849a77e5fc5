package array

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const example = "kring[] init 100\nkring shiftin oscili:a(0.3, 440)\nout shiftout(kring, 50)"
	builtin.Declare(
		builtin.Opcode{
			Name: "shiftin", Family: family,
			Doc: "Writes a signal into an array, period after period, and starts again at its beginning when it is full.",
			Params: `
				kring: the array, which init has given its size; a shorter one grows to ksmps
				asig: the signal to store`,
			Example: example,
			Forms:   []builtin.Form{{Signature: "kring[] <- asig", Effects: builtin.Updates, New: ugens.New[shiftIn]}},
		},
		builtin.Opcode{
			Name: "shiftout", Family: family,
			Doc: "Plays the elements of an array as a signal, one a frame, round and round.",
			Params: `
				asig: the signal
				kring: the array, with ksmps elements at least
				ioffset: the element to start from, 0 or more`,
			Example: example,
			Forms:   []builtin.Form{{Signature: "asig <- kring[], ioffset=0", New: ugens.New[shiftOut]}},
		},
	)
}

// Both opcodes move on by a whole period even where a note sounds for part of one, since pieces
// count periods to know when the array is full.

// missed returns how many frames of its first period lie before b.
func missed(b *ugens.Block) int {
	clock := builtin.Wires(b).Clock
	return clock.Frames.Lo - clock.Periods.Lo*clock.Ksmps
}

type shiftIn struct{ at int }

func (u *shiftIn) Init(c *ugens.Init) (err error) {
	u.at = 0
	if call := new(step.Call).Start(c); len(call.Result().Array.Numbers) < c.Ksmps {
		_, err = resize(call, c.Ksmps)
	}
	return err
}

func (u *shiftIn) Process(b *ugens.Block) {
	ring := builtin.Wires(b).Results[0].Object.Array.Numbers
	if len(ring) == 0 {
		b.Fail("%w", errEmpty)
		return
	}
	for in, at := b.In(0), (u.at+missed(b))%len(ring); len(in) > 0; at = 0 {
		in = in[copy(ring[at:], in):]
	}
	u.at = (u.at + builtin.Wires(b).Clock.Ksmps) % len(ring)
}

type shiftOut struct{ at int }

func (u *shiftOut) Init(c *ugens.Init) error {
	if u.at = step.Whole(c.Float(1)); u.at < 0 {
		return fmt.Errorf("the offset cannot be %g", c.Float(1))
	}
	return nil
}

func (u *shiftOut) Process(b *ugens.Block) {
	ring, ksmps := builtin.Wires(b).Args[0].Object.Array.Numbers, builtin.Wires(b).Clock.Ksmps
	if len(ring) < ksmps {
		b.Fail("the array has %d elements, but needs one for each of the %d frames of a period", len(ring), ksmps)
		return
	}
	for out, at := b.Out(0), (u.at+missed(b))%len(ring); len(out) > 0; at = 0 {
		out = out[copy(out, ring[at:]):]
	}
	u.at = (u.at + b.Periods()*ksmps) % len(ring)
}
