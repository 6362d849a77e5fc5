package adaptive

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "cmstring", Family: family, Own: true,
		Doc: "A plucked string with the chain of ap~ inside its loop. It falls by 60 dB in idecay seconds. The chain's delay " +
			"counts toward the period, so the string stays in tune and kstages must be less than sr / icps - 3. There is no latency.",
		Params: `
			aout: the string
			xamp: the amplitude of the pluck
			icps: the pitch in Hz, above 0 and at most sr / 4
			idecay: the seconds in which the fundamental falls by 60 dB, above 0
			xmod: the coefficient of every stage, held between -0.9999 and 0.9999
			kstages: the number of stages, rounded, from 0 to sr / icps - 3`,
		Example: "out cmstring(.4, 220, 2, poscil:a(.1, 222), 8)",
		Forms:   []builtin.Form{{Signature: "aout <- xamp, icps, idecay, xmod, kstages", New: ugens.New[chainString]}},
	})
}

const (
	shortestLine    = 1.5  // frames
	lineSlew        = 0.05 // frames a frame by which the line's length may change
	offsetBelow     = 30   // the pitch over the cutoff that removes an offset
	runawayHeadroom = 3    // times the pluck's peak
)

// chainString is an extended Karplus-Strong string:
//
//	noise -> (+) -> out -> allpass chain -> loss filter -> delay line -> back to (+)
//
// The loss filter is gain (b, 1 - 2b, b), with a delay of one frame at every frequency. The line is
// read through an allpass interpolator and makes up the rest of the period, given the chain's mean
// phase delay at the fundamental.
type chainString struct {
	chain         chain
	line          delayline.Line
	pluck         []float64 // what is left of the noise burst
	period, omega float64
	edge, middle  float64 // taps of the loss filter
	x1, x2        float64 // its memory
	length, y1    float64 // of the line, and the interpolator's memory
	offset        float64 // which a modulator near a harmonic leaves in the loop; the output is rid of it
	transit       transit
	// A modulated chain can add energy, so the loop is held under a ceiling that falls with the note.
	ceiling, fall float64
}

func (u *chainString) Init(c *ugens.Init) error {
	cps, decay := c.Float(1), c.Float(2)
	if !(cps > 0 && cps <= c.SR/4) {
		return fmt.Errorf("the pitch icps must be above 0 and at most a quarter of the sample rate, not %g", cps)
	}
	if !(decay > 0) {
		return fmt.Errorf("the decay time idecay must be above 0 seconds, not %g", decay)
	}
	*u = chainString{period: c.SR / cps, omega: 2 * math.Pi * cps / c.SR, ceiling: runawayHeadroom}
	if err := u.transit.init(c, u.period); err != nil {
		return err
	}

	// The low-pass takes at most half of the fundamental's loss, so that high notes ring as long as asked.
	kept := math.Pow(1e-3, 1/(decay*cps))
	b := min(0.25, (1-math.Sqrt(kept))/(2*(1-math.Cos(u.omega))))
	gain := kept / (1 - 2*b*(1-math.Cos(u.omega)))
	u.edge, u.middle, u.fall = gain*b, gain*(1-2*b), math.Pow(gain, 1/u.period)

	memory, err := c.Alloc(2*math.Floor(u.period)+4, "the string")
	if err != nil {
		return err
	}
	u.pluck, u.line = memory[:int(u.period)], delayline.Over(memory[int(u.period):])
	fillWithPluck(u.pluck, builtin.HostOf(c).Random().Fork())
	u.ceiling /= gain // the burst itself lasts a period
	return u.chain.init(c, 4, 0)
}

// fillWithPluck makes white noise with no offset and a peak of 1.
func fillWithPluck(x []float64, seed uint64) {
	random, sum := rand.NewPCG(seed, 0), 0.0
	for i := range x {
		x[i] = float64(int64(random.Uint64()))
		sum += x[i]
	}
	simd.SubConst(x, x, sum/float64(len(x)))
	peak, _ := simd.Peak(x)
	simd.DivConst(x, x, peak)
}

func (u *chainString) Process(b *ugens.Block) {
	out, m, loop, spare := b.Out(0), b.In(3), b.Temp(0), b.Temp(1)
	lengths, coefficients := b.Temp(2), b.Temp(3)
	eachLength(b, 4, func(lo, hi, stages int) {
		if most := u.period - 1 - shortestLine; float64(stages) > most {
			b.Fail("%d stages delay by more than the string's period; at this pitch it has room for %d", stages, int(most))
			return
		}
		u.tune(lengths[lo:hi], m[lo:], stages)
		u.interpolators(coefficients[lo:hi], lengths[lo:], spare)
		for lo < hi {
			// The line's output is known for as long as the line is, however fast it shrinks.
			n := min(hi-lo, max(int((lengths[lo]-0.5)*(1-lineSlew))-1, 1))
			u.readLine(out[lo:lo+n], lengths[lo:], coefficients[lo:])
			copy(loop, out[lo:lo+n])
			u.chain.run(loop[:n], m[lo:], spare, stages)
			u.writeLine(loop[:n])
			lo += n
		}
	})
	offset, follow := u.offset, u.omega/offsetBelow
	for i, v := range out {
		offset += float64(follow * (v - offset))
		out[i] = v - offset
	}
	u.offset = offset
	simd.Mul(out, out, b.In(0))
}

// tune writes the line's length at each frame. It moves toward the part of the period that the
// chain and the loss filter leave.
func (u *chainString) tune(lengths, m []float64, stages int) {
	u.transit.run(lengths, m, stages)
	length := u.length
	for i, transit := range lengths {
		wanted := u.period - 1 - transit
		if wanted < shortestLine {
			wanted = shortestLine
		}
		switch {
		case length == 0:
			length = wanted
		case wanted < length-lineSlew:
			length -= lineSlew
		case wanted > length+lineSlew:
			length += lineSlew
		default:
			length = wanted
		}
		lengths[i] = length
	}
	u.length = length
}

// interpolators writes the allpass coefficients that give the fundamental exactly the phase delay
// f, from 0.5 to 1.5, that each length has beyond whole frames: sin((1 - f) omega/2) / sin((1 + f) omega/2).
func (u *chainString) interpolators(dst, lengths, spare []float64) {
	below, half := spare[:len(dst)], u.omega/2
	for i, length := range lengths[:len(dst)] {
		fraction := length - float64(int(length-0.5))
		dst[i], below[i] = (1-fraction)*half, (1+fraction)*half
	}
	simd.Sin(dst, dst)
	simd.Sin(below, below)
	simd.Div(dst, dst, below)
}

func (u *chainString) readLine(out, lengths, coefficients []float64) {
	y := u.y1
	for i, a := range coefficients[:len(out)] {
		age := int(lengths[i]-0.5) - i
		y = u.line.At(age+1) + float64(a*(u.line.At(age)-y))
		out[i] = y
	}
	u.y1 = y
	n := min(len(out), len(u.pluck))
	simd.Add(out[:n], out, u.pluck)
	u.pluck = u.pluck[n:]
}

// writeLine passes x through the loss filter, in place, and into the line.
func (u *chainString) writeLine(x []float64) {
	x1, x2, ceiling := u.x1, u.x2, u.ceiling
	for i, v := range x {
		y := float64(u.edge*(v+x2)) + float64(u.middle*x1)
		x1, x2 = v, x1
		if ceiling *= u.fall; math.Abs(y) > ceiling {
			y = math.Copysign(ceiling, y)
		}
		x[i] = y
	}
	u.x1, u.x2, u.ceiling = x1, x2, ceiling
	u.line.Write(x)
}
