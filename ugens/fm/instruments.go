package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const (
	quartetParams = `
		ares: the instrument
		kamp: the level, from 0 to 0dbfs; it also scales the modulation
		kfreq: the pitch in Hz
		kvrate: the frequency of the vibrato, in Hz
		ifn1, ifn2, ifn3, ifn4: a table with one cycle of each operator; -1 for a sine
		ivfn: a table with one cycle of the vibrato`
	givenTables    = "ifn1, ifn2, ifn3, ifn4, ivfn"
	optionalTables = "ifn1=-1, ifn2=-1, ifn3=-1, ifn4=-1, ivfn=-1"
)

func init() {
	const pairs = `
		kc1: the factor on the index of the first pair, about 0 to 10
		kc2: the balance of the pairs: 0 the first alone, 2 the second
		kvdepth: the depth of the vibrato, which moves the level, as a fraction of it`
	const branches = `
		kc1: the factor on the index of both branches, about 0 to 10
		kc2: the balance of the branches, from 0 to 2
		kvdepth: the depth of the vibrato; 1 moves the pitch by a fifth of itself`
	declare := func(name, doc, params, example, tables string, unit func() ugens.Unit) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Params: quartetParams + params, Example: example,
			Forms: []builtin.Form{{Signature: "ares <- kamp, kfreq, kc1, kc2, kvdepth, kvrate, " + tables, New: unit}},
		})
	}
	declare("fmbell", "A tubular bell from two FM pairs, each at a ratio near 1.41.",
		pairs+"\nisus: the seconds in which it dies away; 4 unless above 0",
		"out fmbell(.5, 440, 3, 1, .05, 6, -1, -1, -1, -1, -1, 1)", optionalTables+", isus=0", ugens.New[bell])
	declare("fmrhode", "A Rhodes electric piano from two FM pairs. It dies away in 1.5 s.", pairs,
		"out fmrhode(.5, 220, 4, .6, .1, 4, -1, -1, -1, -1, -1)", givenTables, ugens.New[rhodes])
	declare("fmwurlie", "A Wurlitzer electric piano from two FM pairs, of which the second knocks at 510 Hz. It dies away in 1.5 s.", pairs,
		"out fmwurlie(.5, 220, 2, 1, .1, 6, -1, -1, -1, -1, -1)", givenTables, ugens.New[wurlitzer])
	declare("fmmetal", "A harsh lead from a carrier and two branches of modulators. As in Csound, kfreq counts points of a table "+
		"in each sample, so it is in Hz only for tables of sr points.", branches,
		"isine ftgen 0, 0, 32768, 10, 1\nout fmmetal(.5, 110, 3, 1, .02, 5, isine, isine, isine, isine, isine)", givenTables, ugens.New[metal])
	declare("fmpercfl", "A percussive flute from a carrier and two branches of modulators. The carrier is a fifth above kfreq.", branches,
		"out fmpercfl(.8, 220, 2, 1, .02, 6)", optionalTables, ugens.New[flute])
	declare("fmb3", "A Hammond organ: four drawbars, at 1, 2, 3 and 6 times the pitch.", `
		kc1: the level of the highest drawbar, which feeds back and clicks; about 0 to 5
		kc2: the level of the third drawbar, about 0 to 5
		kvdepth: the depth of the vibrato, from 0; 1 moves the pitch by a tenth of itself`,
		"out fmb3(.8, 220, 1, 1, .05, 6)", optionalTables, ugens.New[organ])
}

// twoPairs is algorithm 5 of the TX81Z: operator 1 modulates 0, and 3, with feedback, modulates 2.
type twoPairs struct {
	quartet
	feedback float64
	knock    []float64 // the second pair's frequency, if that is fixed
}

func (p *twoPairs) begin(c *ugens.Init, feedback float64, stages [4]stage) error {
	p.feedback = feedback
	return p.start(c, stages)
}

func (p *twoPairs) Process(b *ugens.Block) {
	out, shift, second, hz, o := b.Out(0), b.Temp(spare), b.Temp(spare+1), scan.Signal(b, quartetHz), &p.operators
	o[1].play(shift, hz, nil, p.levels(b, 1, scan.Signal(b, quartetFirst)))
	o[0].play(out, hz, shift, p.levels(b, 0, crossfade(b, true)))
	if p.knock != nil {
		hz = p.knock
	}
	// As in Csound, the feedback counts points of the first table.
	o[3].feedBack(shift, hz, p.levels(b, 3, unity), p.feedback*o[0].Size()/o[3].Size())
	o[2].play(second, hz, shift, p.levels(b, 2, crossfade(b, false)))
	simd.Add(out, out, second)
	simd.Mul(out, out, p.swing(b, 1))
	simd.MulConst(out, out, p.fullScale)
}

type bell struct{ twoPairs }

