package reverb

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("reverb", "Schroeder's reverberator, four combs and two allpass loops, falling by 60 dB in krvt seconds.", "",
		ping+"out aping + reverb(aping, 1.5) / 4",
		builtin.Form{Signature: "ares <- asig, krvt, iskip=0", New: ugens.New[schroeder]})
}

// schroederLoops are the loop times in seconds: the combs, in parallel, then the allpass loops.
var schroederLoops = [...]float64{0.0297, 0.0371, 0.0411, 0.0437, 0.005, 0.0017}

const schroederCombs = 4

type schroeder struct {
	lines [len(schroederLoops)]delayline.Line
	gains [len(schroederLoops)]float64
	decay float64
}

func (u *schroeder) Init(c *ugens.Init) (err error) {
	u.decay = math.NaN()
	for i, seconds := range schroederLoops {
		if u.lines[i], err = reuse.Line(c, u.lines[i], max(math.RoundToEven(seconds*c.SR), 1), c.Float(2) != 0); err != nil {
			return err
		}
	}
	return nil
}

func (u *schroeder) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	clear(out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		if decay := b.At(1, lo); decay != u.decay {
			u.decay = decay
			for i, seconds := range schroederLoops {
				u.gains[i] = loopGain(seconds, decay)
			}
		}
		for i := range u.lines {
			if i < schroederCombs {
				circulate(simd.AddComb, &u.lines[i], out[lo:hi], in[lo:hi], u.gains[i])
			} else {
				circulate(simd.LoopAllpass, &u.lines[i], out[lo:hi], out[lo:hi], u.gains[i])
			}
		}
	}
}
