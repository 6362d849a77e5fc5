package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	for _, kind := range []struct {
		name, doc string
		byPhase   [2]bool
	}{
		{"crossfm", "Two oscillators that modulate each other's frequency", [2]bool{false, false}},
		{"crosspm", "Two oscillators that modulate each other's phase", [2]bool{true, true}},
		{"crossfmpm", "Two oscillators, of which the first modulates the phase of the second and the second the frequency of the first", [2]bool{false, true}},
	} {
		declare := func(name, doc string, interpolate bool) {
			builtin.Declare(builtin.Opcode{
				Name: name, Family: family, Doc: doc,
				Params: `
					a1, a2: the two oscillators, at the level of their tables
					xfrq1, xfrq2: each oscillator's frequency over kcps
					xndx1: the index with which the first modulates the second, in radians
					xndx2: the index with which the second modulates the first, in radians
					kcps: the common frequency, in Hz
					ifn1, ifn2: a table with one cycle of each
					iphs1, iphs2: the starting phase in cycles; if negative, the phase goes on from the note before`,
				Resumes: "iphs1<0, iphs2<0",
				Example: "isine ftgen 0, 0, 16384, 10, 1\na1, a2 " + name + " 1, 2, .4, .2, 220, isine, isine\nout (a1 + a2) / 4",
				Forms: []builtin.Form{{
					Signature: "a1, a2 <- xfrq1, xfrq2, xndx1, xndx2, kcps, ifn1, ifn2, iphs1=0, iphs2=0",
					New: func() ugens.Unit {
						return &cross{pair: [2]crossed{{byPhase: kind.byPhase[0], interpolate: interpolate}, {byPhase: kind.byPhase[1], interpolate: interpolate}}}
					},
				}},
			})
		}
		declare(kind.name, kind.doc+", without interpolation.", false)
		declare(kind.name+"i", kind.doc+", with linear interpolation.", true)
	}
}

// cross is two oscillators, each modulated by the other's last sample. Both are heard a sample late.
type cross struct {
	pair   [2]crossed
	period float64 // 1 / sr
}

type crossed struct {
	table        *ugens.Table
	phase, value float64
	byPhase      bool // its phase is modulated, not its frequency
	interpolate  bool
}

func (x *cross) Init(c *ugens.Init) (err error) {
	x.period = 1 / c.SR
	for k := range x.pair {
		o := &x.pair[k]
		if o.table, err = c.Table(c.Float(5 + k)); err != nil {
			return err
		}
		if start := c.Float(7 + k); start >= 0 {
			o.phase, o.value = start, 0
		}
	}
	return nil
}

func (x *cross) Process(b *ugens.Block) {
	out1, out2, ratio1, ratio2, index1, index2 := b.Out(0), b.Out(1), b.In(0), b.In(1), b.In(2), b.In(3)
	first, second := &x.pair[0], &x.pair[1]
	table1, table2 := first.table.Data, second.table.Data
	phase1, phase2, y1, y2 := first.phase, second.phase, first.value, second.value
	for i, cps := range b.In(4) {
		step1, step2 := float64(ratio1[i]*cps*x.period), float64(ratio2[i]*cps*x.period)
		out1[i], out2[i] = y1, y2
		var place1, place2 float64
		phase1, place1 = first.move(phase1+step1, step2, index2[i], y2)
		phase2, place2 = second.move(phase2+step2, step1, index1[i], y1)
		var inside bool
		if y1, inside = first.readInside(table1, place1); !inside {
			y1 = first.readAround(place1)
		}
		if y2, inside = second.readInside(table2, place2); !inside {
			y2 = second.readAround(place2)
		}
	}
	first.phase, second.phase, first.value, second.value = phase1, phase2, y1, y2
}

// move applies a modulator, with its own step, index and value, to a phase in cycles. It returns
// the phase to keep and the place to read.
func (o *crossed) move(phase, modulatorStep, index, modulator float64) (kept, place float64) {
	if o.byPhase {
		place = phase + float64(index*(1/(2*math.Pi))*modulator)
	} else {
		phase += float64(index * modulatorStep * modulator)
		place = phase
	}
	if !(phase >= 0 && phase < 1) {
		phase -= math.Floor(phase)
	}
	return phase, place
}

// readInside returns the table's value at a place, if that lies in the first cycle.
func (o *crossed) readInside(table []float64, place float64) (y float64, inside bool) {
	place = float64(place * float64(len(table)-1))
	point := int(place)
	if !(place >= 0) || uint(point) >= uint(len(table)-1) {
		return 0, false
	}
	if y = table[point]; o.interpolate {
		y += float64((table[point+1] - y) * (place - float64(point)))
	}
	return y, true
}

// readAround returns the table's value at any place.
func (o *crossed) readAround(place float64) float64 {
	size := o.table.Len()
	around := simd.Index{Scale: float64(size), Wrap: true}
	point, past := around.Locate(place, size)
	if o.interpolate {
		return simd.Between(o.table.Data, point, past)
	}
	return o.table.Data[point]
}
