package spatial

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		example = tone + "amid, aside st2ms asig, oscili:a(.2, 660)\naleft, aright ms2st amid, aside, line:k(0, p3, 1)\nout aleft"
		params  = "aleft, aright: the stereo channels\namid: their sum\naside: left less right"
	)
	builtin.Declare(builtin.Opcode{
		Name: "st2ms", Family: family, Example: example, Params: params,
		Doc:   "Turns left and right into mid and side.",
		Forms: []builtin.Form{{Signature: "amid, aside <- aleft, aright", New: ugens.New[toMidSide]}},
	}, builtin.Opcode{
		Name: "ms2st", Family: family, Example: example, Params: params + "\nkwidth: from 0, for mid alone, to 1, for side alone; 0.5 undoes st2ms",
		Doc:   "Turns mid and side into left and right, with a control of the width.",
		Forms: []builtin.Form{{Signature: "aleft, aright <- amid, aside, kwidth", New: ugens.New[fromMidSide]}},
	})
}

type toMidSide struct{}

func (*toMidSide) Init(*ugens.Init) error { return nil }

func (*toMidSide) Process(b *ugens.Block) {
	simd.Add(b.Out(0), b.In(0), b.In(1))
	simd.Sub(b.Out(1), b.In(0), b.In(1))
}

type fromMidSide struct{}

func (*fromMidSide) Init(*ugens.Init) error { return nil }

func (*fromMidSide) Process(b *ugens.Block) {
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, 2)
		mid, side, width := b.In(0)[lo:hi], b.In(1)[lo:hi], min(max(b.At(2, lo), 0), 1)
		simd.Weigh(b.Out(0)[lo:hi], mid, side, 1-width, width)
		simd.Weigh(b.Out(1)[lo:hi], mid, side, 1-width, -width)
	}
}
