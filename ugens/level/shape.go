package level

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const swells = "aswell poscil line:k(0.1, p3, 1), 220\n"
	builtin.Declare(
		builtin.Opcode{
			Name: "clip", Family: family,
			Doc: "Clips softly at limit: by Bram de Jong's curve, which starts at the share arg of limit (method 0), by a sine (1) or by tanh (2).",
			Params: `
				ares: the shaped signal
				asig: the signal to shape
				imeth: 0 for de Jong's curve, 1 for a sine, 2 for tanh
				ilimit: the amplitude at which the curve is flat, from 0 up
				iarg: where method 0 starts to bend, as a share of ilimit from 0 to 1`,
			Example: swells + "out clip(aswell, 0, 0.5)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, imeth, ilimit, iarg=0.5", New: ugens.New[clip]}},
		},
		builtin.Opcode{
			Name: "powershape", Family: family, Doc: "Raises the magnitude of a signal, as a share of fullscale, to a power, and keeps its sign.",
			Params: `
				ares: the shaped signal
				asig: the signal to shape
				kshape: the power, from 0 up; 1 changes nothing
				ifullscale: the amplitude that stays as it is, above 0`,
			Example: swells + "out powershape(aswell, 3)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, kshape, ifullscale=1", New: ugens.New[powerShape]}},
		},
		builtin.Opcode{
			Name: "distort1", Family: family,
			Doc: "Distorts by a tanh curve whose upper and lower ends slope by shape1 and shape2. The gains suit amplitudes " +
				"up to 32768 in mode 0 and up to 0dbfs in mode 1; mode 2 takes them as they are.",
			Params: `
				ares: the shaped signal
				asig: the signal to shape
				kpregain, kpostgain: the gains before and after the curve; 1 is mild
				kshape1, kshape2: the slopes of its upper and lower ends; 0 is flat
				imode: the amplitudes that the gains suit: 0 for 32768, 1 for 0dbfs, 2 for no scaling`,
			Example: swells + "out distort1(aswell, 1, 0.5, 0.1, 0, 1)",
			Forms: []builtin.Form{
				{Signature: "ares <- asig, kpregain, kpostgain, kshape1, kshape2, imode=0", New: ugens.New[tanhShape]},
			},
		},
		builtin.Opcode{
			Name: "distort", Family: family, Resumes: "istor",
			Doc: "Shapes a signal by a table, whatever its level: it is divided by its rms value before and multiplied by it after. " +
				"dist, from 0 to about 1, says how much of the table it reaches.",
			Params: `
				ares: the shaped signal
				asig: the signal to shape
				kdist: how much of the table is reached, from 0 to about 1
				ifn: the table with the curve, whose middle stands for 0
				ihp: the cutoff of the smoothing in Hz, above 0
				istor: if not 0, it goes on from the state that the last note or init pass left`,
			Example: swells + "ishape ftgen 0, 0, 257, 9, 0.5, 1, 270\nout distort(0.4 * aswell, 0.9, ishape)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, kdist, ifn, ihp=10, istor=0", New: ugens.New[distort]}},
		},
	)
}

type clip struct{ method, limit, knee float64 }

func (u *clip) Init(c *ugens.Init) error {
	*u = clip{method: math.RoundToEven(c.Float(1)), limit: c.Float(2), knee: math.Abs(c.Float(3))}
	if !(u.method >= 0 && u.method <= 2) {
		return fmt.Errorf("imeth is %g, but must be 0, 1 or 2", c.Float(1))
	}
	if !(u.limit >= 0) {
		return fmt.Errorf("ilimit is %g, but must not be negative", u.limit)
	}
	if !(u.knee <= 1) {
		u.knee = 0.999
	}
	u.knee *= u.limit
	return nil
}

func (u *clip) Process(b *ugens.Block) {
	const tanhOfOne = 0.7615941559557649
	out, in := b.Out(0), b.In(0)
	switch u.method {
	case 0:
		for i, x := range in {
			if out[i] = x; !(math.Abs(x) <= u.knee) {
				out[i] = math.Copysign(u.bend(math.Abs(x)), x)
			}
		}
		return
	case 1:
		simd.MulConst(out, in, math.Pi/2/u.limit)
		simd.Sin(out, out)
		simd.MulConst(out, out, u.limit)
	default:
		simd.MulConst(out, in, 1/u.limit)
		simd.Tanh(out, out)
		simd.MulConst(out, out, u.limit/tanhOfOne)
	}
	for i, x := range in {
		if math.Abs(x) >= u.limit {
			out[i] = math.Copysign(u.limit, x)
		}
	}
}

