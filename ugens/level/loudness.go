package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	form := func(inputs string) builtin.Form {
		return builtin.Form{Signature: "kmomentary, kintegrated, kshort <- kreset, " + inputs, New: ugens.New[loudness]}
	}
	builtin.Declare(builtin.Opcode{
		Name: "lufs", Family: family,
		Doc: "Measures loudness by ITU-R BS.1770, ten times a second. Silence reads -200.",
		Params: `
			kmomentary, kshort: the loudness of the last 0.4 s and of the last 3 s, in LUFS
			kintegrated: the loudness so far, without its quiet passages, in LUFS
			kreset: if not 0, the integrated loudness starts anew
			asig, aright: one channel, or two`,
		Example: "know, kall, kshort lufs 0, poscil:a(line:k(.1, p3, .5), 997)\nout poscil:a(ampdb(know) + ampdb(kall) + ampdb(kshort), 440)",
		Forms:   []builtin.Form{form("asig"), form("asig, aright")},
	})
}

const (
	silentLUFS     = -200
	gateLUFS       = -70 // quieter blocks never count
	classesPerLU   = 10
	momentarySteps = 4
	shortSteps     = 30
)

// loudness sums K-weighted squares in steps of 0.1 s. Blocks are kept by their class of loudness,
// so that gating needs no list of them.
type loudness struct {
	weighting    [2][2]biquad.Direct1 // for each channel, a shelf and a high-pass filter
	channels     int
	step, filled int
	scale, sum   float64
	powers       [shortSteps]float64 // of the latest steps, newest first
	steps        int
	classes      [80 * classesPerLU]struct{ power, blocks float64 }
	readings     [3]float64
}

func (u *loudness) Init(c *ugens.Init) error {
	step := max(math.Round(c.SR/10), 1)
	*u = loudness{
		channels: len(builtin.Setup(c).Args) - 1, step: int(step), scale: 1 / (step * c.ZeroDBFS * c.ZeroDBFS),
		readings: [3]float64{silentLUFS, silentLUFS, silentLUFS},
	}
	// The analogue filters behind the standard's coefficients for 48 kHz.
	shelf := weighting(1681.9744509555/c.SR, 0.70717523695542, 1.58486470113086, 1.25872093023256, 1)
	high := weighting(38.135470876024/c.SR, 0.50032703732388, 1, 0, 0)
	high.B0, high.B1, high.B2 = 1, -2, 1
	u.weighting = [2][2]biquad.Direct1{{shelf, high}, {shelf, high}}
	return nil
}

// weighting is the bilinear transform of (high s² + band s / q + low) / (s² + s / q + 1).
func weighting(frequency, q, high, band, low float64) biquad.Direct1 {
	k := biquad.Warp(frequency)
	square := float64(k * k)
	g := 1 / (1 + k/q + square)
	band, low = band*k/q, float64(low*square)
	return biquad.Direct1{Coefficients: biquad.Coefficients{
		B0: (high + band + low) * g, B1: 2 * (low - high) * g, B2: (high - band + low) * g, A1: 2 * (square - 1) * g, A2: (1 - k/q + square) * g,
	}}
}

func (u *loudness) Process(b *ugens.Block) {
	squares, weighted := b.Temp(0), b.Temp(1)
	clear(squares)
	for ch := range u.channels {
		u.weighting[ch][0].Run(weighted, b.In(1+ch))
		u.weighting[ch][1].Run(weighted, weighted)
		simd.Mul(weighted, weighted, weighted)
		simd.Add(squares, squares, weighted)
	}
	for k, reset := range b.Control(0) {
		if reset != 0 {
			clear(u.classes[:])
			u.readings[1] = silentLUFS
		}
		lo, hi := b.Period(k)
		for _, square := range squares[lo:hi] {
			u.sum += square
			if u.filled++; u.filled == u.step {
				u.endStep()
			}
		}
		for i, reading := range u.readings {
			b.Out(i)[k] = reading
		}
	}
}

func lufs(power float64) float64 {
	if !(power > 0) {
		return silentLUFS
	}
	return max(float64(10*math.Log10(power))-0.691, silentLUFS)
}

func (u *loudness) endStep() {
	copy(u.powers[1:], u.powers[:])
	u.powers[0], u.sum, u.filled, u.steps = u.sum*u.scale, 0, 0, u.steps+1
	if u.steps < momentarySteps {
		return
	}
	mean := func(steps int) (power float64) {
		for _, p := range u.powers[:steps] {
			power += p
		}
		return power / float64(steps)
	}
	block := mean(momentarySteps)
	u.readings[0], u.readings[2] = lufs(block), lufs(mean(shortSteps))
	if u.readings[0] >= gateLUFS {
		class := &u.classes[u.class(u.readings[0])]
		class.power, class.blocks = class.power+block, class.blocks+1
		u.readings[1] = u.above(u.above(gateLUFS) - 10)
	}
}

func (u *loudness) class(level float64) int {
	return int(min(max(level-gateLUFS, 0)*classesPerLU, float64(len(u.classes)-1)))
}

// above returns the loudness of the blocks from a level up.
func (u *loudness) above(level float64) float64 {
	var power, blocks float64
	for _, class := range u.classes[u.class(level):] {
		power, blocks = power+class.power, blocks+class.blocks
	}
	return lufs(power / blocks)
}
