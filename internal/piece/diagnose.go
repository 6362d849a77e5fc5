package piece

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/source"
)

// Diagnose returns the diagnostics that err holds, or else one without a place.
func Diagnose(err error) source.Diagnostics {
	if several, ok := errors.AsType[source.Diagnostics](err); ok || err == nil {
		return several
	}
	if one, ok := errors.AsType[*source.Diagnostic](err); ok {
		return source.Diagnostics{one}
	}
	return failf("%v", err)
}

func failf(format string, args ...any) source.Diagnostics {
	return source.Diagnostics{source.Errorf(source.Pos{}, format, args...)}
}

// Recover turns a panic into a plain error. It must be deferred.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v; the fault is fmrender's, so please report it with the piece", cause)
	}
}
