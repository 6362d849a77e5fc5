package note

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const example = "itimes ftgen 0, 0, 4, -2, .03, .06, .02, .05\nipitches ftgen 0, 0, 4, -2, 220, 330, 440, 550\n" +
		"kcps init 110\nktrig seqtime 1, 0, 4, 0, itimes\ntrigseq ktrig, 0, 4, 0, ipitches, kcps\nout oscili:a(.2, kcps)"
	const loop = " It starts at kinitial and loops from kstart up to, but without, kloop; backward for a negative kloop, and not at all if the two are equal."
	builtin.Declare(builtin.Opcode{
		Name: "seqtime", Family: family, Example: example,
		Doc:   "Triggers at the intervals in a table, in units of kunit seconds, and gives the coming interval as the trigger." + loop,
		Forms: []builtin.Form{{Signature: "ktrig <- kunit, kstart, kloop, kinitial, kfn", New: ugens.New[timeSequence]}},
	}, builtin.Opcode{
		Name: "trigseq", Family: family, Example: example,
		Doc:   "On each trigger, assigns the next group of values in a table to its last arguments." + loop,
		Forms: []builtin.Form{{Signature: "<- ktrig, kstart, kloop, kinitial, kfn, kout...", Effects: builtin.AssignsRest, New: ugens.New[valueSequence]}},
	})
}

// sequence walks through a table. Its arguments 1 to 4 are kstart, kloop, kinitial and kfn.
type sequence struct {
	find  func(float64) (*ugens.Table, error)
	index int
	done  bool
}

func (s *sequence) Init(c *ugens.Init) error {
	s.find, s.index, s.done = builtin.HostOf(c).AnyTable(), int(c.Float(3)), false
	return nil
}

// group returns the values of one step, for period k of b, or fails the note and returns nil.
func (s *sequence) group(b *ugens.Block, k, step, size int) []float64 {
	table, err := s.find(b.At(4, k))
	if err != nil {
		b.Fail("%w", err)
		return nil
	}
	if step < 0 || step >= len(table.Data)/max(size, 1) {
		b.Fail("step %d of the sequence lies outside table %d", step, table.Number)
		return nil
	}
	return table.Data[step*size:][:size]
}

// stepAfter returns the step that follows another. A backward loop turns round below lowest.
func stepAfter(step, start, loop, lowest int) int {
	switch span := -loop - start; {
	case loop > 0 && (step+1)%loop == 0:
		return start
	case loop > 0:
		return (step + 1) % loop
	case loop == 0:
		return step
	case step > lowest:
		return step - 1
	case span > 0:
		return lowest + span - 1 - (lowest-step)%span
	}
	return start
}

// timeSequence has Csound's habits: it begins as if the step before kinitial had just been taken,
// a backward loop goes down to step 0, and a single pass leaves out its last step.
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
		if out[k] = 0; t.done || float64(t.periods)/t.kr <= t.due {
			continue
		}
		start, loop, initial := int(b.At(1, k)), int(b.At(2, k)), 0
		if t.periods == 1 {
			if initial = t.index; loop > 0 {
				t.index--
			}
			t.index = stepAfter(t.index, start, loop, start)
		}
		if out[k] = t.interval(b, k, t.index); initial != 0 {
			t.due += t.interval(b, k, initial-1)
			continue
		}
		t.due += out[k]
		t.index = stepAfter(t.index, start, loop, 0)
		t.done = loop > 0 && start == loop && t.index >= loop-1
	}
}

func (t *timeSequence) interval(b *ugens.Block, k, step int) float64 {
	if values := t.group(b, k, step, 1); values != nil {
		return values[0] * b.At(0, k)
	}
	return 0
}

type valueSequence struct{ sequence }

func (v *valueSequence) Process(b *ugens.Block) {
	if b.At(0, 0) == 0 {
		return
	}
	start, loop := int(b.At(1, 0)), int(b.At(2, 0))
	once := start == loop && loop != 0
	if v.done = v.done || once && v.index >= loop; v.done {
		return
	}
	for i, value := range v.group(b, 0, v.index, len(builtin.Wires(b).Results)) {
		b.Out(i)[0] = value
	}
	if once {
		v.index++
	} else {
		v.index = stepAfter(v.index, start, loop, start)
	}
}
