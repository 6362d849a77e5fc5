package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const orbit = "aout <- kamp, kcps, kx, ky, krx, kry, "
	const params = `
		aout: the height of the terrain along the orbit, which may have an offset
		kamp: the factor on that height, in any unit
		kcps: the orbits a second
		kx, ky: the centre of the orbit, in lengths of the tables; the terrain repeats beyond 0 and 1
		krx, kry: the radii of the orbit, in lengths of the tables
		krot: the angle by which the orbit is turned, in radians
		itabx, itaby, ktabx, ktaby: the tables whose product is the terrain`
	const sine = "isine ftgen 0, 0, 4096, 10, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "wterrain", Family: family, Params: params,
		Doc:     "Wave terrain synthesis: follows an ellipse over the product of two tables.",
		Example: sine + "out wterrain(.5, 110, .3, .1, line:k(.1, 1, 1), .4, isine, isine)",
		Forms:   []builtin.Form{{Signature: orbit + "itabx, itaby", New: ugens.New[ellipseTerrain]}},
	}, builtin.Opcode{
		Name: "wterrain2", Family: family,
		Doc: "Wave terrain synthesis: follows one of eight curves, which can turn, over the product of two tables.",
		Params: params + `
			kcurve: 0 ellipse, 1 figure of eight, 2 limaçon, 3 cornoid, 4 trisectrix, 5 scarab, 6 folium, 7 Talbot's curve
			kcurveparam: for curves 0 and 1, how unevenly they are followed, in radians; for the others, their shape; about -2 to 2`,
		Example: sine + "out wterrain2(.5, 110, .3, .1, .5, .4, line:k(0, 1, 3), isine, isine, 2, .6)",
		Forms:   []builtin.Form{{Signature: orbit + "krot, ktabx, ktaby, kcurve, kcurveparam", New: func() ugens.Unit { return &terrain{trace: traceCurve} }}},
	}, builtin.Opcode{
		Name: "sterrain", Family: family,
		Doc: "Wave terrain synthesis with Gielis's superformula, r = (|cos(m1 t / 4) / a|^n2 + |sin(m2 t / 4) / b|^n3)^(-1 / n1). " +
			"As in Csound, r is the angle on an ellipse, not a radius.",
		Params: params + `
			km1, km2: the whole numbers m1 and m2, which set the symmetry
			kn1, kn2, kn3: the exponents; with kn1 0 it is silent
			ka, kb: the scales a and b; with either 0 it is silent
			kperiod: what kcps is divided by; km1 keeps the pitch where km1 equals km2; 0 counts as 1`,
		Example: sine + "out sterrain(.5, 220, .5, .5, .5, .5, 0, isine, isine, 4, 4, line:k(2, 1, .3), 1, 1.5, 1.5, 1, 4)",
		Forms: []builtin.Form{{
			Signature: orbit + "krot, ktabx, ktaby, km1, km2, kn1, kn2, kn3, ka, kb, kperiod",
			New:       func() ugens.Unit { return &terrain{trace: traceSuperformula, divided: true} },
		}},
	})
}

// The arguments of the terrains.
const (
	terrainAmp = iota
	terrainHz
	terrainX
	terrainY
	terrainWidth
	terrainHeight
	terrainTurn
	terrainTableX
	terrainTableY
	terrainShape   // the first of the curve's own
	terrainDivisor = terrainShape + 7
)

// orbit is the angle of a point that goes round. Some curves take two turns to close.
type orbit struct{ angle, perHz float64 }

func (o *orbit) start(c *ugens.Init) { *o = orbit{perHz: 2 * math.Pi / c.SR} }

func (o *orbit) angles(dst, hz []float64) {
	r := ramp{at: o.angle, scale: o.perHz}
	r.fill(dst, hz, 4*math.Pi, true)
	o.angle = r.at
}

// heights multiplies out by a table at the places x + centre, in lengths of the table.
func heights(out, x, centre []float64, table *ugens.Table) {
	simd.Add(x, x, centre)
	index := simd.Index{Scale: float64(table.Len()), Wrap: true}
	index.Read(x, table.Data, x, out, false)
	copy(out, x)
}

type ellipseTerrain struct {
	orbit
	across, along *ugens.Table
}

func (t *ellipseTerrain) Init(c *ugens.Init) (err error) {
	t.start(c)
	if t.across, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	t.along, err = c.Table(c.Float(7))
	return err
}

func (t *ellipseTerrain) Process(b *ugens.Block) {
	out, x, y := b.Out(0), b.Temp(0), b.Temp(1)
	t.angles(y, scan.Signal(b, terrainHz))
	simd.Sin(x, y)
	simd.Cos(y, y)
	scan.Amplify(b, x, terrainWidth)
	scan.Amplify(b, y, terrainHeight)
	copy(out, b.In(terrainAmp))
	heights(out, x, b.In(terrainX), t.across)
	heights(out, y, b.In(terrainY), t.along)
}

