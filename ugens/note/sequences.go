package note

import (
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const example = "itimes ftgen 0, 0, 4, -2, .03, .06, .02, .05\nipitches ftgen 0, 0, 4, -2, 220, 330, 440, 550\n" +
		"kcps init 110\nktrig seqtime 1, 0, 4, 0, itimes\ntrigseq ktrig, 0, 4, 0, ipitches, kcps\nout oscili:a(.2, kcps)"
	const loop = " It starts at kinitial and loops from kstart up to, but without, kloop; backward for a negative kloop, and not at all if the two are equal."
	const walks = `
		kstart: the first step of the loop, from 0
		kloop: the step after its last; negative to go backward
		kinitial: the step to begin with`
	const intervals = "ktrig: the coming interval in seconds in a period that triggers, and otherwise 0\nkunit: seconds for each unit of the table" +
		walks + "\nkfn: a table of intervals"
	builtin.Declare(builtin.Opcode{
		Name: "seqtime2", Family: family, Example: strings.Replace(example, "seqtime 1", "seqtime2 metro(3), 1", 1),
		Doc: "Triggers at the intervals in a table, and goes back to kinitial on a trigger of its own. " +
			"Its first trigger has the table's second value, without the unit." + loop,
		Params: intervals + "\nkreset: makes kinitial the next step when it is not 0",
		Forms:  []builtin.Form{{Signature: "ktrig <- kreset, kunit, kstart, kloop, kinitial, kfn", New: ugens.New[resettableSequence]}},
	}, builtin.Opcode{
		Name: "seqtime", Family: family, Params: intervals, Example: example,
		Doc:   "Triggers at the intervals in a table, in units of kunit seconds, and gives the coming interval as the trigger." + loop,
		Forms: []builtin.Form{{Signature: "ktrig <- kunit, kstart, kloop, kinitial, kfn", New: ugens.New[timeSequence]}},
	}, builtin.Opcode{
		Name: "trigseq", Family: family,
		Params:  "ktrig: takes a step when it is not 0" + walks + "\nkfn: a table with a value for each kout in each step\nkout: the variables to set",
		Example: example,
		Doc:     "On each trigger, assigns the next group of values in a table to its last arguments." + loop,
		Forms:   []builtin.Form{{Signature: "<- ktrig, kstart, kloop, kinitial, kfn, kout...", Effects: builtin.AssignsRest, New: ugens.New[valueSequence]}},
	})
}

// sequence walks through a table. Its arguments 1 to 4, after any that it skips, are kstart, kloop, kinitial and kfn.
type sequence struct {
	find         func(float64) (*ugens.Table, error)
	skips, index int
	done         bool
}

func (s *sequence) Init(c *ugens.Init) error {
	s.find, s.index, s.done = builtin.HostOf(c).AnyTable(), int(c.Float(s.skips+3)), false
	return nil
}

// group returns the values of one step, for period k of b, or fails the note and returns nil.
func (s *sequence) group(b *ugens.Block, k, step, size int) []float64 {
	table, err := s.find(b.At(s.skips+4, k))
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

// resettableSequence has another habit: the first interval runs from init time, and the first
// period in which none ends triggers with the coming step, as the table has it.
type resettableSequence struct {
	timeSequence
	announced bool
}

func (t *resettableSequence) Init(c *ugens.Init) error {
	t.skips, t.announced = 1, false
	_ = t.timeSequence.Init(c)
	if table, err := t.find(c.Float(5)); err == nil && t.index >= 0 && t.index < len(table.Data) { // a k-rate number may have no value yet
		t.due = table.Data[t.index] * c.Float(1)
	}
	return nil
}

func (t *resettableSequence) Process(b *ugens.Block) {
	out := b.Out(0)
	for k := range out {
		start, loop := int(b.At(2, k)), int(b.At(3, k))
		if t.periods++; b.At(0, k) != 0 {
			t.index = int(b.At(4, k))
		} else if t.periods == 1 {
			t.index = stepAfter(t.index, start, loop, 0)
		}
		due := !t.done && float64(t.periods)/t.kr > t.due
		if out[k] = 0; !due && t.announced {
			continue
		}
		values := t.group(b, k, t.index, 1)
		if values == nil {
			return
		}
		if out[k] = values[0]; !due {
			t.announced = true
			continue
		}
		out[k] *= b.At(1, k)
		t.due += out[k]
		t.index = stepAfter(t.index, start, loop, 0)
		t.done = loop > 0 && start == loop && t.index >= loop-1
	}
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
