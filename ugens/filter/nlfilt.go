package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

const nonlinearParams = `
	ka, kb: the weights of the last two outputs, as a rule between -1 and 1
	kd: the weight of the squared term, as a rule from 0 to 1
	kC: the offset, as a rule from 0 to 0.6
	kL: the age of the squared term in samples, from 1 to 1024`

func init() {
	declare("nlfilt", "The non-linear filter of Dobson and ffitch: y[n] = a y[n-1] + b y[n-2] + d y[n-L]² + x[n] - C, with L up to 1024.", nonlinearParams,
		saw+"out dcblock(nlfilt(asaw, .4, .2, .7, .11, 200))",
		builtin.Form{Signature: "ares <- asig, ka, kb, kd, kC, kL", New: ugens.New[nonlinear]})
	declare("nlfilt2", "A non-linear filter that tanh keeps bounded: y[n] = tanh(a y[n-1] + b y[n-2] + d y[n-L]² + x[n] - C).", nonlinearParams,
		saw+"out dcblock(nlfilt2(asaw, .4, .2, .7, .11, 200))",
		builtin.Form{Signature: "ares <- asig, ka, kb, kd, kC, kL", New: func() ugens.Unit { return &nonlinear{bounded: true} }})
}

const (
	longestLag = 1024
	// nonlinearUnit is the amplitude that counts as 1 in the recursion, as a multiple of 0dbfs.
	nonlinearUnit = 64000.0 / 32768
)

// nonlinear keeps Csound's measured habits: the squared term lies L + 2 samples back, the output
// is halved, and a sample beyond the unit is replaced by half the unit.
type nonlinear struct {
	past    delayline.Line
	unit    float64
	bounded bool // tanh bends what is fed back, though not the output
}

func (u *nonlinear) Init(c *ugens.Init) (err error) {
	u.unit = nonlinearUnit * c.ZeroDBFS
	u.past, err = reuse.Line(c, u.past, longestLag, false)
	return err
}

func (u *nonlinear) Process(b *ugens.Block) {
	out, in, perUnit := b.Out(0), b.In(0), 1/u.unit
	y1, y2 := u.past.At(1), u.past.At(2)
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2, 3, 4, 5)
		a1, a2, d, offset := b.At(1, lo), b.At(2, lo), b.At(3, lo), b.At(4, lo)
		lag, _ := delayline.Truncated.Split(b.At(5, lo))
		age := (min(max(lag, 1), longestLag)+1)%longestLag + 1
		for i := lo; i < hi; i++ {
			far := u.past.At(age)
			y := float64(a1*y1) + float64(a2*y2) + float64(d*far*far) - offset + float64(in[i]*perUnit)
			if y1, y2 = y, y1; u.bounded {
				y1 = saturate(y)
			}
			u.past.Push(y1)
			if math.Abs(y) > 2 {
				y = math.Copysign(1, y)
			}
			out[i] = y * (u.unit / 2)
		}
	}
}
