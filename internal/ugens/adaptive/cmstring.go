package adaptive

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

func init() {
	ugens.Declare(ugens.Opcode{
		Name: "cmstring", Family: family, Own: true,
		Doc: "A plucked string with the chain of ap~ inside its loop. It falls by 60 dB in idecay seconds. The chain's delay " +
			"counts toward the period, so the string stays in tune and kstages must be less than sr / icps - 3. There is no latency.",
		Example: "out cmstring(.4, 220, 2, poscil:a(.1, 222), 8)",
		Forms:   []ugens.Form{{Signature: "aout <- xamp, icps, idecay, xmod, kstages", New: ugens.New[chainString]}},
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
	fillWithPluck(u.pluck, c.Random().Fork())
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
	eachLength(b, 4, func(lo, hi, stages int) {
		if most := u.period - 1 - shortestLine; float64(stages) > most {
			b.Fail("%d stages delay by more than the string's period; at this pitch it has room for %d", stages, int(most))
			return
		}
		for lo < hi {
			// The line's output is known for as long as the line is, however fast it shrinks.
			n := min(hi-lo, max(int((u.length-0.5)*(1-lineSlew))-1, 1))
			u.readLine(out[lo:lo+n], m[lo:], stages)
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

func (u *chainString) readLine(out, m []float64, stages int) {
	for i := range out {
		u.tune(m[i], stages)
		whole := int(u.length - 0.5)
		fraction := u.length - float64(whole)
		// This coefficient gives the phase delay fraction at the fundamental exactly.
		a := simd.SinOf((1-fraction)*u.omega/2) / simd.SinOf((1+fraction)*u.omega/2)
		u.y1 = u.line.At(whole+1-i) + float64(a*(u.line.At(whole-i)-u.y1))
		out[i] = u.y1
		if len(u.pluck) > 0 {
			out[i] += u.pluck[0]
			u.pluck = u.pluck[1:]
		}
	}
}

// tune moves the line's length toward the part of the period that the chain and the loss filter leave.
func (u *chainString) tune(m float64, stages int) {
	wanted := max(u.period-1-u.transit.next(m, stages), shortestLine)
	if u.length == 0 {
		u.length = wanted
	}
	u.length = min(max(wanted, u.length-lineSlew), u.length+lineSlew)
}

func (u *chainString) writeLine(x []float64) {
	for _, v := range x {
		y := float64(u.edge*(v+u.x2)) + float64(u.middle*u.x1)
		u.x1, u.x2 = v, u.x1
		if u.ceiling *= u.fall; math.Abs(y) > u.ceiling {
			y = math.Copysign(u.ceiling, y)
		}
		u.line.Push(y)
	}
}
