package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "fmvoice", Family: family,
		Doc: "Chowning's singing voice: three carriers, each on the harmonic nearest to a formant, share a modulator at the pitch.",
		Params: `
			kamp: the effort, from 0 to 0dbfs; the second formant follows its square and the third its cube
			kvowel: the phoneme, from 0 to 31 as for voice; adding 32, 64 or 96 raises the formants by about 10% each
			ktilt: the level of the first formant and of the modulation, from 0 to 127 in steps of about 0.5 dB
			kvdepth: raises the pitch by a tenth of this times the first point of ivfn
			kvrate: no effect, as in Csound, whose vibrato stands still` + quartetParams,
		Example: "out fmvoice(.8, 110, 4, 110, 0, 0)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kfreq, kvowel, ktilt, kvdepth, kvrate, " + optionalTables, New: ugens.New[singer]}},
	})
}

// singer is algorithm 6 of the TX81Z: operator 3 modulates the others.
type singer struct {
	quartet
	lastHz float64 // the modulator follows the pitch a sample late
}

// tiltGains holds the 100 levels of an operator, from the lowest.
var tiltGains = func() (gains [100]float64) {
	gains[99] = 1
	for i := 98; i >= 0; i-- {
		gains[i] = gains[i+1] * down(1)
	}
	return gains
}()

func (u *singer) Init(c *ugens.Init) error {
	carrier := stage{1, 0.264 * c.ZeroDBFS, 0.05, 0.05, 1}
	if err := u.start(c, [4]stage{carrier, carrier, carrier, {1, 1, 0.001, 0.001, 1}}); err != nil {
		return err
	}
	u.lastHz = 440 * c.SR / u.operators[3].Size() // Csound's first step is 440 points
	return nil
}

// step returns the whole part of x, held from 0 to last.
func step(x float64, last int) int {
	if !(x > 0) {
		return 0
	}
	return int(min(x, float64(last)))
}

func (u *singer) Process(b *ugens.Block) {
	out, hz, o := b.Out(0), b.Temp(tempSwing), &u.operators
	simd.MulConst(hz, b.In(quartetDepth), 0.1*u.vibrato.Table.Data[0])
	simd.AddConst(hz, hz, 1)
	scan.Amplify(b, hz, quartetHz)
	shift, formant, rate, weight := b.Temp(spare), b.Temp(spare+1), b.Temp(spare+2), b.Temp(spare+3)
	for i, tilt := range b.In(quartetSecond) {
		weight[i] = tiltGains[step(tilt*100/128, len(tiltGains)-1)]
	}
	copy(rate[1:], hz)
	rate[0], u.lastHz = u.lastHz, hz[len(hz)-1]
	o[3].play(shift, rate, nil, o[3].levels(b, weight))
	clear(out)
	for k := range 3 {
		for lo, hi := 0, 0; lo < len(out); lo = hi {
			hi = b.Steady(lo, quartetAmp, quartetHz, quartetFirst)
			vowel := step(b.At(quartetFirst, lo), 4*voicing.Phonemes-1)
			centre := voicing.Formants(vowel % voicing.Phonemes)[k] * [...]float64{0.9, 1, 1.1, 1.2}[vowel/voicing.Phonemes]
			simd.MulConst(rate[lo:hi], hz[lo:hi], math.Trunc(centre/b.At(quartetHz, lo)+0.5))
			if effort := b.At(quartetAmp, lo) / u.fullScale; k > 0 {
				simd.Fill(weight[lo:hi], effort*[...]float64{1: effort, 2: effort * effort}[k])
			}
		}
		if k == 1 {
			simd.MulConst(shift, shift, 1.1)
		}
		o[k].play(formant, rate, shift, o[k].levels(b, weight))
		simd.Add(out, out, formant)
	}
}
