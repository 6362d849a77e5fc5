package spectral

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "cross2", Family: family,
		Doc: "Cross synthesis: filters one sound by the outline of another's spectrum, whatever that one's level. The latency is isize frames.",
		Params: `
			ares: the filtered sound
			ain1: the sound to filter, best a bright one
			ain2: the sound that lends its spectrum, such as speech
			isize: the length of a frame in samples, from 16 to 65536, rounded up to a power of two
			ioverlap: frames at a time, from 2 to isize, rounded up to a power of two
			iwin: a table with the window
			kbias: the gain of the filter; 0 leaves the filter out`,
		Example: "iwindow ftgen 0, 0, 1024, 20, 2\nout cross2(vco2:a(0.1, 110), diskin2:a(\"example.wav\", 1, 0, 1), 1024, 2, iwindow, 1)",
		Forms:   []builtin.Form{{Signature: "ares <- ain1, ain2, isize, ioverlap, iwin, kbias", New: ugens.New[cross2]}},
	})
}

const (
	outlineBins = 16 // bins to a corner of the outline
	crossGain   = 5
)

// cross2 transforms frames that are padded to twice their size, and adds up the first halves of the results.
type cross2 struct {
	transform              *fft.Real
	inputs                 [2][]float64 // the frame to come; its last hop is being filled
	output, window, padded []float64
	re, im, gains          []float64
	hop, filled            int
}

func powerOfTwoFrom(x float64) int { return 1 << bits.Len(uint(x)-1) }

func (u *cross2) Init(c *ugens.Init) error {
	if !(c.Float(2) >= 1 && c.Float(2) <= 1<<16) || !(c.Float(3) <= 1<<16) {
		return fmt.Errorf("isize is %g and ioverlap %g, but they must be from 1 to 65536", c.Float(2), c.Float(3))
	}
	size := powerOfTwoFrom(max(c.Float(2), outlineBins))
	overlap := min(powerOfTwoFrom(max(c.Float(3), 2)), size)
	table, err := c.Table(c.Float(4))
	if err != nil {
		return err
	}
	memory, err := c.Alloc(float64(fft.RealMemory(2*size)+9*size+3), "the frames")
	if err != nil {
		return err
	}
	take := func(n int) (part []float64) {
		part, memory = memory[:n:n], memory[n:]
		return part
	}
	*u = cross2{
		inputs: [2][]float64{take(size), take(size)}, output: take(size), window: take(size), padded: take(2 * size),
		re: take(size + 1), im: take(size + 1), gains: take(size + 1), hop: size / overlap,
	}
	u.transform = fft.RealOver(memory, 2*size)
	for i := range u.window {
		u.window[i] = table.Data[i*table.Len()/size]
	}
	return nil
}

func (u *cross2) Process(b *ugens.Block) {
	out, kept := b.Out(0), len(u.output)-u.hop
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = min(lo+u.hop-u.filled, len(out))
		for i, input := range u.inputs {
			copy(input[kept+u.filled:], b.In(i)[lo:hi])
		}
		if u.filled += copy(out[lo:hi], u.output[u.filled:]); u.filled == u.hop {
			u.filled = 0
			u.frame(b.At(5, hi-1))
		}
	}
}

func (u *cross2) frame(bias float64) {
	if u.analyse(u.inputs[1]); bias != 0 {
		u.outline(bias)
	}
	if u.analyse(u.inputs[0]); bias != 0 {
		simd.Mul(u.re, u.re, u.gains)
		simd.Mul(u.im[1:], u.im[1:], u.gains[:len(u.gains)-1]) // Csound's lag by a bin
	}
	u.transform.Inverse(u.padded, u.re, u.im)
	size := len(u.output)
	clear(u.output[copy(u.output, u.output[u.hop:]):])
	simd.AddScaled(u.output, u.padded[:size], crossGain*float64(u.hop)/float64(size))
}

// analyse transforms an input, and makes room for its next hop.
func (u *cross2) analyse(input []float64) {
	simd.Mul(u.padded[:len(input)], input, u.window)
	clear(u.padded[len(input):])
	u.transform.Forward(u.re, u.im, u.padded)
	copy(input, input[u.hop:])
}

// outline sets the gains to a broken line that heads for the greatest magnitude in each group of bins.
// As measured in Csound, it starts from the signed value at 0 Hz, overshoots in the first group, and ends squared.
func (u *cross2) outline(bias float64) {
	top := len(u.gains) - 1
	for k, re := range u.re {
		u.gains[k] = math.Sqrt(float64(re*re) + float64(u.im[k]*u.im[k]))
	}
	u.gains[0] = u.re[0]
	peak := slices.Max(u.gains[1:top])
	if !(peak > 0) {
		clear(u.gains)
		return
	}
	simd.MulConst(u.gains, u.gains, bias/peak)
	from := u.gains[0]
	for lo := 0; lo < top; lo += outlineBins {
		group := u.gains[lo:][:outlineBins]
		slope := (slices.Max(group) - from) / outlineBins
		if lo == 0 {
			slope = (slices.Max(group) + from) / outlineBins
		}
		for j := range group {
			group[j] = from + float64(float64(j)*slope)
		}
		from = group[outlineBins-1]
	}
	u.gains[top-1], u.gains[top] = from*from, from*from
}
