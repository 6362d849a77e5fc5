package random

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// distribution makes forms from a way of drawing.
type distribution chance.Distribution

func init() {
	declare := func(name, doc, params, example string, forms ...[]builtin.Form) {
		builtin.Declare(builtin.Opcode{
			Name: name, Facts: builtin.Draws, Family: family, Doc: doc, Params: "xres: the random number\n" + params,
			Example: "anoise " + name + " " + example, Forms: slices.Concat(forms...),
		})
	}
	const (
		plain   = "\nout anoise"
		centred = "\nout butterhp(anoise, 20)"
		bounded = "krange: its greatest magnitude"
		bell    = "xrange: 3.83 times the standard deviation"
		mean    = "xlambda: the mean, 0 or more"
		cut     = "xalpha: the greatest magnitude; half of the numbers lie within 1/318 of it from 0"
	)
	declare("unirand", "Random numbers, spread evenly from 0 to range.", bounded, "0.5"+centred, distribution(chance.Uniform).forms(chance.UniformRun, "krange"))
	declare("linrand", "Random numbers from 0 to range, whose likelihood falls in a straight line.", bounded, "0.5"+centred,
		distribution(chance.Linear).forms(chance.LinearRun, "krange"))
	declare("trirand", "Random numbers from -range to range, whose likelihood is a triangle.", bounded, "0.5"+plain,
		distribution(chance.Triangular).forms(chance.TriangularRun, "krange"))
	declare("exprand", "Positive random numbers with an exponential distribution.", mean, "0.05"+centred,
		distribution(chance.Exponential).forms(chance.ExponentialRun, "klambda"))
	declare("bexprnd", "Random numbers of either sign with an exponential distribution.", "krange: their mean magnitude", "0.05"+plain,
		distribution(chance.Laplace).forms(chance.LaplaceRun, "krange"))
	declare("gauss", "Random numbers in a bell curve, about 0 or about a given mean.",
		bell+"\nkmean: the centre of the bell\nkdeviation: its standard deviation", "0.5"+plain,
		distribution(chance.Bell).playedBy(chance.QuickBell, nil, "krange"),
		distribution(chance.Normal).played("kmean, kdeviation", ugens.New[normal]))
	declare("cauchy", "Random numbers from -alpha to alpha with a Cauchy distribution.", cut, "0.9"+plain,
		distribution(chance.Cauchy).forms(chance.CauchyRun, "kalpha"))
	declare("pcauchy", "Random numbers from 0 to alpha with the positive half of a Cauchy distribution.", cut, "0.9"+centred,
		distribution(chance.PositiveCauchy).forms(chance.PositiveCauchyRun, "kalpha"))
	declare("betarand", "Random numbers from 0 to range with a beta distribution.",
		bounded+"\nkalpha: a shape above 0; below 1 it favours 0\nkbeta: a shape above 0; below 1 it favours range",
		"0.5, 0.5, 0.5"+centred, distribution(chance.Beta).playedBy(chance.BetaByGamma, chance.BetaRun, "krange, kalpha, kbeta"))
	declare("weibull", "Positive random numbers with a Weibull distribution.",
		"ksigma: the scale, below which 63% of them lie\nktau: the shape, above 0: 1 is exponential, and more gathers them round the scale",
		"0.2, 2"+centred, distribution(chance.Weibull).forms(chance.WeibullRun, "ksigma, ktau"))
	declare("poisson", "Whole random numbers with a Poisson distribution.", mean, "3\nout 0.05 * (anoise - 3)",
		distribution(chance.Poisson).forms(chance.PoissonRun, "klambda"))

	const (
		joins  = ", drawn cps times a second and joined with straight lines."
		joined = "\nxamp: a factor on the result\nxcps: numbers drawn a second"
	)
	declare("gaussi", "Random numbers in a bell curve about 0"+joins, bell+joined, "1, 0.5, 3000"+plain, distribution(chance.Bell).joined("krange"))
	declare("exprandi", "Positive random numbers with an exponential distribution"+joins, mean+joined, "1, 0.05, 3000"+centred,
		distribution(chance.Exponential).joined("klambda"))
	declare("cauchyi", "Random numbers with a Cauchy distribution"+joins, cut+joined, "1, 0.9, 8000"+plain, distribution(chance.Cauchy).joined("kalpha"))
}

// forms returns the forms at all three rates.
func (d distribution) forms(run chance.Run, args string) []builtin.Form {
	return d.playedBy(d, run, args)
}

// playedBy is forms with a quicker way to the same distribution, for notes as they play.
func (d distribution) playedBy(quick distribution, run chance.Run, args string) []builtin.Form {
	return d.played(args, func() ugens.Unit { return &drawing{exact: d, from: quick, run: run} })
}

