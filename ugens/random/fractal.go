package random

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "fractalnoise", Family: family,
		Doc: "Noise whose power falls as 1 / f^beta from 50 Hz to about 11 kHz. Each run gets a new sequence.",
		Params: `
			ares: the noise
			kamp: the peak of the white noise that is filtered; the highest frequencies keep about that level
			kbeta: the slope, from -12 to 12: 0 is white, 1 pink and 2 brown`,
		Example: "out fractalnoise(0.05, 1)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kbeta", New: ugens.New[fractal]}},
	})
}

const (
	fractalSections = 15
	lowestPole      = 50 // Hz
	polesPerDecade  = 6
	steepestFractal = 12
)

// fractal is Corsini and Saletti's cascade of sections (1 - zero z^-1) / (1 - pole z^-1). The poles
// are evenly spaced in pitch, and each zero lies beta / 2 of that space above its pole.
type fractal struct {
	stream               chance.Stream
	angles, poles, gains [fractalSections]float64 // a pole is e^angle, and a gain is pole - zero
	memory               [fractalSections]float64
	beta                 float64
}

func (u *fractal) Init(c *ugens.Init) error {
	*u = fractal{stream: chance.NewStream(builtin.HostOf(c).Random().ClockFork())}
	for i := range u.angles {
		u.angles[i] = -2 * math.Pi * lowestPole / c.SR * simd.ExpOf(math.Ln10*float64(i)/polesPerDecade)
	}
	simd.Exp(u.poles[:], u.angles[:])
	return nil
}

func (u *fractal) Process(b *ugens.Block) {
	out := b.Out(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		if beta := b.At(1, lo); beta != u.beta {
			u.beta = beta
			simd.MulConst(u.gains[:], u.angles[:], simd.ExpOf(math.Ln10/(2*polesPerDecade)*within(beta, -steepestFractal, steepestFractal)))
			simd.Exp(u.gains[:], u.gains[:])
			simd.Sub(u.gains[:], u.poles[:], u.gains[:])
		}
		u.fill(out[lo:hi])
	}
	amplify(b, 0, 0)
}

// fill runs the sections as y = x + m, m = pole m + gain x.
func (u *fractal) fill(out []float64) {
	for i := range out {
		out[i] = float64(int64(u.stream.Uint64())) / (1 << 63)
	}
	for k := 0; k < fractalSections; k += 5 { // five at once share the wait for their last samples
		p, g, m := (*[5]float64)(u.poles[k:]), (*[5]float64)(u.gains[k:]), (*[5]float64)(u.memory[k:])
		m0, m1, m2, m3, m4 := m[0], m[1], m[2], m[3], m[4]
		for i, x := range out {
			x, m0 = x+m0, float64(p[0]*m0)+float64(g[0]*x)
			x, m1 = x+m1, float64(p[1]*m1)+float64(g[1]*x)
			x, m2 = x+m2, float64(p[2]*m2)+float64(g[2]*x)
			x, m3 = x+m3, float64(p[3]*m3)+float64(g[3]*x)
			out[i], m4 = x+m4, float64(p[4]*m4)+float64(g[4]*x)
		}
		*m = [5]float64{m0, m1, m2, m3, m4}
	}
}
