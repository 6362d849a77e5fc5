// Package scanned holds scanned synthesis, after Verplank, Mathews and Shaw: masses and springs move
// slowly, and their shape is read as a wave at an audible rate.
package scanned

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

const family = "models"

func init() {
	const ring = "ipos ftgen 1, 0, 128, 10, 1\nimass ftgen 2, 0, 128, -7, 1, 128, 1\nistiff ftgen 3, 0, 128, -7, 0, 64, 90000, 64, 0\n" +
		"idamp ftgen 4, 0, 128, -7, 1, 128, 1\nivel ftgen 5, 0, 128, -2, 0\n"
	const play = "out scantable(.3, 110, ipos, imass, istiff, idamp, ivel)"
	builtin.Declare(builtin.Opcode{
		Name: "scantable", Family: family,
		Doc: "Scanned synthesis on a ring of masses and springs, which takes a step in each control period. " +
			"Its state is in five tables of one size, so other opcodes can read and change it.",
		Params: `
			aout: the shape of the ring, read without interpolation
			kamp: the factor on the shape, in any unit
			kpch: the readings a second
			ipos: a table of the positions, which is updated
			imass: a table of the masses; one of 0 never moves
			istiff: a table of the stiffness of the spring from each mass to the next, below about its mass times kr squared
			idamp: a table of what each velocity keeps in a period, from 0 to 1
			ivel: a table of the velocities, which is updated`,
		Example: ring + play,
		Forms:   []builtin.Form{{Signature: "aout <- kamp, kpch, ipos, imass, istiff, idamp, ivel", New: ugens.New[tableRing], Effects: builtin.WritesTables}},
	}, builtin.Opcode{
		Name: "scanhammer", Family: family,
		Doc: "Strikes the ring of scantable: copies one table into part of another.",
		Params: `
			isrc: the table to copy
			idst: the table to write, no shorter; the copy wraps round after its guard point
			ipos: the first point to write, from 0
			imult: the factor on the copy`,
		Example: ring + "ihammer ftgen 6, 0, 16, 9, .5, 1, 0\nscanhammer ihammer, ipos, 70, 1.5\n" + play,
		Forms:   []builtin.Form{{Signature: "<- isrc, idst, ipos, imult", Once: hammer, Effects: builtin.WritesTables}},
	})
}

func hammer(c *ugens.Init) error {
	from, err := c.Table(c.Float(0))
	if err != nil {
		return err
	}
	to, err := builtin.HostOf(c).WritableTable(c.Float(1))
	if err != nil {
		return err
	}
	if from.Len() > to.Len() {
		return errors.New("the table isrc is longer than idst")
	}
	at := math.Round(c.Float(2))
	if !(at >= 0 && at <= float64(to.Len())) {
		return errors.New("ipos lies outside the table idst")
	}
	for i, x := range from.Data[:from.Len()] {
		to.Data[(int(at)+i)%len(to.Data)] = x * c.Float(3)
	}
	return nil
}

// The tables of a ring.
const (
	positions = iota
	masses
	springs
	dampings
	velocities
)

// tableRing moves by v = damping (v + dt force / mass) and x = x + dt v, with dt one control period.
type tableRing struct {
	tables       [5]*ugens.Table
	phase        float64 // in points
	sr, interval float64
}

func (r *tableRing) Init(c *ugens.Init) (err error) {
	*r = tableRing{sr: c.SR, interval: 1 / c.KR()}
	for i := range r.tables {
		open := c.Table
		if i == positions || i == velocities {
			open = builtin.HostOf(c).WritableTable
		}
		if r.tables[i], err = open(c.Float(2 + i)); err != nil {
			return err
		}
	}
	return r.check()
}

func (r *tableRing) check() error {
	for _, table := range r.tables {
		if table.Len() != r.tables[positions].Len() {
			return errors.New("the five tables must have the same size")
		}
	}
	return nil
}

func (r *tableRing) Process(b *ugens.Block) {
	if err := r.check(); err != nil {
		b.Fail("%w", err)
		return
	}
	x := r.tables[positions].Data[:r.tables[positions].Len()]
	out, size, phase := b.Out(0), float64(len(x)), r.phase
	amp, step := b.At(0, 0), b.At(1, 0)*size/r.sr
	for i := range out {
		if !(phase >= 0 && phase < size) {
			if phase -= float64(size * math.Floor(phase/size)); !(phase >= 0 && phase < size) {
				phase = 0
			}
		}
		out[i] = amp * x[int(phase)]
		phase += step
	}
	r.phase = phase
	r.move(x)
}

func (r *tableRing) move(x []float64) {
	n, dt := len(x), r.interval
	mass, spring, damping, v := r.tables[masses].Data[:n], r.tables[springs].Data[:n], r.tables[dampings].Data[:n], r.tables[velocities].Data[:n]
	closing := float64((x[0] - x[n-1]) * spring[n-1]) // the tension between the last mass and the first
	behind := closing
	for i := range x {
		ahead := closing
		if i+1 < n {
			ahead = float64((x[i+1] - x[i]) * spring[i])
		}
		if mass[i] == 0 {
			v[i] = 0
		} else {
			v[i] = (v[i] + float64((ahead-behind)/mass[i]*dt)) * damping[i]
			x[i] += float64(v[i] * dt)
		}
		behind = ahead
	}
}
