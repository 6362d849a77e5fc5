package spatial

import (
	"math"
	"math/big"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "hrtfreverb", Family: family,
		Doc: "Gives the late reverberation of a room for headphones, with the colour and the likeness between the ears of sound from all sides." + lateBy,
		Params: sourceParam + headParams + `
			idelay: the seconds by which to delay the results, so that they follow the reflections of hrtfearly
			ilowtime, ihightime: the seconds in which the lows and the highs fall by 60 dB, from 0.01 to 1000
			ipath: the mean time between two reflections in seconds, from 0.003876 to 1; anything else stands for 0.0109, a medium room
			iorder: the iorder of hrtfearly, from 0 to 4`,
		Example: "asig = rand:a(.5) * expon:a(1, p3, .0001)\naleft, aright, idelay hrtfreverb asig, 1.4, .5, " + earFiles + "\nout aleft",
		Forms:   []builtin.Form{{Signature: "aleft, aright, idelay <- asig, ilowtime, ihightime, Sleft, Sright, irate=0, ipath=0, iorder=1", New: ugens.New[lateRoom]}},
	})
}

const lateLines = 12

// lateRoom is Jot's feedback delay network with a Householder matrix. Two unrelated sums a and b of its lines
// are filtered, after Menzer and Faller, to
//
//	sqrt(P) (sqrt((1 + C) / 2) a ± sqrt((1 - C) / 2) b)
//
// where P is the power of the ears over all directions and C their coherence.
type lateRoom struct {
	listener
	lines   [lateLines]lateLine
	kernels [2]kernel
	tone    biquad.Direct1
	mixed   [2][]float64
	sum     []float64
}

// lateLine is a delay and the low-pass of one pole that gives it its two decay times.
type lateLine struct {
	delayline.Line
	gain, pole, last float64
}

func (u *lateRoom) Init(c *ugens.Init) error {
	if err := u.open(c, 3, c.Float(5), 0); err != nil {
		return err
	}
	low, high, path := clamp(c.Float(1), 0.01, 1000), clamp(c.Float(2), 0.01, 1000), c.Float(6)
	if !(path >= 0.003876 && path <= 1) {
		path = 0.0109
	}
	length, kept := int64(0), 0.0
	for i := range u.lines { // their lengths are primes from a third of the path to three times it
		length = max(length+1, int64(path*c.SR*simd.PowOf(9, float64(i)/(lateLines-1))/3))
		for !big.NewInt(length).ProbablyPrime(0) {
			length++
		}
		memory, err := c.Alloc(float64(length), "the delay line")
		if err != nil {
			return err
		}
		lows, highs := simd.PowOf(1e-3, float64(length)/c.SR/low), simd.PowOf(1e-3, float64(length)/c.SR/high)
		// The highs of Csound's decay between those of the exact pole and those of Jot's approximation.
		exact, jot := (lows-highs)/(lows+highs), math.Log(lows)*(1-float64(low*low)/(high*high))/4
		pole := clamp(max(exact, min((exact+jot)/2, 0.9)), -0.999, 0.999)
		u.lines[i] = lateLine{Line: delayline.Over(memory), gain: lows * (1 - pole), pole: pole}
		kept += lows * lows / lateLines
	}
	// One zero gives the highs back the energy that their shorter decay costs them.
	level, zero := lateLevel*math.Sqrt(max(1-kept, 0)/lateLines), clamp((low-high)/(low+high), -0.9, 0.9)
	u.tone = biquad.Direct1{Coefficients: biquad.Coefficients{B0: level / (1 - zero), B1: -zero * level / (1 - zero)}}
	u.mixed, u.sum = [2][]float64{make([]float64, u.size), make([]float64, u.size)}, make([]float64, 2*u.size)
	u.designDiffuse()
	c.Set(2, max(float64((math.Trunc(clamp(c.Float(7), 0, 4))+1)*path)-float64(u.lines[0].Len())/c.SR, 1/c.SR))
	return nil
}

