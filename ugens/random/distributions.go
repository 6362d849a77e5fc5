package random

import (
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

// distribution makes forms from a way of drawing.
type distribution chance.Distribution

func init() {
	declare := func(name, doc, example string, forms ...[]builtin.Form) {
		op := builtin.Opcode{Name: name, Facts: builtin.Draws, Family: family, Doc: doc, Example: "anoise " + name + " " + example}
		for _, f := range forms {
			op.Forms = append(op.Forms, f...)
		}
		builtin.Declare(op)
	}
	const (
		plain   = "\nout anoise"
		centred = "\nout butterhp(anoise, 20)"
	)
	declare("unirand", "Random numbers, spread evenly from 0 to range.", "0.5"+centred, distribution(chance.Uniform).forms("krange"))
	declare("linrand", "Random numbers from 0 to range, whose likelihood falls in a straight line.", "0.5"+centred,
		distribution(chance.Linear).forms("krange"))
	declare("trirand", "Random numbers from -range to range, whose likelihood is a triangle.", "0.5"+plain,
		distribution(chance.Triangular).forms("krange"))
	declare("exprand", "Positive random numbers with an exponential distribution, whose mean is lambda.", "0.05"+centred,
		distribution(chance.Exponential).forms("klambda"))
	declare("bexprnd", "Random numbers of either sign with an exponential distribution, whose mean magnitude is range.", "0.05"+plain,
		distribution(chance.Laplace).forms("krange"))
	declare("gauss", "Random numbers in a bell curve: about 0 with a deviation of range / 3.83, or with a given mean and deviation.",
		"0.5"+plain, distribution(chance.Bell).playedBy(chance.QuickBell, "krange"), distribution(chance.Normal).forms("kmean, kdeviation"))
	declare("cauchy", "Random numbers from -alpha to alpha with a Cauchy distribution; half lie within alpha / 318 of 0.", "0.9"+plain,
		distribution(chance.Cauchy).forms("kalpha"))
	declare("pcauchy", "As cauchy, but positive.", "0.9"+centred, distribution(chance.PositiveCauchy).forms("kalpha"))
	declare("betarand", "Random numbers from 0 to range with a beta distribution. A small alpha favours 0, and a small beta favours range.",
		"0.5, 0.5, 0.5"+centred, distribution(chance.Beta).playedBy(chance.BetaByGamma, "krange, kalpha, kbeta"))
	declare("weibull", "Positive random numbers with a Weibull distribution of scale sigma and shape tau.", "0.2, 2"+centred,
		distribution(chance.Weibull).forms("ksigma, ktau"))
	declare("poisson", "Whole random numbers with a Poisson distribution, whose mean is lambda.", "3\nout 0.05 * (anoise - 3)",
		distribution(chance.Poisson).forms("klambda"))

	const joins = ", drawn cps times a second, joined with straight lines and scaled by amp."
	declare("gaussi", "The numbers of gauss"+joins, "1, 0.5, 3000"+plain, distribution(chance.Bell).joined("krange"))
	declare("exprandi", "The numbers of exprand"+joins, "1, 0.05, 3000"+centred, distribution(chance.Exponential).joined("klambda"))
	declare("cauchyi", "The numbers of cauchy"+joins, "1, 0.9, 8000"+plain, distribution(chance.Cauchy).joined("kalpha"))
}

// forms returns the forms at all three rates.
func (d distribution) forms(args string) []builtin.Form { return d.playedBy(d, args) }

// playedBy is forms with a quicker way to the same distribution, for notes as they play.
func (d distribution) playedBy(quick distribution, args string) []builtin.Form {
	unit := func() ugens.Unit { return &drawing{exact: d, from: quick} }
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
}

func (u *drawing) Init(c *ugens.Init) error {
	if u.open(c, u.source); u.stream.Shared() {
		u.from = u.exact
	}
	return nil
}

func (u *drawing) Process(b *ugens.Block) {
	out := b.Out(0)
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

// joined returns the forms that join draws with straight lines. The parameter is a plain factor.
func (d distribution) joined(parameter string) []builtin.Form {
	unit := func() ugens.Unit { return &joining{source: d, steps: steps{interpolates: true}} }
	return []builtin.Form{
		{Signature: "ires <- " + strings.Replace(parameter, "k", "i", 1) + ", iamp, icps", Once: func(c *ugens.Init) error {
			c.Set(0, d(builtin.HostOf(c).Random().Distributions(), c.Float(0), 0, 0)*c.Float(1))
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
	u.open(c, chance.Twister)
	shared := builtin.HostOf(c).Random().Distributions()
	u.start(c, u.source(shared, 1, 0, 0), u.source(shared, 1, 0, 0))
	return nil
}

func (u *joining) draw() float64 { return u.source(&u.stream, 1, 0, 0) }

func (u *joining) Process(b *ugens.Block) {
	u.run(b, 2, u)
	amplify(b, 0, 0)
	amplify(b, 1, 0)
}
