package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// tracking comes before DFM, HFM and CM, so that those which follow one signal share a tracker.
var tracking = &builtin.Prelude{
	Name: "pitch tracker", Args: []int{argInput, argPitch}, Results: 2,
	Form: builtin.Form{New: ugens.New[pitchSource]},
}

// pitchSource gives the pitch, and a voicing that fades to 0 where a tracked sound has none. It
// tracks the input in the frames that have no pitch given, and the tracker hears only those.
type pitchSource struct {
	tracker   *f0.Tracker // nil if the pitch is always given
	follower  f0.Follower
	counting  []float64 // 0, 1, 2 ... for a hop
	fullScale float64
}

// tracks reports whether the pitch in argument i may ever be missing.
func tracks(c *ugens.Init, i int) bool {
	return builtin.Setup(c).Kind(i) != wire.I || !(c.Float(i) > 0)
}

func (u *pitchSource) Init(c *ugens.Init) error {
	if *u = (pitchSource{fullScale: c.ZeroDBFS}); tracks(c, 1) {
		u.tracker = f0.NewTracker(f0.Config{Rate: c.SR})
		u.follower = f0.NewFollower(u.tracker.Estimate(), float64(u.tracker.Hop())/c.SR)
		u.counting = make([]float64, u.tracker.Hop())
		for i := range u.counting {
			u.counting[i] = float64(i)
		}
	}
	return nil
}

func (u *pitchSource) Process(b *ugens.Block) {
	x, hz, voicing := b.In(0), b.Out(0), b.Out(1)
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		hi = b.Steady(lo, 1)
		if given := b.At(1, lo); given > 0 || u.tracker == nil {
			simd.Fill(hz[lo:hi], given)
			simd.Fill(voicing[lo:hi], 1)
		} else {
			u.track(hz[lo:hi], voicing[lo:hi], x[lo:hi])
		}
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
