package engine

import (
	"slices"
	"time"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

// A gang is a run of followers with one plan, which take the joints of that plan side by side. Between
// joints they play one after another, so their sums keep their order.
const (
	maxGang       = simd.Lanes
	filterGang    = 4   // as many as a vector holds
	minGangFrames = 512 // shorter notes seldom share their frames
)

// player is an instance on its way through a tile.
type player struct {
	*instance
	tile
	err error
}

// enrol returns room for a gang's players, above those that are in use. dismiss gives it back.
func (w *worker) enrol() []player {
	if w.enrolled++; len(w.gangs) < w.enrolled {
		w.gangs = append(w.gangs, make([]player, 0, maxGang))
	}
	return w.gangs[w.enrolled-1]
}

func (w *worker) dismiss() { w.enrolled-- }

// formGangs divides each run of like jobs into gangs of nearly equal size: as few as will do, but one
// for each thread if they are still worth having.
func formGangs(jobs []job, threads int) {
	for len(jobs) > 0 {
		alike, frames := 1, jobs[0].to-jobs[0].from
		for ; alike < len(jobs) && jobs[0].playsLike(&jobs[alike]); alike++ {
			frames += jobs[alike].to - jobs[alike].from
		}
		gangs := alike
		if alike > 1 && frames >= minGangFrames*int64(alike) {
			most := jobs[0].note.largestGang()
			gangs = max((alike+most-1)/most, min(threads, alike/filterGang))
		}
		for ; gangs > 0; gangs-- {
			size := (alike + gangs - 1) / gangs
			jobs[0].gang = size
			jobs, alike = jobs[size:], alike-size
		}
	}
}

func (j *job) playsLike(other *job) bool {
	a, b := j.note, other.note
	return j.role == following && other.role == following && a.root.path == b.root.path && a.instrument == b.instrument &&
		!a.usesDirectly() && !b.usesDirectly() && a.addsTwice() == b.addsTwice()
}

// addsTwice reports whether the note may add to one bus more than once in a period.
func (n *note) addsTwice() bool { return len(n.ports) > len(n.buses) }

// largestGang returns how many notes like n gain from playing together.
func (n *note) largestGang() int {
	switch wide := n.root.path.Wide(); {
	case len(wide.Joints) == 0, wide.EarlyBus && n.addsTwice(), wide.Stepped && n.root.path.Split() != nil:
		return 1
	case slices.ContainsFunc(wide.Joints, func(j plan.Joint) bool { return wide.Steps[j.Lo].Lanes != nil || wide.Steps[j.Lo].Op.Callee != nil }):
		return maxGang
	}
	return filterGang
}

// playGang plays jobs tile by tile, and leaves the failure of each in its job.
func (w *worker) playGang(jobs []job) {
	from, to, frames := int64(never), int64(0), int64(0)
	for _, j := range jobs {
		j.note.root.clock.ReleaseAt = j.releaseAt
		from, to, frames = min(from, j.from), max(to, j.to), frames+j.to-j.from
	}
	if frames >= tileFrames {
		defer func(start time.Time) {
			each := int64(time.Since(start)) * tileFrames / frames
			for _, j := range jobs {
				j.note.tileTime.Store(each)
			}
		}(time.Now())
	}
	first, enrolled := jobs[0].note, w.enrol()
	defer w.dismiss()
	for origin := from - from%first.ksmps; origin < to; origin += int64(first.tile) {
		var room [maxGang]*job
		sounding, players := room[:0], enrolled
		for i := range jobs {
			j := &jobs[i]
			frames := ugens.Range{Lo: int(max(j.from-origin, 0)), Hi: int(min(j.to-origin, int64(first.tile)))}
			if frames.Lo < frames.Hi && j.note.stoppedAt == never {
				sounding, players = append(sounding, j), append(players, player{instance: j.note.root, tile: tile{origin: origin, frames: frames}})
			}
		}
		if split := first.split(); split != nil && len(jobs) == 1 && len(players) == 1 {
			players[0].err = first.root.playSplit(split, players[0].tile)
		} else {
			w.playTiles(first.root.path.Wide(), players)
		}
		for i, j := range sounding {
			if j.err = players[i].err; j.err != nil {
				j.note.stoppedAt = j.from
			}
		}
	}
}

// playTiles lends buffers to the players, and takes them through a plan.
func (w *worker) playTiles(wide *plan.Wide, players []player) {
	for i := range players {
		players[i].buffers = w.borrow(wide.Buffers)
	}
	w.playPlan(wide, players)
	w.giveBack(len(players) * wide.Buffers)
}

func (w *worker) playPlan(wide *plan.Wide, players []player) {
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
		w.playJoint(wide.Steps[joint.Lo:joint.Hi], players)
		done = joint.Hi
	}
	for i := range players {
		if players[i].playSteps(wide.Steps[done:]); players[i].err == nil {
			players[i].keep(wide.Kept)
		}
	}
}

// playJoint plays the steps side by side for those players that have the same frames.
func (w *worker) playJoint(steps []plan.Step, players []player) {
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
		switch step := &steps[0]; {
		case step.Kind == plan.Unit && step.Op.Callee != nil:
			w.playCalls(steps, together)
		case step.Lanes == nil:
			w.interleave(steps, together)
		case len(together) >= minLanes:
			w.playLanes(step, together)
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
func (p *player) unbroken() bool { return p.err == nil && p.note.stoppedAt == never }

func (w *worker) interleave(steps []plan.Step, players []*player) {
	calls := w.calls[:0]
	for _, p := range players {
		p.setClock(&p.tile, p.tile.frames)
		for i := range steps {
			unit := p.units[steps[i].Op.Site]
			if _, failed := unit.(skipped); failed {
				p.playSteps(steps[i : i+1])
			} else {
				calls = append(calls, ugens.Call{Unit: unit, Block: &p.tile.blocks[steps[i].Block]})
			}
		}
	}
	steps[0].Op.Form.Interleaver.Process(calls)
	w.calls = calls
}
