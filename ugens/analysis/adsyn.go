package analysis

import (
	"errors"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "adsyn", Family: family,
		Doc: "Plays the envelopes of an analysis by hetro with a bank of sine oscillators. A partial ends with its envelopes.",
		Params: common + `
			kamp: a factor on the amplitudes; at 1, the 32768 of the file is half of 0dbfs
			kspeed: the speed through the envelopes; 1 as analysed, and not below 0
			Tfile: the file: its name, or the N of adsyn.N
			iunused: Csound's manual does not explain it; it must be 0`,
		Example: "out adsyn(1, 1.5, 0.5, \"example.het\")",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kratio, kspeed, Tfile, iunused=0", New: ugens.New[adsyn]}},
	})
}

// envelopeAt drops the segments of e that lie before a time, and returns its value there, if it lasts so long.
func envelopeAt(e *analysis.Breakpoints, milliseconds float64) (value float64, lasts bool) {
	for len(*e) > 2 && (*e)[2] < milliseconds {
		*e = (*e)[2:]
	}
	switch p := *e; {
	case milliseconds <= p[0]:
		return p[1], true
	case len(p) == 2:
		return p[1], false
	default:
		return lerp(p[1], p[3], (milliseconds-p[0])/(p[2]-p[0])), true
	}
}

type envelopedSine struct {
	analysis.Partial
	oscillator
}

type adsyn struct {
	partials                []envelopedSine
	sine                    *ugens.Table
	milliseconds, scale, sr float64
}

func (a *adsyn) Init(c *ugens.Init) error {
	partials, err := stored.Load(c, 3, "adsyn", "", analysis.ReadHetro)
	if err != nil {
		return err
	}
	if c.Float(4) != 0 {
		return errors.New("iunused is not supported, and must be 0")
	}
	*a = adsyn{scale: c.ZeroDBFS / 65536, sr: c.SR}
	if err := workspace.Room(c, len(partials), &a.partials); err != nil {
		return err
	}
	for _, p := range partials {
		a.partials = append(a.partials, envelopedSine{Partial: p})
	}
	a.sine, err = c.Table(-1)
	return err
}

func (a *adsyn) Process(b *ugens.Block) {
	eachPeriod(b, func(out []float64, at int) {
		for i := range a.partials {
			p := &a.partials[i]
			if amp, lasts := envelopeAt(&p.Amp, a.milliseconds); lasts {
				hz, _ := envelopeAt(&p.Hz, a.milliseconds)
				p.hold(out, a.sine.Data, amp*a.scale*b.At(0, at), hz*b.At(1, at)/a.sr)
			}
		}
		if speed := b.At(2, at); speed > 0 {
			a.milliseconds += speed * 1000 * float64(len(out)) / a.sr
		}
	})
}
