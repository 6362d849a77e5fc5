package voice

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
)

// Failure is an error with a place in the text and in time.
type Failure struct {
	*source.Diagnostic
	Frame int64
	Fatal bool
}

func (f *Failure) Unwrap() error { return f.Diagnostic }

// Fatal marks an error that ends the render even if failed notes are dropped.
func Fatal(err error) error { return fatal{err} }

type fatal struct{ error }

// Placed gives err a position, unless it has one.
func Placed(pos source.Pos, err error) error {
	if errors.As(err, new(*Failure)) || errors.Is(err, context.Canceled) {
		return err
	}
	return &Failure{Diagnostic: source.Errorf(pos, "%v", err), Fatal: errors.As(err, new(fatal))}
}

// Earlier returns whichever happened first, and first if it is a draw.
func Earlier(first *Failure, err error) *Failure {
	var second *Failure
	if errors.As(err, &second) && (first == nil || second.Frame < first.Frame) {
		return second
	}
	return first
}

// failure places err at an operation of the note, or at the note's own line for a nil op.
func (v *Voice) failure(op *plan.Op, frame int64, err error) error {
	if errors.As(err, new(*Failure)) || errors.Is(err, context.Canceled) {
		return err
	}
	n, w := &v.note, v.world
	d := source.Errorf(n.Pos, "%v", err)
	if op != nil {
		d.Pos = op.Pos
	}
	if n.Instrument > 0 {
		d.Notes = []source.Note{{Pos: n.Pos, Message: fmt.Sprintf("in instr %s at %s s, in the note that starts at %s s",
			w.Program.InstrumentName(n.Instrument), w.Seconds(frame), w.Seconds(n.Struck))}}
	}
	return &Failure{Diagnostic: d, Frame: frame, Fatal: errors.As(err, new(fatal))}
}

// Seconds writes the time of a frame for a message.
func (w *World) Seconds(frame int64) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.3f", float64(frame)/w.SR), "0"), ".")
}
