package filter

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("svfilter", "Chamberlin's state-variable filter: low-pass, high-pass and band-pass at once. iscl 1 divides the input by xq.", `
			alow, ahigh, aband: the low-pass, high-pass and band-pass signals
			xcf: the cutoff in Hz, up to about sr/6
			xq: the quality, from 1 to about 500
			iscl: if not 0, the input is divided by xq
			iskip: as in Csound, 0 keeps the state through a reinit or a tie, and anything else clears it`,
		saw+"alow, ahigh, aband svfilter asaw, expon:k(3000, p3, 200), 5\nout alow / 2 + aband / 4 + ahigh / 8",
		builtin.Form{Signature: "alow, ahigh, aband <- asig, xcf, xq, iscl=0, iskip=0", New: ugens.New[chamberlin]})
	declare("statevar", "An oversampled state-variable filter: high-pass, low-pass, band-pass and notch at once.", `
			ahigh, alow, aband, anotch: the high-pass, low-pass, band-pass and notched signals
			xcf: the cutoff in Hz, from 0 to sr/2
			xq: the quality, above 0
			iosamps: the steps in each sample, up to 1000; more allow a sharper resonance`,
		saw+"ahigh, alow, aband, anotch statevar asaw, expon:k(3000, p3, 200), 4\nout alow / 2 + aband / 4 + ahigh / 8 + anotch / 8",
		builtin.Form{Signature: "ahigh, alow, aband, anotch <- asig, xcf, xq, iosamps=3, iskip=0", New: ugens.New[oversampledLoop]})
}

// chamberlin is two integrators in a loop, with the gain f = 2 sin(pi cutoff / sr).
type chamberlin struct {
	low, band, sr float64
	scaled        bool
}

func (u *chamberlin) Init(c *ugens.Init) error {
	if u.sr, u.scaled = c.SR, c.Float(3) != 0; c.Float(4) != 0 {
		u.low, u.band = 0, 0
	}
	return nil
}

func (u *chamberlin) Process(b *ugens.Block) {
	lows, highs, bands, in := b.Out(0), b.Out(1), b.Out(2), b.In(0)
	low, band := u.low, u.band
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2)
		f, damping, gain := 2*simd.SinOf(math.Pi*b.At(1, lo)/u.sr), 1.0, 1.0
		if q := b.At(2, lo); q >= 1e-6 {
			damping = 1 / q
		}
		if u.scaled {
			gain = damping
		}
		for i := lo; i < hi; i++ {
			low += float64(f * band)
			high := float64(gain*in[i]) - float64(damping*band) - low
			band += float64(f * high)
			lows[i], highs[i], bands[i] = low, high, band
		}
	}
	u.low, u.band = low, band
}

// mostSteps limits iosamps.
const mostSteps = 1000

// oversampledLoop steps both integrators from their old values, several times a sample.
type oversampledLoop struct {
	low, band, sr float64
	steps         int
}

func (u *oversampledLoop) Init(c *ugens.Init) error {
	if c.Float(3) > mostSteps {
		return fmt.Errorf("iosamps is %g, but can be at most %d", c.Float(3), mostSteps)
	}
	if u.sr, u.steps = c.SR, 3; c.Float(3) >= 1 {
		u.steps = int(c.Float(3))
	}
	if c.Float(4) == 0 {
		u.low, u.band = 0, 0
	}
	return nil
}

func (u *oversampledLoop) Process(b *ugens.Block) {
	highs, lows, bands, notches, in := b.Out(0), b.Out(1), b.Out(2), b.Out(3), b.In(0)
	low, band, steps := u.low, u.band, float64(u.steps)
	for lo, hi := 0, 0; lo < len(in); lo = hi {
		hi = b.Steady(lo, 1, 2)
		f := 2 * simd.SinOf(math.Pi*b.At(1, lo)/(u.sr*steps))
		damping := max(1/b.At(2, lo), (2-f)*0.05/steps)
		for i := lo; i < hi; i++ {
			var high float64
			for range u.steps {
				high = in[i] - float64(damping*band) - low
				low, band = low+float64(f*band), band+float64(f*high)
			}
			highs[i], lows[i], bands[i], notches[i] = high, low, band, high+low
		}
	}
	u.low, u.band = low, band
}
