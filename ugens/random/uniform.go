package random

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		chord  = "out poscil:a(0.3, 300 + %[1]s) + poscil:a(0.3, 500 + %[1]s)"
		modes  = "imode=0, ifirstval=0"
		ranges = `
			xres: the random number
			xmin, xmax: the ends of its range`
		slow = ranges + `
			xcps: numbers drawn a second
			ifirstval: the first value in mode 2`
	)
	ranged := func(interpolates bool) []builtin.Form {
		unit := func() ugens.Unit { return &slowRandom{steps: steps{interpolates: interpolates, narrow: true}} }
		return []builtin.Form{
			{Signature: "kres <- kmin, kmax, kcps, " + modes, New: unit}, {Signature: "ares <- kmin, kmax, xcps, " + modes, New: unit},
		}
	}
	fractions := func(name, doc string, low, span float64) builtin.Opcode {
		return builtin.Opcode{
			Name: name, Facts: builtin.Draws, Family: family, Doc: doc + " It follows rndseed, not seed.", Example: fmt.Sprintf(chord, name+"(100)"),
			Params: "xres: the random number\nxrange: its greatest magnitude",
			Forms: []builtin.Form{
				{Signature: "ires <- irange", Once: func(c *ugens.Init) error {
					c.Set(0, (float64(span*builtin.HostOf(c).Random().NextFraction())+low)*c.Float(0))
					return nil
				}},
				distribution(func(s *chance.Stream, size, _, _ float64) float64 {
					return (float64(span*s.Float()) + low) * size
				}).form(chance.Fractions, "kres <- krange"),
			},
		}
	}
	even := distribution(func(s *chance.Stream, low, high, _ float64) float64 { return between(low, high, s.Float()) })
	builtin.Declare(
		builtin.Opcode{
			Name: "seed", Facts: builtin.Draws, Family: family,
			Doc:     "Restarts the shared random generators. With 0 or less, each run gets a new seed, which is reported and which --seed can repeat.",
			Params:  "ival: the seed, a whole number from 1 to 2^31 - 1, or 0 for one from the clock",
			Example: "seed 7\n" + fmt.Sprintf(chord, "random:i(0, 100)"),
			Forms:   []builtin.Form{{Signature: "<- ival", Once: seed}},
		},
		builtin.Opcode{
			Name: "getseed", Facts: builtin.Draws, Family: family, Doc: "The seed that the shared random generators last started from.",
			Params:  "xseed: the seed",
			Example: "seed 7\nprints \"seed %d\\n\", getseed:i()",
			Forms: []builtin.Form{
				{Signature: "iseed <-", Once: func(c *ugens.Init) error {
					c.Set(0, float64(builtin.HostOf(c).Random().LastSeed()))
					return nil
				}},
				{Signature: "kseed <-", New: ugens.New[lastSeed]},
			},
		},
		builtin.Opcode{
			Name: "rndseed", Facts: builtin.Draws, Family: family, Doc: "Restarts rnd and birnd at init time from a fraction between 0 and 1.",
			Params:  "ifraction: the new state, between 0 and 1; a whole part is dropped",
			Example: "rndseed 0.3\n" + fmt.Sprintf(chord, "rnd(100)"),
			Forms: []builtin.Form{{Signature: "<- ifraction", Once: func(c *ugens.Init) error {
				_, builtin.HostOf(c).Random().Fraction = math.Modf(math.Abs(c.Float(0)))
				return nil
			}}},
		},
		fractions("rnd", "A random number from 0 to range.", 0, 1),
		fractions("birnd", "A random number from -range to range.", -1, 2),
		builtin.Opcode{
			Name: "random", Facts: builtin.Draws, Family: family, Doc: "Random numbers, spread evenly from min to max.", Params: ranges,
			Example: fmt.Sprintf(chord, "random:i(0, 100)"),
			Forms: []builtin.Form{
				{Signature: "ires <- imin, imax", Once: func(c *ugens.Init) error {
					c.Set(0, between(c.Float(0), c.Float(1), builtin.HostOf(c).Random().Congruence.Float()))
					return nil
				}},
				even.form(chance.Congruences, "kres <- kmin, kmax"), even.form(chance.Congruences, "ares <- kmin, kmax"),
			},
		},
		builtin.Opcode{
			Name: "randomh", Facts: builtin.Draws, Family: family,
			Doc:     "Draws cps numbers a second from min to max and holds each.",
			Params:  slow + "\nimode: where it starts: 0 and 1 on min, 2 on firstval, 3 on a random number",
			Example: "out randomh:a(-0.4, 0.4, 2000)", Forms: ranged(false),
		},
		builtin.Opcode{
			Name: "randomi", Facts: builtin.Draws, Family: family,
			Doc:     "Draws cps numbers a second from min to max and joins them with straight lines.",
			Params:  slow + "\nimode: 0 first stays on min for one cycle; 1 sets out at once from min, 2 from firstval and 3 from a random number",
			Example: "out randomi:a(-0.4, 0.4, 2000, 3)", Forms: ranged(true),
		},
		builtin.Opcode{
			Name: "trandom", Facts: builtin.Draws, Family: family, Doc: "Draws a number from min to max on each trigger, and holds it.",
			Params:  ranges + "\nktrig: other than 0 draws a number; until then the result is 0",
			Example: "kcps trandom metro(400), 400, 600\nout poscil:a(0.5, kcps)",
			Forms:   []builtin.Form{{Signature: "kres <- ktrig, kmin, kmax", New: ugens.New[triggered]}},
		},
	)
}

