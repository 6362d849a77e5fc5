package spectral

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// moment is the time of one frame within a control period.
type moment struct {
	*ugens.Block
	sliding bool
	sample  int // 0 unless the signal is sliding
}

// arg returns the value of argument i.
func (m moment) arg(i int) float64 {
	if m.sample > 0 && builtin.Wires(m.Block).Args[i].Type.Kind == wire.A {
		return m.At(i, min(m.sample, m.N()-1))
	}
	return m.At(i, 0)
}

// rule makes one frame from another. other is the frame of a second signal, if the opcode takes one.
type rule interface {
	prepare(c *ugens.Init, s *wire.Spectrum) error
	apply(m moment, out, in, other frame)
}

// plain is a rule without state.
type plain func(m moment, out, in, other frame)

func (plain) prepare(*ugens.Init, *wire.Spectrum) error { return nil }
func (p plain) apply(m moment, out, in, other frame)    { p(m, out, in, other) }

// transform is the unit that applies a rule to each new frame of its first argument.
type transform struct {
	rule
	formats   []int
	in, other input
	out       output
	spare     frame // takes the result first, where that is also an argument
}

// The formats that rules take.
var (
	framed          = []int{ampFreq}
	framedOrSliding = []int{ampFreq, sliding}
	trackFormat     = []int{tracks}
)

func stateless(signature string, formats []int, apply plain) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &transform{rule: apply, formats: formats} }}}
}

func stateful[T any, P interface {
	*T
	rule
}](signature string, formats []int) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &transform{rule: P(new(T)), formats: formats} }}}
}

func (t *transform) Init(c *ugens.Init) error {
	if err := t.in.open(c, 0, t.formats...); err != nil {
		return err
	}
	if builtin.Setup(c).Kind(1) == wire.F {
		if err := t.other.open(c, 1, t.formats...); err != nil {
			return err
		}
		if a, b := t.in, t.other; a.Size != b.Size || a.Hop != b.Hop || a.Format != b.Format {
			return fmt.Errorf("the two f-signals must have the same FFT size and hop, but one has %d and %d, the other %d and %d",
				a.Size, a.Hop, b.Size, b.Hop)
		}
	}
	if err := t.out.open(c, 0, *t.in.Spectrum); err != nil {
		return err
	}
	if t.out.Spectrum == t.in.Spectrum || t.out.Spectrum == t.other.Spectrum {
		if err := allocate(c, binsOf(t.out.Spectrum), &t.spare.amp, &t.spare.freq, &t.spare.id, &t.spare.phase); err != nil {
			return err
		}
	}
	return t.prepare(c, t.out.Spectrum)
}

func (t *transform) Process(b *ugens.Block) {
	for m, n := (moment{Block: b, sliding: t.in.format == sliding}), 0; t.in.fresh() && t.in.intact(b); n++ {
		if m.sliding {
			m.sample = n
		}
		var other frame
		if t.other.Spectrum != nil {
			if !t.other.intact(b) {
				return
			}
			other = t.other.take()
		}
		switch in := t.in.take(); {
		case t.spare.amp == nil:
			t.apply(m, t.out.next(), in, other)
		case t.out.Spectrum == t.in.Spectrum: // the frame is changed where it is, and is no new one
			t.apply(m, t.spare, in, other)
			in.copyFrom(t.spare)
		default:
			t.apply(m, t.spare, in, other)
			t.out.next().copyFrom(t.spare)
		}
	}
}

// vacant is the frequency that Csound gives a bin which an opcode has emptied.
const vacant = -1
