package spectral

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsosc", Family: family,
		Doc: "Makes the f-signal of a periodic wave, with every harmonic up to half the sample rate. By default the hop is a quarter of the size.",
		Params: sizeAndHop + windowAndFormat + `
			fsig: the f-signal
			kamp: roughly the amplitude of the sound
			kcps: the pitch in Hz; below 1 it is silent
			ktype: 1 for a sawtooth, 2 for a square, 3 for a pulse, anything else for a cosine`,
		Example: "out pvsynth(pvsosc(0.3, 220, 1, 1024))",
		Forms:   []builtin.Form{{Signature: "fsig <- kamp, kcps, ktype, isize, ihop=0, iwinsize=0, iwintype=1, iformat=0", New: ugens.New[pvsosc]}},
	})
}

// pvsosc gives each harmonic four bins, with (sin d / d)^3 at a distance of d bins. That shape and the levels are as measured on Csound.
type pvsosc struct {
	out   output
	clock frameClock
	binHz float64
}

func (p *pvsosc) Init(c *ugens.Init) error {
	layout, err := layoutOf(c.Float(3), cmp.Or(c.Float(4), c.Float(3)/4), c.Float(5), c.Float(6))
	if err != nil {
		return err
	}
	if c.Float(7) != ampFreq {
		return errFormat
	}
	p.binHz = c.SR / float64(layout.Size)
	p.clock.start(c, cmp.Or(layout.Hop-layout.Hop%c.Ksmps, layout.Hop), false) // Csound counts whole periods
	return p.out.open(c, 0, layout)
}

func (p *pvsosc) Process(b *ugens.Block) {
	for range p.clock.tick() {
		out := p.out.next()
		clear(out.amp)
		clear(out.freq)
		if hz := b.At(1, 0); hz >= 1 {
			p.draw(out, b.At(0, 0), hz, math.Trunc(b.At(2, 0)))
		}
	}
}

func (p *pvsosc) draw(out frame, amp, hz, wave float64) {
	harmonics, stride, exponent := math.Floor(p.binHz*float64(len(out.amp)-1)/hz), 1.0, 0.0
	switch wave {
	case 1:
		exponent = 1 / 2.4
	case 2:
		exponent, stride = 0.25, 2
	case 3:
		exponent = pulseExponent
	default:
		harmonics = min(harmonics, 1)
	}
	amp *= 1.456 / simd.PowOf(harmonics, exponent)
	for h := 1.0; h <= harmonics; h += stride {
		place, level := h*hz/p.binHz, amp
		if wave != 3 {
			level /= h
		}
		nearest := int(place + 0.5)
		for k := max(nearest-1, 0); k <= nearest+2 && k < len(out.amp); k++ {
			shape := 1.0
			if d := float64(k) - place; d != 0 {
				shape = simd.SinOf(d) / d
			}
			out.amp[k], out.freq[k] = level*shape*shape*shape, h*hz
		}
	}
}

const pulseExponent = 1.00625
