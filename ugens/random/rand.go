// Package random holds noise and random numbers. What is drawn at init time comes from the
// generators in ugens.Random and equals Csound's numbers. What is drawn as a note plays comes from
// the unit's own generator: Csound's where the opcode has a seed, and otherwise a ugens.Stream.
package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const family = "random"

func init() {
	const (
		options = "iseed=0.5, isize=0, ioffset=0"
		seeds   = " A seed from 0 to 1 picks a sequence, one above 1 a new sequence for each run, and a negative one goes on from where it was." +
			" A size other than 0 gives 31-bit numbers in place of 16-bit ones."
	)
	slow := func(interpolates bool) []builtin.Form {
		unit := func() ugens.Unit { return &slowRand{steps: steps{interpolates: interpolates}} }
		return []builtin.Form{
			{Signature: "kres <- kamp, kcps, " + options, New: unit}, {Signature: "ares <- xamp, xcps, " + options, New: unit},
			{Signature: "kres <- xamp, xcps, " + options, New: builtin.AtControlRate(unit)},
		}
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "rand", Family: family, Doc: "White noise, spread evenly from offset - amp to offset + amp." + seeds,
			Example: "out rand:a(0.3)",
			Forms: []builtin.Form{
				{Signature: "kres <- kamp, " + options, New: ugens.New[rand]}, {Signature: "ares <- xamp, " + options, New: ugens.New[rand]},
				{Signature: "kres <- aamp, " + options, New: builtin.AtControlRate(ugens.New[rand])},
			},
		},
		builtin.Opcode{
			Name: "randh", Family: family, Doc: "As rand, but it draws cps numbers a second and holds each.",
			Example: "kstep randh 200, 12\nout poscil:a(0.5, 500 + kstep)", Forms: slow(false),
		},
		builtin.Opcode{
			Name: "randi", Family: family, Doc: "As rand, but it draws cps numbers a second and joins them with straight lines.",
			Example: "out randi:a(0.5, 60) * poscil:a(1, 880)", Forms: slow(true),
		},
	)
}

// modulus is that of Park and Miller's minimal standard generator.
const modulus = 1<<31 - 1

// minimal steps that generator: s = 16807 s mod (2^31 - 1).
func minimal(s uint32) uint32 {
	product := uint64(s) * 16807
	s = uint32(product&modulus + product>>31)
	if s >= modulus {
		s -= modulus
	}
	return s
}

// seeded is the private generator of rand, randh and randi.
type seeded struct {
	state uint32
	wide  bool // minimal, in place of s = 15625 s + 1 mod 2^16
}

// seed reads iseed and isize from argument arg on. It reports whether the generator starts anew.
func (g *seeded) seed(c *ugens.Init, arg int) bool {
	seed := c.Float(arg)
	g.wide = c.Float(arg+1) != 0
	switch {
	case seed > 1:
		g.state = 1 + uint32(builtin.HostOf(c).Random().ClockFork()%(modulus-1))
	case !(seed >= 0):
		return false
	case g.wide:
		if g.state = uint32(seed * (1 << 31)); g.state == 0 {
			g.state = 1 << 30
		}
		g.state = minimal(minimal(g.state))
	default:
		g.state = uint32(seed * (1 << 15))
	}
	return true
}

// value returns the state as a number from -1 to 1.
func (g *seeded) value() float64 {
	if g.wide {
		return float64(2*int64(g.state)-modulus) / (1 << 31)
	}
	return float64(int16(g.state)) / (1 << 15)
}

func (g *seeded) draw() float64 {
	if g.wide {
		g.state = minimal(g.state)
	} else {
		g.state = uint32(uint16(g.state*15625 + 1))
	}
	return g.value()
}

func (g *seeded) fill(out []float64) {
	if !g.wide && len(out) >= 4 {
		// Two chains, each two steps at a time, halve the wait for the multiplier.
		const a = 15625
		even := g.state*a + 1
		odd := even*a + 1
		for ; len(out) >= 2; out = out[2:] {
			out[0], out[1] = float64(int16(even))/(1<<15), float64(int16(odd))/(1<<15)
			g.state = uint32(uint16(odd))
			even, odd = even*(a*a)+(a+1), odd*(a*a)+(a+1)
		}
	}
	for i := range out {
		out[i] = g.draw()
	}
}

// amplify multiplies the result by an argument and adds an offset.
func amplify(b *ugens.Block, arg int, offset float64) {
	out := b.Out(0)
	if amp, constant := b.Const(arg); constant {
		simd.MulConst(out, out, amp)
	} else {
		simd.Mul(out, out, b.In(arg))
	}
	if offset != 0 {
		simd.AddConst(out, out, offset)
	}
}

type rand struct {
	seeded
	offset float64
}

func (u *rand) Init(c *ugens.Init) error {
	u.seed(c, 1)
	u.offset = c.Float(3)
	return nil
}

func (u *rand) Process(b *ugens.Block) {
	u.fill(b.Out(0))
	amplify(b, 0, u.offset)
}

// slowRand serves randh and randi.
type slowRand struct {
	seeded
	steps
	offset float64
}

func (u *slowRand) Init(c *ugens.Init) error {
	u.offset = c.Float(4)
	if !u.seed(c, 2) {
		u.tune(c)
		return nil
	}
	first := u.value()
	if seed := c.Float(2); !u.wide && seed <= 1 {
		first = seed
	}
	switch {
	case !u.interpolates:
		u.start(c, first, 0)
	case u.wide: // Csound starts this form from 0, and reads the state's top bit as a sign
		u.draw()
		u.start(c, 0, float64(int32(u.state<<1))/(1<<31))
	default:
		u.start(c, first, u.draw())
	}
	return nil
}

func (u *slowRand) Process(b *ugens.Block) {
	u.run(b, 1, &u.seeded)
	amplify(b, 0, u.offset)
}
