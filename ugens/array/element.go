package array

import (
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(
		indexing("#get", builtin.Gets,
			step.Once("ires <- iarr[], iindex...", 0, get),
			builtin.Form{Signature: "kres <- karr[], kindex", New: ugens.New[reader]},
			step.Playing("kres <- karr[], kindex...", 0, get),
			builtin.Form{Signature: "ares <- aarr[], kindex...", New: ugens.New[audioReader]},
			builtin.Form{Signature: "kres <- asig, kindex", New: ugens.New[sampleReader]},
			step.Once("Sres <- Sarr[], iindex...", 0, get),
			step.Playing("Sres <- Sarr[], kindex...", 0, get),
			step.Always("fres <- farr[], kindex...", 0, earlyIfPossible(get)),
		),
		hidden("#initial", step.Once("ires <- karr[], kindex...", 0, get)),
		indexing("#set", builtin.Sets,
			step.Once("iarr[] <- ivalue, iindex...", builtin.Updates, set),
			step.Playing("karr[] <- kvalue, kindex...", builtin.Updates, set),
			builtin.Form{Signature: "aarr[] <- avalue, kindex...", Effects: builtin.Updates, New: ugens.New[audioWriter]},
			builtin.Form{Signature: "asig <- kvalue, kindex", Effects: builtin.Updates, New: ugens.New[sampleWriter]},
			step.Once("Sarr[] <- Svalue, iindex...", builtin.Updates, set),
			step.Playing("Sarr[] <- Svalue, kindex...", builtin.Updates, set),
			step.Always("farr[] <- fvalue, kindex...", builtin.Updates, earlyIfPossible(set)),
		),
		hidden("#preset",
			step.Once("xarr[] <- ivalue, kindex...", builtin.Updates, set),
			step.Once("Sarr[] <- Svalue, kindex...", builtin.Updates, set),
		),
	)
}

func indexing(name string, facts builtin.Facts, forms ...builtin.Form) builtin.Opcode {
	op := hidden(name, forms...)
	op.Facts = facts
	return op
}

func isControl(arg wire.Arg) bool { return arg.Type.Kind == wire.K }

// earlyIfPossible excuses a failure at init time under a control-rate index, which has no value yet.
func earlyIfPossible(f step.Func) step.Func {
	return func(c *step.Call) error {
		err := f(c)
		if !c.Playing && slices.ContainsFunc(c.Args[1:], isControl) {
			return nil
		}
		return err
	}
}

// locate returns the place in a of the element that the arguments from the second on select.
func locate(c *step.Call, a *wire.Array) (int, error) {
	if len(a.Dims) == 0 {
		return 0, errEmpty
	}
	if len(c.Args)-1 != len(a.Dims) {
		return 0, fmt.Errorf("the array has %d dimensions, but is indexed with %d", len(a.Dims), len(c.Args)-1)
	}
	at := 0
	for d, size := range a.Dims {
		index := c.Int(d + 1)
		if index < 0 || index >= size {
			return 0, outside(c.Float(d+1), size)
		}
		at = at*size + index
	}
	return at, nil
}

func outside(index float64, size int) error {
	if size == 0 {
		return errEmpty
	}
	return fmt.Errorf("index %g is outside the array, which runs from 0 to %d", index, size-1)
}

// justBefore reports a read of element -1, a common slip that gives 0 in Csound.
func justBefore(a *wire.Array, index float64) bool {
	return len(a.Dims) == 1 && step.Whole(index) == -1
}

func get(c *step.Call) error {
	a := c.Array(0)
	if c.Results[0].Type.Numeric() && len(c.Args) == 2 && justBefore(a, c.Float(1)) {
		c.Warn("index -1 is outside the array, so 0 is used")
		c.Set(0, 0)
		return nil
	}
	at, err := locate(c, a)
	if err != nil {
		return err
	}
	switch c.Results[0].Type.Kind {
	case wire.S:
		c.Result().Text = a.Strings[at]
	case wire.F:
		c.Result().Spectrum.CopyFrom(&a.Spectra[at])
	default:
		c.Set(0, a.Numbers[at])
	}
	return nil
}

func set(c *step.Call) error {
	a := &c.Result().Array
	at, err := locate(c, a)
	if err != nil {
		return err
	}
	switch c.Results[0].Type.Kind {
	case wire.S:
		a.Strings[at] = c.Text(0)
		return c.Keeps(textBytes(a.Strings), "the text in the array")
	case wire.F:
		a.Spectra[at].CopyFrom(&c.Args[0].Object.Spectrum)
	case wire.A:
		for i := range signal(a, at) {
			signal(a, at)[i] = c.Float(0)
		}
	default:
		a.Numbers[at] = c.Float(0)
	}
	return nil
}

