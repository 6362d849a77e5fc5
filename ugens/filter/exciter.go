package filter

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("exciter", "Distorts the top of a sound and returns only that band, to be added to the sound for brilliance.", `
			kfreq, kceil: the lower and the upper end of the band in Hz, between 0 and sr/2
			kharmonics: the amount of distortion, from 0.1 to 10
			kblend: from -10, for odd harmonics, to 10, for even ones`,
		saw+"out asaw / 2 + exciter(asaw, 3000, 16000, 8, 5) / 2",
		builtin.Form{Signature: "ares <- asig, kfreq, kceil, kharmonics, kblend", New: ugens.New[exciter]})
}

// exciter is two high-pass filters, a curve at twice the sample rate, two more, and two low-pass
// filters. Each half of the curve is 2 gain x / (1 + sqrt(1 + bend |x|)), by laws fitted to Csound's.
type exciter struct {
	tuning
	stages          [6]biquad.Direct1
	up, down        biquad.Direct1
	fullScale, gain float64
	bend            [2]float64 // for positive and negative samples
}

func (u *exciter) Init(c *ugens.Init) error {
	half := biquad.Direct1{Coefficients: biquad.LowPass(0.25)}
	*u = exciter{fullScale: c.ZeroDBFS, up: half, down: half}
	u.watch(c, 1, 4)
	return nil
}

func (u *exciter) Process(b *ugens.Block) { u.play(b, u) }

func (u *exciter) tune() {
	high, low := biquad.HighPass(u.control[0]*u.perCycle), biquad.LowPass(u.control[1]*u.perCycle)
	for i := range u.stages {
		if u.stages[i].Coefficients = high; i >= 4 {
			u.stages[i].Coefficients = low
		}
	}
	amount, blend := min(max(u.control[2], 0), 10), min(max(u.control[3], -10), 10)
	// How many times each half of the curve weakens a sample at full scale.
	upper := 1 + 0.0565*amount/(1-amount/12.43)
	lower := math.Sqrt(1 + (float64(upper*upper)-1)*(10.7-blend)/23)
	u.bend = [...]float64{4 * upper * (upper - 1), 4 * lower * (lower - 1)}
	u.gain = polynomial(amount, 1, 0.0285, -0.0011-float64(7.7e-5*blend)) / (1/upper + 1/lower)
}

func (u *exciter) run(lo, hi int) {
	out := u.out[0][lo:hi]
	inSeries(u.stages[:2], out, u.in[lo:hi])
	var work [128]float64
	for part := range slices.Chunk(out, len(work)/2) {
		fine := work[:2*len(part)]
		for i, x := range part {
			fine[2*i], fine[2*i+1] = 2*x/u.fullScale, 0
		}
		u.up.Run(fine, fine)
		for i, x := range fine {
			fine[i] = x / (1 + math.Sqrt(1+float64(u.bend[math.Float64bits(x)>>63]*math.Abs(x))))
		}
		u.down.Run(fine, fine)
		for i := range part {
			part[i] = fine[2*i] * (2 * u.gain * u.fullScale)
		}
	}
	inSeries(u.stages[2:], out, out)
}
