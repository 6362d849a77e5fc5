package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
)

// casting is the scheduler's means of deciding roles.
type casting struct {
	planner       order.Planner
	shapes        map[string]*shape
	key           []byte
	epoch         int64 // counts the tables that have turned out to change
	marks         int64
	resourceCount uint32
	longIn        int64 // the latest stretch in which a note that began long before plays on the pool
	halvedIn      int64 // the latest stretch with a halved note
	halvings      map[*plan.Path]halving
	terminals     []*resource // the output and input channels

	// Of the latest schedule:
	parts     []*part
	resources []*resource
	problem   order.Stretch
	uses      []order.Use
	jobs      []stretch.Job // room for sealing
}

// ownReason returns why a voice leads whatever the others do. Its text is empty if there is no reason.
func (e *engine) ownReason(v *voice.Voice) plan.Reason {
	turnoff := func(text string) plan.Reason {
		ops := v.Path().Ops
		return plan.Reason{Op: ops[slices.IndexFunc(ops, func(op *plan.Op) bool { return op.Code == ir.TurnOff })], Text: text}
	}
	switch { // a follower computes a little beyond its turnoff, and reports it late
	case len(v.Leads) > 0:
		return v.Leads[0]
	case v.Exclusive:
		return plan.Reason{Text: "it picks a channel, or a table to write, as it plays"}
	case v.MayStop && e.traits.watches:
		return turnoff("it may turn itself off, and the piece counts or stops notes")
	case v.MayStop && v.Path().OutrunsTurnoff():
		return turnoff("it may turn itself off, and a later note takes over its state")
	}
	return plan.Reason{}
}

// schedule orders the voices that sound, after dividing the notes of which only a part has to step.
func (e *engine) schedule() (s *order.Schedule, everyone bool) {
	everyone = e.inLockstep() || slices.ContainsFunc(e.notes, func(n *note) bool { return n.voice.Exclusive })
	for {
		e.describeVoices(everyone)
		if s = e.planner.Plan(e.problem); everyone || !e.divide(s) {
			break
		}
	}
	if !slices.ContainsFunc(s.Parts, func(p order.Part) bool { return p.Role != order.Leading }) {
		for i, r := range e.resources {
			if r.Kind <= order.Output {
				s.Passages[i] = order.Passage{Mode: order.Live, Anchor: order.None}
			}
		}
	}
	return s, everyone
}

func (e *engine) describeVoices(everyone bool) {
	e.parts, e.resources, e.uses = e.parts[:0], e.resources[:0], e.uses[:0]
	for _, n := range e.notes {
		for i := range n.parts {
			p := &n.parts[i]
			if p.shape.epoch != e.epoch {
				p.shape, n.shape = e.shapeOf(n, p.voice), nil
			}
			e.parts = append(e.parts, p)
		}
	}
	e.marks++
	problem, finished := &e.problem, e.finished()
	*problem = order.Stretch{Voices: problem.Voices[:0], Resources: problem.Resources[:0], Watched: e.traits.watches}
	index := func(r *resource) int {
		if r.mark != e.marks {
			r.mark, r.index, e.resources = e.marks, len(e.resources), append(e.resources, r)
			problem.Resources = append(problem.Resources, order.Resource{Kind: r.Kind, Silent: !r.sounds, Pending: r.writtenIn > finished, Demand: r.demand})
		}
		return r.index
	}
	for _, r := range e.terminals {
		index(r)
	}
	for i, p := range e.parts {
		v := order.Voice{Instrument: p.note.instrument.number, AnyTable: p.shape.anyTable, Leads: everyone || p.shape.leads || p.isAhead(e.frame)}
		v.Partial = p.note.start > e.frame || p.note.end < e.frame+e.ksmps
		if i > 0 && e.parts[i-1].shape == p.shape {
			v.Uses = problem.Voices[i-1].Uses
		} else {
			from := len(e.uses)
			for _, u := range p.shape.uses {
				e.uses = append(e.uses, order.Use{Resource: index(u.resource), Access: u.Access})
			}
			v.Uses = e.uses[from:]
		}
		for front := i - 1; front >= 0 && e.parts[front].note == p.note; front-- {
			if feeds(e.parts[front], p) {
				v.Fed = append(v.Fed, front)
			}
		}
		problem.Voices = append(problem.Voices, v)
	}
}

func feeds(front, back *part) bool {
	return slices.ContainsFunc(back.voice.Path().Pipes, func(op *plan.Op) bool {
		return op.Code == plan.Receive && slices.Contains(front.voice.Path().Pipes, op.Pipe)
	})
}
