package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// The results of tracking.
const (
	trackedHz = iota
	trackedVoicing
	trackedTurns
)

// tracking comes before DFM, HFM and CM, so that those which follow one signal share a tracker.
var tracking = &builtin.Prelude{
	Name: "pitch tracker", Args: []int{argInput, argPitch, argLock, argTurns}, Results: 3,
	Form: builtin.Form{New: ugens.New[pitchSource]},
}

// pitchSource gives the pitch, the phase, and a voicing that fades to 0 where a tracked sound has none. It
// tracks the input in the frames that have no pitch given, and the tracker hears only those.
type pitchSource struct {
	tracker   *f0.Tracker // nil if the pitch is always given
	lock      *f0.Lock    // nil unless the phase is to be measured
	follower  f0.Follower
	counting  []float64 // 0, 1, 2 ... for a hop
	fullScale float64
}

// tracks reports whether the pitch in argument i may ever be missing.
func tracks(c *ugens.Init, i int) bool {
	return builtin.Setup(c).Kind(i) != wire.I || !(c.Float(i) > 0)
}

func (u *pitchSource) Init(c *ugens.Init) error {
	var config *f0.Config
	if tracks(c, 1) {
		config = &f0.Config{Rate: c.SR}
	}
	locked := c.Float(2) == 1
	u.start(c, config, locked, locked && !phaseIsGiven(c, 3))
	return nil
}

// start makes a tracker unless config is nil.
func (u *pitchSource) start(c *ugens.Init, config *f0.Config, legato, measuresPhase bool) {
	if *u = (pitchSource{fullScale: c.ZeroDBFS}); measuresPhase {
		u.lock = f0.NewLock(c.SR)
	}
	if config == nil {
		return
	}
	u.tracker = f0.NewTracker(*config)
	u.follower = f0.NewFollower(u.tracker.Estimate(), float64(u.tracker.Hop())/c.SR)
	u.follower.Legato = legato
	u.counting = make([]float64, u.tracker.Hop())
	for i := range u.counting {
		u.counting[i] = float64(i)
	}
}

func (u *pitchSource) Process(b *ugens.Block) {
	x, hz, voicing := b.In(0), b.Out(trackedHz), b.Out(trackedVoicing)
	given := b.In(1)
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		known := given[lo] > 0
		for hi = b.Steady(lo, 1); hi < len(x) && (given[hi] > 0) == known; {
			hi++
		}
		if known || u.tracker == nil {
			copy(hz[lo:hi], given[lo:])
			simd.Fill(voicing[lo:hi], 1)
		} else {
			u.track(hz[lo:hi], voicing[lo:hi], x[lo:hi])
		}
	}
	if u.lock != nil {
		u.lock.Run(b.Out(trackedTurns), x, hz)
	} else {
		clear(b.Out(trackedTurns))
	}
}

func (u *pitchSource) track(hz, voicing, x []float64) {
	for f := &u.follower; len(x) > 0; {
		due := u.tracker.Due()
		n := min(due, len(x))
		u.ramp(hz[:n], f.From.Hz, f.To.Hz, due)
		u.ramp(voicing[:n], f.From.Voicing, f.To.Voicing, due)
		if u.tracker.Feed(x[:n], u.fullScale); n == due {
			f.Advance(u.tracker.Estimate())
		}
		hz, voicing, x = hz[n:], voicing[n:], x[n:]
	}
}

// ramp writes a line that takes a hop to get from one value to another, starting due samples before its end.
func (u *pitchSource) ramp(dst []float64, from, to float64, due int) {
	hop := len(u.counting)
	simd.MulConst(dst, u.counting[hop-due:], (to-from)/float64(hop))
	simd.AddConst(dst, dst, from)
}