// terrain follows any curve, which it scales and then turns.
type terrain struct {
	orbit
	find func(float64) (*ugens.Table, error)
	// trace takes angles in y, and leaves the curve in x and y. It may silence levels.
	trace   func(b *ugens.Block, x, y, levels []float64)
	divided bool
}

func (t *terrain) Init(c *ugens.Init) error {
	t.start(c)
	t.find = builtin.HostOf(c).AnyTable()
	return nil
}

func (t *terrain) Process(b *ugens.Block) {
	out, x, y, hz := b.Out(0), b.Temp(0), b.Temp(1), b.In(terrainHz)
	if t.divided {
		for i, divisor := range b.In(terrainDivisor) {
			if x[i] = hz[i]; divisor != 0 {
				x[i] /= divisor
			}
		}
		hz = x
	}
	t.angles(y, hz)
	copy(out, b.In(terrainAmp))
	t.trace(b, x, y, out)
	scan.Amplify(b, x, terrainWidth)
	scan.Amplify(b, y, terrainHeight)
	centreX, centreY := b.In(terrainX), b.In(terrainY)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, terrainTurn, terrainTableX, terrainTableY)
		sin, cos := simd.SinOf(b.At(terrainTurn, lo)), simd.CosOf(b.At(terrainTurn, lo))
		for i := lo; i < hi; i++ {
			x[i], y[i] = simd.ComplexProduct(x[i], y[i], cos, sin)
		}
		for axis, places := range [2][2][]float64{{x, centreX}, {y, centreY}} {
			table, err := t.find(b.At(terrainTableX+axis, lo))
			if err != nil {
				b.Fail("%w", err)
				return
			}
			heights(out[lo:hi], places[0][lo:hi], places[1][lo:hi], table)
		}
	}
}

// curves give a point from the sine and cosine of the angle, and the curve's parameter.
var curves = [...]func(s, c, p float64) (x, y float64){
	func(s, c, _ float64) (x, y float64) { return s, c },
	func(s, c, _ float64) (x, y float64) { return c, s * c },
	func(s, c, p float64) (x, y float64) { return s * (c + p), c * (c + p) },
	func(s, c, p float64) (x, y float64) { r := float64(2*c*c) - 1; return c * r, s * (r + p) },
	func(s, c, p float64) (x, y float64) { r := 1 + float64(2*p*s*c); return c * r, s * r },
	func(s, c, p float64) (x, y float64) { r := s + float64(2*p*s*c); return c * r, s * r },
	func(s, c, p float64) (x, y float64) { r := c * (float64(s*s) - p); return c * r, s * r },
	func(s, c, p float64) (x, y float64) { return c * (1 + float64(p*s*s)), s * (1 - p - float64(p*c*c)) },
}

// unevenCurves is how many of the first curves add p sin t to the angle t.
const unevenCurves = 2

func traceCurve(b *ugens.Block, x, y, _ []float64) {
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		hi = b.Steady(lo, terrainShape, terrainShape+1)
		curve, p := max(0, min(whole(b.At(terrainShape, lo)), len(curves)-1)), b.At(terrainShape+1, lo)
		sines, cosines := x[lo:hi], y[lo:hi]
		if curve < unevenCurves {
			simd.Sin(sines, cosines)
			simd.AddScaled(cosines, sines, p)
		}
		simd.Sin(sines, cosines)
		simd.Cos(cosines, cosines)
		for i := range sines {
			sines[i], cosines[i] = curves[curve](sines[i], cosines[i], p)
		}
	}
}

func traceSuperformula(b *ugens.Block, x, y, levels []float64) {
	const m1, m2, n1, n2, n3, scaleA, scaleB = terrainShape, terrainShape + 1, terrainShape + 2, terrainShape + 3, terrainShape + 4, terrainShape + 5, terrainShape + 6
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		hi = b.Steady(lo, m1, m2, n1, n2, n3, scaleA, scaleB)
		first, second := x[lo:hi], y[lo:hi]
		root, firstPower, secondPower, a, c := -1/b.At(n1, lo), b.At(n2, lo), b.At(n3, lo), b.At(scaleA, lo), b.At(scaleB, lo)
		if math.IsInf(root, 0) || a == 0 || c == 0 {
			clear(first)
			clear(levels[lo:hi])
			continue
		}
		simd.MulConst(first, second, math.Trunc(b.At(m1, lo))/4)
		simd.MulConst(second, second, math.Trunc(b.At(m2, lo))/4)
		simd.Cos(first, first)
		simd.Sin(second, second)
		sum := b.Temp(2)[lo:hi]
		simd.DivConst(first, first, a)
		simd.DivConst(second, second, c)
		simd.Power(sum, first, firstPower)
		simd.Power(first, second, secondPower)
		simd.Add(sum, sum, first)
		simd.Power(second, sum, root)
	}
	simd.Cos(x, y)
	simd.Sin(y, y)
}
