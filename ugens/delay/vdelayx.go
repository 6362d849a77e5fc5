package delay

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const sincParams = `
	adel: the delay in seconds, from iws/2 samples to imaxdel
	imaxdel: the longest delay in seconds
	iws: the points of the interpolation, a multiple of 4 from 4 to 1024`

func init() {
	const start = "asaw = phasor:a(220) - .5\nadel line .002, p3, .009\n"
	form := func(signature string) builtin.Form {
		return builtin.Form{Signature: signature, New: ugens.New[sincDelay]}
	}
	declare("vdelayx", "A moving delay of adel seconds, interpolated over iws points (4 to 1024). The delay is at least iws/2 samples.", sincParams,
		start+"out (asaw + vdelayx(asaw, adel, .01, 16)) / 2",
		form("ares <- asig, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxs", "The moving delay vdelayx for two channels.", sincParams,
		start+"a1, a2 vdelayxs asaw, asaw * asaw, adel, .01, 16\nout (asaw + a1 + a2) / 3",
		form("ares1, ares2 <- asig1, asig2, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxq", "The moving delay vdelayx for four channels.", sincParams,
		start+"a1, a2, a3, a4 vdelayxq asaw, asaw * asaw, asaw / 2, asaw / 3, adel, .01, 16\nout (asaw + a1 + a2 + a3 + a4) / 4",
		form("ares1, ares2, ares3, ares4 <- asig1, asig2, asig3, asig4, adel, imaxdel, iws, iskip=0"))
}

// sincDelay weights the sample at a distance d from the delay by sinc(d) (1 - taper d²)².
type sincDelay struct {
	loops  []loop
	points []float64
	taper  float64
	sr     float64
}

func (u *sincDelay) Init(c *ugens.Init) error {
	channels := len(builtin.Setup(c).Results)
	if u.loops == nil {
		u.loops = make([]loop, channels)
	}
	for i := range u.loops {
		if err := u.loops[i].openMoving(c, channels+1, c.SR, c.Float(channels+3) != 0); err != nil {
			return err
		}
	}
	size := 4.0
	if asked := c.Float(channels + 2); asked > size {
		size = min(4*math.Floor(asked/4+0.5), 1024)
	}
	// The height at which the window's parabola is cut off, fitted to Csound's responses.
	edge := 0.1790958 * simd.ExpOf(-0.89624*math.Log(size/8))
	u.taper, u.sr = (1-edge)*4/(size*size), c.SR
	u.points = make([]float64, int(size))
	return nil
}

func (u *sincDelay) Process(b *ugens.Block) {
	times, sines := b.In(len(u.loops)), b.Temp(0)
	for i, t := range times {
		_, fraction := delayline.TwoPoint.Split(t * u.sr)
		sines[i] = math.Pi * fraction
	}
	simd.Sin(sines, sines)
	half := len(u.points) / 2
	for ch := range u.loops {
		l, out := &u.loops[ch], b.Out(ch)
		l.Write(b.In(ch))
		for i, t := range times {
			whole, fraction := delayline.TwoPoint.Split(t * u.sr)
			lead, points := len(out)-i, u.points
			switch {
			case fraction*(1-fraction) < 1e-8: // on a sample, where the sinc is 0 / 0
				out[i] = l.At(l.fold(whole+int(fraction+0.5), 0) + lead)
				continue
			case whole+1 >= half && whole+half < l.length:
				points = l.Span(points, whole+half+lead)
			default:
				for rest := points; len(rest) > 0; {
					delay := l.fold(whole-half+len(rest), 0)
					n := min(len(rest), delay+1)
					l.Read(rest[:n], delay+lead)
					rest = rest[n:]
				}
			}
			out[i] = simd.TaperedSum(points, fraction-float64(half), u.taper) * (sines[i] * (1 / math.Pi))
		}
	}
}
