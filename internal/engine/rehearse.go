package engine

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/tasks"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
)

// A rehearsal gives up after this many voices have been ordered, or this many steps of one loop.
const (
	rehearsedVoices = 2_000_000
	rehearsedLoops  = 20_000_000
)

// Rehearse runs the events and init passes of a piece without playing it, and orders the notes as a
// render would. If notes start others as they play, each instrument that the score leaves out gets one
// held note, whose p-fields are 1. It reports whether it has seen the whole piece.
func Rehearse(ctx context.Context, program *ir.Program, sc *ir.Score, opts Options) (ties []plan.Tie, whole bool) {
	opts.Limits = opts.Limits.withDefaults()
	opts.Limits.Loops = min(opts.Limits.Loops, rehearsedLoops)
	e := newEngine(program, sc, Options{KeepGoing: true, Seed: 1, BlockTiming: opts.BlockTiming, SharedRandom: opts.SharedRandom, Strings: opts.Strings, Limits: opts.Limits, Open: opts.Open, List: opts.List, MIDI: opts.MIDI}, nil)
	defer context.AfterFunc(ctx, func() { e.world.Halted.Store(true) })()
	e.runner = stretch.NewRunner(e.world, e.output, int(e.span), 1, nil)
	defer e.close()
	found := map[tieKey]plan.Tie{}
	err := e.rehearse(found)
	return slices.SortedFunc(maps.Values(found), func(a, b plan.Tie) int {
		return cmp.Or(a.Instrument-b.Instrument, a.Pos.Offset-b.Pos.Offset)
	}), err == nil && e.frame >= e.last
}

type tieKey struct {
	instrument int
	pos        source.Pos
}

func (e *engine) rehearse(found map[tieKey]plan.Tie) (err error) {
	defer tasks.Recover(&err)
	if err = e.setUp(); err != nil {
		return err
	}
	for ordered, seen := 0, int64(0); ordered < rehearsedVoices && !e.world.Halted.Load(); ordered++ {
		if err = e.startEvents(); err != nil || e.frame >= e.last {
			return err
		}
		if ordered == 0 && e.traits.sendsAsItPlays {
			e.startUnscored()
		}
		if e.purge(); e.started != seen {
			schedule, _ := e.schedule()
			for i, p := range e.parts {
				if schedule.Parts[i].Role == order.Following {
					continue
				}
				pos, why := e.cause(schedule, i)
				if key := (tieKey{p.note.instrument.number, pos}); found[key].Text == "" {
					found[key] = e.tie(p, schedule.Parts[i].Role, pos, why)
				}
			}
			ordered, seen = ordered+len(e.parts), e.started
		}
		e.deliver()
		e.now = max(min(e.due, e.last+e.ksmps)/e.ksmps, e.now+1)
		e.frame = e.now * e.ksmps
	}
	return nil
}

func (e *engine) startUnscored() {
	const fields = 32
	for _, number := range slices.Sorted(maps.Keys(e.instruments)) {
		if instr := e.instruments[number]; instr.played == 0 && !plays(e.program, e.score, instr.body) {
			p := slices.Repeat([]float64{1}, fields)
			p[0], p[1], p[2] = float64(number), 0, max(e.Limits.Seconds/2, 1)
			last := e.last
			_, _ = e.startNote(&event{kind: ir.Note, fields: builtin.Fields{P: p}, pos: instr.body.Pos}) // it is only a guess
			for _, n := range e.notes {
				if n.instrument == instr {
					e.setOff(n, voice.Never)
				}
			}
			e.last = last
		}
	}
}

// cause returns the statement that keeps a voice from following, and what it does.
func (e *engine) cause(s *order.Schedule, index int) (source.Pos, string) {
	p, why := e.parts[index], s.Parts[index].Why
	pos, own := p.note.instrument.body.Pos, e.ownReason(p.voice)
	name := func(n *note) string { return "instr " + e.program.InstrumentName(n.instrument.number) }
	switch {
	case own.Op != nil:
		return own.Op.Pos, own.Text
	case own.Text != "":
		return pos, own.Text
	case p.shape.leads:
		return pos, fmt.Sprintf("it can reach more than %d zak locations or channels", maxStreams)
	case why.Use != order.None:
		use := p.shape.uses[why.Use]
		pos = p.voice.Uses[slices.Index(p.shape.slots, why.Use)].Op.Pos
		switch what := e.describe(use.resource); {
		case why.Other != order.None && s.Parts[index].Role == order.Cycling:
			return pos, fmt.Sprintf("%s feeds back, between it and %s", what, name(e.parts[why.Other].note))
		case s.Parts[index].Role == order.Cycling:
			return pos, what + " feeds back"
		case why.Other != order.None:
			return pos, fmt.Sprintf("it shares %s with %s, which does so too", what, name(e.parts[why.Other].note))
		case use.Kind >= order.Table:
			return pos, "a note writes " + what + " a period at a time"
		case use.Kind == order.Cell:
			return pos, "starting notes need " + what
		default:
			return pos, "a loop adds to " + what + ", or a cycle needs it"
		}
	case p.shape.anyTable && why.Other != order.None:
		return pos, fmt.Sprintf("it picks its tables as it plays, and %s writes one", name(e.parts[why.Other].note))
	}
	if i := slices.IndexFunc(e.notes, func(n *note) bool { return n.voice.Exclusive }); i >= 0 {
		return pos, name(e.notes[i]) + " may touch any shared state"
	}
	return p.voice.Path().Pipes[0].Pos, "another part of it that steps needs this"
}

func (e *engine) tie(p *part, role order.Role, pos source.Pos, why string) plan.Tie {
	f := plan.Tie{Instrument: p.note.instrument.number, Pos: pos}
	who, how := "instr "+e.program.InstrumentName(f.Instrument), "steps with the scheduler, on one thread"
	if len(p.note.parts) > 1 {
		who = "a part of " + who
	}
	if role == order.Cycling {
		how = "steps period by period"
	}
	f.Text = who + " " + how + ": " + why
	for _, op := range p.voice.Path().Ops {
		f.Ops = append(f.Ops, op.Index)
	}
	return f
}
