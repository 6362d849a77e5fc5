package voice

import (
	"slices"
	"time"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// A gang is a run of voices with one plan, which take the joints of that plan side by side. Between
// joints they play one after another, so their sums keep their order.
const (
	MaxGang    = simd.Lanes
	FilterGang = 4 // as many as a vector holds
)

// Job is the frames that a voice is to play.
type Job struct {
	Voice     *Voice
	From, To  int64
	ReleaseAt int64
}

// LargestGang returns how many voices like v gain from playing together. Sums that come before a joint
// keep their order only with ownBuses: if each bus belongs to one step, the same in every voice.
func (v *Voice) LargestGang(ownBuses bool) int {
	path := v.root.path
	switch wide := path.Wide(); {
	case len(wide.Joints) == 0, wide.EarlyBus && !ownBuses, wide.Stepped && path.Split() != nil:
		return 1
	case slices.ContainsFunc(wide.Joints, func(j plan.Joint) bool { return j.Kind != plan.Interleaved }):
		return MaxGang
	}
	return FilterGang
}

// PlayGang plays jobs tile by tile, and returns the earliest failure or nil.
func (w *Worker) PlayGang(jobs []Job) (failed *Failure) {
	from, to, frames, size := int64(Never), int64(0), int64(0), int64(w.world.Tile)
	for _, j := range jobs {
		j.Voice.releaseAt, j.Voice.root.clock.ReleaseAt = j.ReleaseAt, j.ReleaseAt
		from, to, frames = min(from, j.From), max(to, j.To), frames+j.To-j.From
		size = min(size, int64(j.Voice.tileFrames()))
	}
	if frames >= TileFrames {
		defer func(start time.Time) {
			each := int64(time.Since(start)) * TileFrames / frames
			for _, j := range jobs {
				j.Voice.tileTime.Store(each)
			}
		}(time.Now())
	}
	first, enrolled := jobs[0].Voice, w.enrol()
	defer w.endGang()
	for origin := from - from%int64(w.world.Ksmps); origin < to; origin += size {
		players := enrolled
		for _, j := range jobs {
			frames := wire.Range{Lo: int(max(j.From-origin, 0)), Hi: int(min(j.To-origin, size))}
			if v := j.Voice; frames.Lo < frames.Hi && origin < v.stoppedAt {
				if v.releasedAt < Never {
					v.root.clock.ReleaseAt = v.releaseSeenBy(v.releasedBy)
				}
				players = append(players, player{instance: v.root, tile: tile{origin: origin, frames: frames}})
			}
		}
		switch split, alone := first.split(), len(jobs) == 1 && len(players) == 1; {
		case alone && split != nil:
			players[0].err = first.root.playSplit(split, players[0].tile)
		case alone && first.timing != nil:
			w.playTimed(players)
		default:
			w.playTiles(first.root.path.Wide(), players)
		}
		for i := range players {
			if p := &players[i]; p.err != nil {
				failed, p.voice.stoppedAt = Earlier(failed, p.err), origin
			}
		}
	}
	return failed
}

func (w *Worker) endGang() {
	if w.dismiss(); w.lock != nil {
		w.lock.Unlock()
		w.lock = nil
	}
}
