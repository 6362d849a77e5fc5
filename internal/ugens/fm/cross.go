package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

func init() {
	for _, kind := range []struct {
		name, doc string
		byPhase   [2]bool
	}{
		{"crossfm", "Two oscillators, at kcps * xfrq1 and kcps * xfrq2, that modulate each other's frequency. xndx1 is the index with which the first acts on the second.", [2]bool{false, false}},
		{"crosspm", "crossfm in which the oscillators modulate each other's phase.", [2]bool{true, true}},
		{"crossfmpm", "crossfm in which the first oscillator modulates the phase of the second, and the second the frequency of the first.", [2]bool{false, true}},
	} {
		declare := func(name, doc string, interpolate bool) {
			ugens.Declare(ugens.Opcode{
				Name: name, Family: family, Doc: doc,
				Example: "isine ftgen 0, 0, 16384, 10, 1\na1, a2 " + name + " 1, 2, .4, .2, 220, isine, isine\nout (a1 + a2) / 4",
				Forms: []ugens.Form{{
					Signature: "a1, a2 <- xfrq1, xfrq2, xndx1, xndx2, kcps, ifn1, ifn2, iphs1=0, iphs2=0",
					New: func() ugens.Unit {
						return &cross{pair: [2]crossed{{byPhase: kind.byPhase[0], interpolate: interpolate}, {byPhase: kind.byPhase[1], interpolate: interpolate}}}
					},
				}},
			})
		}
		declare(kind.name, kind.doc, false)
		declare(kind.name+"i", kind.name+" with linear interpolation.", true)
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
	for i, cps := range b.In(4) {
		y1, y2, step1, step2 := first.value, second.value, float64(ratio1[i]*cps*x.period), float64(ratio2[i]*cps*x.period)
		out1[i], out2[i] = y1, y2
		first.move(step1, step2, index2[i], y2)
		second.move(step2, step1, index1[i], y1)
	}
}

// move advances by a step, in cycles, under a modulator with its own step, index and value.
func (o *crossed) move(step, modulatorStep, index, modulator float64) {
	var place float64
	if o.byPhase {
		o.phase += step
		place = o.phase + float64(index*(1/(2*math.Pi))*modulator)
	} else {
		o.phase = o.phase + step + float64(index*modulatorStep*modulator)
		place = o.phase
	}
	if !(o.phase >= 0 && o.phase < 1) {
		o.phase -= math.Floor(o.phase)
	}
	table := o.table.Data
	size := float64(len(table) - 1)
	point := int(place * size)
	past := float64(place*size) - float64(point)
	if !(place >= 0 && point >= 0 && point < len(table)-1 && place < 1) {
		around := simd.Index{Scale: size, Wrap: true}
		point, past = around.Locate(place, len(table)-1)
	}
	if o.value = table[point]; o.interpolate {
		o.value = simd.Between(table, point, past)
	}
}