func between(low, high, share float64) float64 { return low + float64(share*(high-low)) }

func seed(c *ugens.Init) error {
	switch value := c.Float(0); {
	case !(value > 0):
		builtin.HostOf(c).Random().Seed(builtin.HostOf(c).Random().NextClock())
	case value+0.5 >= 1<<31: // Csound makes 0 of these
		builtin.HostOf(c).Random().Seed(0)
	default:
		builtin.HostOf(c).Random().Seed(uint32(value + 0.5))
	}
	return nil
}

type lastSeed struct{ seed float64 }

func (u *lastSeed) Init(c *ugens.Init) error {
	u.seed = float64(builtin.HostOf(c).Random().LastSeed())
	return nil
}

func (u *lastSeed) Process(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		out[i] = u.seed
	}
}

// own is a unit's stream, which draws evenly from 0 to 1.
type own struct{ stream chance.Stream }

func (o *own) open(c *ugens.Init, source chance.Source) {
	o.stream = builtin.HostOf(c).Random().Stream(source)
}
func (o *own) draw() float64    { return o.stream.Float() }
func (o *own) bipolar() float64 { return o.stream.Signed() }

// slowRandom serves randomh and randomi.
type slowRandom struct {
	own
	steps
}

func (u *slowRandom) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	shared, mode := &builtin.HostOf(c).Random().Congruence, math.Trunc(c.Float(3))
	var from, to float64
	if low, high := c.Float(0), c.Float(1); mode == 2 && high != low {
		from = (c.Float(4) - low) / (high - low)
	}
	if mode == 3 {
		from = shared.Float()
	}
	if u.interpolates && mode >= 1 && mode <= 3 {
		to = shared.Float()
	}
	u.start(c, from, to)
	return nil
}

func (u *slowRandom) Process(b *ugens.Block) {
	u.run(b, 2, &u.own)
	stretch(b)
}

// stretch maps the result from 0 and 1 to the first two arguments.
func stretch(b *ugens.Block) {
	out := b.Out(0)
	low, high := b.In(0)[:len(out)], b.In(1)[:len(out)]
	for i, share := range out {
		out[i] = between(low[i], high[i], share)
	}
}

type triggered struct {
	own
	held float64
}

func (u *triggered) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	return nil
}

func (u *triggered) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, trigger := range b.In(0) {
		if trigger != 0 {
			u.held = between(b.At(1, i), b.At(2, i), u.draw())
		}
		out[i] = u.held
	}
}
