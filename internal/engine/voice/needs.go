package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
)

// Needs is the shared state that a voice uses as it plays. It changes only on the scheduler's thread,
// while no job has the voice.
type Needs struct {
	Uses  []Use // ports come in the order that they are used
	Leads []plan.Reason

	Exclusive bool // it may touch anything
	AnyTable  bool // it picks its tables as it plays
	MayStop   bool // its own statements may turn it off
	TurnsOff  bool // those, or an opcode that it calls
	Echoes    bool // one of its uses does, so its stores and reads must keep together
	Weight    int  // operations in a period

	opaque   bool // some of its units share state that the engine cannot see
	rowBytes int  // of the arrays that it lends in one period
	tables   []tableUse
}

// Use is one way in which a voice reaches shared state. One of Port, Link, Table and Object is set.
type Use struct {
	Op      *plan.Op // on the voice's own path
	Access  builtin.Access
	Repeats bool // a loop may run it more than once in a period

	Port     *mix.Port
	Link     *mix.Link
	Table    *mix.Table
	Object   *mix.Object
	Recorder *Recorder // beside Table
	Echoes   bool      // beside Link: it reads what the voice itself has stored earlier in every period
	Own      bool      // beside Table: Op itself uses it, not an opcode that Op calls
}

// Reads reports whether the use reads.
func (u *Use) Reads() bool { return u.Access&builtin.Reads != 0 }

// Survey gathers the voice's needs after its init pass.
func (v *Voice) Survey() {
	v.Needs = Needs{Uses: v.Uses[:0], tables: v.tables, AnyTable: v.AnyTable, Exclusive: v.Exclusive, MayStop: v.root.path.TurnsOff}
	v.survey(v.root, nil, v.MayStop, false)
	for _, t := range v.tables {
		in, use := t.site.in, Use{Op: t.site.op, Table: t.table, Access: builtin.Reads, Own: true}
		for ; in.caller != nil; in = in.caller {
			use.Op, use.Own = in.calledBy, false
		}
		if t.writes {
			if use.Access = builtin.Writes; t.site.held != nil {
				use.Recorder = t.site.recorder
			}
		}
		v.Uses = append(v.Uses, use)
	}
}

// survey looks at the root, or at a callee that the operation call on the root's path leads to.
func (v *Voice) survey(in *instance, call *plan.Op, sometimes, repeats bool) {
	path := in.path
	at := func(op *plan.Op) *plan.Op {
		if call != nil {
			return call
		}
		return op
	}
	lead := func(op *plan.Op, text string) { v.Leads = append(v.Leads, plan.Reason{Op: at(op), Text: text}) }
	v.Weight += len(path.Ops)
	v.TurnsOff, v.Exclusive, v.AnyTable = v.TurnsOff || path.TurnsOff, v.Exclusive || path.Exclusive, v.AnyTable || path.Reinits
	for _, reason := range path.Leads {
		lead(reason.Op, reason.Text)
	}
	if path.TurnsOff && call != nil {
		lead(call, call.Name+" may turn the note off")
	}
	for _, g := range path.Globals {
		use := Use{Op: at(g.Op), Access: builtin.Reads}
		if g.Writes {
			use.Access = builtin.Writes
		}
		if g.Object {
			use.Object = v.world.Globals[g.Global].Object
		} else {
			use.Link = &in.links[g.Slot]
		}
		v.Uses = append(v.Uses, use)
	}
	for _, op := range path.Pipes {
		v.Uses = append(v.Uses, Use{Op: op, Link: &in.links[op.Slot]})
	}
	var stored []*mix.Cell
	for _, use := range path.Units {
		s, sometimes, repeats := in.sites[use.Site], sometimes || use.Sometimes, repeats || use.Repeats
		if use.Callee != nil {
			if c, ok := in.units[use.Site].(*callUnit); ok {
				for _, arg := range use.Args {
					if arg.Lent && !arg.Fixed && arg.Shows != nil {
						v.rowBytes += in.objects[arg.At].Bytes() * (v.world.Ksmps / in.clock.Ksmps)
					}
				}
				v.survey(c.callee, at(use.Op), sometimes, repeats)
			}
			continue
		}
		if s.held == nil || len(s.ports)+len(s.cells) == 0 {
			v.opaque = v.opaque || use.Effects&builtin.UsesBus != 0 && v.world.Solo == nil
			continue
		}
		for _, p := range s.ports {
			access := p.Access
			if sometimes {
				access |= builtin.Sometimes
			}
			v.Uses = append(v.Uses, Use{Op: at(use.Op), Access: access, Repeats: repeats, Port: p})
			if p.Stem != nil {
				v.Uses = append(v.Uses, Use{Op: at(use.Op), Access: access, Repeats: repeats, Port: p.Stem})
			}
		}
		for _, l := range s.cells {
			reads, steady := l.access&^builtin.Sometimes == builtin.Reads, call == nil && !use.InReinit && use.Effects&builtin.Stepped == 0
			echoes := steady && reads && slices.Contains(stored, l.Cell)
			v.Uses, v.Echoes = append(v.Uses, Use{Op: at(use.Op), Access: l.access, Link: &l.Link, Echoes: echoes}), v.Echoes || echoes
			if steady && l.access == builtin.Writes && !use.Sometimes {
				stored = append(stored, l.Cell)
			}
			switch {
			case use.InReinit && l.access&builtin.Reads == 0:
				lead(use.Op, "a reinit uses "+use.Name)
			case use.Effects&builtin.Stepped != 0 && l.access&^(builtin.Reads|builtin.Sometimes) != 0:
				lead(use.Op, use.Name+" changes shared state a period at a time")
			}
		}
	}
}