// textBytes estimates the bytes of all strings from a few that are evenly spread, so that filling an array takes linear time.
func textBytes(all []string) (bytes int) {
	stride := len(all)/32 + 1
	for i := stride / 2; i < len(all); i += stride {
		bytes += stride * len(all[i])
	}
	return bytes
}

// reader is the common case of get: one index, any number of periods.
type reader struct{}

func (*reader) Init(*ugens.Init) error { return nil }

func (*reader) Process(b *ugens.Block) {
	a, out := &builtin.Wires(b).Args[0].Object.Array, b.Out(0)
	for i, index := range b.Control(1) {
		switch number := a.Number(index); {
		case number != nil:
			out[i] = *number
			continue
		case justBefore(a, index):
			out[i] = 0
			continue
		case len(a.Dims) > 1:
			b.Fail("the array has %d dimensions, but is indexed with 1", len(a.Dims))
		default:
			b.Fail("%w", outside(index, len(a.Numbers)))
		}
		return
	}
}

// signal returns element i of an audio array.
func signal(a *wire.Array, i int) []float64 {
	ksmps := len(a.Numbers) / length(a)
	return a.Numbers[i*ksmps : (i+1)*ksmps]
}

// framesOf returns the part of an element that holds the frames lo to hi of b.
func framesOf(element []float64, b *ugens.Block, lo, hi int) []float64 {
	if hi-lo == len(element) {
		return element
	}
	return element[(b.Frame()+int64(lo))%int64(len(element)):][:hi-lo]
}

// audioElement visits the selected element of an audio array period by period.
type audioElement struct{ call step.Call }

func (u *audioElement) Init(c *ugens.Init) error {
	u.call.Start(c)
	return nil
}

func (u *audioElement) visit(b *ugens.Block, a *wire.Array, move func(element []float64, lo, hi int)) {
	k := 0
	u.call.Play(b, func(c *step.Call) error {
		at, err := locate(c, a)
		if err == nil {
			lo, hi := b.Period(k)
			move(framesOf(signal(a, at), b, lo, hi), lo, hi)
		}
		k++
		return err
	})
}

// wholeElement returns the selected element in the common case: one good index, and one whole period of the orchestra. Else it is nil.
func wholeElement(b *ugens.Block, a *wire.Array) []float64 {
	index, fixed := b.Const(1)
	if n := b.N(); fixed && len(builtin.Wires(b).Args) == 2 && len(a.Dims) == 1 && b.Periods() == 1 &&
		len(a.Numbers) == n*a.Dims[0] && index >= 0 && index < float64(a.Dims[0]) {
		return a.Numbers[int(index)*n:][:n]
	}
	return nil
}

type audioReader struct{ audioElement }

func (u *audioReader) Process(b *ugens.Block) {
	if element := wholeElement(b, &builtin.Wires(b).Args[0].Object.Array); element != nil {
		copy(b.Out(0), element)
		return
	}
	u.visit(b, &builtin.Wires(b).Args[0].Object.Array, func(element []float64, lo, hi int) { copy(b.Out(0)[lo:hi], element) })
}

type audioWriter struct{ audioElement }

func (u *audioWriter) Process(b *ugens.Block) {
	if element := wholeElement(b, &builtin.Wires(b).Results[0].Object.Array); element != nil {
		copy(element, b.In(0))
		return
	}
	u.visit(b, &builtin.Wires(b).Results[0].Object.Array, func(element []float64, lo, hi int) { copy(element, b.In(0)[lo:hi]) })
}

// sampleAt returns where sample index of period k lies in the audio signals of b. It is -1 for a
// frame before the note's start or after its end, and for a bad index, which also fails the note.
func sampleAt(b *ugens.Block, k int, index float64) int {
	c := builtin.Wires(b).Clock
	if !(index > -1 && index < float64(c.Ksmps)) {
		b.Fail("sample %g is outside the period, which runs from 0 to %d", index, c.Ksmps-1)
		return -1
	}
	frame := (c.Periods.Lo+k)*c.Ksmps + int(index)
	if frame < c.Frames.Lo || frame >= c.Frames.Hi {
		return -1
	}
	return frame - c.Frames.Lo
}

type sampleReader struct{}

func (*sampleReader) Init(*ugens.Init) error { return nil }

func (*sampleReader) Process(b *ugens.Block) {
	in, out := b.In(0), b.Out(0)
	for k, index := range b.Control(1) {
		out[k] = 0
		if at := sampleAt(b, k, index); at >= 0 {
			out[k] = in[at]
		}
	}
}

type sampleWriter struct{}

func (*sampleWriter) Init(*ugens.Init) error { return nil }

func (*sampleWriter) Process(b *ugens.Block) {
	if at := sampleAt(b, 0, b.Control(1)[0]); at >= 0 {
		b.Out(0)[at] = b.Control(0)[0]
	}
}
