package random

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		walk   = "kamp, kampdist, kdurdist, kadpar, kddpar, kminfreq, kmaxfreq, kampscl, kdurscl, "
		points = "initcps=0, knum=0"
		doc    = "Xenakis's dynamic stochastic synthesis: a cycle of points, whose heights and distances take a random step each time round, joined with "
		params = `
			xres: the wave; at the control rate it runs ksmps times slower
			kamp: the greatest height of a point
			kampdist, kdurdist: the distribution of the steps in height and in distance: 0 even, 1 Cauchy, 2 logistic, 3 hyperbolic cosine, 4 arcsine, 5 exponential, 6 a step of 2 par - 1
			kadpar, kddpar: the parameter par of each distribution, from 0.0001 to 1
			kminfreq, kmaxfreq: the lowest and the highest frequency of the cycle in Hz; a point lasts at least a sample
			kampscl, kdurscl: the greatest step in height and in distance, from 0 to 1
			kcurveup, kcurvedown: the power that bends a rising and a falling stretch: 0 jumps at once, 1 is straight, more sets out slowly
			initcps: the number of points, up to 8192; 0 for 12
			knum: how many of them are in use; 0 for all`
		call = " 0.5, 1, 1, 1, 1, 220, 440, 0.5, 0.5"
	)
	declare := func(name, joins, args, example string, unit func() ugens.Unit) {
		builtin.Declare(builtin.Opcode{
			Name: name, Facts: builtin.Draws, Family: family, Doc: doc + joins, Params: params, Example: "awave " + name + example + "\nout awave",
			Forms: []builtin.Form{{Signature: "ares <- " + args, New: unit}, {Signature: "kres <- " + args, New: unit}},
		})
	}
	declare("gendy", "straight lines.", walk+points, call, ugens.New[gendy])
	declare("gendyx", "curves.", walk+"kcurveup, kcurvedown, "+points, call+", 2, 0.5", func() ugens.Unit { return &gendy{bends: true} })
	declare("gendyc", "parabolas, which may overshoot.", walk+points, call, ugens.New[gendyc])
}

// The arguments. Those of the distances each follow that of the heights.
const (
	gendyLaw       = 1
	gendyParameter = 3
	gendySlowest   = 5
	gendyFastest   = 6
	gendyStride    = 7
	gendyCurveUp   = 9
	gendyCurveDown = 10
)

const (
	usualPoints = 12
	mostPoints  = 8192
)

// polygon is the cycle of points.
type polygon struct {
	stream chance.Stream
	points []float64 // pairs of a height, from -1 to 1, and a pace, from 0 to 1
	laws   [2]stepLaw
	at     int
	period float64 // 1 / sr, at either rate
}

func (p *polygon) init(c *ugens.Init) (err error) {
	count := math.Trunc(c.Float(len(builtin.Setup(c).Args) - 2))
	if !(count >= 1) {
		count = usualPoints
	}
	*p = polygon{stream: builtin.HostOf(c).Random().Branch(), period: 1 / c.SR}
	p.points, err = c.Alloc(2*min(count, mostPoints), "the points")
	for i := 0; i < len(p.points); i += 2 {
		p.points[i], p.points[i+1] = p.stream.Signed(), p.stream.Float()
	}
	return err
}

// next moves the next point, at sample n. It returns its height, and the share of the way there that a sample takes.
func (p *polygon) next(b *ugens.Block, n int) (height, speed float64) {
	count := len(p.points) / 2
	if used := b.At(len(builtin.Wires(b).Args)-1, n); used >= 1 && used < float64(count) {
		count = int(used)
	}
	if p.at++; p.at >= count {
		p.at %= count
	}
	point := p.points[2*p.at:][:2]
	for k, low := range [2]float64{-1, 0} {
		step := p.laws[k].step(b.At(gendyLaw+k, n), b.At(gendyParameter+k, n), p.stream.Float())
		point[k] = reflected(point[k]+float64(b.At(gendyStride+k, n)*step), low, 1)
	}
	hertz := between(b.At(gendySlowest, n), b.At(gendyFastest, n), point[1])
	return point[0], within(hertz*p.period*float64(count), 0, math.MaxInt32)
}

// gendy joins the points with y = from + phase^curve (to - from).
type gendy struct {
	polygon
	bends                  bool
	from, to, phase, speed float64
	furthest               float64 // the greatest phase, where points come faster than samples
}

func (u *gendy) Init(c *ugens.Init) error {
	*u = gendy{bends: u.bends, phase: 1, furthest: 1}
	if builtin.HostOf(c).Random().Shares { // Csound's runs past the point, and without end if it cannot catch up
		u.furthest = 8
	}
	return u.init(c)
}

func (u *gendy) Process(b *ugens.Block) {
	out, from, rise := b.Out(0), b.Temp(0), b.Temp(1)
	for i := 0; i < len(out); {
		if u.phase >= 1 {
			u.phase, u.from = min(u.phase-1, u.furthest), u.to
			u.to, u.speed = u.next(b, i)
		}
		phase, speed, start, climb := u.phase, u.speed, u.from, u.to-u.from
		for more := true; more; more = i < len(out) && phase < 1 {
			if u.bends {
				out[i], from[i], rise[i] = phase, start, climb
			} else {
				out[i] = float64(phase*climb) + start
			}
			i, phase = i+1, phase+speed
		}
		u.phase = phase
	}
	if u.bends {
		bend(out, rise, b.In(gendyCurveUp), b.In(gendyCurveDown))
		simd.Mul(out, out, rise)
		simd.Add(out, out, from)
	}
	amplify(b, 0, 0)
}

// bend raises each phase to the power for its direction. A power below 0 counts as 0.
func bend(phases, rise, up, down []float64) {
	simd.LogAbove(phases, phases, 0x1p-1022)
	for i, log := range phases {
		power := down[i]
		if rise[i] > 0 {
			power = up[i]
		}
		if phases[i] = 0; power > 0 {
			phases[i] = power * log
		}
	}
	simd.Exp(phases, phases)
}

// gendyc steers a parabola to the middle of each side of the polygon, in a whole number of samples.
type gendyc struct {
	polygon
	height, level, slope, bend float64
	left                       int // samples
}

func (u *gendyc) Init(c *ugens.Init) error {
	*u = gendyc{}
	return u.init(c)
}

func (u *gendyc) Process(b *ugens.Block) {
	out := b.Out(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		if u.left == 0 {
			height, speed := u.next(b, lo)
			n := math.Floor(within(1/speed, 2, math.MaxInt32))
			u.bend = 2 * ((u.height+height)/2 - u.level - float64(n*u.slope)) / (float64(n*n) + n)
			u.height, u.left = height, int(n)
		}
		hi = lo + min(u.left, len(out)-lo)
		level, slope := u.level, u.slope
		for i := lo; i < hi; i++ {
			out[i] = level
			slope += u.bend
			level += slope
		}
		u.level, u.slope, u.left = level, slope, u.left-(hi-lo)
	}
	amplify(b, 0, 0)
}
