package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

// brokenOutput is a NaN or an infinity in the output.
type brokenOutput struct {
	frame   int64
	channel int
}

func (b *brokenOutput) Error() string { return "NaN or infinity in the output" }

// tracer finds the statement that made a NaN or an infinity. Checking every result is slow, so the
// piece is rendered again, and steps through only the last seconds before the fault.
type tracer struct {
	on    bool
	from  int64
	blame *source.Diagnostic // the first that left its note
}

const traceSeconds = 5

func explain(ctx context.Context, failed *engine, broken *brokenOutput) error {
	opts := failed.Options
	opts.Print, opts.Warn, opts.Frames = nil, nil, broken.frame+1
	e := newEngine(failed.program, failed.score, opts, func([][]float64) error { return nil })
	e.trace = tracer{on: true, from: broken.frame - int64(traceSeconds*e.SR)}
	_ = e.run(ctx) // it fails as before
	reached := fmt.Sprintf("it reaches output channel %d at %s s", broken.channel, e.seconds(broken.frame))
	if d := e.trace.blame; d != nil {
		d.Notes = append(d.Notes, source.Note{Message: reached})
		return d
	}
	return source.Errorf(source.Pos{}, "the piece makes a NaN or an infinity: %s", reached)
}

// checkFinite runs after each traced operation. A note is blamed for the first such number that it
// makes, once one leaves it. With KeepGoing, a note whose audio has one fails.
func (in *instance) checkFinite(op *plan.Op) error {
	n := in.note
	if n.follows {
		return nil
	}
	if n.blame == nil {
		if x, found := in.firstNotFinite(op.Results); found && !in.copiesString(op) {
			var f *failure
			errors.As(n.failure(op, in.frame(), in.describeFault(op, x)), &f)
			n.blame = f.Diagnostic
		}
	}
	if n.blame == nil {
		return nil
	}
	if _, leaves := in.firstNotFinite(op.Args); leaves && n.trace.blame == nil && (op.Effects&builtin.UsesBus != 0 || op.Code == plan.StoreGlobal) {
		n.trace.blame = n.blame
	}
	if _, found := in.firstNotFinite(op.Results); found && n.KeepGoing && op.Audio {
		return &failure{Diagnostic: n.blame}
	}
	return nil
}

// copiesString reports whether op copies a string p-field, which is NaN as a number.
func (in *instance) copiesString(op *plan.Op) bool {
	return op.Code == ir.Copy && op.Args[0].PField > 0
}

func (in *instance) firstNotFinite(vars []*plan.Var) (float64, bool) {
	for _, v := range vars {
		if !v.Type.Numeric() {
			continue
		}
		values := in.memory[v.At:][:1]
		if v.Type.Kind == wire.A {
			values = in.frames(v.At)
		}
		if i := slices.IndexFunc(values, notFinite); i >= 0 {
			return values[i], true
		}
	}
	return 0, false
}

func (in *instance) describeFault(op *plan.Op, x float64) error {
	what := "infinity"
	if math.IsNaN(x) {
		what = "NaN (not a number)"
	}
	switch {
	case op.Code == ir.Div:
		return fmt.Errorf("this division gives %s: it divides by zero, or by nearly zero", what)
	case op.HasUnit():
		return fmt.Errorf("%s gives %s: check its arguments, and any feedback with a gain above 1", op.Name, what)
	}
	return fmt.Errorf("%q gives %s here: check the values that it gets, and any feedback with a gain above 1", op.Name, what)
}
