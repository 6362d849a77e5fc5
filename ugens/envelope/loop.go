package envelope

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		cycling  = "kres <- kfreq, ktrig, iphase, kvalue0, ktime0, kmore..."
		driven   = "kres <- kphase, kvalue0, ktime0, kmore..."
		segments = `
			kres: the value at the present phase
			kvalue0: the value at the start of the cycle
			ktime0: the length of the first segment, as a share of the sum of all
			kmore: the same for each further segment
			`
		restarts = " A trigger restarts it from iphase."
		points   = "220, 1, 440, 2, 330, 1"
	)
	declare := func(name, doc, example, signature string, unit loop) {
		params := segments + "kfreq: cycles a second\nktrig: goes back to iphase when it is not 0\niphase: the place to start from, 0 to 1"
		if unit.driven() {
			params = segments + "kphase: the place in the cycle, from 0 to 1"
		} else if unit.width == 3 {
			params += "\nktype0: the curve of the first segment; 0 is straight, above 0 starts slowly and below 0 fast"
		}
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Params: params, Example: "kcps " + name + " " + example + "\nout poscil:a(0.5, kcps)",
			Forms: []builtin.Form{{Signature: signature, New: func() ugens.Unit {
				fresh := unit
				return &fresh
			}}},
		})
	}
	declare("loopseg", "Loops straight lines through its values freq times a second. The times are shares of the cycle, "+
		"and the last leads back to the first value. A trigger restarts it from phase.",
		"3, 0, 0, "+points, cycling, loop{first: 3, width: 2})
	declare("loopxseg", "Loops curves that start slowly through its values, kfreq times a second."+restarts, "3, 0, 0, "+points, cycling, loop{first: 3, width: 2, curve: 1})
	declare("lpshold", "Loops through its values kfreq times a second, and holds each for its time."+restarts, "3, 0, 0, "+points, cycling, loop{first: 3, width: 2, stepped: true})
	declare("looptseg", "Loops curves of any steepness through its values, kfreq times a second."+restarts, "3, 0, 0, 220, -3, 1, 440, 2, 2",
		"kres <- kfreq, ktrig, iphase, kvalue0, ktype0, ktime0, kmore...", loop{first: 3, width: 3})
	declare("loopsegp", "Reads a loop of straight lines through its values, at a phase that is given.", "line:k(0, p3, 3), "+points, driven, loop{first: 1, width: 2})
	declare("lpsholdp", "Reads a loop of held values, at a phase that is given.", "line:k(0, p3, 3), "+points, driven,
		loop{first: 1, width: 2, stepped: true})
}

// loop looks a phase up among breakpoints that may all change as it plays.
type loop struct {
	first, width int // the argument of the first value, and the arguments of each point
	curve        float64
	stepped      bool

	phase, restart, period float64
}

func (u *loop) driven() bool { return u.first == 1 }

func (u *loop) Init(c *ugens.Init) error {
	if !u.driven() {
		u.restart, u.period = c.Float(2), 1/c.KR()
		u.phase = u.restart
	}
	return nil
}

func (u *loop) Process(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		if u.driven() {
			u.phase = b.At(0, i)
		} else if b.At(1, i) != 0 {
			u.phase = u.restart
		}
		u.phase -= math.Floor(u.phase)
		out[i] = u.lookUp(b, i)
		u.phase += float64(b.At(0, i) * u.period)
	}
}

// lookUp returns the value at the phase, with the arguments of period i. A last value may lack its time.
func (u *loop) lookUp(b *ugens.Block, i int) float64 {
	var total, elapsed, start float64
	for arg := u.first + u.width - 1; arg < len(builtin.Wires(b).Args); arg += u.width {
		total += b.At(arg, i)
	}
	for arg := u.first; arg+u.width <= len(builtin.Wires(b).Args); arg += u.width {
		elapsed += b.At(arg+u.width-1, i)
		end := elapsed / total
		if !(u.phase >= start && u.phase < end) {
			start = end
			continue
		}
		from, next, curve := b.At(arg, i), arg+u.width, u.curve
		if u.stepped {
			return from
		}
		if next == len(builtin.Wires(b).Args) {
			next = u.first
		}
		if u.width == 3 {
			curve = b.At(arg+1, i)
		}
		way := (u.phase - start) / (end - start)
		if curve != 0 {
			way = math.Expm1(way*curve) / math.Expm1(curve)
		}
		return from + float64((b.At(next, i)-from)*way)
	}
	return b.At(u.first, i)
}
