// Package level measures and shapes the level of signals, and carries them between the rates.
package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const family = "levels"

const balanceParams = `
	ares: the scaled signal
	asig: the signal to scale
	acomp: the signal whose level it is to have
	ihp: the cutoff of the smoothing in Hz, above 0
	iskip: if not 0, it goes on from the state that the last note or init pass left`

func init() {
	const (
		smoothing = "ihp=10, iskip=0"
		swells    = "aswell poscil line:k(0.1, p3, 0.6), 220\n"
		hisses    = "anoise rand 0.1\n"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "rms", Family: family, Resumes: "iskip", Doc: "The root mean square of a signal, smoothed by a low-pass filter at hp hertz.",
			Params: `
				kres: the rms amplitude
				asig: the signal to measure
				ihp: the cutoff of the smoothing in Hz, above 0
				iskip: if not 0, it goes on from the state that the last note or init pass left`,
			Example: swells + "klevel rms aswell\nout poscil:a(klevel, 660)",
			Forms:   []builtin.Form{{Signature: "kres <- asig, " + smoothing, New: ugens.New[rms]}},
		},
		builtin.Opcode{
			Name: "gain", Family: family, Resumes: "iskip", Doc: "Scales a signal so that its rms value, smoothed at hp hertz, is the one given.",
			Params: `
				ares: the scaled signal
				asig: the signal to scale
				krms: the rms amplitude that it is to have
				ihp: the cutoff of the smoothing in Hz, above 0
				iskip: if not 0, it goes on from the state that the last note or init pass left`,
			Example: swells + "out gain(aswell, 0.2)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, krms, " + smoothing, New: ugens.New[balance]}},
		},
		builtin.Opcode{
			Name: "balance", Family: family, Resumes: "iskip",
			Doc:     "Scales a signal so that its rms value, smoothed at hp hertz, is that of another. The gain glides across each control period.",
			Params:  balanceParams,
			Example: swells + hisses + "out balance(anoise, aswell)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, acomp, " + smoothing, New: ugens.New[balance]}},
		},
		builtin.Opcode{
			Name: "balance2", Family: family, Resumes: "iskip", Doc: "As balance, with a new gain for every sample.",
			Params:  balanceParams,
			Example: swells + hisses + "out balance2(anoise, aswell)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, acomp, " + smoothing, New: ugens.New[sampleBalance]}},
		},
	)
}

// meter is the low-pass filter q = (1 - p) x^2 + p q, whose value is read once a period. It sums the
// weighted squares of a period and then steps q over all of it, so that samples need not wait for
// each other.
type meter struct {
	weights []float64 // (1 - p) p^(ksmps - 1 - j)
	decays  []float64 // p^n, up to ksmps
}

// tune sets the filter to the frequency in argument arg.
func (m *meter) tune(c *ugens.Init, arg int) error {
	memory, err := c.Alloc(float64(2*c.Ksmps+1), "the level meter")
	if err != nil {
		return err
	}
	b := 2 - math.Cos(2*math.Pi*c.Float(arg)/c.SR)
	pole := b - math.Sqrt(float64(b*b)-1)
	m.weights, m.decays = memory[:c.Ksmps], memory[c.Ksmps:]
	m.decays[0] = 1
	for n := range c.Ksmps {
		m.weights[c.Ksmps-1-n] = (1 - pole) * m.decays[n]
		m.decays[n+1] = m.decays[n] * pole
	}
	return nil
}

// run is a row of periods of one length: all of a call, but for a short first or last one.
type run struct{ first, end, frame, length int }

func runFrom(b *ugens.Block, first int) run {
	lo, hi := b.Period(first)
	r := run{first: first, end: first + 1, frame: lo, length: hi - lo}
	if r.length == builtin.Wires(b).Clock.Ksmps && hi < b.N() {
		r.end = first + (b.N()-lo)/r.length
	}
	return r
}

// measure writes the mean square after each period of a run, starting from q, and returns the last.
func (m *meter) measure(powers, in []float64, r run, q float64) float64 {
	powers = powers[r.first:r.end]
	if r.length == 1 {
		simd.Mul(powers, in[r.frame:], in[r.frame:])
		simd.MulConst(powers, powers, m.weights[len(m.weights)-1])
	} else {
		simd.Energies(powers, in[r.frame:], m.weights[len(m.weights)-r.length:])
	}
	decay := m.decays[r.length]
	for k, energy := range powers {
		q = float64(decay*q) + energy
		powers[k] = q
	}
	return q
}

// measureAll is measure for every period of the call.
func (m *meter) measureAll(b *ugens.Block, powers, in []float64, q float64) float64 {
	for k := 0; k < b.Periods(); {
		r := runFrom(b, k)
		q, k = m.measure(powers, in, r, q), r.end
	}
	return q
}

type rms struct {
	meter
	power float64
}

func (u *rms) Init(c *ugens.Init) error {
	if c.Float(2) == 0 {
		u.power = 0
	}
	return u.tune(c, 1)
}

func (u *rms) Process(b *ugens.Block) {
	out := b.Out(0)
	u.power = u.measureAll(b, out, b.In(0), u.power)
	for k, power := range out {
		out[k] = math.Sqrt(power)
	}
}

// balance serves balance and, where the second argument is a control value, gain.
type balance struct {
	meter
	compares            bool
	power, wanted, gain float64
}

func (u *balance) Init(c *ugens.Init) error {
	u.compares = builtin.Setup(c).Kind(1) == wire.A
	if c.Float(3) == 0 {
		u.power, u.wanted, u.gain = 0, 0, 0
	}
	return u.tune(c, 2)
}

// matching returns the gain that takes one mean square to another. Silence counts as 1.
func matching(power, wanted float64) float64 {
	if ratio := wanted / power; ratio <= math.MaxFloat64 {
		return math.Sqrt(ratio)
	}
	return math.Sqrt(wanted)
}

func (u *balance) Process(b *ugens.Block) {
	out, in, powers, gains := b.Out(0), b.In(0), b.Temp(0), b.Temp(1)
	for k := 0; k < b.Periods(); {
		r := runFrom(b, k)
		u.power = u.measure(powers, in, r, u.power)
		from, step := gains[r.first:r.end], powers[r.first:r.end] // each takes the place of what it is made from
		if u.compares {
			u.wanted = u.measure(gains, b.In(1), r, u.wanted)
		} else {
			copy(from, b.Control(1)[r.first:])
		}
		gain, share := u.gain, 1/float64(r.length)
		for i, power := range step[:len(from)] {
			var next float64
			if u.compares {
				next = matching(power, from[i])
			} else {
				next = float64(from[i] * matching(power, 1))
			}
			from[i], step[i], gain = gain, (next-gain)*share, next
		}
		if r.length == 1 {
			simd.Mul(out[r.frame:][:len(from)], in[r.frame:], from)
		} else {
			simd.GlideGain(out[r.frame:], in[r.frame:], from, step, r.length)
		}
		u.gain, k = gain, r.end
	}
}

type sampleBalance struct{ balance }

func (u *sampleBalance) Process(b *ugens.Block) {
	out, other, power, wanted := b.Out(0), b.In(1), u.power, u.wanted
	pole, weight := u.decays[1], u.weights[len(u.weights)-1]
	for i, x := range b.In(0) {
		power = float64(pole*power) + float64(weight*(x*x))
		wanted = float64(pole*wanted) + float64(weight*(other[i]*other[i]))
		out[i] = x * matching(power, wanted)
	}
	u.power, u.wanted = power, wanted
}
