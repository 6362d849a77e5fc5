package reverb

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "babo", Family: "delays",
		Doc: "Rocchesso's ball within the box: a source in a rectangular room, heard by two pickups. " +
			"The direct sound and an echo from each wall follow the source, and combs ring at the room's modes.",
		Params: `
			aleft, aright: what the pickups hear
			asig: the source
			ksrcx, ksrcy, ksrcz: its place, in metres from the middle of the room
			irx, iry, irz: the room's edges in metres, above 0
			idiff: the diffusion, from 0 to 1, or below 0 for 1: it adds oblique modes, and multiplies the combs' feedback by cos(pi idiff)
			ifno: 0, or a table of 8 settings: what a pass through the shortest comb leaves at 0 Hz (0.99) and at sr/2 (0.1); the listener's x, y and z (0); the metres between the pickups (0.3); a value that is unused, as in Csound; the share of the echoes against the combs (0.8)`,
		Example: ping + "aleft, aright babo aping, 2, 1, 0.5, 7.2, 5.9, 3.1\nout aleft + aright",
		Forms: []builtin.Form{{
			Signature: "aleft, aright <- asig, ksrcx, ksrcy, ksrcz, irx, iry, irz, idiff=-1, ifno=-1", New: ugens.New[babo],
		}},
	})
}

const soundSpeed = 330 // metres a second

// baboModes are the directions of the standing waves: along the axes, which both pickups hear, then
// two oblique ones for the left and two for the right.
var baboModes = [...][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 2}, {1, 2, 1}, {1, 0, 2}, {2, 1, 1}}

const axialModes = 3

// The places in the table of settings.
const (
	baboDecay = iota
	baboHighDecay
	baboListener
	baboSpacing = iota + 2
	_
	baboEarly
	baboSettings
)

type babo struct {
	heard              delayline.Line
	combs              [len(baboModes)]modeComb
	room               [3]float64
	pickups            [2][3]float64
	perMetre           float64 // samples
	reach              int     // samples to cross the room and come back, after which the combs set in
	early, late, blend float64 // the gains of the echoes, the axial combs and the oblique ones
}

// modeComb is a loop through the filter side + centre z^-1 + side z^-2.
type modeComb struct {
	line                   delayline.Line
	side, centre, feedback float64
	last, before           float64
}

func (u *babo) Init(c *ugens.Init) error {
	settings := [baboSettings]float64{baboDecay: 0.99, baboHighDecay: 0.1, baboSpacing: 0.3, baboEarly: 0.8}
	if c.Float(8) > 0 {
		table, err := c.Table(c.Float(8))
		if err != nil {
			return err
		}
		copy(settings[:], table.Data[:table.Len()])
	}
	diffusion := c.Float(7)
	if !(diffusion >= 0) {
		diffusion = 1
	}
	*u = babo{room: [3]float64(c.Floats(4)), perMetre: c.SR / soundSpeed, early: settings[baboEarly], late: 1 - settings[baboEarly]}
	if !(min(u.room[0], u.room[1], u.room[2]) > 0) {
		return fmt.Errorf("the room is %g by %g by %g metres, but each edge must be above 0", u.room[0], u.room[1], u.room[2])
	}
	u.blend = u.late * diffusion
	for side := range u.pickups {
		u.pickups[side] = [3]float64(settings[baboListener:])
		u.pickups[side][0] += float64((float64(side) - 0.5) * settings[baboSpacing])
	}
	reach := max(math.Ceil(2*length(u.room)*u.perMetre), 3)
	memory, err := c.Alloc(reach+float64(builtin.Setup(c).MaxBlock)+2, "the echoes")
	if err != nil {
		return err
	}
	u.heard, u.reach = delayline.Over(memory), int(reach)
	const halfTurn = 3.142592 // pi, as measured in Csound
	return u.tune(c, max(settings[baboDecay], 0), max(settings[baboHighDecay], 0), simd.CosOf(halfTurn*diffusion))
}

