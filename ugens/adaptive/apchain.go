package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ap~", Aliases: []string{"apchain"}, Family: family, Own: true,
		Doc: "Coefficient modulation: a chain of 0 to 4096 first-order allpass filters whose coefficient is xmod, held inside " +
			"(-1, 1). itilt, from 0 to 2, scales it along the chain, to 1 - itilt at the last stage. " +
			"It adds no latency to the chain's own delay, which is a frame a stage while xmod is 0.",
		Example: "acar poscil .3, 1000\namod poscil line:a(0, p3, .9), 100\naout ap~ acar, amod, 70\nout aout",
		Forms:   []builtin.Form{{Signature: "aout <- ain, xmod, kstages, itilt=0", New: ugens.New[allpassChain]}},
	}, builtin.Opcode{
		Name: "CM", Family: family, Own: true,
		Doc: "Adaptive coefficient modulation: ap~ driven by a sine of amplitude xindex, below 1, at the sound's own pitch " +
			"divided by xratio. The pitch is tracked while xcps is 0. " +
			"The latency is a frame a stage at index 0, and 64 more if iover is 2, 4 or 8.",
		Example: "out CM(poscil:a(.3, 220), 1, line:a(0, p3, .8), 40)",
		Forms:   []builtin.Form{{Signature: "aout <- ain, xratio, xindex, kstages, xcps=0, iover=1", Prelude: tracking, New: ugens.New[adaptiveChain]}},
	})
}

// allpassChain runs y[n] = x[n-1] + m[n] (x[n] - y[n-1]) in every stage.
type allpassChain struct{ chain chain }

func (u *allpassChain) Init(c *ugens.Init) error { return u.chain.init(c, 2, c.Float(3)) }

func (u *allpassChain) Process(b *ugens.Block) {
	out, m, spare := b.Out(0), b.In(1), b.Temp(0)
	copy(out, b.In(0))
	eachLength(b, 2, func(lo, hi, stages int) { u.chain.run(out[lo:hi], m[lo:], spare, stages) })
}

// adaptiveChain has a chain for each lane of the oversampler. Together they are one chain at the
// high rate whose stages still delay by a whole frame, so oversampling removes the aliases and
// leaves the sound as it is.
type adaptiveChain struct {
	modulator
	chains [maxOver]chain
}

const argStages = 3

func (u *adaptiveChain) Init(c *ugens.Init) error {
	err := u.init(c)
	for p := 0; err == nil && p < u.over.factor; p++ {
		err = u.chains[p].init(c, argStages, 0)
	}
	return err
}

func (u *adaptiveChain) Process(b *ugens.Block) {
	d, out, spare := u.run(b), b.Out(0), b.Temp(5)
	for p, lane := range u.over.split(out, b.In(argInput)) {
		m := u.sine(d, p, nil)
		if !eachLength(b, argStages, func(lo, hi, stages int) { u.chains[p].run(lane[lo:hi], m[lo:], spare, stages) }) {
			return
		}
	}
	u.over.join(out)
}
