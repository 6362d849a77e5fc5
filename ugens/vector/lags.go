package vector

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "vport", Family: family,
		Doc: "Portamento for a vector: each element is replaced by a value that glides towards it, so the table has to be filled anew in each period.",
		Params: `
			ifn: the table with the vector
			khtime: the seconds in which half the distance is covered, from 0
			ifninit: a table with the values to start from; 0 for zeros` + elementsParam,
		Example: chords + "vcopy ia, ib, 4\nvport ia, .1, 4" + chord,
		Forms:   writing("ifn, khtime, ielements, ifninit=0", ugens.New[glide]),
	}, builtin.Opcode{
		Name: "vecdelay", Family: family, Resumes: "iskip",
		Doc: "Delays each element of a vector by a time of its own, with linear interpolation between periods.",
		Params: `
			ifn: the table for the result
			ifnin: the table with the input
			ifndel: the table with the delays in seconds, from 0 to below imaxdel
			imaxdel: the longest delay in seconds
			iskip: if not 0, a tied or following note keeps what is in the delays` + elementsParam,
		Example: chords + "itimes ftgen 0, 0, 4, -2, 0, .1, .25, .4\nvecdelay ia, ib, itimes, 4, .5" + chord,
		Forms:   writing("ifn, ifnin, ifndel, ielements, imaxdel, iskip=0", ugens.New[delay]),
	})
}

// glide is y = (1 - c) x + c y, with c = 0.5^(1 / (kr halftime)).
type glide struct {
	operands
	vector vector
	last   []float64
	kr     float64
}

func (u *glide) Init(c *ugens.Init) error {
	u.operands, u.kr = operands{}, c.KR()
	n := u.count(c, 2)
	u.vector = u.write(c, 0, n)
	if u.last = u.alloc(c, float64(n)); c.Float(3) != 0 {
		if first := u.read(c, 3, n); u.err == nil {
			copy(u.last, first.points())
		}
	}
	return u.err
}

func (u *glide) Process(b *ugens.Block) {
	if u.hold(b) {
		keep := simd.Exp2Of(-1 / (u.kr * max(b.At(1, 0), 0)))
		simd.Weigh(u.last, u.vector.points(), u.last, 1-keep, keep)
		copy(u.vector.points(), u.last)
	}
}

type delay struct {
	operands
	out, in, seconds vector
	history          []float64 // a ring of whole vectors
	periods, now     int
	kr               float64
}

func (u *delay) Init(c *ugens.Init) error {
	u.operands, u.kr = operands{}, c.KR()
	n, periods := u.count(c, 3), max(math.Trunc(c.Float(4)*u.kr), 1)
	kept := c.Float(5) != 0 && n == u.out.n && periods == float64(u.periods)
	u.out, u.in, u.seconds = u.write(c, 0, n), u.read(c, 1, n), u.read(c, 2, n)
	if !kept {
		u.history, u.periods, u.now = u.alloc(c, periods*float64(max(n, 1))), 0, 0
	}
	if u.err == nil {
		u.periods = int(periods)
	}
	return u.err
}

func (u *delay) Process(b *ugens.Block) {
	if !u.hold(b) {
		return
	}
	out, ring := u.out.points(), float64(u.periods)
	copy(u.history[u.now*len(out):], u.in.points())
	for i, seconds := range u.seconds.points() {
		place := float64(u.now) - float64(seconds*u.kr)
		if place < 0 {
			place += ring
		}
		if !(place >= 0 && place < ring) {
			if place -= float64(ring * math.Floor(place/ring)); !(place >= 0 && place < ring) {
				place = 0
			}
		}
		older, newer := int(place), int(place)+1
		if newer == u.periods {
			newer = 0
		}
		from, to := u.history[older*len(out)+i], u.history[newer*len(out)+i]
		out[i] = from + float64((to-from)*(place-float64(older)))
	}
	u.now = (u.now + 1) % u.periods
}