// lateLevel brings the energy of the response to Csound's.
const lateLevel = 0.82

// designDiffuse averages the measurements. Each also stands for its mirror image, so both ears have one power.
func (u *lateRoom) designDiffuse() {
	for i, sign := range [2]float64{1, -1} {
		clear(u.magnitude)
		for m := range measurements {
			left, right := &u.ears[0][m], &u.ears[1][m]
			for k, l := range left.magnitude {
				r := right.magnitude[k]
				alike, _ := simd.ComplexProduct(left.phase.re[k], left.phase.im[k], right.phase.re[k], -right.phase.im[k])
				u.magnitude[k] += float64(l*l) + float64(r*r) + float64(2*sign*l*r*alike)
			}
		}
		for k, power := range u.magnitude {
			u.magnitude[k] = math.Sqrt(max(power, 0) / (4 * measurements))
		}
		minimumPhase(u.response, u.magnitude, u.short, u.wave[:u.size])
		u.kernels[i] = u.newKernel()
		u.design(u.kernels[i], false)
	}
}

func (u *lateRoom) Process(b *ugens.Block) {
	u.play(b.Out(0), b.Out(1), b.In(0), func(int) {
		u.reverberate(u.latest())
		for i, x := range u.mixed {
			copy(u.block, x)
			u.take()
			u.convolve(u.sum, u.kernels[i])
			simd.Add(u.sums[0], u.sums[0], u.sum)
			simd.AddScaled(u.sums[1], u.sum, float64(1-2*i))
		}
	})
}

func (u *lateRoom) reverberate(in []float64) {
	u.tone.Run(in, in)
	for at, n := 0, 0; at < len(in); at += n {
		n = len(in) - at
		for i := range u.lines {
			n = min(n, u.lines[i].Unwrapped())
		}
		var cells [lateLines][]float64
		for i := range cells {
			cells[i] = u.lines[i].Advance(n)
		}
		for i := 0; i < lateLines; i += 4 {
			dampFour((*[4]lateLine)(u.lines[i:]), (*[4][]float64)(cells[i:]))
		}
		fed, last := u.sum[:n], u.wave[:n]
		simd.Mix(u.mixed[0][at:at+n], cells[:], lateMixes[0][:])
		simd.Mix(u.mixed[1][at:at+n], cells[:], lateMixes[1][:])
		simd.Mix(fed, cells[:], lateMixes[2][:])
		simd.Weigh(fed, in[at:], fed, 1, -2.0/lateLines)
		// Each line feeds the next, which breaks up the echoes of the matrix's large diagonal.
		copy(last, cells[lateLines-1])
		for i := lateLines - 1; i > 0; i-- {
			simd.Add(cells[i], cells[i-1], fed)
		}
		simd.Add(cells[0], last, fed)
	}
}

// lateMixes are the weights of the lines in a, in b, and in their sum.
var lateMixes = [3][lateLines]float64{
	{1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1}, {1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1}, {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1},
}

// dampFour filters the cells of four lines in place, side by side.
func dampFour(l *[4]lateLine, cells *[4][]float64) {
	a, b, c, d := cells[0], cells[1][:len(cells[0])], cells[2][:len(cells[0])], cells[3][:len(cells[0])]
	w, x, y, z := l[0].last, l[1].last, l[2].last, l[3].last
	for n := range a {
		w, x = float64(l[0].gain*a[n])+float64(l[0].pole*w), float64(l[1].gain*b[n])+float64(l[1].pole*x)
		y, z = float64(l[2].gain*c[n])+float64(l[2].pole*y), float64(l[3].gain*d[n])+float64(l[3].pole*z)
		a[n], b[n], c[n], d[n] = w, x, y, z
	}
	l[0].last, l[1].last, l[2].last, l[3].last = w, x, y, z
}
