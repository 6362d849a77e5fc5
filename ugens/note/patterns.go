package note

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "splitrig", Family: family,
		Example: "ipattern ftgen 0, 0, 8, -2, 3, 1, 0, 0, 1, .5, .5\nklow init 0\nkhigh init 0\nsplitrig metro(10), 0, 3, ipattern, klow, khigh\n" +
			"out oscili:a(port(klow, .005), 440) + oscili:a(port(khigh, .005), 880)",
		Doc: "On each trigger, assigns the next row of a looping pattern to its last arguments. Between triggers it sets them to 0.",
		Params: `
			ktrig: moves on a row when it is not 0
			kpattern: which pattern to play, from 0; a new one starts at its first row
			irows: the rows that the table has room for in each pattern
			ifn: a table of patterns, each the number of its rows and then irows rows with a value for each kout
			kout: the variables to set`,
		Forms: []builtin.Form{{Signature: "<- ktrig, kpattern, irows, ifn, kout...", Effects: builtin.AssignsRest, New: ugens.New[splitter]}},
	}, builtin.Opcode{
		Name: "timedseq", Family: family,
		Example: playing("inotes ftgen 0, 0, 16, -2, 2, 0, .1, 110, 2, .13, .1, 220, 2, .3, .1, 440, -1, .45, -1, -1\nkp1, kp2, kp3, kp4 init 0\n" +
			"ktrig timedseq line:k(0, 1, 1), inotes, kp1, kp2, kp3, kp4\nschedkwhen ktrig, 0, 0, kp1, 0, kp3, kp4"),
		Doc: "Plays a looping list of notes by a time pointer: as that passes the start of a note, the note's row is assigned to the last arguments. " +
			"Going backward it gives each row at the start of the one before. As in Csound, a pointer that moves faster than 1 a second " +
			"may miss the first note of a new round, unless the last note is a copy of it at the length of the loop.",
		Params: `
			ktrig: the fourth value of the row in the period that gives it, or 1 in the first period; otherwise 0
			ktime: the time pointer, in the units of the table
			ifn: a table of rows in order of time, which is their second value; a last row that starts with -1 gives the length of the loop
			kfield: the variables to set, one for each value of a row, and two at least`,
		Forms: []builtin.Form{{Signature: "ktrig <- ktime, ifn, kfield...", Effects: builtin.AssignsRest, New: ugens.New[timedSequence]}},
	})
}

type splitter struct {
	table        *ugens.Table
	pattern, row int
}

func (s *splitter) Init(c *ugens.Init) (err error) {
	s.pattern, s.row = 0, 0
	s.table, err = c.Table(c.Float(3))
	return err
}

func (s *splitter) Process(b *ugens.Block) {
	width := len(builtin.Wires(b).Results)
	for i := range width {
		b.Out(i)[0] = 0
	}
	if b.At(0, 0) == 0 {
		return
	}
	if pattern := step.Whole(b.At(1, 0)); pattern != s.pattern {
		s.pattern, s.row = pattern, 0
	}
	head := float64(s.pattern) * (float64(math.Trunc(b.At(2, 0))*float64(width)) + 1)
	if !(head >= 0 && head+float64((s.row+1)*width) < float64(len(s.table.Data))) {
		b.Fail("row %d of pattern %d lies outside table %d", s.row, s.pattern, s.table.Number)
		return
	}
	pattern := s.table.Data[int(head):]
	for i, value := range pattern[1+s.row*width:][:width] {
		b.Out(i)[0] = value
	}
	if s.row++; s.row >= step.Whole(pattern[0]) {
		s.row = 0
	}
}

// timedSequence gives one row a period at most, so notes that start together follow each other.
type timedSequence struct {
	table            *ugens.Table
	width, rows      int // rows leaves out the last, which ends the loop
	next             int // the first row after the pointer
	last, period     float64
	prompt           bool // the latest row was given within a period's worth of its time
	started, rewound bool // rewound: row 0 has been shown after the last note
}

func (t *timedSequence) Init(c *ugens.Init) (err error) {
	*t = timedSequence{width: len(builtin.Setup(c).Results) - 1, period: 1 / c.KR()}
	if t.width < 2 {
		return errors.New("a row needs two values at least, since the second is its time")
	}
	if t.table, err = c.Table(c.Float(1)); err != nil {
		return err
	}
	for ; (t.rows+1)*t.width <= len(t.table.Data); t.rows++ {
		if t.value(t.rows, 0) < 0 && t.value(t.rows, 1) > 0 {
			return nil
		}
	}
	return fmt.Errorf("table %d needs a last row of %d values that starts with -1 and the length of the loop", t.table.Number, t.width)
}

func (t *timedSequence) value(row, field int) float64 {
	return t.table.Data[min(row*t.width+field, t.table.Len())]
}

// seek makes next the first row after a time.
func (t *timedSequence) seek(time float64) {
	for t.next = 0; t.next < t.rows && t.value(t.next, 1) <= time; {
		t.next++
	}
}

// give assigns a row, and returns its trigger.
func (t *timedSequence) give(b *ugens.Block, row int) float64 {
	for i := range t.width {
		b.Out(1 + i)[0] = t.value(row, i)
	}
	if row == t.rows {
		return 0
	}
	return t.value(row, 3)
}

func (t *timedSequence) Process(b *ugens.Block) {
	time, length, trigger := b.At(0, 0), t.value(t.rows, 1), 0.0
	if time < 0 || time > length {
		time -= float64(length * math.Floor(time/length))
	}
	switch moved := time - t.last; {
	case !t.started:
		if t.seek(time); t.next > 0 && t.value(t.next-1, 1) == time {
			t.give(b, t.next-1)
			trigger = 1
		}
	case moved < -length/2: // round the end
		if row := t.next; row < t.rows || !t.prompt {
			trigger, t.next = t.give(b, row), min(1, t.rows)
		} else if t.next = 0; t.rows > 0 && t.value(0, 1) <= time {
			trigger, t.next = t.give(b, 0), 1
		}
	case moved > length/2: // back round the start
		trigger = t.give(b, t.next)
		t.seek(time)
	case t.next < t.rows && time > t.value(t.next, 1):
		trigger, t.rewound, t.prompt = t.give(b, t.next), false, time-t.value(t.next, 1) <= t.period
		t.next++
	case t.next > 0 && time < t.value(t.next-1, 1):
		trigger = t.give(b, t.next)
		t.next--
	case t.next == t.rows && t.prompt && !t.rewound:
		t.give(b, 0)
		t.rewound = true
	}
	b.Out(0)[0], t.last, t.started = trigger, time, true
}
