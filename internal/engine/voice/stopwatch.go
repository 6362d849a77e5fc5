package voice

import (
	"time"

	"github.com/fmrender/fmrender/internal/plan"
)

// stopwatch finds out what each operation of a voice costs.
type stopwatch struct {
	times          []int64 // nanoseconds, by the index of the operation
	tiles          int     // that it has seen
	start          time.Time
	last, overhead time.Duration
}

const (
	warmTiles  = 2 // are left out: they fill tables and touch fresh memory
	timedTiles = 4 // at least
)

// StartTiming makes a voice that is at rest time its operations whenever it plays wide.
func (v *Voice) StartTiming() {
	s := &stopwatch{times: make([]int64, len(v.root.code.Ops)), start: time.Now(), overhead: time.Hour}
	for range 8 {
		before := time.Since(s.start)
		s.overhead = min(s.overhead, time.Since(s.start)-before)
	}
	v.timing = s
}

// Timing reports whether the voice has been told to time its operations.
func (v *Voice) Timing() bool { return v.timing != nil }

// StopTiming returns the nanoseconds of a tile for each operation of a voice that is at rest, by its
// index. If it has not played enough yet, the result is nil and the timing goes on.
func (v *Voice) StopTiming() []int64 {
	s := v.timing
	if s.tiles < warmTiles+timedTiles {
		return nil
	}
	for i := range s.times {
		s.times[i] = max(s.times[i], 0) / int64(s.tiles-warmTiles)
	}
	v.timing = nil
	return s.times
}

// playTimed plays a tile of the root.
func (w *Worker) playTimed(players []player) {
	p, s := &players[0], players[0].voice.timing
	if s.tiles++; s.tiles > warmTiles {
		p.stopwatch, s.last = s, time.Since(s.start)
	}
	w.playTiles(p.path.Wide(), players)
	p.stopwatch = nil
}

// charge puts the time since the last charge down to op.
func (s *stopwatch) charge(op *plan.Op) {
	now := time.Since(s.start)
	s.times[op.Index] += int64(now - s.last - s.overhead)
	s.last = now
}
