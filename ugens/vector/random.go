package vector

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/minimal"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	declare := func(name, doc string, interpolates bool) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Resumes: "iseed<0",
			Params: `
				ifn: the table for the vector
				krange: the greatest distance of an element from ioffset
				kcps: how many vectors are drawn in a second, up to kr
				idstoffset: the point at which the vector starts, from 0. Elements outside the table are left out.
				iseed: from 0 to 1 it picks a sequence, and above 1 a new one for each run; a negative one goes on with that of a tied or earlier note
				isize: 0 for numbers of 16 bits, and otherwise 31
				ioffset: the middle of the range` + elementsParam,
			Example: chords + name + " ia, 200, 8, 4, 0, .3, 1, 500" + chord,
			Forms: writing("ifn, krange, kcps, ielements, idstoffset=0, iseed=0.5, isize=0, ioffset=0",
				func() ugens.Unit { return &noise{interpolates: interpolates} }),
		})
	}
	declare("vrandh", "Fills a vector with random numbers at a steady rate, and holds them in between.", false)
	declare("vrandi", "Draws vectors of random numbers at a steady rate, and moves a vector in straight lines from each to the next, starting from ioffset.", true)
}

const (
	cycle   = 1 << 28 // the phase from one draw to the next
	modulus = 1<<31 - 1
)

type noise struct {
	operands
	interpolates, wide bool
	out                vector
	from, to           []float64
	state              minimal.State // or, unless wide, that of s = 15625 s + 1 mod 2^16
	phase              int
	perHertz, middle   float64
}

func (u *noise) Init(c *ugens.Init) error {
	u.operands, u.perHertz, u.middle, u.wide = operands{}, cycle/c.KR(), c.Float(7), c.Float(6) != 0
	n, start := u.count(c, 3), u.count(c, 4)
	if u.out = u.write(c, 0, start); u.err != nil {
		return u.err
	}
	n = max(min(n, u.out.table.Len()-start), 0)
	u.out.n += n
	u.all[0] = u.out
	seed := c.Float(5)
	u.from, u.to, u.phase = u.alloc(c, float64(n)), u.alloc(c, float64(n)), 0
	switch {
	case seed > 1:
		u.state = minimal.Seeded(c, 0)
	case !(seed >= 0):
	case u.wide:
		u.state = minimal.State(seed * (1 << 31))
	default:
		u.state = minimal.State(seed * (1 << 15))
	}
	if !u.wide { // as in Csound, every element starts on the seed
		simd.Fill(u.to, float64(int16(u.state))/(1<<15))
		return u.err
	}
	if u.state%modulus == 0 { // where the generator would stay
		u.state = 1 << 30
	}
	u.draw()
	return u.err
}

func (u *noise) draw() {
	for i := range u.to {
		if u.wide {
			u.to[i] = float64(2*int64(u.state)-modulus) / (1 << 31)
			u.state.Next()
		} else {
			u.to[i] = float64(int16(u.state)) / (1 << 15)
			u.state = minimal.State(uint16(u.state*15625 + 1))
		}
	}
}

func (u *noise) Process(b *ugens.Block) {
	if !u.hold(b) {
		return
	}
	out := u.out.points()[u.out.n-len(u.to):]
	if u.interpolates {
		blend(out, u.from, u.to, float64(u.phase)/cycle)
	} else {
		copy(out, u.to)
	}
	simd.MulConst(out, out, b.At(1, 0))
	simd.AddConst(out, out, u.middle)
	if u.phase += step.Whole(b.At(2, 0) * u.perHertz); u.phase >= cycle {
		u.phase %= cycle
		u.from, u.to = u.to, u.from
		u.draw()
	}
}
