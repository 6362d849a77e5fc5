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
	watches        bool // some note stops or counts others as it plays
	schedules      bool // some note, or the header, may start notes
	altersTables   bool // some note may change a table that exists, or skip time
	makesTables    bool
	writesTables   bool // as it plays
	sendsAsItPlays bool // some note may start others
	usesFiles      bool
	mayExit        bool // some note can end the piece before the score does
}

func traitsOf(program *ir.Program) (t traits) {
	visit := func(op *ir.Op) {
		t.usesFiles = t.usesFiles || op.Form != nil && op.Form.Effects&builtin.UsesFiles != 0
		if op.Form == nil || op.Form.Effects&builtin.Conducts == 0 {
			return
		}
		t.schedules = t.schedules || op.Form.Effects&builtin.Watches == 0
		t.altersTables = t.altersTables || sendsOtherEvents(op)
		t.sendsAsItPlays = t.sendsAsItPlays || op.Form.New != nil
		t.watches = t.watches || op.Form.Effects&builtin.Watches != 0
		t.mayExit = t.mayExit || op.Opcode.Facts&builtin.Exits != 0 || slices.ContainsFunc(op.Args, func(v *ir.Var) bool {
			return strings.HasPrefix(strings.TrimSpace(v.Text)+" ", "e ")
		})
	}
	seen := map[*ir.Body]bool{}
	for _, body := range program.Instruments {
		plan.Walk(body, seen, func(op *ir.Op) {
			visit(op)
			if op.Form != nil && op.Form.Effects&(builtin.WritesTables|builtin.Records) != 0 {
				t.writesTables = t.writesTables || op.Form.New != nil
				t.makesTables, t.altersTables = true, t.altersTables || !makesNewTable(op)
			}
		})
	}
	plan.Walk(program.Setup, seen, visit)
	return t
}

// makesNewTable reports whether op makes a table under a number that none has had.
func makesNewTable(op *ir.Op) bool {
	return op.Opcode.Facts&builtin.NumbersTable != 0 && op.Args[0].Const && op.Args[0].Value == 0
}

// sendsOtherEvents reports whether op takes the text of a score statement that may be something other than a note.
func sendsOtherEvents(op *ir.Op) bool {
	if op.Opcode.Facts&builtin.SendsStatements == 0 {
		return false
	}
	for line := range strings.Lines(op.Args[0].Text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != 'i' {
			return true
		}
	}
	return !op.Args[0].Const
}