// bend is method 0 above the knee.
func (u *clip) bend(x float64) float64 {
	if x >= u.limit {
		return (u.knee + u.limit) / 2
	}
	way := (x - u.knee) / (u.limit - u.knee)
	return u.knee + (x-u.knee)/(1+float64(way*way))
}

type powerShape struct{ fullScale float64 }

func (u *powerShape) Init(c *ugens.Init) error {
	if u.fullScale = c.Float(2); !(u.fullScale > 0) {
		return errors.New("ifullscale must be above 0")
	}
	return nil
}

func (u *powerShape) Process(b *ugens.Block) {
	out, in, scaled := b.Out(0), b.In(0), b.Temp(0)
	simd.DivConst(scaled, in, u.fullScale)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		power := b.At(1, lo)
		simd.Power(out[lo:hi], scaled[lo:hi], power)
		for i := lo; i < hi; i++ {
			switch {
			case in[i] == 0:
				out[i] = 0
			case power == 0:
				out[i] = u.fullScale
			default:
				out[i] = math.Copysign(out[i]*u.fullScale, in[i])
			}
		}
	}
}

// tanhShape is post (e^(x (pre + s1)) - e^(x (s2 - pre))) / (e^(x pre) + e^(-x pre)).
type tanhShape struct {
	pre, post, slope float64
	relative         bool // the shapes are shares of the gain before
}

func (u *tanhShape) Init(c *ugens.Init) error {
	fullScale := 32768.0
	switch mode := c.Float(5); {
	case mode >= 1.5:
		*u = tanhShape{pre: 1, post: 1, relative: true}
		return nil
	case mode >= 0.5:
		fullScale = c.ZeroDBFS
	}
	*u = tanhShape{pre: 6.5536 / fullScale, post: fullScale * (20000.0 / 32768), slope: 4.096 / fullScale}
	return nil
}

func (u *tanhShape) Process(b *ugens.Block) {
	out, pre, post, upper, lower := b.Out(0), b.In(1), b.In(2), b.In(3), b.In(4)
	rising, falling, below := b.Temp(0), b.Temp(1), b.Temp(2)
	for i, x := range b.In(0) {
		driven := float64(x * pre[i] * u.pre)
		up, down := float64(x*u.slope*upper[i]), float64(x*u.slope*lower[i])
		if u.relative {
			up, down = float64(driven*upper[i]), float64(-driven*lower[i])
		}
		// Dividing above and below by e^|driven| keeps a loud signal from overflowing.
		size := math.Abs(driven)
		rising[i], falling[i], below[i] = driven-size+up, down-driven-size, -2*size
	}
	simd.Exp(rising, rising)
	simd.Exp(falling, falling)
	simd.Exp(below, below)
	for i := range out {
		out[i] = (rising[i] - falling[i]) / (1 + below[i]) * post[i] * u.post
	}
}

type distort struct {
	meter
	table               *ugens.Table
	power, scale, least float64
}

func (u *distort) Init(c *ugens.Init) (err error) {
	if err := u.tune(c, 3); err != nil {
		return err
	}
	u.least = c.ZeroDBFS / 32768
	if c.Float(4) == 0 || u.table == nil {
		u.power, u.scale = 0, 1000*u.least
	}
	u.table, err = c.Table(c.Float(2))
	return err
}

func (u *distort) Process(b *ugens.Block) {
	out, in, points := b.Out(0), b.In(0), u.table.Data
	size, powers := float64(u.table.Len()), b.Temp(0)
	u.power = u.measureAll(b, powers, in, u.power)
	for k, amount := range b.Control(1) {
		lo, hi := b.Period(k)
		scale, next := u.scale, max(math.Sqrt(powers[k]), u.least)/max(amount, 0.001)
		step := (next - scale) / float64(hi-lo)
		for i := lo; i < hi; i++ {
			y := points[0]
			if at := float64(size / 2 * (1 + in[i]/scale)); at >= size {
				y = points[len(points)-1]
			} else if at > 0 {
				n := int(at)
				y = points[n] + float64((points[n+1]-points[n])*(at-float64(n)))
			}
			out[i] = y * scale
			scale += step
		}
		u.scale = next
	}
}
