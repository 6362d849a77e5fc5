package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const compressParams = `
	ares: the treated sound
	asig: the sound to treat
	acontrol: the signal whose level decides the gain; often asig
	kthresh: the level in dB below which the sound is shut off; at most kloknee
	kloknee, khiknee: the levels in dB between which the ratio sets in
	kratio: the dB of input for each dB of output above the knee; above 1 compresses, below 1 expands
	katt, krel: the half-times of the attack and the release, in seconds
	ilook: the look-ahead and the delay in seconds, from 0 up`

func init() {
	const (
		swells   = "aswell poscil expon:k(0.01, p3, 0.9), 220\n"
		settings = "ares <- asig, acontrol, kthresh, kloknee, khiknee, kratio, katt, krel, ilook"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "dam", Family: family,
			Doc: "Compresses or expands by comp1 above a threshold and by comp2 below it; 1 changes nothing. " +
				"The gain rises by 1000 rtime and falls by 1000 ftime a second, as in Csound.",
			Params: `
				ares: the treated sound
				asig: the sound to treat
				kthreshold: the amplitude that parts the two ranges, above 0
				icomp1, icomp2: the ratios above and below it: under 1 compresses, over 1 expands
				irtime, iftime: how fast the gain rises and falls, in thousands a second`,
			Example: swells + "out dam(aswell, 0.2, 0.4, 1, 0.01, 0.01)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, kthreshold, icomp1, icomp2, irtime, iftime", New: ugens.New[dam]}},
		},
		builtin.Opcode{
			Name: "compress", Family: family,
			Doc: "Gates, compresses or expands a signal by the level of a control signal, in decibels where 90 is about full scale. " +
				"att and rel are half-times. The sound is delayed by look seconds, so that the release can see what is coming.",
			Params:  compressParams,
			Example: swells + "out compress(aswell, aswell, 0, 60, 72, 3, 0.005, 0.05, 0.02)",
			Forms:   []builtin.Form{{Signature: settings, New: ugens.New[compressor]}},
		},
		builtin.Opcode{
			Name: "compress2", Family: family, Doc: "As compress, in decibels where 0 is about full scale.",
			Params:  compressParams,
			Example: swells + "out compress2(aswell, aswell, -90, -30, -18, 3, 0.005, 0.05, 0.02)",
			Forms:   []builtin.Form{{Signature: settings, New: func() ugens.Unit { return &compressor{bias: 90} }}},
		},
	)
}

// damWindow is the number of samples over which dam averages the magnitude.
const damWindow = 1000

type dam struct {
	window                   [damWindow]float64
	at                       int
	level, gain              float64
	above, below, rise, fall float64
}

func (u *dam) Init(c *ugens.Init) error {
	u.at, u.level, u.gain = 0, c.Float(1), 1
	u.above, u.below = c.Float(2), 1/c.Float(3)
	u.rise, u.fall = c.Float(4)/c.SR*1000, c.Float(5)/c.SR*1000
	for i := range u.window {
		u.window[i] = u.level / damWindow
	}
	return nil
}

func (u *dam) Process(b *ugens.Block) {
	out, thresholds := b.Out(0), b.In(1)
	for i, x := range b.In(0) {
		share := math.Abs(x) / (damWindow * math.Sqrt2)
		u.level = max(u.level+share-u.window[u.at], 0)
		u.window[u.at] = share
		if u.at++; u.at == damWindow {
			u.at = 0
		}
		threshold := thresholds[i]
		wanted := float64((u.level-threshold)*u.above) + threshold
		if u.level <= threshold {
			wanted = threshold * simd.PowOf(u.level/threshold, u.below)
		}
		if target := wanted / u.level; u.gain < target {
			u.gain += u.rise
		} else if u.gain >= target { // in silence there is no target, and the gain holds
			u.gain -= u.fall
		}
		out[i] = x * u.gain
	}
}

