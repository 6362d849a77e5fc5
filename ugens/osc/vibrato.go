package osc

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const params = startParam + `
		kout: the vibrato
		kAverageAmp: its usual depth, in any unit
		kAverageFreq: its usual frequency, in Hz
		kRandAmountAmp, kRandAmountFreq: how far the depth and the frequency stray either way, in octaves
		kAmpMinRate, kAmpMaxRate: the fewest and the most turns a second of the depth
		kcpsMinRate, kcpsMaxRate: the fewest and the most turns a second of the frequency
		ifn: a table with one cycle; -1 for a sine`
	builtin.Declare(builtin.Opcode{
		Name: "vibrato", Family: family, Facts: builtin.Draws, Params: params, Resumes: "iphs<0",
		Doc:     "A vibrato whose depth and frequency wander along random lines, as a player's do.",
		Example: "out oscili:a(.5, 440 + vibrato(6, 5.5, .3, .2, 2, 4, 2, 4, -1))",
		Forms: []builtin.Form{{
			Signature: "kout <- kAverageAmp, kAverageFreq, kRandAmountAmp, kRandAmountFreq, kAmpMinRate, kAmpMaxRate, kcpsMinRate, kcpsMaxRate, ifn, iphs=0",
			New:       ugens.New[vibrato],
		}},
	}, builtin.Opcode{
		Name: "vibr", Family: family, Facts: builtin.Draws, Params: params,
		Doc:     "A vibrato whose depth wanders by up to 1.6 octaves and whose frequency by up to 0.63, each turning about twice a second.",
		Example: "out oscili:a(.5, 440 + vibr(4, 5.5, -1))",
		Forms:   []builtin.Form{{Signature: "kout <- kAverageAmp, kAverageFreq, ifn", New: func() ugens.Unit { return &vibrato{preset: true} }}},
	})
}

// vibrPreset holds the arguments of vibrato, from kRandAmountAmp on, that vibr stands for.
var vibrPreset = [6]float64{1.59055, 0.629921, 1, 3, 1.19377, 2.281}

// wander is a broken line between random values from -1 to 1.
type wander struct{ from, to, along, step float64 }

type vibrato struct {
	table           *ugens.Table
	random          *chance.Congruence
	lines           [2]wander // of the depth and of the frequency
	phase, kr       float64
	preset, started bool
}

func (v *vibrato) Init(c *ugens.Init) (err error) {
	v.kr, v.lines, v.random = c.KR(), [2]wander{}, builtin.HostOf(c).Random().TakeCongruence()
	v.started = false
	table, start := c.Float(2), 0.0
	if !v.preset {
		table, start = c.Float(8), c.Float(9)
	}
	if start >= 0 {
		v.phase = scan.Fraction(start)
	}
	v.table, err = c.Table(table)
	return err
}

func (v *vibrato) Process(b *ugens.Block) {
	out, hz, index := b.Out(0), b.In(1), simd.Index{Scale: float64(v.table.Len()), Wrap: true}
	for i, depth := range b.In(0) {
		control := func(n int) float64 {
			if v.preset {
				return vibrPreset[n]
			}
			return b.At(2+n, i)
		}
		for k := 0; k < len(v.lines) && !v.started; k++ { // As in Csound, each line first rests for a turn of the other.
			v.lines[k].step = v.pace(control(4-2*k), control(5-2*k))
		}
		v.started = true
		var factors [2]float64
		for k := range v.lines {
			line := &v.lines[k]
			factors[k] = simd.Exp2Of((line.from + float64((line.to-line.from)*line.along)) * control(k))
			if line.along += line.step; line.along >= 1 {
				step := v.pace(control(2+2*k), control(3+2*k))
				*line = wander{line.to, v.random.Signed(), scan.Fraction(line.along), step}
			}
		}
		out[i] = index.LineAt(v.table.Data, v.phase) * depth * factors[0]
		v.phase = scan.Fraction(v.phase + hz[i]*factors[1]/v.kr)
	}
}

// pace draws the share of a line that a period takes.
func (v *vibrato) pace(slowest, fastest float64) float64 {
	return max(slowest+float64((fastest-slowest)*v.random.Float()), 0) / v.kr
}
