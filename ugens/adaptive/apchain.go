package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const stagesParam = "\nkstages: the number of stages, rounded, from 0 to 4096; a change takes 10 ms"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ap~", Aliases: []string{"apchain"}, Family: family, Own: true,
		Doc: "Coefficient modulation: a chain of 0 to 4096 first-order allpass filters whose coefficient is xmod, held inside " +
			"(-1, 1). itilt, from 0 to 2, scales it along the chain, to 1 - itilt at the last stage. " +
			"It adds no latency to the chain's own delay, which is a frame a stage while xmod is 0.",
		Params: stagesParam + `
			aout: the modulated sound
			ain: the carrier
			xmod: the coefficient of every stage, held between -0.9999 and 0.9999
			itilt: how far the coefficient falls along the chain, from 0 to 2
			ibits: the word length of a fixed-point chain, from 4 to 32, of which 2 bits are headroom above 0dbfs; 0 for floating point`,
		Example: "acar poscil .3, 1000\namod poscil line:a(0, p3, .9), 100\naout ap~ acar, amod, 70\nout aout",
		Forms:   []builtin.Form{{Signature: "aout <- ain, xmod, kstages, itilt=0, ibits=0", New: ugens.New[allpassChain]}},
	}, builtin.Opcode{
		Name: "CM", Family: family, Own: true,
		Doc: "Adaptive coefficient modulation: ap~ driven by a sine of amplitude xindex, below 1, at the sound's own pitch " +
			"divided by xratio. The pitch is tracked while xcps is 0. " +
			"The latency is a frame a stage at index 0, and 64 more if iover is 2, 4 or 8.",
		Params: sharedParams + stagesParam + `
			xindex: the amplitude of the coefficient, from 0 to below 1; 0 only delays the input
			ifn: a table with one cycle of the modulator, from -1 to 1; 0 for a sine`,
		Example: "out CM(poscil:a(.3, 220), 1, line:a(0, p3, .8), 40)",
		Forms: []builtin.Form{{
			Signature: "aout <- ain, xratio, xindex, kstages, " + sharedArgs + ", ifn=0",
			Prelude:   tracking, New: modulating[adaptiveChain](argChainTable + 1),
		}},
	})
}

// allpassChain runs y[n] = x[n-1] + m[n] (x[n] - y[n-1]) in every stage.
type allpassChain struct{ chain chain }

func (u *allpassChain) Init(c *ugens.Init) (err error) {
	if err = u.chain.init(c, 2, c.Float(3)); err == nil {
		u.chain.word, err = newWord(c.Float(4), c.ZeroDBFS)
	}
	return err
}

func (u *allpassChain) Process(b *ugens.Block) {
	out, m, spare := b.Out(0), b.In(1), b.Temp(0)
	copy(out, b.In(0))
	eachLength(b, 2, func(lo, hi, stages int) { u.chain.run(out[lo:hi], m[lo:], spare, stages) })
}

// adaptiveChain has a chain for each lane of the oversampler. Together they are one chain at the
// high rate whose stages still delay by a whole frame, so oversampling removes the aliases and
// leaves the sound as it is.
type adaptiveChain struct {
	table  *ugens.Table
	lanes  int
	chains []chain // by copy, then by lane
}

const (
	argStages     = 3
	argChainTable = argTurns + 1
)

func (e *adaptiveChain) init(c *ugens.Init, lanes, copies int) (err error) {
	e.lanes, e.chains = lanes, make([]chain, lanes*copies)
	e.table, err = optionalTable(c, argChainTable)
	for i := 0; err == nil && i < len(e.chains); i++ {
		err = e.chains[i].init(c, argStages, 0)
	}
	return err
}

func (e *adaptiveChain) shape(phases []float64) { sineOr(e.table, phases) }
func (*adaptiveChain) scale(_, _ []float64)     {}
func (*adaptiveChain) lateness() int            { return 0 }
func (*adaptiveChain) hear([][]float64)         {}

func (e *adaptiveChain) apply(b *ugens.Block, copyNumber, lane int, x, wave, depth []float64) {
	ch, spare := &e.chains[copyNumber*e.lanes+lane], b.Temp(tempEffect)
	simd.Mul(wave, wave, depth)
	eachLength(b, argStages, func(lo, hi, stages int) { ch.run(x[lo:hi], wave[lo:], spare, stages) })
}
