package engine

import (
	"context"
	"fmt"

	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/source"
)

const traceSeconds = 5

// explain finds the statement that broke the output. Checking every result is slow, so the piece is
// rendered again, and steps through only the last seconds before the fault.
func (e *engine) explain(ctx context.Context, broken *stretch.Broken) error {
	opts := e.Options
	opts.Print, opts.Warn, opts.Frames = nil, nil, broken.Frame+1
	again := newEngine(e.program, e.score, opts, func([][]float64) error { return nil })
	again.stepsFrom = min(e.stepsFrom, broken.Frame-int64(traceSeconds*e.world.SR))
	_ = again.run(ctx) // it fails as before
	reached := fmt.Sprintf("it reaches output channel %d at %s s", broken.Channel, e.world.Seconds(broken.Frame))
	switch {
	case again.worker != nil && again.worker.Blame != nil:
		d := again.worker.Blame
		d.Notes = append(d.Notes, source.Note{Message: reached})
		return d
	case broken.Value-broken.Value == 0:
		return source.Errorf(source.Pos{}, "the piece makes a sample of %.3g, which is too large for the output file: %s", broken.Value, reached)
	}
	return source.Errorf(source.Pos{}, "the piece makes a NaN or an infinity: %s", reached)
}
