package spectral

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// rule makes one frame from another. other is the frame of a second signal, if the opcode takes one.
type rule interface {
	prepare(c *ugens.Init, s *wire.Spectrum) error
	apply(b *ugens.Block, out, in, other frame)
}

// plain is a rule without state.
type plain func(b *ugens.Block, out, in, other frame)

func (plain) prepare(*ugens.Init, *wire.Spectrum) error    { return nil }
func (p plain) apply(b *ugens.Block, out, in, other frame) { p(b, out, in, other) }

// transform is the unit that applies a rule to each new frame of its first argument.
type transform struct {
	rule
	format    int
	in, other input
	out       output
	spare     frame // takes the result first, where that is also an argument
}

func stateless(signature string, apply plain) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &transform{rule: apply} }}}
}

func stateful[T any, P interface {
	*T
	rule
}](signature string) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &transform{rule: P(new(T))} }}}
}

func (t *transform) Init(c *ugens.Init) error {
	if err := t.in.open(c, 0, t.format); err != nil {
		return err
	}
	if builtin.Setup(c).Kind(1) == wire.F {
		if err := t.other.open(c, 1, t.format); err != nil {
			return err
		}
		if a, b := t.in, t.other; a.Size != b.Size || a.Hop != b.Hop {
			return fmt.Errorf("the two f-signals must have the same FFT size and hop, but one has %d and %d, the other %d and %d",
				a.Size, a.Hop, b.Size, b.Hop)
		}
	}
	if err := t.out.open(c, 0, *t.in.Spectrum); err != nil {
		return err
	}
	if t.out.Spectrum == t.in.Spectrum || t.out.Spectrum == t.other.Spectrum {
		if err := allocate(c, binsOf(t.out.Spectrum), &t.spare.amp, &t.spare.freq, &t.spare.id); err != nil {
			return err
		}
	}
	return t.prepare(c, t.out.Spectrum)
}

func (t *transform) Process(b *ugens.Block) {
	for t.in.fresh() && t.in.intact(b) {
		var other frame
		if t.other.Spectrum != nil {
			if !t.other.intact(b) {
				return
			}
			other = t.other.take()
		}
		switch in := t.in.take(); {
		case t.spare.amp == nil:
			t.apply(b, t.out.next(), in, other)
		case t.out.Spectrum == t.in.Spectrum: // the frame is changed where it is, and is no new one
			t.apply(b, t.spare, in, other)
			in.copyFrom(t.spare)
		default:
			t.apply(b, t.spare, in, other)
			t.out.next().copyFrom(t.spare)
		}
	}
}

// vacant is the frequency that Csound gives a bin which an opcode has emptied.
const vacant = -1
