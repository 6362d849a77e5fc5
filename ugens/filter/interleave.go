package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// interleavers run sections four at a time. There is one for each recursion.
var interleavers = [...]builtin.Interleaver{simd.Direct1: {Process: interleave}, simd.Direct2: {Process: interleave}, simd.Poles: {Process: interleave}}

// A shorter call, or a shorter period of a moving control, does not repay the setting up.
const minInterleaved, minInterleavedPeriod = 32, 4

func interleave(calls []builtin.Call) {
	var q quartet
	for _, call := range calls {
		s, b := call.Unit.(*section), call.Block
		if len(s.later) > 0 || b.N() < minInterleaved || s.movesWithin(b, minInterleavedPeriod) {
			s.playAlone(b, q.size) // the lanes before it hold their buffers
			continue
		}
		q.sweeps[q.size].begin(s, b, q.size)
		if q.size++; q.size == len(q.sweeps) {
			q.play()
		}
	}
	q.play()
}

// movesWithin reports whether a control may change in fewer than so many frames.
func (s *section) movesWithin(b *ugens.Block, frames int) bool {
	for _, arg := range builtin.Wires(b).Args[1 : 1+s.at.controls] {
		if arg.Type.Kind == wire.A || arg.Type.Kind == wire.K && builtin.Wires(b).Clock.Ksmps < frames {
			return true
		}
	}
	return false
}

// quartet is up to four sections on the same frames. The last also fills the spare lanes.
type quartet struct {
	sweeps [4]sweep
	size   int
	lanes  simd.Biquads
}

// play designs each section anew wherever its controls change, and runs them all over the samples between.
func (q *quartet) play() {
	sweeps := q.sweeps[:q.size]
	if q.size = 0; len(sweeps) == 0 {
		return
	}
	leader := &sweeps[0]
	for i := range sweeps {
		if sweeps[i].values > leader.values {
			leader = &sweeps[i]
		}
	}
	together := len(sweeps) > 1
	if together {
		q.load(sweeps)
	}
	done, next := 0, leader.start
	for k := range leader.values {
		changed := false
		for i := range sweeps {
			changed = sweeps[i].move(k) || changed
		}
		if changed {
			if next == done+1 && !together && leader.isSimple() {
				leader.out[done] = leader.sample(leader.in[done])
			} else if next > done {
				q.run(sweeps, done, next)
			}
			done = max(done, next)
			for i := range sweeps {
				sweeps[i].follow(k)
			}
			if together {
				q.tune(sweeps)
			}
		}
		next += leader.step
	}
	if q.run(sweeps, done, len(leader.out)); together {
		q.store(sweeps)
	}
}

func (q *quartet) run(sweeps []sweep, lo, hi int) {
	if w := &sweeps[0]; len(sweeps) == 1 {
		w.run(w.out[lo:hi], w.in[lo:hi])
		return
	}
	for i := range sweeps {
		if sweeps[i].bypass {
			q.store(sweeps)
			for _, w := range sweeps {
				w.run(w.out[lo:hi], w.in[lo:hi])
			}
			q.load(sweeps)
			return
		}
	}
	q.lanes.Run(sweeps[0].structure.recursion(), lo, hi)
	for i := range sweeps {
		if w := &sweeps[i]; w.structure >= complement {
			w.finish(w.out[lo:hi], w.in[lo:hi])
		}
	}
}

func (q *quartet) tune(sweeps []sweep) {
	l := &q.lanes
	for lane := range l.B0 {
		s := sweeps[min(lane, len(sweeps)-1)].section
		c := &s.first.Coefficients
		if s.structure == direct2 {
			c = &s.second.Coefficients
		}
		l.B0[lane], l.B1[lane], l.B2[lane], l.A1[lane], l.A2[lane] = c.B0, c.B1, c.B2, c.A1, c.A2
	}
}

func (q *quartet) load(sweeps []sweep) {
	l := &q.lanes
	for lane := range l.B0 {
		s := &sweeps[min(lane, len(sweeps)-1)]
		l.In[lane], l.Out[lane] = s.in, s.out
		f := &s.first
		if s.structure == direct2 {
			f = &biquad.Direct1{Y1: s.second.W1, Y2: s.second.W2}
		}
		l.X1[lane], l.X2[lane], l.Y1[lane], l.Y2[lane] = f.X1, f.X2, f.Y1, f.Y2
	}
	q.tune(sweeps)
}

func (q *quartet) store(sweeps []sweep) {
	l := &q.lanes
	for lane := range sweeps {
		if s := sweeps[lane].section; s.structure == direct2 {
			s.second.W1, s.second.W2 = l.Y1[lane], l.Y2[lane]
		} else {
			s.first.X1, s.first.X2, s.first.Y1, s.first.Y2 = l.X1[lane], l.X2[lane], l.Y1[lane], l.Y2[lane]
		}
	}
}