// played is forms with a unit of its own for notes as they play.
func (d distribution) played(args string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{
		{Signature: "ires <- " + args, Once: func(c *ugens.Init) error {
			var p [3]float64
			for i := range builtin.Setup(c).Args {
				p[i] = c.Float(i)
			}
			c.Set(0, d(builtin.HostOf(c).Random().Distributions(), p[0], p[1], p[2]))
			return nil
		}},
		{Signature: "kres <- " + args, New: unit}, {Signature: "ares <- " + args, New: unit},
	}
}

func (d distribution) form(source chance.Source, signature string) builtin.Form {
	return builtin.Form{Signature: signature, New: func() ugens.Unit { return &drawing{source: source, exact: d, from: d} }}
}

type drawing struct {
	own
	source      chance.Source
	exact, from distribution // that which gives Csound's numbers, and that in use
	run         chance.Run   // if not nil, it stands in for from
}

func (u *drawing) Init(c *ugens.Init) error {
	if u.open(c, u.source); u.stream.Shared() {
		u.from = u.exact
	}
	if u.stream.Shared() || !builtin.Setup(c).Audio || c.Ksmps < 8 {
		u.run = nil
	}
	return nil
}

func (u *drawing) Process(b *ugens.Block) {
	out := b.Out(0)
	if u.run != nil {
		args := []int{0, 1, 2}[:len(builtin.Wires(b).Args)]
		for lo, hi := 0, 0; lo < len(out); lo = hi {
			var p [3]float64
			for i := range args {
				p[i] = b.At(i, lo)
			}
			hi = b.Steady(lo, args...)
			u.run(&u.stream, out[lo:hi], b.Temp(0)[lo:hi], p[0], p[1], p[2])
		}
		return
	}
	if len(out) == 1 {
		var p [3]float64
		for i := range builtin.Wires(b).Args {
			p[i] = b.At(i, 0)
		}
		out[0] = u.from(&u.stream, p[0], p[1], p[2])
		return
	}
	p := [3][]float64{out, out, out}
	for i := range builtin.Wires(b).Args {
		p[i] = b.In(i)
	}
	for i := range out {
		out[i] = u.from(&u.stream, p[0][i], p[1][i], p[2][i])
	}
}

// normal is gauss with a deviation. Csound's uses both numbers of each pair.
type normal struct {
	drawing
	spare    float64
	hasSpare bool
}

func (u *normal) Init(c *ugens.Init) error {
	u.exact, u.from, u.run, u.hasSpare = u.inPairs, chance.Normal, chance.NormalRun, false
	return u.drawing.Init(c)
}

func (u *normal) inPairs(s *chance.Stream, mean, deviation, _ float64) float64 {
	x := u.spare
	if u.hasSpare = !u.hasSpare; u.hasSpare {
		x, u.spare = chance.NormalPair(s)
	}
	return mean + float64(deviation*x)
}

// joined returns the forms that join draws with straight lines. The parameter is a plain factor.
func (d distribution) joined(parameter string) []builtin.Form {
	unit := func() ugens.Unit { return &joining{source: d, steps: steps{interpolates: true, narrow: true}} }
	return []builtin.Form{
		{Signature: "ires <- " + strings.Replace(parameter, "k", "i", 1) + ", iamp, icps", Once: func(c *ugens.Init) error {
			random := builtin.HostOf(c).Random()
			c.Set(0, d(random.Distributions(), c.Float(0), 0, 0)*c.Float(1))
			if random.Shares { // Csound draws the point after it too
				d(random.Distributions(), 1, 0, 0)
			}
			return nil
		}},
		{Signature: "kres <- " + parameter + ", kamp, kcps", New: unit},
		{Signature: "ares <- " + parameter + ", xamp, xcps", New: unit},
	}
}

type joining struct {
	own
	steps
	source distribution
}

func (u *joining) Init(c *ugens.Init) error {
	if u.open(c, chance.Twister); u.stream.Shared() && builtin.Setup(c).Audio { // Csound's stays at 0 for a cycle
		u.start(c, 0, 0)
		return nil
	}
	shared := builtin.HostOf(c).Random().Distributions()
	u.start(c, u.source(shared, 1, 0, 0), u.source(shared, 1, 0, 0))
	return nil
}

func (u *joining) draw() float64 { return u.source(&u.stream, 1, 0, 0) }

func (u *joining) Process(b *ugens.Block) {
	if out := b.Out(0); u.stream.Shared() { // b is one period, and Csound reads audio-rate arguments at its start only
		u.runAt(out, b.At(2, 0), u)
		simd.MulConst(out, out, b.At(0, 0)*b.At(1, 0))
		return
	}
	u.run(b, 2, u)
	amplify(b, 0, 0)
	amplify(b, 1, 0)
}
