package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("dcblock", "Removes a constant offset: y[n] = x[n] - x[n-1] + igain y[n-1].",
		"igain: the pole, between 0 and 1; the nearer to 1, the more bass is kept",
		"out dcblock(phasor:a(110)) / 2",
		builtin.Form{Signature: "ares <- asig, igain=0.99", New: ugens.New[dcBlocker]})
	declare("dcblock2", "Removes a constant offset without shifting phases; it delays by 2 iorder - 2 samples.",
		"iorder: the samples in each of four moving averages, at least 4; more keeps more bass",
		"out dcblock2(phasor:a(110)) / 2",
		builtin.Form{Signature: "ares <- asig, iorder=128, iskip=0", New: ugens.New[linearPhaseBlocker]})
}

type dcBlocker struct{ filter biquad.Direct1 }

func (u *dcBlocker) Init(c *ugens.Init) error {
	pole := c.Float(1)
	if pole == 0 || !(math.Abs(pole) < 1) {
		pole = 0.99
	}
	u.filter = biquad.Direct1{Coefficients: biquad.Coefficients{B0: 1, B1: -1, A1: -pole}}
	return nil
}

func (u *dcBlocker) Process(b *ugens.Block) { u.filter.Run(b.Out(0), b.In(0)) }

// linearPhaseBlocker takes four moving averages in series from the delayed input (Yates and Lyons, 2008).
type linearPhaseBlocker struct {
	direct   delayline.Line
	averaged [4]delayline.Line
	sums     [4]float64
}

func (u *linearPhaseBlocker) Init(c *ugens.Init) (err error) {
	order, keep := math.Trunc(c.Float(1)), c.Float(2) != 0
	if order == 0 {
		order = 128
	}
	order = max(order, 4)
	if !keep || float64(u.averaged[0].Len()) != order {
		u.sums = [4]float64{}
	}
	for i := range u.averaged {
		if u.averaged[i], err = reuse.Line(c, u.averaged[i], order, keep); err != nil {
			return err
		}
	}
	u.direct, err = reuse.Line(c, u.direct, 2*order-2, keep)
	return err
}

func (u *linearPhaseBlocker) Process(b *ugens.Block) {
	out, mean, leaving := b.Out(0), b.Temp(0), b.Temp(1)
	copy(mean, b.In(0))
	u.direct.Exchange(out, mean)
	share := 1 / float64(u.averaged[0].Len())
	for k := range u.averaged {
		u.averaged[k].Exchange(leaving, mean)
		sum := u.sums[k]
		for i, x := range mean {
			sum += x - leaving[i]
			mean[i] = sum * share
		}
		u.sums[k] = sum
	}
	for i, x := range mean {
		out[i] -= x
	}
}