// compressor follows the delayed control signal at its attack and release times, but does not
// fall while a larger value is still in the delay.
type compressor struct {
	bias, sr, toSixteenBits float64

	sound, control []float64
	// ahead[i] is the largest of control[i:] as of the last time round; fresh, of what has come since.
	ahead        []float64
	fresh, level float64
	at           int
}

func (u *compressor) Init(c *ugens.Init) error {
	length := max(math.Trunc(c.Float(8)*c.SR), 1)
	memory, err := c.Alloc(3*length+1, "the look-ahead")
	if err != nil {
		return err
	}
	n := int(length)
	*u = compressor{
		bias: u.bias, sr: c.SR, toSixteenBits: 32768 / c.ZeroDBFS,
		sound: memory[:n], control: memory[n : 2*n], ahead: memory[2*n:],
	}
	return nil
}

// follow delays the sound into out, and writes the level that goes with each sample.
func (u *compressor) follow(out, levels, in, controls []float64, attack, release float64) {
	for len(in) > 0 {
		n := min(len(in), len(u.sound)-u.at)
		copy(out[:n], u.sound[u.at:])
		copy(u.sound[u.at:], in[:n])
		delayed, ahead, fresh, level := u.control[u.at:][:n], u.ahead[u.at+1:][:n], u.fresh, u.level
		for i, x := range controls[:n] {
			late, size := delayed[i], math.Abs(x)*u.toSixteenBits
			if delayed[i] = size; size > fresh {
				fresh = size
			}
			if late > level {
				level = late + float64(attack*(level-late))
			} else if fresh < level && ahead[i] < level {
				level = late + float64(release*(level-late))
			}
			levels[i] = level
		}
		u.at, u.fresh, u.level = u.at+n, fresh, level
		if u.at == len(u.control) {
			var largest uint64 // numbers from 0 up are in the order of their bits
			control, ahead := u.control, u.ahead[:len(u.control)]
			for i := len(control) - 1; i >= 0; i-- {
				largest = max(math.Float64bits(control[i]), largest)
				ahead[i] = math.Float64frombits(largest)
			}
			u.at, u.fresh = 0, 0
		}
		out, levels, in, controls = out[n:], levels[n:], in[n:], controls[n:]
	}
}

func (u *compressor) pole(halfTime float64) float64 {
	if !(halfTime > 0) {
		return 0
	}
	return simd.Exp2Of(-1 / (halfTime * u.sr))
}

func (u *compressor) Process(b *ugens.Block) {
	const nepersPerDecibel = math.Ln10 / 20
	out, in, controls, gains := b.Out(0), b.In(0), b.In(1), b.Temp(0) // levels, and then gains in nepers
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2, 3, 4, 5, 6, 7)
		gate := simd.ExpOf((b.At(2, lo) + u.bias) * nepersPerDecibel)
		low, high := (b.At(3, lo)+u.bias)*nepersPerDecibel, (b.At(4, lo)+u.bias)*nepersPerDecibel
		untouched, slope := simd.ExpOf(low), 0.0
		gate, high = min(gate, untouched), max(high, low)
		if ratio := b.At(5, lo); ratio != 0 {
			slope = 1/ratio - 1
		}
		u.follow(out[lo:hi], gains[lo:hi], in[lo:hi], controls[lo:hi], u.pole(b.At(6, lo)), u.pole(b.At(7, lo)))
		logs := b.Temp(1)
		simd.LogAbove(logs[lo:hi], gains[lo:hi], 0x1p-1022)
		for i := lo; i < hi; i++ {
			level := gains[i]
			if gains[i] = 0; level < gate {
				out[i] = 0
			} else if level > untouched {
				gains[i] = slope * excess(logs[i], low, high)
			}
		}
	}
	simd.Exp(gains, gains)
	simd.Mul(out, out, gains)
}

// excess is how far a level lies above the middle of the knee, rounded by a parabola within the knee.
func excess(level, low, high float64) float64 {
	if level >= high {
		return level - float64((low+high)/2)
	}
	return (level - low) * (level - low) / (2 * (high - low))
}
