// Package random holds noise and random numbers. What is drawn at init time comes from the generators
// in chance.Random and equals Csound's numbers. What is drawn as a note plays comes from the unit's own
// generator: Csound's where the opcode has a seed, and otherwise a chance.Stream. Where that stream is
// Shared, a unit draws as Csound's does, number for number.
package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/minimal"
)

const family = "random"

func init() {
	const (
		options = "iseed=0.5, isize=0, ioffset=0"
		points  = " numbers a second, spread evenly from offset - amp to offset + amp, and "
		params  = `
			xres: the random signal
			xamp: how far the numbers stray from the offset
			xcps: numbers drawn a second
			iseed: from 0 to 1 picks a sequence; above 1 gives each run a new one; below 0 goes on from where it was
			isize: 0 for numbers of 16 bits, which repeat after 65,536; anything else for 31 bits
			ioffset: added to the result`
		resumes = "iseed<0"
	)
	slow := func(unit func() ugens.Unit) []builtin.Form {
		return []builtin.Form{
			{Signature: "kres <- kamp, kcps, " + options, New: unit}, {Signature: "ares <- xamp, xcps, " + options, New: unit},
			{Signature: "kres <- xamp, xcps, " + options, New: builtin.AtControlRate(unit)},
		}
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "rand", Family: family, Doc: "White noise, spread evenly from offset - amp to offset + amp.", Params: params, Resumes: resumes,
			Example: "out rand:a(0.3)",
			Forms: []builtin.Form{
				{Signature: "kres <- kamp, " + options, New: ugens.New[rand]}, {Signature: "ares <- xamp, " + options, New: ugens.New[rand]},
				{Signature: "kres <- aamp, " + options, New: builtin.AtControlRate(ugens.New[rand])},
			},
		},
		builtin.Opcode{
			Name: "randh", Family: family, Doc: "Draws cps" + points + "holds each.", Params: params, Resumes: resumes,
			Example: "kstep randh 200, 12\nout poscil:a(0.5, 500 + kstep)", Forms: slow(ugens.New[slowRand]),
		},
		builtin.Opcode{
			Name: "randi", Family: family, Doc: "Draws cps" + points + "joins them with straight lines.", Params: params, Resumes: resumes,
			Example: "out randi:a(0.5, 60) * poscil:a(1, 880)",
			Forms:   slow(func() ugens.Unit { return &slowRand{steps: steps{interpolates: true}} }),
		},
		builtin.Opcode{
			Name: "randc", Family: family, Doc: "Draws cps" + points + "joins them with cubic curves, which may overshoot.", Params: params, Resumes: resumes,
			Example: "out randc:a(0.5, 60) * poscil:a(1, 880)", Forms: slow(ugens.New[cubicRand]),
		},
	)
}

// seeded is the private generator of rand, randh and randi.
type seeded struct {
	state uint32
	wide  bool // Park and Miller's, in place of s = 15625 s + 1 mod 2^16
}

// seed reads iseed and isize from argument arg on. It reports whether the generator starts anew.
func (g *seeded) seed(c *ugens.Init, arg int) bool {
	seed := c.Float(arg)
	g.wide = c.Float(arg+1) != 0
	switch {
	case seed > 1:
		g.state = 1 + uint32(builtin.HostOf(c).Random().ClockFork()%(minimal.Modulus-1))
	case !(seed >= 0):
		return false
	case g.wide:
		if g.state = uint32(seed * (1 << 31)); g.state == 0 {
			g.state = 1 << 30
		}
		g.draw()
		g.draw()
	default:
		g.state = uint32(seed * (1 << 15))
	}
	return true
}

// value returns the state as a number from -1 to 1.
func (g *seeded) value() float64 {
	if g.wide {
		return float64(2*int64(g.state)-minimal.Modulus) / (1 << 31)
	}
	return float64(int16(g.state)) / (1 << 15)
}

func (g *seeded) draw() float64 {
	if g.wide {
		(*minimal.State)(&g.state).Next()
	} else {
		g.state = uint32(uint16(g.state*15625 + 1))
	}
	return g.value()
}

// first returns the value that a slow signal starts from. In Csound, one that joins numbers of 31 bits starts from 0.
func (g *seeded) first(seed float64, joins bool) float64 {
	switch {
	case g.wide && joins:
		return 0
	case !g.wide && seed <= 1:
		return seed
	}
	return g.value()
}

// drawAtInit is draw as Csound does it for the first points, where the top one of 31 bits is read as a sign.
func (g *seeded) drawAtInit() float64 {
	x := g.draw()
	if g.wide {
		return float64(int32(g.state<<1)) / (1 << 31)
	}
	return x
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
	if first := u.first(c.Float(2), u.interpolates); u.interpolates {
		u.start(c, first, u.drawAtInit())
	} else {
		u.start(c, first, 0)
	}
	return nil
}

func (u *slowRand) Process(b *ugens.Block) {
	u.run(b, 1, &u.seeded)
	amplify(b, 0, u.offset)
}

// cubicRand is randc. Between the middle two of four points, its slopes are the differences of their neighbours.
type cubicRand struct {
	seeded
	clock  steps
	points [4]float64
	offset float64
}

func (u *cubicRand) Init(c *ugens.Init) error {
	u.offset = c.Float(4)
	if u.clock.start(c, 0, 0); u.seed(c, 2) {
		u.points[0] = u.first(c.Float(2), true)
		u.points[1], u.points[2], u.points[3] = u.drawAtInit(), u.drawAtInit(), u.drawAtInit()
	}
	return nil
}

func (u *cubicRand) Process(b *ugens.Block) {
	out, p := b.Out(0), &u.points
	hertz := b.In(1)[:len(out)]
	for i := 0; i < len(out); {
		third := p[3] - p[2] - p[0] + p[1]
		second, first, start, phase := p[0]-p[1]-third, p[2]-p[0], p[1], u.clock.phase
		for ; i < len(out) && phase < cycle; i++ {
			t := float64(phase) / cycle
			out[i] = float64((float64((float64(third*t)+second)*t)+first)*t) + start
			phase = max(phase+u.clock.increment(hertz[i]), 0)
		}
		if u.clock.phase = phase; u.clock.cameRound() {
			*p = [4]float64{p[1], p[2], p[3], u.draw()}
		}
	}
	amplify(b, 0, u.offset)
}
