package engine

import (
	"slices"
	"time"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// A gang is a run of followers with one plan, which take the joints of that plan side by side. Between
// joints they play one after another, so their sums keep their order.
const (
	maxGang       = simd.Lanes
	filterGang    = 4   // as many as a vector holds
	minGangFrames = 512 // shorter notes seldom share their frames
)

// formGangs divides each run of like jobs into gangs of nearly equal size: as few as will do, but one
// for each thread if they are still worth having, or if many threads would be left idle.
func formGangs(jobs []job, threads int) {
	for len(jobs) > 0 {
		alike, frames, sameBuses := 1, jobs[0].to-jobs[0].from, true
		for ; alike < len(jobs) && jobs[0].playsLike(&jobs[alike]); alike++ {
			frames += jobs[alike].to - jobs[alike].from
			sameBuses = sameBuses && jobs[alike].note.shape == jobs[0].note.shape
		}
		gangs := alike
		if alike > 1 && frames >= minGangFrames*int64(alike) {
			most := jobs[0].note.largestGang(sameBuses)
			gangs = max((alike+most-1)/most, min(threads, alike/filterGang))
			if threads > 2 && alike <= 2*threads {
				gangs = min(threads, alike)
			}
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
		!a.usesDirectly() && !b.usesDirectly()
}

// largestGang returns how many notes like n gain from playing together. Sums that come before a joint
// keep their order only if each bus belongs to one step, the same in every note.
func (n *note) largestGang(sameBuses bool) int {
	path := n.root.path
	switch wide := path.Wide(); {
	case len(wide.Joints) == 0, wide.EarlyBus && (!sameBuses || len(n.ports) > len(n.buses)), wide.Stepped && path.Split() != nil:
		return 1
	case slices.ContainsFunc(wide.Joints, func(j plan.Joint) bool { return j.Kind != plan.Interleaved }):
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
			frames := wire.Range{Lo: int(max(j.from-origin, 0)), Hi: int(min(j.to-origin, int64(first.tile)))}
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
