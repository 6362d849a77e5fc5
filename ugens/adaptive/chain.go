package adaptive

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const (
	maxStages     = 4096
	changeSeconds = 0.01
)

// chain is a cascade of allpass stages whose length can change without a click. Stages that leave
// are faded out. Stages that join start from silence, and their input is faded in.
type chain struct {
	stages        simd.AllpassStages
	word          word
	tilt          float64
	count, target int // they differ during a change
	changed, span int // frames of the change so far, and in all
}

// init makes room for the most stages that argument arg can ask for.
func (ch *chain) init(c *ugens.Init, arg int, tilt float64) error {
	if !(tilt >= 0 && tilt <= 2) {
		return fmt.Errorf("the tilt must be from 0 to 2, not %g", tilt)
	}
	room := maxStages
	if builtin.Setup(c).Kind(arg) == wire.I {
		var err error
		if room, err = stageCount(c.Float(arg)); err != nil {
			return err
		}
	}
	memory, err := c.Alloc(float64(3*room), "the allpass chain")
	if err != nil {
		return err
	}
	*ch = chain{
		stages: simd.AllpassStages{X1: memory[:room], Y1: memory[room : 2*room], Gain: memory[2*room:]},
		tilt:   tilt, count: -1, span: max(int(changeSeconds*c.SR), 1),
	}
	return nil
}

func stageCount(stages float64) (int, error) {
	if rounded := math.Round(stages); rounded >= 0 && rounded <= maxStages {
		return int(rounded), nil
	}
	return 0, fmt.Errorf("the number of stages must be from 0 to %d, not %g", maxStages, stages)
}

// eachLength calls run for each stretch of b in which argument arg asks for one number of stages.
// It reports whether the numbers were valid.
func eachLength(b *ugens.Block, arg int, run func(lo, hi, stages int)) bool {
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		stages, err := stageCount(b.At(arg, lo))
		if err != nil {
			b.Fail("%w", err)
			return false
		}
		for hi = b.Steady(lo, arg); hi < b.N() && math.Round(b.At(arg, hi)) == float64(stages); {
			hi = b.Steady(hi, arg)
		}
		run(lo, hi, stages)
	}
	return true
}

// run filters x in place with the coefficients m, heading for so many stages. spare is as long as x.
func (ch *chain) run(x, m, spare []float64, stages int) {
	if ch.count < 0 {
		ch.count, ch.target = stages, stages
		ch.setGains(0)
	}
	for len(x) > 0 {
		if ch.count == ch.target {
			if stages == ch.count {
				ch.filter(x, m, 0, stages)
				return
			}
			ch.beginChange(stages)
		}
		n := min(len(x), ch.span-ch.changed)
		if ch.tilt != 0 { // the slope along the chain moves with its length
			n = 1
			ch.setGains(float64(ch.changed+1) / float64(ch.span))
		}
		ch.runChange(x[:n], m, spare[:n])
		x, m = x[n:], m[n:]
	}
}

// filter runs the stages from one up to, but without, another.
func (ch *chain) filter(x, m []float64, from, to int) {
	if ch.word.fraction > 0 {
		ch.word.run(x, m, &ch.stages, from, to)
	} else {
		simd.AllpassChain(x, m, &ch.stages, from, to)
	}
}

func (ch *chain) beginChange(stages int) {
	ch.target, ch.changed = stages, 0
	if stages > ch.count {
		clear(ch.stages.X1[ch.count:stages])
		clear(ch.stages.Y1[ch.count:stages])
	}
	ch.setGains(0)
}

func (ch *chain) runChange(x, m, through []float64) {
	shared, all := min(ch.count, ch.target), max(ch.count, ch.target)
	ch.filter(x, m, 0, shared)
	if ch.target > ch.count {
		for i, v := range x {
			through[i] = v * ch.fade(i)
			x[i] = v - float64(v*ch.fade(i))
		}
		ch.filter(through, m, shared, all)
		simd.Add(x, x, through)
	} else {
		copy(through, x)
		ch.filter(through, m, shared, all)
		for i, v := range through {
			x[i] = v + float64((x[i]-v)*ch.fade(i))
		}
	}
	if ch.changed += len(x); ch.changed == ch.span {
		ch.count = ch.target
	}
}

// fade rises smoothly from 0 to 1 during a change; it is read i frames from now.
func (ch *chain) fade(i int) float64 {
	t := float64(ch.changed+i+1) / float64(ch.span)
	return t * t * (3 - 2*t)
}

// setGains scales the coefficient from 1 at the first stage to 1 - tilt at the last, part of the
// way from the chain's length to its target.
func (ch *chain) setGains(part float64) {
	gain := func(stage, count int) float64 {
		return 1 - float64(ch.tilt*min(float64(stage)/float64(max(count-1, 1)), 1))
	}
	for s := range max(ch.count, ch.target) {
		ch.stages.Gain[s] = float64((1-part)*gain(s, ch.count)) + float64(part*gain(s, ch.target))
	}
}
