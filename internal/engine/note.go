package engine

import (
	"fmt"
	"io"
	"math"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// note is one sounding note, and the ugens.Host of its units. Times are frames of the piece.
// While it follows, its instances belong to the workers; the scheduler keeps its times and its role.
type note struct {
	*engine
	instrument *instrument
	fields     builtin.Fields
	pos        source.Pos
	serial     int64
	p1, p3     float64
	root       *instance

	start  int64
	struck int64 // the start, or the latest tie
	off    int64 // the end of its duration
	end    int64 // the end of its release
	extra  int   // the release, in periods
	holds  bool
	tied   bool

	kept, retired bool // its instances are recycled once it is retired and not kept

	needs
	room struct { // spares most notes three allocations
		ports  [2]*port
		buses  [2]busUse
		tables [2]*resource
	}
	role       role
	follows    bool
	deferredIn int64        // the latest stretch that it followed in
	tileTime   atomic.Int64 // nanoseconds for tileFrames, in its latest long job
	headStart  *headStart
	task       *task // its latest job

	// While it plays:
	worker                 *worker
	current                *instance // whose operation is running
	op                     *plan.Op
	reiniting              bool
	late                   bool // a unit that the init pass skipped is being initialised
	loops                  int64
	stoppedAt              int64 // the period in which a follower turned itself off
	stoppedBy              int   // the operation that did so
	waysPlayed, wayPeriods int
	restless               bool // its branches change too often to play them way by way
	blame                  *source.Diagnostic

	random   *chance.Random
	cleanups []func()
	claimed  map[site]int64 // bytes
}

// site is one operation in one instance.
type site struct {
	*instance
	*plan.Op
}

func (n *note) setOff(off int64) {
	n.off, n.end = off, min(off+int64(n.extra)*n.ksmps, never)
}

// releaseAt returns the frame from which units see the release.
func (n *note) releaseAt() int64 {
	if n.extra == 0 {
		return never
	}
	return n.off
}

func (n *note) acceptStop() {
	n.off, n.end = min(n.off, n.stoppedAt), min(n.end, n.stoppedAt)
}

// initialise runs the init pass on the scheduler's thread.
func (n *note) initialise() error {
	n.useWorker(n.self)
	n.loops = 0
	n.root.clock.Origin = n.frame
	if err := n.root.initialise(); err != nil {
		return err
	}
	n.holds = n.holds || n.p3 < 0
	if math.IsNaN(n.p3) {
		return n.failure(nil, n.struck, fmt.Errorf("p3 was set to something that is not a number"))
	}
	return nil
}

// playPeriod plays frames lo to hi, which lie in the period that begins at origin.
func (n *note) playPeriod(origin, lo, hi, releaseAt int64) error {
	n.beginPeriod(origin, lo, hi, releaseAt)
	return n.root.exec(n.root.path.Period, 0, nil)
}

func (n *note) beginPeriod(origin, lo, hi, releaseAt int64) {
	c := &n.root.clock
	c.Origin, c.ReleaseAt = origin, releaseAt
	c.Frames = wire.Range{Lo: int(lo - origin), Hi: int(hi - origin)}
	n.loops, n.root.worn = 0, true
}

// turnOff carries out turnoff, and reports whether the rest of the period is skipped.
func (n *note) turnOff(in *instance, op *plan.Op) bool {
	if n.follows {
		n.stoppedAt, n.stoppedBy = in.clock.Origin, op.Index
		return true
	}
	if n.extra > 0 {
		n.release()
		for ; in != nil; in = in.caller {
			in.clock.ReleaseAt = n.releaseAt()
		}
		return false
	}
	n.setOff(n.frame)
	return true
}

// release starts the release in the current period. As in Csound, that period does not count toward it.
func (n *note) release() {
	if n.off > n.frame {
		n.retime(n, n.frame)
		if n.performing {
			n.end += n.ksmps
		}
	}
}

func (n *note) cleanUp() {
	for _, cleanup := range n.cleanups {
		cleanup()
	}
	for _, bytes := range n.claimed {
		n.memory.Add(-bytes)
	}
	if n.headStart != nil {
		n.headStart.giveBack()
	}
	n.cleanups, n.claimed, n.headStart = nil, nil, nil
}

func (n *note) P(i int) (float64, string) {
	switch {
	case i == 1:
		return n.p1, ""
	case i == 3:
		n.current.exportP3()
		return n.p3, ""
	case i < 1:
		return 0, ""
	case i > len(n.fields.P):
		if defaults := n.instrument.body.Defaults; i <= len(defaults) {
			return defaults[i-1], ""
		}
		return 0, ""
	case n.fields.Strings != nil:
		return n.fields.P[i-1], n.fields.Strings[i-1]
	}
	return n.fields.P[i-1], ""
}

func (n *note) PCount() int             { return len(n.fields.P) }
func (n *note) Tied() bool              { return n.tied && !n.reiniting }
func (n *note) Reiniting() bool         { return n.reiniting }
func (n *note) Start() int64            { return n.current.frame() }
func (n *note) ExtraTime() int          { return n.extra }
func (n *note) OnEnd(f func())          { n.cleanups = append(n.cleanups, f) }
func (n *note) Orchestra() ugens.Header { return n.Header }

func (n *note) ExtendRelease(periods int) {
	if !n.reiniting && !n.late {
		n.extra = max(n.extra, min(periods, int(min(n.Limits.Seconds*n.SR/float64(n.ksmps), math.MaxInt32))))
	}
}

func (n *note) Hold() {
	if !n.reiniting {
		n.holds = true
	}
}

func (n *note) Random() *chance.Random {
	if n.reiniting || n.late {
		if n.random == nil {
			n.random = n.engine.random.ForNote()
		}
		return n.random
	}
	return n.engine.random
}

func (n *note) Alloc(count float64, what string) ([]float64, error) {
	if !(count >= 0) {
		return nil, fmt.Errorf("%s cannot have a size of %g", what, count)
	}
	if err := n.claimBytes(8*count, what); err != nil {
		return nil, err
	}
	return make([]float64, int(count)), nil
}

// claimBytes reserves memory for the running operation.
func (n *note) claimBytes(bytes float64, what string) error {
	if err := n.reserve(bytes, what); err != nil {
		return err
	}
	if n.claimed == nil {
		n.claimed = map[site]int64{}
	}
	n.claimed[site{n.current, n.op}] += int64(bytes)
	return nil
}

// reserve counts bytes against the memory limit.
func (n *note) reserve(bytes float64, what string) error {
	over := func() bool { return float64(n.memory.Load())+bytes > float64(n.Limits.Memory) }
	if over() && !n.follows && !n.performing { // notes that have ended may still be counted
		n.cut()
		n.waitFor(n.engine.serial)
		n.purge()
	}
	if over() {
		return fmt.Errorf("%s needs %.4g MB, which takes the piece over the memory limit of %d MB", what, bytes/(1<<20), n.Limits.Memory>>20)
	}
	n.memory.Add(int64(bytes))
	return nil
}

func (n *note) Open(name string) (io.ReadSeekCloser, error) {
	if n.Options.Open == nil {
		return nil, fmt.Errorf("cannot open %q: this render has no access to files", name)
	}
	n.opening.Lock()
	defer n.opening.Unlock()
	return n.Options.Open(name)
}
