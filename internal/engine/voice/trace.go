package voice

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// checkFinite runs after each operation of traced code. A note is blamed for the first NaN, infinity or
// sample above the ceiling that it makes, once one leaves it.
func (in *instance) checkFinite(op *plan.Op) {
	v := in.voice
	if v.worker.Scheduler == nil {
		return
	}
	if x, found := in.firstNotFinite(op.Results); v.blame == nil && found && !in.copiesString(op) {
		var f *Failure
		errors.As(v.failure(op, in.frame(), in.describeFault(op, x)), &f)
		v.blame = f.Diagnostic
	}
	if v.blame != nil && v.worker.Blame == nil && (op.Effects&builtin.UsesBus != 0 || op.Code == plan.StoreGlobal) {
		if _, leaves := in.firstNotFinite(op.Args); leaves {
			v.worker.Blame = v.blame
		}
	}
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
		values, most := in.memory[v.At:][:1], math.MaxFloat64
		if v.Type.Kind == wire.A {
			values, most = in.frames(v.At), min(in.voice.world.Ceiling*in.voice.world.ZeroDBFS, most)
		}
		if i := slices.IndexFunc(values, func(x float64) bool { return !(math.Abs(x) <= most || wire.IsUnset(x)) }); i >= 0 {
			return values[i], true
		}
	}
	return 0, false
}

func (in *instance) describeFault(op *plan.Op, x float64) error {
	what := "infinity"
	if math.IsNaN(x) {
		what = "NaN (not a number)"
	} else if !math.IsInf(x, 0) {
		what = fmt.Sprintf("%.3g, which is too large for the output file", x)
	}
	switch {
	case op.Code == ir.Div:
		return fmt.Errorf("this division gives %s: it divides by zero, or by nearly zero", what)
	case op.HasUnit():
		return fmt.Errorf("%s gives %s: check its arguments, and any feedback with a gain above 1", op.Name, what)
	}
	return fmt.Errorf("%q gives %s here: check the values that it gets, and any feedback with a gain above 1", op.Name, what)
}
