package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "vco", Family: family,
		Doc: "An analogue-style oscillator made by integrating a band-limited pulse.",
		Params: waveParams + startParam + `
			iwave: 1 saw, 2 pulse, 3 leaning triangle; any other gives a saw that starts higher
			kpw: the width of the pulse or the rise of the triangle, as a fraction of a cycle; from 0 to 1
			ifn: a table with a sine, best of 8192 points or more
			imaxd: at least the longest cycle, in seconds
			ileak: what the integrators keep from one sample to the next, between 0 and 1; 0 for 0.999, or 0.995 for the triangle
			inyx: the highest frequency of a harmonic, as a fraction of the sample rate; from 0 to 0.5
			iskip: unless 0, the integrators go on from the note before`,
		Resumes: "iphs<0, iskip",
		Example: "isine ftgen 1, 0, 16384, 10, 1\nout vco(.3, 110, 2, line:k(.1, 1, .5))",
		Forms: []builtin.Form{{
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
	wave          int
	sr, top, leak float64
	first, second float64 // the integrators
	history       []float64
	newest        int
}

func (v *vco) Init(c *ugens.Init) (err error) {
	if v.wave = whole(c.Float(2)); v.wave > vcoTriangle {
		v.wave = 0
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
	late := b.Temp(0) // within a period, Csound's phase follows the frequency a sample late
	copy(late[1:], hz)
	for k := range b.Periods() {
		lo, _ := b.Period(k)
		late[lo] = hz[lo]
	}
	v.locate(out, late)
	for k, width := range b.Control(3) {
		lo, hi := b.Period(k)
		x := out[lo:hi]
		v.shape(x, harmonicCount(v.top/hz[lo]))
		if v.wave >= vcoPulse {
			v.subtractDelayed(x, hz[lo:hi], width*v.sr)
		}
		// The gains and the offset give each wave a peak near 1.
		switch v.wave {
		case vcoPulse:
			v.integrate(x, &v.first, width-0.5, 1.9)
		case vcoTriangle:
			v.integrate(x, &v.first, 0, 1)
			v.integrate(x, &v.second, 0, 1/(v.sr*0.42*(0.05+width-float64(width*width))))
		default:
			v.integrate(x, &v.first, 0, 1.5)
		}
	}
	if v.wave == vcoTriangle {
		simd.Mul(out, out, hz)
	}
	scan.Amplify(b, out, 0)
}

// integrate replaces x with its leaky sum, shifted and scaled.
func (v *vco) integrate(x []float64, sum *float64, offset, gain float64) {
	y, leak := *sum, v.leak
	for i, pulse := range x {
		y = pulse + float64(leak*y)
		x[i] = (y + offset) * gain
	}
	*sum = y
}

// subtractDelayed takes from x its own value delay / hz samples ago. A delay longer than imaxd wraps.
func (v *vco) subtractDelayed(x, hz []float64, delay float64) {
	history, newest := v.history, v.newest
	back, past := 0, 0.0
	for i, pulse := range x {
		if i == 0 || hz[i] != hz[i-1] {
			samples := delay / hz[i]
			back, past = simd.Modulo(whole(math.Floor(samples)), len(history)), scan.Fraction(samples)
		}
		if newest++; newest == len(history) {
			newest = 0
		}
		history[newest] = pulse
		at := newest - back
		if at < 0 {
			at += len(history)
		}
		before := at - 1
		if at == 0 {
			before += len(history)
		}
		x[i] = pulse - (history[at] + float64(past*(history[before]-history[at])))
	}
	v.newest = newest
}