func length(v [3]float64) float64 {
	return math.Sqrt(float64(v[0]*v[0]) + float64(v[1]*v[1]) + float64(v[2]*v[2]))
}

// tune gives each comb the period of its mode, 2 / (c |direction / room|), and losses in proportion to it.
func (u *babo) tune(c *ugens.Init, decay, highDecay, feedback float64) error {
	var periods [len(baboModes)]float64
	shortest := math.Inf(1)
	for i, mode := range baboModes {
		periods[i] = 2 * u.perMetre / length([3]float64{mode[0] / u.room[0], mode[1] / u.room[1], mode[2] / u.room[2]})
		shortest = min(shortest, periods[i])
	}
	for i, period := range periods {
		memory, err := c.Alloc(max(math.Ceil(period), 1), "the combs")
		if err != nil {
			return err
		}
		low, high := math.Pow(decay, period/shortest), math.Pow(highDecay, period/shortest)
		u.combs[i] = modeComb{line: delayline.Over(memory), side: (low + high) / 4, centre: (low - high) / 2, feedback: feedback}
	}
	return nil
}

func (u *babo) Process(b *ugens.Block) {
	out, late, ring := [2][]float64{b.Out(0), b.Out(1)}, b.Temp(0), b.Temp(1)
	u.heard.Write(b.In(0))
	u.heard.Read(late, len(late)+u.reach-3)
	clear(out[0])
	for i := range axialModes {
		u.combs[i].run(ring, late)
		simd.AddScaled(out[0], ring, u.late)
	}
	copy(out[1], out[0])
	for i := axialModes; i < len(u.combs); i++ {
		u.combs[i].run(ring, late)
		simd.AddScaled(out[(i-axialModes)/2], ring, u.blend)
	}
	for lo, hi := 0, 0; lo < len(late); lo = hi {
		hi = b.Steady(lo, 1, 2, 3)
		source := [3]float64{b.At(1, lo), b.At(2, lo), b.At(3, lo)}
		for side, pickup := range u.pickups {
			u.echo(out[side][lo:hi], ring, len(late)-lo, source, pickup)
			for wall := range 2 * len(source) {
				image, axis := source, wall/2
				image[axis] = math.Copysign(u.room[axis], float64(wall%2)-0.5) - source[axis]
				u.echo(out[side][lo:hi], ring, len(late)-lo, image, pickup)
			}
		}
	}
}

// echo adds the sound from a place, with the gain 1 / (1 + distance). The input of out[0] has the given age.
func (u *babo) echo(out, spare []float64, age int, from, to [3]float64) {
	distance := length([3]float64{from[0] - to[0], from[1] - to[1], from[2] - to[2]})
	if !(distance <= math.MaxFloat64) {
		return
	}
	delay, gain := min(max(float64(distance*u.perMetre)-1, 0), float64(u.reach)), u.early/(1+distance)
	whole := int(delay)
	older := gain * (delay - float64(whole))
	simd.AddScaled(out, u.heard.Span(spare[:len(out)], age+whole), gain-float64(older))
	simd.AddScaled(out, u.heard.Span(spare[:len(out)], age+whole+1), older)
}

// run filters what leaves the line by the taps side, centre and side.
func (m *modeComb) run(out, in []float64) {
	for len(in) > 0 {
		cells := m.line.Advance(len(in))
		n := len(cells)
		for i, x := range cells[:min(n, 2)] {
			out[i], m.last, m.before = float64(m.side*(x+m.before))+float64(m.centre*m.last), x, m.last
		}
		if n > 2 {
			simd.Add(out[2:n], cells[2:], cells)
			simd.Weigh(out[2:n], out[2:], cells[1:], m.side, m.centre)
			m.last, m.before = cells[n-1], cells[n-2]
		}
		simd.Weigh(cells, in, out, 1, m.feedback)
		out, in = out[n:], in[n:]
	}
}
