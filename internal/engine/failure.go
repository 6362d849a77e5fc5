package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
)

// failure is an error in a note.
type failure struct {
	*source.Diagnostic
	frame int64
	fatal bool
}

func (f *failure) Unwrap() error { return f.Diagnostic }

// fatal marks an error that ends the render even with KeepGoing.
type fatal struct{ error }

// failure places err at an operation of the note, or at the note's own line for a nil op.
func (n *note) failure(op *plan.Op, frame int64, err error) error {
	if placed := (*failure)(nil); errors.As(err, &placed) || errors.Is(err, context.Canceled) {
		return err
	}
	d := source.Errorf(n.pos, "%v", err)
	if op != nil {
		d.Pos = op.Pos
	}
	if n.instrument.number > 0 {
		d.Notes = []source.Note{{Pos: n.pos, Message: fmt.Sprintf("in instr %s at %s s, in the note that starts at %s s",
			n.program.InstrumentName(n.instrument.number), n.seconds(frame), n.seconds(n.struck))}}
	}
	return &failure{Diagnostic: d, frame: frame, fatal: errors.As(err, new(fatal))}
}

func (e *engine) seconds(frame int64) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.3f", float64(frame)/e.SR), "0"), ".")
}

// place returns the position of the running operation, or of the event.
func (n *note) place() source.Pos {
	if n.op != nil {
		return n.op.Pos
	}
	return n.pos
}

// placed gives err a position, unless it has one.
func placed(pos source.Pos, err error) error {
	if errors.As(err, new(*failure)) || errors.Is(err, context.Canceled) {
		return err
	}
	return &failure{Diagnostic: source.Errorf(pos, "%v", err), fatal: errors.As(err, new(fatal))}
}

// earlier returns whichever happened first, and first if it is a draw.
func earlier(first *failure, err error) *failure {
	var second *failure
	if errors.As(err, &second) && (first == nil || second.frame < first.frame) {
		return second
	}
	return first
}

// drop ends a note that failed and warns, if the render keeps going. Otherwise it returns err.
func (e *engine) drop(n *note, err error) error {
	var f *failure
	if !e.KeepGoing || !errors.As(err, &f) || f.fatal {
		return err
	}
	f.Warning = true
	m := message{period: e.now, warning: f.Diagnostic}
	if n != nil {
		m.rank, n.extra = n.rank(), 0
		n.setOff(e.frame)
	}
	e.output.waiting = append(e.output.waiting, m)
	return nil
}

// recoverInto turns a panic into an error that names the function at fault.
func recoverInto(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	_, stack, _ := strings.Cut(string(debug.Stack()), "\npanic(")
	var places []string
	for line := range strings.Lines(stack) {
		if _, place, ok := strings.Cut(line, "/fmrender/"); ok && strings.HasPrefix(line, "\t") && len(places) < 4 {
			place, _, _ = strings.Cut(strings.TrimSpace(place), " ")
			places = append(places, place)
		}
	}
	*err = fmt.Errorf("internal error, please report it with the piece: %v (%s)", cause, strings.Join(places, ", "))
}
