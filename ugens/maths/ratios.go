package maths

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// nepersPerDecibel is ln(10)/20 to the eight places that Csound's ampdb and dbamp use.
const nepersPerDecibel = 0.11512925

func init() {
	function("ampdb", "The amplitude of a level in decibels: 0 dB is 1, and 90 dB is about 31,623.", "xres: the amplitude\nxx: the level in dB",
		"kdb line -6, p3, -40\nout poscil:a(ampdb(kdb), 440)", ampdb.of, ampdb.all)
	function("db", "The amplitude ratio of a change in decibels.", "xres: the ratio; 1 for no change\nxx: the change in dB",
		"kdb line 0, p3, -30\nout poscil:a(0.5 * db(kdb), 440)", db.of, db.all)
	function("dbamp", "The level in decibels of an amplitude, where 1 is 0 dB.", "xres: the level in dB\nxx: the amplitude, not 0",
		tunes("10", "1000", "11 * dbamp(kx)"), dbamp, nil)
	function("cent", "The frequency ratio of an interval in cents.", "xres: the ratio; 1 for a unison\nxx: the interval in cents",
		tunes("0", "700", "220 * cent(kx)"), cent.of, cent.all)
	function("semitone", "The frequency ratio of an interval in semitones.", "xres: the ratio; 1 for a unison\nxx: the interval in semitones",
		tunes("0", "7", "220 * semitone(kx)"), semitone.of, semitone.all)
	function("octave", "2 raised to a power: the frequency ratio of an interval in octaves.", "xres: the ratio; 1 for a unison\nxx: the interval in octaves",
		tunes("0", "2", "220 * octave(kx)"), simd.Exp2Of, simd.Exp2, "powoftwo")
	builtin.Declare(
		builtin.Opcode{
			Name: "gainslider", Family: family, Doc: "The gain of a fader that moves 0.6 dB a step: 0 is silent, and 128 is about 1.",
			Params: `
				kgain: the gain, from 0
				kindex: the place of the fader, from 0 to 152`,
			Example: "out poscil:a(gainslider(line:k(120, p3, 60)), 440)",
			Forms:   []builtin.Form{{Signature: "kgain <- kindex", Func: fader}},
		},
		builtin.Opcode{
			Name: "ampdbfs", Family: family, Doc: "The amplitude of a level in decibels below full scale.",
			Params: `
				xamp: the amplitude, in the units of 0dbfs
				xdb: the level in dB, where 0 is full scale`,
			Example: "kdb line -6, p3, -40\nout poscil:a(ampdbfs(kdb), 440)",
			Forms: []builtin.Form{
				{Signature: "iamp <- idb", Once: func(c *ugens.Init) error {
					c.Set(0, ampdb.of(c.Float(0))*c.ZeroDBFS)
					return nil
				}},
				{Signature: "kamp <- kdb", New: ugens.New[fromFullScale]},
				{Signature: "aamp <- adb", New: ugens.New[fromFullScale]},
			},
		},
		builtin.Opcode{
			Name: "dbfsamp", Family: family, Doc: "The level of an amplitude in decibels below full scale.",
			Params: `
				xdb: the level in dB, where 0 is full scale
				xamp: the amplitude, in the units of 0dbfs; not 0`,
			Example: tunes("0.01", "1", "660 + 11 * dbfsamp(kx)"),
			Forms: []builtin.Form{
				{Signature: "idb <- iamp", Once: func(c *ugens.Init) error {
					c.Set(0, dbamp(c.Float(0)/c.ZeroDBFS))
					return nil
				}},
				{Signature: "kdb <- kamp", New: ugens.New[toFullScale]},
			},
		},
	)
}

// decibels is the function e^(x n) of x decibels, for n nepers in each.
type decibels float64

// division is the function 2^(x / n) of x steps, for n steps in an octave.
type division float64

const (
	ampdb    decibels = nepersPerDecibel
	db       decibels = math.Ln10 / 20
	cent     division = 1200
	semitone division = 12
)

func (n decibels) of(x float64) float64 { return simd.ExpOf(x * float64(n)) }

func (n decibels) all(dst, x []float64) {
	simd.MulConst(dst, x, float64(n))
	simd.Exp(dst, dst)
}

func (n division) of(x float64) float64 { return simd.Exp2Of(x / float64(n)) }

func (n division) all(dst, x []float64) {
	simd.DivConst(dst, x, float64(n))
	simd.Exp2(dst, dst)
}

func dbamp(x float64) float64 { return math.Log(math.Abs(x)) / nepersPerDecibel }

func fader(step float64) float64 {
	if step <= 0 {
		return 0
	}
	return 0.000145 * simd.ExpOf(0.06907*step)
}

type fullScale struct{ amplitude float64 }

func (u *fullScale) Init(c *ugens.Init) error {
	u.amplitude = c.ZeroDBFS
	return nil
}

type fromFullScale struct{ fullScale }

func (u *fromFullScale) Process(b *ugens.Block) {
	out := b.Out(0)
	ampdb.all(out, b.In(0))
	simd.MulConst(out, out, u.amplitude)
}

type toFullScale struct{ fullScale }

func (u *toFullScale) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, x := range b.In(0) {
		out[i] = dbamp(x / u.amplitude)
	}
}
