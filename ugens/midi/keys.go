package midi

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const ofScore = " In a note of the score, key, velocity and channel are 0."

// sounding returns an example that plays the result of a statement as a frequency.
func sounding(statement, hertz string) string {
	return statement + "\nout oscili:a(.3, " + hertz + ")"
}

func init() {
	atInit := func(name, doc, params, example, signature string, give func(*ugens.Init, midi.Key) (float64, error)) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc + ofScore, Params: params, Example: example,
			Forms: []builtin.Form{{Signature: signature, Once: func(c *ugens.Init) error {
				x, err := give(c, keyOf(c))
				c.Set(0, x)
				return err
			}}},
		})
	}
	atInit("notnum", "The key that started the note.", "ikey: from 0 to 127; middle C is 60", sounding("ikey notnum", "220 + ikey"), "ikey <-",
		func(_ *ugens.Init, k midi.Key) (float64, error) { return k.Number, nil })
	atInit("midichn", "The MIDI channel of the note.", "ichannel: from 1 to 16", sounding("ichannel midichn", "220 + ichannel"), "ichannel <-",
		func(_ *ugens.Init, k midi.Key) (float64, error) { return float64(k.Channel), nil })
	atInit("veloc", "The velocity of the note, scaled.", "ires: from ilow to ihigh\nilow, ihigh: what the velocities 0 and 127 give",
		sounding("icps veloc 220, 440", "icps"), "ires <- ilow=0, ihigh=127",
		func(c *ugens.Init, k midi.Key) (float64, error) {
			return between(c.Float(0), c.Float(1), k.Velocity/127), nil
		})
	atInit("ampmidi", "An amplitude from the velocity of the note: iscale velocity / 128, or iscale times a table's value at that share.",
		"iamp: the amplitude\niscale: the amplitude that a velocity of 128 would give\nifn: a table that shapes the response, or 0",
		"out oscili:a(.1 + ampmidi(.3), 440)", "iamp <- iscale, ifn=0", amplitude)
	for _, p := range []struct {
		name, unit, hertz string
		convert           func(key, a4 float64) float64
	}{
		{"cps", "in Hz", "30 * %s", midi.Hertz},
		{"oct", "as a decimal octave", "cpsoct(%s + 5)", func(key, _ float64) float64 { return midi.Octave(key) }},
		{"pch", "as octave.pitch-class", "cpspch(%s + 5)", func(key, _ float64) float64 { return midi.PitchClass(key) }},
	} {
		params := "xpitch: the pitch " + p.unit
		atInit(p.name+"midi", "The pitch of the note's key, "+p.unit+".", params, sounding("ipitch "+p.name+"midi", fmt.Sprintf(p.hertz, "ipitch")), "ipitch <-",
			func(c *ugens.Init, k midi.Key) (float64, error) { return p.convert(k.Number, c.A4), nil })
		open := bent(p.convert)
		builtin.Declare(builtin.Opcode{
			Name: p.name + "midib", Family: family, Doc: "The pitch of the note's key under the pitch bend of its channel, " + p.unit + "." + ofScore,
			Params:  params + "\nirange: the semitones of a full bend; 0 takes those of the channel, which start at 2",
			Example: sounding("kpitch "+p.name+"midib", fmt.Sprintf(p.hertz, "kpitch")),
			Forms:   []builtin.Form{open.once("ipitch <- irange=0"), open.playing("kpitch <- irange=0")},
		})
	}
	curve := func(name, doc, params, example string, f func(velocity, a, b, fullScale float64) float64, once, playing string) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Params: "xvelocity: from 0 to 127\n" + params, Example: "out oscili:a(" + example + ", 440)",
			Forms: []builtin.Form{{Signature: once, Once: func(c *ugens.Init) error {
				c.Set(0, f(c.Float(0), c.Float(1), c.Float(2), c.ZeroDBFS))
				return nil
			}}, {Signature: playing, New: func() ugens.Unit { return &velocityCurve{f: f} }}},
		})
	}
	curve("ampmidid", "An amplitude that rises with the square of the velocity over a range of decibels, after Dannenberg.",
		"xamp: up to ifull / 0.707, as in Csound\nidecibels: from velocity 1 to 127; 0 or more\nifull: the amplitude of full scale; 0 takes 0dbfs",
		".3 * ampmidid(line:k(1, p3, 127), 30)", squareLaw, "iamp <- ivelocity, idecibels, ifull=0", "kamp <- kvelocity, idecibels, ifull=0")
	curve("ampmidicurve", "A gain from a velocity: 1 - range + range (velocity / 127)^exponent.",
		"xgain: from 1 - range to 1\nxrange: how much of the gain the velocity governs, from 0 to 1\nxexponent: the curve; 1 is straight",
		".3 * ampmidicurve(line:k(1, p3, 127), .8, 2)",
		func(velocity, span, exponent, _ float64) float64 {
			return float64(span*math.Pow(velocity/127, exponent)) + 1 - span
		}, "igain <- ivelocity, irange, iexponent", "kgain <- kvelocity, krange, kexponent")
}

func amplitude(c *ugens.Init, k midi.Key) (float64, error) {
	share := k.Velocity / 128
	if c.Float(1) > 0 {
		t, err := c.Table(c.Float(1))
		if err != nil {
			return 0, err
		}
		share = t.Data[int(share*float64(t.Len()))]
	}
	return share * c.Float(0), nil
}

func bent(convert func(key, a4 float64) float64) opener {
	return func(c *ugens.Init) (reading, error) {
		k, semitones, a4 := keyOf(c), c.Float(0), c.A4
		if !(semitones > 0) {
			semitones = openSlot(c, k.Channel, midi.BendRange).value()
		}
		return reading{slots: []slot{openSlot(c, k.Channel, midi.Bend)}, give: func(bend [3]float64, _, _ float64) float64 {
			return convert(k.Number+float64(bend[0]*semitones), a4)
		}}, nil
	}
}

// squareLaw is (m velocity + b)^2, which is 1 at 127 and so many decibels less at 1.
func squareLaw(velocity, decibels, full, fullScale float64) float64 {
	b := 127/(126*math.Pow(10, decibels/40)) - 1.0/126
	root := float64((1-b)/127*velocity) + b
	if full == 0 {
		full = fullScale
	}
	return root * root * full / 0.707
}

type velocityCurve struct {
	f         func(velocity, a, b, fullScale float64) float64
	fullScale float64
}

func (v *velocityCurve) Init(c *ugens.Init) error {
	v.fullScale = c.ZeroDBFS
	return nil
}

func (v *velocityCurve) Process(b *ugens.Block) {
	out := b.Out(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2)
		simd.Fill(out[lo:hi], v.f(b.At(0, lo), b.At(1, lo), b.At(2, lo), v.fullScale))
	}
}
