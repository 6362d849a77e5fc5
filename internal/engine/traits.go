package engine

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
)

// traits are facts about a whole orchestra.
type traits struct {
	watches     bool // some note stops or counts others as it plays
	schedules   bool // some note, or the header, may start notes
	surprises   bool // some note may change a table, or skip time
	makesTables bool
	mayExit     bool // some note can end the piece before the score does
}

func traitsOf(program *ir.Program) (t traits) {
	visit := func(op *ir.Op) {
		if op.Form == nil || op.Form.Effects&builtin.Conducts == 0 {
			return
		}
		t.schedules = t.schedules || op.Form.Effects&builtin.Watches == 0
		t.surprises = t.surprises || sendsOtherEvents(op)
		t.watches = t.watches || op.Form.Effects&builtin.Watches != 0
		t.mayExit = t.mayExit || op.Opcode.Name == "exitnow" || slices.ContainsFunc(op.Args, func(v *ir.Var) bool {
			return strings.HasPrefix(strings.TrimSpace(v.Text)+" ", "e ")
		})
	}
	seen := map[*ir.Body]bool{}
	for _, body := range program.Instruments {
		plan.Walk(body, seen, func(op *ir.Op) {
			visit(op)
			if op.Form != nil && op.Form.Effects&builtin.WritesTables != 0 {
				t.makesTables, t.surprises = true, t.surprises || !makesNewTable(op)
			}
		})
	}
	plan.Walk(program.Setup, seen, visit)
	return t
}

// makesNewTable reports whether op makes a table under a number that none has had.
func makesNewTable(op *ir.Op) bool {
	return strings.HasPrefix(op.Opcode.Name, "ftgen") && op.Args[0].Const && op.Args[0].Value == 0
}

// sendsOtherEvents reports whether op takes the text of a score statement that may be something other than a note.
func sendsOtherEvents(op *ir.Op) bool {
	if name := op.Opcode.Name; !strings.HasPrefix(name, "event") && !strings.HasPrefix(name, "scoreline") {
		return false
	}
	for line := range strings.Lines(op.Args[0].Text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != 'i' {
			return true
		}
	}
	return !op.Args[0].Const
}
