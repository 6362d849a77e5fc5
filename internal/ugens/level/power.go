// Package level measures and shapes the level of signals, and carries them between the rates.
package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/ugens"
)

const family = "levels"

func init() {
	const (
		smoothing = "ihp=10, iskip=0"
		swells    = "aswell poscil line:k(0.1, p3, 0.6), 220\n"
		hisses    = "anoise rand 0.1\n"
	)
	ugens.Declare(
		ugens.Opcode{
			Name: "rms", Family: family, Doc: "The root mean square of a signal, smoothed by a low-pass filter at hp hertz.",
			Example: swells + "klevel rms aswell\nout poscil:a(klevel, 660)",
			Forms:   []ugens.Form{{Signature: "kres <- asig, " + smoothing, New: ugens.New[rms]}},
		},
		ugens.Opcode{
			Name: "gain", Family: family, Doc: "Scales a signal so that its rms value, smoothed at hp hertz, is the one given.",
			Example: swells + "out gain(aswell, 0.2)",
			Forms:   []ugens.Form{{Signature: "ares <- asig, krms, " + smoothing, New: ugens.New[balance]}},
		},
		ugens.Opcode{
			Name: "balance", Family: family,
			Doc:     "Scales a signal so that its rms value, smoothed at hp hertz, is that of another. The gain glides across each control period.",
			Example: swells + hisses + "out balance(anoise, aswell)",
			Forms:   []ugens.Form{{Signature: "ares <- asig, acomp, " + smoothing, New: ugens.New[balance]}},
		},
		ugens.Opcode{
			Name: "balance2", Family: family, Doc: "As balance, with a new gain for every sample.",
			Example: swells + hisses + "out balance2(anoise, aswell)",
			Forms:   []ugens.Form{{Signature: "ares <- asig, acomp, " + smoothing, New: ugens.New[sampleBalance]}},
		},
	)
}

// group is how many samples the meter takes at once.
const group = 16

// meter is the low-pass filter q = (1 - p) x^2 + p q, whose value is read once a period. It sums a
// group of weighted squares and then steps q over the whole group, so that samples need not wait
// for each other.
type meter struct {
	weights [group]float64     // (1 - p) p^(group - 1 - j)
	decays  [group + 1]float64 // p^n
}

func (m *meter) tune(hertz, sr float64) {
	b := 2 - math.Cos(2*math.Pi*hertz/sr)
	pole := b - math.Sqrt(float64(b*b)-1)
	m.decays[0] = 1
	for n := range group {
		m.weights[group-1-n] = (1 - pole) * m.decays[n]
		m.decays[n+1] = m.decays[n] * pole
	}
}

// step returns the mean square q after one more sample.
func (m *meter) step(q, x float64) float64 {
	return float64(m.decays[1]*q) + float64(m.weights[group-1]*(x*x))
}

// feed returns the mean square q after the samples of one period.
func (m *meter) feed(q float64, x []float64) float64 {
	for len(x) > 0 {
		n := min(len(x), group)
		var sum float64
		part, weights := x[:n], m.weights[group-n:]
		for j, v := range part[:len(weights)] {
			sum += float64(weights[j] * (v * v))
		}
		q, x = float64(m.decays[n]*q)+sum, x[n:]
	}
	return q
}

type rms struct {
	meter
	power float64
}

func (u *rms) Init(c *ugens.Init) error {
	u.tune(c.Float(1), c.SR)
	if c.Float(2) == 0 {
		u.power = 0
	}
	return nil
}

func (u *rms) Process(b *ugens.Block) {
	out, in, q := b.Out(0), b.In(0), u.power
	if len(out) == len(in) {
		for k, x := range in {
			q = u.step(q, x)
			out[k] = math.Sqrt(q)
		}
	} else {
		for k := range out {
			lo, hi := b.Period(k)
			q = u.feed(q, in[lo:hi])
			out[k] = math.Sqrt(q)
		}
	}
	u.power = q
}

// balance serves balance and, where the second argument is a control value, gain.
type balance struct {
	meter
	compares            bool
	power, wanted, gain float64
}

func (u *balance) Init(c *ugens.Init) error {
	u.tune(c.Float(2), c.SR)
	u.compares = c.Kind(1) == ugens.A
	if c.Float(3) == 0 {
		u.power, u.wanted, u.gain = 0, 0, 0
	}
	return nil
}

// matching returns the gain that takes one mean square to another. Silence counts as 1.
func matching(power, wanted float64) float64 {
	if ratio := wanted / power; ratio <= math.MaxFloat64 {
		return math.Sqrt(ratio)
	}
	return math.Sqrt(wanted)
}

func (u *balance) Process(b *ugens.Block) {
	out, in, periods := b.Out(0), b.In(0), b.Periods()
	var other []float64
	if u.compares {
		other = b.In(1)
	} else {
		other = b.Control(1)
	}
	power, wanted, gain := u.power, u.wanted, u.gain
	if u.compares && periods == len(out) {
		for i, x := range in {
			out[i] = x * gain
			power, wanted = u.step(power, x), u.step(wanted, other[i])
			gain = matching(power, wanted)
		}
		periods = 0
	}
	for k := range periods {
		lo, hi := b.Period(k)
		x, y := in[lo:hi], out[lo:hi]
		power = u.feed(power, x)
		var next float64
		if u.compares {
			wanted = u.feed(wanted, other[lo:hi])
			next = matching(power, wanted)
		} else {
			next = other[k] * matching(power, 1)
		}
		step := (next - gain) / float64(len(x))
		for i, v := range x[:len(y)] {
			y[i] = v * gain
			gain += step
		}
		gain = next
	}
	u.power, u.wanted, u.gain = power, wanted, gain
}

type sampleBalance struct{ balance }

func (u *sampleBalance) Process(b *ugens.Block) {
	out, other, power, wanted := b.Out(0), b.In(1), u.power, u.wanted
	for i, x := range b.In(0) {
		power, wanted = u.step(power, x), u.step(wanted, other[i])
		out[i] = x * matching(power, wanted)
	}
	u.power, u.wanted = power, wanted
}
