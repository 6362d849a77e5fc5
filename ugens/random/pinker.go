package random

import (
	"math"
	"math/bits"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pinker", Family: family,
		Doc:     "Pink noise by Stefan Stenzel's method. Each use gets a sequence of its own, which is the same on every run.",
		Params:  "ares: the noise, within about -0.7 and 0.7",
		Example: "out pinker()",
		Forms:   []builtin.Form{{Signature: "ares <-", New: ugens.New[pinker]}},
	})
}

// pinker adds twelve one-bit noises, an octave apart and each joined with straight lines, to the same bits
// through a short filter, which evens out the top octaves. The constants are measured from Csound's output.
type pinker struct {
	register uint32 // a Galois shift register; its low bits are the latest that it gave
	count    uint32
	// Each bit of these is one noise: the value that it heads for, and the one that it comes from.
	// Bit k weighs 2^k and moves every 2^(12-k) samples, so their difference is the slope of the sum.
	to, from, sum int32
}

const (
	pinkerSeed     = 0x5eed41f5
	pinkerFeedback = 0x46000001
	pinkerSlowest  = 1 << 12 // samples between the moves of the slowest noise
	pinkerUnit     = 1.0 / (1 << 15)
)

// pinkerFilter holds the filter's output, in pinkerUnit, for each pattern of the six latest bits and of the six before them.
var pinkerFilter = sync.OnceValue(func() *[2][64]float64 {
	taps := [2][6]float64{
		{2438.3125, 332.875, 4.5625, 52.1875, -3.1875, 14.9375},
		{3.633152, 9.275392, -3.196928, 1.589248, -0.995328, 4.130816},
	}
	var sums [2][64]float64
	for pattern := range 64 {
		for k := range 6 {
			sign := float64(pattern>>k&1*2 - 1)
			sums[0][pattern] += float64(sign * taps[0][k])
			sums[1][pattern] += float64(sign * taps[1][k])
		}
		sums[0][pattern] = math.Round(sums[0][pattern])
	}
	return &sums
})

func (u *pinker) Init(c *ugens.Init) error {
	const halfOn = 0xccc
	*u = pinker{register: pinkerSeed + builtin.HostOf(c).Random().NextPinker(), to: halfOn, from: halfOn}
	return nil
}

func (u *pinker) Process(b *ugens.Block) {
	out, filter, s := b.Out(0), pinkerFilter(), *u
	for i := range out {
		bit := int32(s.register) >> 31 // all ones or none
		s.register = s.register<<1 ^ uint32(bit)&pinkerFeedback
		out[i] = (float64(s.sum) + filter[0][s.register&63] + filter[1][s.register>>6&63]) * pinkerUnit

		due := int32(pinkerSlowest/2) >> bits.TrailingZeros32(s.count|pinkerSlowest)
		s.from = s.from&^due | s.to&due
		s.to ^= bit & due
		s.sum += s.to - s.from
		s.count++
	}
	*u = s
}
