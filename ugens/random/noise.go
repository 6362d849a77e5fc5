package random

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const dustParams = `
		xres: the impulses, each one sample long
		kamp: their greatest height
		kdensity: their mean number a second, up to the result's rate`
	impulses := func(low float64) []builtin.Form {
		unit := func() ugens.Unit { return &dust{low: low} }
		return []builtin.Form{{Signature: "kres <- kamp, kdensity", New: unit}, {Signature: "ares <- kamp, kdensity", New: unit}}
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "noise", Facts: builtin.Draws, Family: family,
			Doc: "White noise through a one-pole filter.",
			Params: `
				ares: the noise
				xamp: its level; with a beta of 0 it peaks at 0.785 times this
				kbeta: the pole, between -1 and 1: above 0 the noise is duller, and below 0 brighter`,
			Example: "out noise:a(0.4, 0.8)",
			Forms:   []builtin.Form{{Signature: "ares <- xamp, kbeta", New: ugens.New[noise]}},
		},
		builtin.Opcode{
			Name: "pinkish", Family: family,
			Doc: "Pink noise. Method 0 adds 4 to 32 bands of held noise with the amplitude in; without a seed each run differs. " +
				"Methods 1 and 2 turn a white signal pink, with Paul Kellet's fine and cheap filters.",
			Params: `
				ares: the noise
				xin: the amplitude in method 0, and otherwise the white signal
				imethod: 0 for Voss and McCartney's bands, 1 for the fine filter, 2 for the cheap one
				inumbands: the bands of method 0, from 4 to 32; each adds an octave at the low end
				iseed: picks the sequence of method 0; 0 gives each run a new one
				iskip: other than 0 goes on from the state that it had`,
			Resumes: "iskip",
			Example: "out pinkish(0.5, 0, 12, 1)",
			Forms:   []builtin.Form{{Signature: "ares <- xin, imethod=0, inumbands=20, iseed=0, iskip=0", New: ugens.New[pinkish]}},
		},
		builtin.Opcode{
			Name: "dust", Facts: builtin.Draws, Family: family, Doc: "Impulses at random times, density a second on average, with heights from 0 to amp.",
			Example: "out dust:a(0.5, 3000)", Params: dustParams, Forms: impulses(0),
		},
		builtin.Opcode{
			Name: "dust2", Facts: builtin.Draws, Family: family, Doc: "Impulses at random times, density a second on average, with heights from -amp to amp.",
			Example: "out dust2:a(0.5, 3000)", Params: dustParams, Forms: impulses(-1),
		},
	)
}

// noise is y = beta y + sqrt(1 - beta^2) x, scaled by 0.785 / (1 + beta).
type noise struct {
	own
	last float64
}

func (u *noise) Init(c *ugens.Init) error {
	u.open(c, chance.Lehmers)
	u.last = 0
	return nil
}

func (u *noise) Process(b *ugens.Block) {
	out, y := b.Out(0), u.last
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		beta := b.At(1, lo)
		if !(beta > -1 && beta <= 1) {
			b.Fail("kbeta is %g, but must lie between -1 and 1", beta)
			return
		}
		fresh, level := math.Sqrt(1-float64(beta*beta)), 0.785/(1+beta)
		for i := lo; i < hi; i++ {
			y = float64(beta*y) + float64(fresh*u.bipolar())
			out[i] = y * level
		}
	}
	u.last = y
	amplify(b, 0, 0)
}

type dust struct {
	own
	low, period float64
}

func (u *dust) Init(c *ugens.Init) error {
	u.stream, u.period = builtin.HostOf(c).Random().Branch(), 1/c.Rate()
	return nil
}

func (u *dust) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, density := range b.In(1) {
		out[i] = 0
		if chance, x := density*u.period, u.draw(); x < chance {
			out[i] = between(u.low, 1, x/chance)
		}
	}
	amplify(b, 0, 0)
}

// pinking is a sum of one-pole filters and of the last two inputs.
type pinking struct {
	poles, gains    [6]float64
	direct, delayed float64
}

// kellet holds Paul Kellet's published filters, the refined one and the economy one.
var kellet = [2]pinking{
	{
		poles:  [6]float64{0.99886, 0.99332, 0.96900, 0.86650, 0.55000, -0.7616},
		gains:  [6]float64{0.0555179, 0.0750759, 0.1538520, 0.3104856, 0.5329522, -0.0168980},
		direct: 0.5362, delayed: 0.115926,
	},
	{poles: [6]float64{0.99765, 0.96300, 0.57000}, gains: [6]float64{0.0990460, 0.2965164, 1.0526913}, direct: 0.1848},
}

type pinkish struct {
	filter *pinking
	memory [6]float64
	last   float64

	// Voss and McCartney's method: band n is drawn anew every 2^(n+1) samples.
	bands        []int32
	sum          int32
	state, count uint32
	storage      [32]int32
}

func (u *pinkish) Init(c *ugens.Init) error {
	method := c.Float(1)
	switch {
	case method != 0 && method != 1 && method != 2:
		return fmt.Errorf("imethod is %g, but must be 0, 1 or 2", method)
	case method != 0 && builtin.Setup(c).Kind(0) != wire.A:
		return fmt.Errorf("method %g is a filter, so the first argument must be an audio signal such as white noise", method)
	}
	if c.Float(4) == 0 {
		*u = pinkish{}
	}
	if u.filter = nil; method != 0 {
		u.filter = &kellet[int(method)-1]
	} else if u.bands == nil {
		u.startBands(c)
	}
	return nil
}

func (u *pinkish) startBands(c *ugens.Init) {
	bands := c.Float(2)
	if !(bands >= 4 && bands <= 32) {
		if bands != 0 {
			c.Warn("inumbands is %g, outside 4 to 32, so 20 bands are used", bands)
		}
		bands = 20
	}
	switch seed := c.Float(3); {
	case seed == 0:
		u.state = uint32(builtin.HostOf(c).Random().ClockFork())
	case math.Abs(seed) < 1:
		u.state = uint32(int64(seed * (1 << 31)))
	case math.Abs(seed) < 1<<62:
		u.state = uint32(int64(seed))
	}
	u.bands = u.storage[:int(bands)]
	for i := range u.bands {
		u.bands[i] = u.white()
		u.sum += u.bands[i]
	}
}

// white returns 25 random bits with a sign.
func (u *pinkish) white() int32 {
	u.state = u.state*196314165 + 907633515
	return int32(u.state) >> 7
}

func (u *pinkish) Process(b *ugens.Block) {
	out := b.Out(0)
	if u.filter != nil {
		u.pinken(out, b.In(0))
		return
	}
	level := 1 / float64((len(u.bands)+30)<<22)
	for i := range out {
		u.count++
		if band := bits.TrailingZeros32(u.count); band < len(u.bands) {
			fresh := u.white()
			u.sum += fresh - u.bands[band]
			u.bands[band] = fresh
		}
		out[i] = float64(u.sum+u.white()) * level
	}
	amplify(b, 0, 0)
}

func (u *pinkish) pinken(out, in []float64) {
	f := u.filter
	for i, x := range in {
		sum := float64(f.direct*x) + float64(f.delayed*u.last)
		for n := range u.memory {
			u.memory[n] = float64(f.poles[n]*u.memory[n]) + float64(f.gains[n]*x)
			sum += u.memory[n]
		}
		out[i], u.last = 0.11*sum, x
	}
}
