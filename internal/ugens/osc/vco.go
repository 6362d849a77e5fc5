package osc

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/ugens"
)

func init() {
	ugens.Declare(ugens.Opcode{
		Name: "vco", Family: family,
		Doc: "An analogue-style oscillator made by integrating a band-limited pulse. iwave: 1 saw, 2 pulse of width kpw, 3 triangle that leans by kpw. " +
			"ifn holds a sine; imaxd is at least the longest cycle in seconds; ileak sets the integrators; harmonics stop at inyx * sr.",
		Example: "isine ftgen 1, 0, 16384, 10, 1\nout vco(.3, 110, 2, line:k(.1, 1, .5))",
		Forms: []ugens.Form{{
			Signature: "ares <- xamp, xcps, iwave, kpw=0.5, ifn=1, imaxd=1, ileak=0, inyx=0.5, iphs=0, iskip=0",
			New:       ugens.New[vco],
		}},
	})
}

// The waves of vco.
const (
	vcoSaw = 1 + iota
	vcoPulse
	vcoTriangle
)

// vco sums a pulse train into a saw. Less a delayed copy, the sum is a square, whose sum is a triangle.
type vco struct {
	pulseTrain
	wave                 int
	sr, top, leak        float64
	first, second, width float64 // the integrators, and kpw
	history              []float64
	newest               int
}

func (v *vco) Init(c *ugens.Init) (err error) {
	if v.wave = whole(c.Float(2)); v.wave < 0 || v.wave > vcoTriangle {
		return fmt.Errorf("iwave must be 1, 2 or 3, not %g", c.Float(2))
	}
	v.sr, v.top, v.leak = c.SR, c.SR*c.Float(7), c.Float(6)
	if !(v.leak > 0 && v.leak < 1) {
		if v.leak = 0.999; v.wave == vcoTriangle {
			v.leak = 0.995
		}
	}
	if c.Float(9) == 0 {
		if v.first, v.second = 0, 0; v.wave == vcoSaw {
			v.first = -0.5
		}
	}
	if v.wave >= vcoPulse {
		v.newest = 0
		if v.history, err = c.Alloc(math.Floor(max(c.Float(5)*c.SR, 1))+1, "the delay that imaxd asks for"); err != nil {
			return err
		}
	}
	return v.start(c, c.Float(4), c.Float(8))
}

func (v *vco) Process(b *ugens.Block) {
	out, hz := b.Out(0), b.In(1)
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		v.width = b.At(3, lo)
		late := b.Temp(0)[lo:hi] // within a period, Csound's phase follows the frequency a sample late
		late[0] = hz[lo]
		copy(late[1:], hz[lo:])
		v.fill(out[lo:hi], late, harmonicCount(v.top/hz[lo]))
		for i := lo; i < hi; i++ {
			out[i] = v.integrate(out[i], hz[i])
		}
	}
	Amplify(b, out, 0)
}

// integrate returns the next sample, with the gains and offsets that give each wave a peak near 1.
func (v *vco) integrate(pulse, hz float64) float64 {
	if v.wave <= vcoSaw {
		v.first = pulse + float64(v.leak*v.first)
		return 1.5 * v.first
	}
	v.first = pulse - v.delayed(pulse, v.width*v.sr/hz) + float64(v.leak*v.first)
	if v.wave == vcoPulse {
		return 1.9 * (v.first + v.width - 0.5)
	}
	v.second = v.first + float64(v.leak*v.second)
	return v.second * hz / (v.sr * 0.42 * (0.05 + v.width - float64(v.width*v.width)))
}

// delayed records x and returns the pulse train some samples ago. A delay longer than imaxd wraps.
func (v *vco) delayed(x, samples float64) float64 {
	size := len(v.history)
	if v.newest++; v.newest == size {
		v.newest = 0
	}
	v.history[v.newest] = x
	at := modulo(v.newest-whole(math.Floor(samples)), size)
	return v.history[at] + float64(fraction(samples)*(v.history[modulo(at-1, size)]-v.history[at]))
}
