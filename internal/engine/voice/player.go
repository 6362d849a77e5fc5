package voice

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// player is an instance on its way through a tile.
type player struct {
	*instance
	tile
	err error
}

// playTile runs a wide plan for one instance.
func (in *instance) playTile(wide *plan.Wide, t *tile) error {
	w := in.voice.worker
	alone := append(w.enrol(), player{instance: in, tile: *t})
	defer w.dismiss()
	w.playPlan(wide, alone)
	return alone[0].err
}

// playSteps goes on through a plan, unless the player has failed.
func (p *player) playSteps(steps []plan.Step) {
	for i := 0; i < len(steps) && p.err == nil; i++ {
		if step := &steps[i]; step.Kind == plan.Region {
			p.err = p.playRegion(step, &p.tile)
		} else {
			p.err = p.playStep(step, &p.tile, p.tile.frames)
		}
		if p.stopwatch != nil && steps[i].Op != nil {
			p.stopwatch.charge(steps[i].Op)
		}
	}
}

// keep copies the last period of some variables to the instance's memory.
func (p *player) keep(operands []plan.Operand) {
	in, t := p.instance, &p.tile
	for _, kept := range operands {
		in.dirty = true
		home, from, period := in.memory[kept.Var.At:], t.buffers[kept.Buffer], (t.frames.Hi-1)/in.clock.Ksmps
		if start := period * in.clock.Ksmps; kept.Type.Kind == wire.A {
			lo := max(t.frames.Hi-in.clock.Ksmps, t.frames.Lo)
			if lo < start { // a short last period leaves the end of the one before
				copy(home[lo-start+in.clock.Ksmps:], from[lo:start])
				lo = start
			}
			copy(home[lo-start:], from[lo:t.frames.Hi])
		} else {
			home[0] = from[period]
		}
	}
}

// playTiles lends buffers to the players, and takes them through a plan.
func (w *Worker) playTiles(wide *plan.Wide, players []player) {
	for i := range players {
		players[i].buffers = w.borrow(wide.Buffers)
	}
	w.playPlan(wide, players)
	w.giveBack(len(players) * wide.Buffers)
}

// playPlan takes the players through a plan, on the buffers that they have.
func (w *Worker) playPlan(wide *plan.Wide, players []player) {
	for i := range players {
		players[i].tile.blocks = players[i].bind(wide, players[i].buffers)
	}
	done := 0
	for _, joint := range wide.Joints {
		if len(players) == 1 && joint.Hi-joint.Lo == 1 {
			continue
		}
		for i := range players {
			players[i].playSteps(wide.Steps[done:joint.Lo])
		}
		w.playJoint(joint.Kind, wide.Steps[joint.Lo:joint.Hi], players)
		done = joint.Hi
	}
	for i := range players {
		if players[i].playSteps(wide.Steps[done:]); players[i].err == nil {
			players[i].keep(wide.Kept)
		}
	}
}

// playJoint plays the steps side by side for those players that have the same frames.
func (w *Worker) playJoint(kind plan.JointKind, steps []plan.Step, players []player) {
	var played simd.LaneSet
	for i := range players {
		p := &players[i]
		if played>>i&1 != 0 {
			continue
		}
		if !p.unbroken() {
			p.playSteps(steps)
			continue
		}
		together := w.together[:0]
		for k := i; k < len(players); k++ {
			if players[k].tile.frames == p.tile.frames && players[k].unbroken() {
				together, played = append(together, &players[k]), played|1<<k
			}
		}
		switch {
		case kind == plan.Nested:
			w.playCalls(steps, together)
		case kind == plan.Interleaved:
			w.interleave(steps, together)
		case len(together) >= minLanes:
			w.playLanes(&steps[0], together)
		default:
			for _, p := range together {
				p.playSteps(steps)
			}
		}
	}
}

// minLanes is the fewest notes for which lanes are quicker than one note after another.
const minLanes = 3

// unbroken reports whether the player is to play all of its frames.
func (p *player) unbroken() bool { return p.err == nil && p.voice.stoppedAt == Never }

func (w *Worker) interleave(steps []plan.Step, players []*player) {
	calls := w.calls[:0]
	for _, p := range players {
		p.setClock(&p.tile, p.tile.frames)
		for i := range steps {
			unit := p.units[steps[i].Op.Site]
			if _, failed := unit.(skipped); failed {
				p.playSteps(steps[i : i+1])
			} else {
				calls = append(calls, builtin.Call{Unit: unit, Block: &p.tile.blocks[steps[i].Block]})
			}
		}
	}
	steps[0].Op.Form.Interleaver.Process(calls)
	if w.calls = calls; players[0].stopwatch != nil {
		players[0].stopwatch.charge(steps[0].Op)
	}
}
