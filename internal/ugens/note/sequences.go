package note

import "github.com/fmrender/fmrender/internal/ugens"

func init() {
	const example = "itimes ftgen 0, 0, 4, -2, .03, .06, .02, .05\nipitches ftgen 0, 0, 4, -2, 220, 330, 440, 550\n" +
		"kcps init 110\nktrig seqtime 1, 0, 4, 0, itimes\ntrigseq ktrig, 0, 4, 0, ipitches, kcps\nout oscili:a(.2, kcps)"
	const loop = " It starts at kinitial and loops from kstart up to, but without, kloop; backward for a negative kloop, and not at all if the two are equal."
	ugens.Declare(ugens.Opcode{
		Name: "seqtime", Family: family, Example: example,
		Doc:   "Triggers at the intervals in a table, in units of kunit seconds, and gives the coming interval as the trigger." + loop,
		Forms: []ugens.Form{{Signature: "ktrig <- kunit, kstart, kloop, kinitial, kfn", New: ugens.New[timeSequence]}},
	}, ugens.Opcode{
		Name: "trigseq", Family: family, Example: example,
		Doc:   "On each trigger, assigns the next group of values in a table to its last arguments." + loop,
		Forms: []ugens.Form{{Signature: "<- ktrig, kstart, kloop, kinitial, kfn, kout...", Effects: ugens.AssignsRest, New: ugens.New[valueSequence]}},
	})
}

// sequence walks through a table. Its arguments 1 to 4 are kstart, kloop, kinitial and kfn.
type sequence struct {
	find  func(float64) (*ugens.Table, error)
	index int
	done  bool
}

func (s *sequence) Init(c *ugens.Init) error {
	s.find, s.index, s.done = c.AnyTable(), int(c.Float(3)), false
	return nil
}

// next returns the next group of values, in period k of b, or nil at the end.
func (s *sequence) next(b *ugens.Block, k, size int) []float64 {
	start, loop := int(b.At(1, k)), int(b.At(2, k))
	if s.done || start == loop && s.index >= loop && loop != 0 {
		s.done = true
		return nil
	}
	table, err := s.find(b.At(4, k))
	if err != nil {
		b.Fail("%w", err)
		return nil
	}
	if s.index < 0 || s.index >= len(table.Data)/max(size, 1) {
		b.Fail("step %d of the sequence lies outside table %d", s.index, table.Number)
		return nil
	}
	group := table.Data[s.index*size:][:size]
	switch {
	case loop > 0 && start == loop:
		s.index++
	case loop > 0:
		if s.index = (s.index + 1) % loop; s.index == 0 {
			s.index = start
		}
	case loop < 0:
		if s.index--; s.index < start {
			s.index = -loop - 1
		}
	}
	return group
}

type timeSequence struct {
	sequence
	kr, due float64
	periods int
}

func (t *timeSequence) Init(c *ugens.Init) error {
	t.kr, t.due, t.periods = c.KR(), 0, 0
	return t.sequence.Init(c)
}

func (t *timeSequence) Process(b *ugens.Block) {
	out := b.Out(0)
	for k := range out {
		t.periods++
		if out[k] = 0; float64(t.periods)/t.kr <= t.due {
			continue
		}
		if interval := t.next(b, k, 1); interval != nil {
			out[k] = interval[0] * b.At(0, k)
			t.due += out[k]
		}
	}
}

type valueSequence struct{ sequence }

func (v *valueSequence) Process(b *ugens.Block) {
	if b.At(0, 0) == 0 {
		return
	}
	for i, value := range v.next(b, 0, len(b.Results)) {
		b.Out(i)[0] = value
	}
}