func (u *bell) Init(c *ugens.Init) error {
	seconds := c.Float(quartetSustain)
	if !(seconds > 0) {
		seconds = 4
	}
	return u.begin(c, 0.5, [4]stage{
		{0.995, 0.9 * down(5), 0.005, seconds, 0},
		{1.414 * 0.995, down(23), 0.005, seconds, 0},
		{1.005, 0.9, 0.001, seconds / 2, 0},
		{1.414, down(28), 0.004, seconds, 0},
	})
}

type rhodes struct{ twoPairs }

func (u *rhodes) Init(c *ugens.Init) error {
	return u.begin(c, 1, [4]stage{
		{1, 0.9 * down(5), 0.001, 1.5, 0},
		{0.5, down(23), 0.001, 1.5, 0},
		{1, 0.9, 0.001, 1, 0},
		{15, down(28), 0.001, 0.25, 0},
	})
}

type wurlitzer struct{ twoPairs }

func (u *wurlitzer) Init(c *ugens.Init) error {
	u.knock = []float64{-510}
	return u.begin(c, 2, [4]stage{
		{1, 0.95, 0.001, 1.5, 0},
		{4.05, down(17), 0.001, 1.5, 0},
		{1, 0.95 * down(17), 0.001, 0.25, 0},
		{1, down(31), 0.001, 0.15, 0},
	})
}

// carry plays operator 0 with its phase shifted by kc1 times the sum of two branches.
func (q *quartet) carry(b *ugens.Block, hz, first, second []float64) {
	simd.Add(first, first, second)
	scan.Amplify(b, first, quartetFirst)
	q.operators[0].play(b.Out(0), hz, first, q.levels(b, 0, []float64{q.fullScale}))
}

// metal is algorithm 3: operator 2 modulates 1, and both 1 and 3, which has feedback, modulate 0.
type metal struct{ quartet }

func (u *metal) Init(c *ugens.Init) error {
	err := u.start(c, [4]stage{
		{1, down(7), 0.001, 0.001, 1},
		{3.996, down(23), 0.001, 0.001, 1},
		{3.003, down(8), 0.01, 0.001, 1},
		{0.501, down(31), 0.03, 0.01, 0.2},
	})
	for i := 0; i < len(u.operators) && err == nil; i++ {
		u.operators[i].scale *= c.SR / u.operators[i].Size()
	}
	return err
}

func (u *metal) Process(b *ugens.Block) {
	first, second, hz, o := b.Temp(spare), b.Temp(spare+1), u.pitch(b, 0.2), &u.operators
	o[2].play(second, hz, nil, u.levels(b, 2, unity))
	o[1].play(first, hz, second, u.levels(b, 1, crossfade(b, false)))
	o[3].feedBack(second, hz, u.levels(b, 3, crossfade(b, true)), 2)
	u.carry(b, hz, first, second)
}

// flute is algorithm 4: operator 3 modulates 2, and both 2 and 1 modulate 0.
type flute struct{ quartet }

func (u *flute) Init(c *ugens.Init) error {
	return u.start(c, [4]stage{
		{1.5, 0.5, 0.05, 0.05, math.Sqrt2 / 2},
		{2.985, down(28) / 2, 0.02, 0.5, 0.5},
		{3.00495, down(6) / 2, 0.02, 0.3, 0.25},
		{5.982, down(14) / 2, 0.02, 0.05, 0.5},
	})
}

func (u *flute) Process(b *ugens.Block) {
	first, second, hz, o := b.Temp(spare), b.Temp(spare+1), u.pitch(b, 0.2), &u.operators
	o[3].play(second, hz, nil, u.levels(b, 3, unity))
	o[2].play(first, hz, second, u.levels(b, 2, crossfade(b, true)))
	o[1].play(second, hz, nil, u.levels(b, 1, crossfade(b, false)))
	u.carry(b, hz, first, second)
}

// organ is algorithm 8: four carriers, of which the last has feedback.
type organ struct{ quartet }

func (u *organ) Init(c *ugens.Init) error {
	return u.start(c, [4]stage{
		{0.999, down(4) / 8, 0.005, 0.001, 1},
		{1.997, down(4) / 8, 0.005, 0.001, 1},
		{3.006, 0.25, 0.005, 0.001, 1},
		{6.009, down(4) / 4, 0.005, 0.001, 0.4},
	})
}

func (u *organ) Process(b *ugens.Block) {
	out, drawbar, hz := b.Out(0), b.Temp(spare), u.pitch(b, 0.1)
	u.operators[3].feedBack(out, hz, u.levels(b, 3, scan.Signal(b, quartetFirst)), 0.8)
	for i, weight := range [...][]float64{unity, unity, scan.Signal(b, quartetSecond)} {
		u.operators[i].play(drawbar, hz, nil, u.levels(b, i, weight))
		simd.Add(out, out, drawbar)
	}
	simd.MulConst(out, out, u.fullScale)
}
