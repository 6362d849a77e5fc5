package engine

import (
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
)

// Audible returns, in order, the instruments that could add to the output.
func Audible(program *ir.Program) []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(program.Instruments)), func(number int) bool {
		silent := true
		plan.Walk(program.Instruments[number], map[*ir.Body]bool{}, func(op *ir.Op) {
			silent = silent && (op.Form == nil || op.Form.Effects&builtin.UsesBus == 0)
		})
		return silent
	})
}
