package random

import (
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

// distribution draws one number, given up to three parameters.
type distribution func(s *ugens.Stream, a, b, c float64) float64

func init() {
	declare := func(name, doc, example string, forms ...[]ugens.Form) {
		op := ugens.Opcode{Name: name, Family: family, Doc: doc, Example: "anoise " + name + " " + example}
		for _, f := range forms {
			op.Forms = append(op.Forms, f...)
		}
		ugens.Declare(op)
	}
	const (
		plain   = "\nout anoise"
		centred = "\nout butterhp(anoise, 20)"
	)
	declare("unirand", "Random numbers, spread evenly from 0 to range.", "0.5"+centred, distribution(uniform).forms("krange"))
	declare("linrand", "Random numbers from 0 to range, whose likelihood falls in a straight line.", "0.5"+centred,
		distribution(linear).forms("krange"))
	declare("trirand", "Random numbers from -range to range, whose likelihood is a triangle.", "0.5"+plain,
		distribution(triangular).forms("krange"))
	declare("exprand", "Positive random numbers with an exponential distribution, whose mean is lambda.", "0.05"+centred,
		distribution(exponential).forms("klambda"))
	declare("bexprnd", "Random numbers of either sign with an exponential distribution, whose mean magnitude is range.", "0.05"+plain,
		distribution(laplace).forms("krange"))
	declare("gauss", "Random numbers in a bell curve: about 0 with a deviation of range / 3.83, or with a given mean and deviation.",
		"0.5"+plain, distribution(bell).playedBy(quickBell, "krange"), distribution(normal).forms("kmean, kdeviation"))
	declare("cauchy", "Random numbers from -alpha to alpha with a Cauchy distribution; half lie within alpha / 318 of 0.", "0.9"+plain,
		distribution(cauchy).forms("kalpha"))
	declare("pcauchy", "As cauchy, but positive.", "0.9"+centred, distribution(positiveCauchy).forms("kalpha"))
	declare("betarand", "Random numbers from 0 to range with a beta distribution. A small alpha favours 0, and a small beta favours range.",
		"0.5, 0.5, 0.5"+centred, distribution(beta).playedBy(betaByGamma, "krange, kalpha, kbeta"))
	declare("weibull", "Positive random numbers with a Weibull distribution of scale sigma and shape tau.", "0.2, 2"+centred,
		distribution(weibull).forms("ksigma, ktau"))
	declare("poisson", "Whole random numbers with a Poisson distribution, whose mean is lambda.", "3\nout 0.05 * (anoise - 3)",
		distribution(poisson).forms("klambda"))

	const joins = ", drawn cps times a second, joined with straight lines and scaled by amp."
	declare("gaussi", "The numbers of gauss"+joins, "1, 0.5, 3000"+plain, distribution(bell).joined("krange"))
	declare("exprandi", "The numbers of exprand"+joins, "1, 0.05, 3000"+centred, distribution(exponential).joined("klambda"))
	declare("cauchyi", "The numbers of cauchy"+joins, "1, 0.9, 8000"+plain, distribution(cauchy).joined("kalpha"))
}

// Numbered returns a draw from the distribution that GEN21 knows by a number from 1 to 11, or nil.
// level is its range, mean or scale; a and b are the shapes of betarand, and a that of weibull.
func Numbered(number int, s *ugens.Stream, level, a, b float64) func() float64 {
	all := [...]distribution{
		uniform, linear, triangular, exponential, laplace, bell, cauchy, positiveCauchy, beta, weibull, poisson,
	}
	if number < 1 || number > len(all) {
		return nil
	}
	return func() float64 { return all[number-1](s, level, a, b) }
}

// forms returns the forms at all three rates.
func (d distribution) forms(args string) []ugens.Form { return d.playedBy(d, args) }

// playedBy is forms with a quicker way to the same distribution, for notes as they play.
func (d distribution) playedBy(quick distribution, args string) []ugens.Form {
	return []ugens.Form{
		{Signature: "ires <- " + args, Once: func(c *ugens.Init) error {
			var p [3]float64
			for i := range c.Args {
				p[i] = c.Float(i)
			}
			c.Set(0, d(c.Random().Distributions(), p[0], p[1], p[2]))
			return nil
		}},
		quick.form("kres <- " + args), quick.form("ares <- " + args),
	}
}

func (d distribution) form(signature string) ugens.Form {
	return ugens.Form{Signature: signature, New: func() ugens.Unit { return &drawing{from: d} }}
}

type drawing struct {
	own
	from distribution
}

func (u *drawing) Process(b *ugens.Block) {
	out := b.Out(0)
	if len(out) == 1 {
		var p [3]float64
		for i := range b.Args {
			p[i] = b.At(i, 0)
		}
		out[0] = u.from(&u.stream, p[0], p[1], p[2])
		return
	}
	p := [3][]float64{out, out, out}
	for i := range b.Args {
		p[i] = b.In(i)
	}
	for i := range out {
		out[i] = u.from(&u.stream, p[0][i], p[1][i], p[2][i])
	}
}

// joined returns the forms that join draws with straight lines. The parameter is a plain factor.
func (d distribution) joined(parameter string) []ugens.Form {
	unit := func() ugens.Unit { return &joining{source: d, steps: steps{interpolates: true}} }
	return []ugens.Form{
		{Signature: "ires <- " + strings.Replace(parameter, "k", "i", 1) + ", iamp, icps", Once: func(c *ugens.Init) error {
			c.Set(0, d(c.Random().Distributions(), c.Float(0), 0, 0)*c.Float(1))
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
	u.fork(c)
	shared := c.Random().Distributions()
	u.start(c, u.source(shared, 1, 0, 0), u.source(shared, 1, 0, 0))
	return nil
}

func (u *joining) draw() float64 { return u.source(&u.stream, 1, 0, 0) }

func (u *joining) Process(b *ugens.Block) {
	u.run(b, 2, u)
	amplify(b, 0, 0)
	amplify(b, 1, 0)
}

// positive draws evenly from above 0 to below 1.
func positive(s *ugens.Stream) float64 {
	for {
		if u := s.Float(); u > 0 {
			return u
		}
	}
}

func uniform(s *ugens.Stream, size, _, _ float64) float64 { return s.Float() * size }
func linear(s *ugens.Stream, size, _, _ float64) float64  { return min(s.Float(), s.Float()) * size }

func triangular(s *ugens.Stream, size, _, _ float64) float64 {
	return (float64(s.Float()) + float64(s.Float()) - 1) * size
}

func exponential(s *ugens.Stream, mean, _, _ float64) float64 {
	if mean < 0 {
		return 0
	}
	return -math.Log(positive(s)) * mean
}

func laplace(s *ugens.Stream, size, _, _ float64) float64 {
	u := float64(2 * positive(s))
	if u > 1 {
		return -math.Log(2-u) * size
	}
	return math.Log(u) * size
}

// bell adds twelve even draws, which have a variance of 1.
func bell(s *ugens.Stream, size, _, _ float64) float64 {
	var sum int64
	for range 12 {
		sum += int64(s.Uint32())
	}
	return (float64(sum)/math.MaxUint32 - 6) * (size / 3.83)
}

// quickBell is bell with draws of 16 bits, four at a time.
func quickBell(s *ugens.Stream, size, _, _ float64) float64 {
	const alternate = 0x0000ffff0000ffff
	var pair uint64 // two sums of 32 bits
	for range 3 {
		four := s.Uint64()
		pair += four&alternate + four>>16&alternate
	}
	return float64(int64(pair>>32+pair&math.MaxUint32)-6*math.MaxUint16) * (size * (1 / (3.83 * math.MaxUint16)))
}

// normal is Box and Muller's transform.
func normal(s *ugens.Stream, mean, deviation, _ float64) float64 {
	radius := math.Sqrt(-2 * math.Log(positive(s)))
	return mean + float64(deviation*radius*math.Cos(2*math.Pi*s.Float()))
}

// cauchyLimit is tan(0.499 pi), where the tails are cut.
const cauchyLimit = 318.3

func tangent(s *ugens.Stream, span, size float64) float64 {
	for {
		if x := math.Tan(span * s.Float()); math.Abs(x) <= cauchyLimit {
			return x * (size / cauchyLimit)
		}
	}
}

func cauchy(s *ugens.Stream, size, _, _ float64) float64         { return tangent(s, math.Pi, size) }
func positiveCauchy(s *ugens.Stream, size, _, _ float64) float64 { return tangent(s, math.Pi/2, size) }

// beta is Jöhnk's method, which gives Csound's numbers. It rejects nearly every pair when both
// shapes are large, so after many tries it gives way to betaByGamma.
func beta(s *ugens.Stream, size, a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return 0
	}
	for range 2000 {
		x, y := math.Pow(positive(s), 1/a), math.Pow(positive(s), 1/b)
		if sum := x + y; sum <= 1 && sum > 0 {
			return x / sum * size
		}
	}
	return betaByGamma(s, size, a, b)
}

func betaByGamma(s *ugens.Stream, size, a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return 0
	}
	x, y := gamma(s, a), gamma(s, b)
	if x+y == 0 { // shapes so small that every draw lies on an end
		return size * math.Floor(s.Float()+a/(a+b))
	}
	return x / (x + y) * size
}

// gamma is Marsaglia and Tsang's method.
func gamma(s *ugens.Stream, shape float64) float64 {
	if shape < 1 {
		return gamma(s, shape+1) * math.Pow(positive(s), 1/shape)
	}
	d := min(shape, 1e12) - 1.0/3
	for {
		x := normal(s, 0, 1, 0)
		v := 1 + x/math.Sqrt(9*d)
		v = float64(v * v * v)
		if v > 0 && math.Log(positive(s)) < float64(x*x/2)+float64(d*(1-v+math.Log(v))) {
			return d * v
		}
	}
}

func weibull(s *ugens.Stream, size, shape, _ float64) float64 {
	if !(shape > 0) {
		return 0
	}
	return size * math.Pow(-math.Log(1-positive(s)), 1/shape)
}

// poisson counts the draws whose product stays above e^-mean. Where that would underflow, the
// distribution is as good as normal.
func poisson(s *ugens.Stream, mean, _, _ float64) float64 {
	switch {
	case !(mean >= 0):
		return 0
	case mean > 700:
		return math.Round(normal(s, mean, math.Sqrt(mean), 0))
	}
	count, least := 0.0, simd.ExpOf(-mean)
	for product := s.Float(); product >= least; product *= s.Float() {
		count++
	}
	return count
}
