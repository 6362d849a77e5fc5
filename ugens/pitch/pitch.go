// Package pitch converts between hertz, MIDI note numbers, decimal octaves (oct: 8.75 is the A
// above middle C) and octaves with pitch classes (pch: 8.09 is that A).
package pitch

import (
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family = "pitch"
	octOfA = 8.75
	keyOfA = 69
	// stepBits gives the resolution of cpsoct and cpspch: 8,192 steps an octave, as in Csound.
	stepBits = 13
	steps    = 1 << stepBits
)

// units explains each notation, by the name that parameters have for it.
var units = map[string]string{
	"cps":  "xcps: the frequency in Hz, above 0",
	"oct":  "xoct: the octave with its fraction; 8 is middle C and 8.75 the A above",
	"pch":  "xpch: the octave, a point and two digits of semitones; 8.00 is middle C and 8.09 the A above",
	"note": "xnote: the MIDI note number, with any fraction; 60 is middle C and 69 the A above",
}

func init() {
	tuned("cpspch", "Converts octave.pitch-class to hertz, to the nearest of 8,192 steps an octave.",
		plays("8.00", "8.12", "cpspch(kx)"), "cps", "pch", cpsOfPch)
	tuned("cpsoct", "Converts a decimal octave to hertz, rounding down to one of 8,192 steps an octave. Octaves wrap round outside 0 to 31.",
		plays("8", "9", "cpsoct(kx)"), "cps", "oct", cpsOfOct, wire.A)
	tuned("octcps", "Converts hertz to a decimal octave.", plays("220", "440", "50 * octcps(kx)"), "oct", "cps", each(octOfCps))
	tuned("cpsmidinn", "Converts a MIDI note number to hertz.", plays("60", "72", "cpsmidinn(kx)"), "cps", "note", each(cpsOfKey))
	tuned("mtof", "Converts a MIDI note number to hertz.", plays("60", "72", "mtof(kx)"), "cps", "note", each(cpsOfKey))
	plain("octpch", "Converts octave.pitch-class to a decimal octave.",
		plays("8.00", "8.12", "cpsoct(octpch(kx))"), "oct", "pch", octOfPch)
	plain("pchoct", "Converts a decimal octave to octave.pitch-class.", plays("8", "9", "cpspch(pchoct(kx))"), "pch", "oct", pchOfOct)
	plain("octmidinn", "Converts a MIDI note number to a decimal octave.",
		plays("60", "72", "cpsoct(octmidinn(kx))"), "oct", "note", octOfKey)
	plain("pchmidinn", "Converts a MIDI note number to octave.pitch-class.",
		plays("60", "72", "cpspch(pchmidinn(kx))"), "pch", "note", func(key float64) float64 { return pchOfOct(octOfKey(key)) })
	plain("pchtom", "Converts octave.pitch-class to a MIDI note number.",
		plays("8.00", "8.12", "mtof(pchtom(kx))"), "note", "pch", keyOfPch)
	builtin.Declare(builtin.Opcode{
		Name: "ftom", Family: family, Doc: "Converts hertz to a MIDI note number, which is whole if round is not 0.",
		Params:  units["note"] + "\n" + units["cps"] + "\niround: if not 0, rounds to a whole note number",
		Example: plays("220", "440", "mtof(ftom(kx, 1))"),
		Forms: []builtin.Form{
			{Signature: "inote <- icps, iround=0", Once: func(c *ugens.Init) error {
				keyConversion(c)(builtin.Setup(c).Results[0].Data[:1], builtin.Setup(c).Args[0].Data[:1], c.A4)
				return nil
			}},
			{Signature: "knote <- kcps, iround=0", New: ugens.New[keyConverter]},
		},
	})
}

func plays(from, to, hertz string) string {
	return "kx line " + from + ", p3, " + to + "\nout poscil:a(0.5, " + hertz + ")"
}

// plain declares a conversion that does not depend on the tuning.
func plain(name, doc, example, to, from string, f func(float64) float64) {
	builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: units[to] + "\n" + units[from], Example: example, Forms: []builtin.Form{
		{Signature: "i" + to + " <- i" + from, Func: f}, {Signature: "k" + to + " <- k" + from, Func: f},
	}})
}

