package random

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const args = " <- kamp, kcps, kdev, imode=0, ifrst1=0"
	builtin.Declare(builtin.Opcode{
		Name: "gausstrig", Facts: builtin.Draws, Family: family,
		Doc: "Impulses at about cps a second. Each wait strays from its mean by a bell curve whose tails are folded in.",
		Params: `
			xres: the impulses, each one sample long
			kamp: their height
			kcps: their mean rate in Hz, read at each impulse
			kdev: the most that a wait strays, as a share of its mean, from 0 to 1
			imode: should be 0; anything else gets a warning, since in Csound too a new rate waits for the next impulse
			ifrst1: 0 starts with an impulse, and more than 0 with a wait`,
		Example: "out gausstrig:a(0.5, 200, 0.3)",
		Forms:   []builtin.Form{{Signature: "ares" + args, New: ugens.New[gausstrig]}, {Signature: "kres" + args, New: ugens.New[gausstrig]}},
	})
}

const slowestTrigger = 0.001 // Hz

type gausstrig struct {
	stream chance.Stream
	rate   float64
	wait   int  // samples until the next impulse
	silent bool // that impulse is left out
}

func (u *gausstrig) Init(c *ugens.Init) error {
	if c.Float(3) > 0 {
		c.Warn("imode of gausstrig has no effect, here or in Csound: a new kcps waits for the next impulse")
	}
	*u = gausstrig{stream: builtin.HostOf(c).Random().Branch(), rate: c.Rate(), silent: c.Float(4) > 0}
	return nil
}

func (u *gausstrig) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	for ; u.wait < len(out); u.silent = false {
		n := u.wait
		if !u.silent {
			out[n] = b.At(0, n)
		}
		mean := math.Floor(u.rate / within(b.At(1, n), slowestTrigger, math.MaxFloat64))
		radius := math.Sqrt(-2 * math.Log(u.stream.Float()))
		stray := reflected(within(radius*simd.SinOf(2*math.Pi*u.stream.Float()), -3, 3), -1, 1)
		u.wait += int(within(mean+float64(stray*b.At(2, n)*mean), 1, 1<<30))
	}
	u.wait -= len(out)
}
