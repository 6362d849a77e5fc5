package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "fmanal", Family: analysisFamily,
		Doc: "Gives the amplitude and the frequency, frame by frame, of a signal in quadrature, such as the results of hilbert.",
		Params: `
			aamp: the amplitude
			acps: the frequency in Hz, from -sr/2 to sr/2
			are: the real part, in the phase of a cosine
			aim: the imaginary part, in the phase of a sine`,
		Example: "aglide expon 200, p3, 400\naamp, acps fmanal poscil:a(.3, aglide, -1, .25), poscil:a(.3, aglide)\nout poscil:a(aamp, acps * 1.5)",
		Forms:   []builtin.Form{{Signature: "aamp, acps <- are, aim", New: ugens.New[demodulator]}},
	})
}

// demodulator gives |z| and the derivative of arg z, for z = re + i im.
type demodulator struct{ sr, turns float64 }

func (u *demodulator) Init(c *ugens.Init) error {
	*u = demodulator{sr: c.SR}
	return nil
}

func (u *demodulator) Process(b *ugens.Block) {
	amp, hz, im := b.Out(0), b.Out(1), b.In(1)
	for i, re := range b.In(0) {
		turns := math.Atan2(im[i], re) / (2 * math.Pi)
		amp[i], hz[i] = math.Sqrt(float64(re*re)+float64(im[i]*im[i])), f0.Wrap(turns-u.turns)*u.sr
		u.turns = turns
	}
}