// conversion converts each of x, given the frequency of A4.
type conversion func(dst, x []float64, a4 float64)

// tuned declares a conversion at init time, at the control rate and at any further rates.
func tuned(name, doc, example, to, from string, convert conversion, rates ...wire.Kind) {
	forms := []builtin.Form{{Signature: "i" + to + " <- i" + from, Once: func(c *ugens.Init) error {
		convert(builtin.Setup(c).Results[0].Data[:1], builtin.Setup(c).Args[0].Data[:1], c.A4)
		return nil
	}}}
	for _, rate := range append([]wire.Kind{wire.K}, rates...) {
		forms = append(forms, builtin.Form{
			Signature: string(rune(rate)) + to + " <- " + string(rune(rate)) + from,
			New:       func() ugens.Unit { return &converter{convert: convert} },
		})
	}
	builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: units[to] + "\n" + units[from], Example: example, Forms: forms})
}

type converter struct {
	convert conversion
	a4      float64
}

func (u *converter) Init(c *ugens.Init) error {
	u.a4 = c.A4
	return nil
}

func (u *converter) Process(b *ugens.Block) { u.convert(b.Out(0), b.In(0), u.a4) }

type keyConverter struct{ converter }

func (u *keyConverter) Init(c *ugens.Init) error {
	u.convert = keyConversion(c)
	return u.converter.Init(c)
}

var (
	exactKeys = each(keyOfCps)
	wholeKeys = each(func(cps, a4 float64) float64 { return math.RoundToEven(keyOfCps(cps, a4)) })
)

func keyConversion(c *ugens.Init) conversion {
	if c.Float(1) != 0 {
		return wholeKeys
	}
	return exactKeys
}

// each makes a conversion of f. A pitch often stays put, so a repeated value is converted once.
func each(f func(x, a4 float64) float64) conversion {
	return func(dst, x []float64, a4 float64) {
		var last, converted float64
		for i, v := range x[:len(dst)] {
			if i == 0 || v != last {
				last, converted = v, f(v, a4)
			}
			dst[i] = converted
		}
	}
}

func octOfPch(pch float64) float64 {
	octave := math.Trunc(pch)
	return octave + float64((pch-octave)*(100.0/12))
}

func pchOfOct(oct float64) float64 {
	octave := math.Trunc(oct)
	return octave + float64((oct-octave)*0.12)
}

func keyOfPch(pch float64) float64 {
	octave := math.Trunc(pch)
	return float64((octave-3)*12) + float64((pch-octave)*100)
}

func octOfKey(key float64) float64     { return key/12 + 3 }
func octOfCps(cps, a4 float64) float64 { return math.Log2(cps/a4) + octOfA }
func keyOfCps(cps, a4 float64) float64 { return float64(12*math.Log2(cps/a4)) + keyOfA }
func cpsOfKey(key, a4 float64) float64 { return a4 * simd.Exp2Of((key-keyOfA)/12) }

// stepRatios holds 2^((i/8192) - 8.75): the ratio to A4 of each step of octave 0.
var stepRatios = sync.OnceValue(func() *[steps]float64 {
	var ratios [steps]float64
	for i := range ratios {
		ratios[i] = simd.Exp2Of(float64(i)/steps-0.75) / 256
	}
	return &ratios
})

// cpsOfOct counts octaves modulo 32, the last of them negative, as Csound does: old pieces pass
// hertz or a negative value by mistake, and still play.
func cpsOfOct(dst, x []float64, a4 float64) {
	ratios := stepRatios()
	for i, oct := range x[:len(dst)] {
		var step int32
		if math.Abs(oct) < math.MaxInt32/steps {
			step = int32(oct * steps)
		}
		dst[i] = a4 * ratios[step&(steps-1)] * float64(int32(1)<<(step>>stepBits&31))
	}
}

func cpsOfPch(dst, x []float64, a4 float64) {
	for i, pch := range x[:len(dst)] {
		dst[i] = math.RoundToEven(octOfPch(pch)*steps) / steps
	}
	cpsOfOct(dst, dst, a4)
}
