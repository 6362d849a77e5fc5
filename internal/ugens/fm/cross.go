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
					New:       func() ugens.Unit { return &cross{byPhase: kind.byPhase, interpolate: interpolate} },
				}},
			})
		}
		declare(kind.name, kind.doc, false)
		declare(kind.name+"i", kind.name+" with linear interpolation.", true)
	}
}

// cross is two oscillators, each modulated by the other's last sample. Both are heard a sample late.
type cross struct {
	tables       [2]*ugens.Table
	phase, value [2]float64
	byPhase      [2]bool // the oscillator's phase is modulated, not its frequency
	period       float64 // 1 / sr
	interpolate  bool
}

func (x *cross) Init(c *ugens.Init) (err error) {
	x.period = 1 / c.SR
	for k := range x.tables {
		if x.tables[k], err = c.Table(c.Float(5 + k)); err != nil {
			return err
		}
		if start := c.Float(7 + k); start >= 0 {
			x.phase[k], x.value[k] = start, 0
		}
	}
	return nil
}

func (x *cross) Process(b *ugens.Block) {
	out, ratio, index := [2][]float64{b.Out(0), b.Out(1)}, [2][]float64{b.In(0), b.In(1)}, [2][]float64{b.In(2), b.In(3)}
	for i, cps := range b.In(4) {
		last := x.value
		for k, table := range x.tables {
			other := 1 - k
			hz, shift := float64(ratio[k][i]*cps), 0.0
			if x.byPhase[k] {
				shift = index[other][i] * last[other] / (2 * math.Pi)
			} else {
				hz += float64(index[other][i] * (ratio[other][i] * cps) * last[other])
			}
			x.phase[k] += float64(hz * x.period)
			x.phase[k] -= math.Floor(x.phase[k])
			place := simd.Index{Offset: shift, Scale: float64(table.Len()), Wrap: true}
			point, past := place.Locate(x.phase[k], table.Len())
			if out[k][i], x.value[k] = last[k], table.Data[point]; x.interpolate {
				x.value[k] = simd.Between(table.Data, point, past)
			}
		}
	}
}
