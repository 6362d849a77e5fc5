package adaptive

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	sidePoints  = 32 // of the modulator's cycle, which tell apart 15 orders of sidebands
	weightSteps = simd.WeighedSize / 4
)

// singleSide keeps the sidebands on one side of each partial. Copies of the effect hold the modulator
// at evenly spaced phases u[j]. With y[j] their results, and h[j] those for the input's Hilbert
// transform, the upper sidebands at the modulator's true phase u are
//
//	Re sum over j of (y[j] + i h[j]) (1 / 32) sum over k from 0 to 15 of exp(i k (u - u[j]))
//
// As k is never negative, nothing lands on the other side, however deep the modulation. Phases at
// which the wave has the same level share a copy.
type singleSide struct {
	hilbert *fir.Long
	direct  delayline.Line // as late as that
	path    *path
	shifted path        // the same for the Hilbert transform
	lanes   [][]float64 // of that, in this call
	copies  []heldCopy
	points  []int32 // where the phases of a lane lie in the weights
}

type heldCopy struct {
	level   float64
	weights *[simd.WeighedSize]float64 // of y and h, over a cycle of u
}

// newSingleSide starts p again with all its copies. side is 1 for the upper one, and -1 for the lower.
func newSingleSide(c *ugens.Init, side float64, p *path, shifted effect) (*singleSide, error) {
	s := &singleSide{path: p, shifted: path{effect: shifted}, points: make([]int32, builtin.Setup(c).MaxBlock)}
	latency := max(int(c.SR/8), 4)
	memory, err := c.Alloc(float64(latency+sidePoints*simd.WeighedSize), "the single sideband")
	if err != nil {
		return nil, err
	}
	s.direct = delayline.Over(memory[:latency])
	s.weigh(memory[latency:], side)
	if s.hilbert, err = fir.NewLong(latency, func(taps []float64) { fir.Hilbert(taps, window.Kaiser(6)) }, c.Alloc); err != nil {
		return nil, err
	}
	if err = s.shifted.over.init(c, float64(p.over.factor)); err != nil {
		return nil, err
	}
	if err = p.init(c, p.over.factor, len(s.copies)); err != nil {
		return nil, err
	}
	return s, shifted.init(c, p.over.factor, len(s.copies))
}

func (s *singleSide) weigh(memory []float64, side float64) {
	var kernels [2][weightSteps]float64
	for i := range weightSteps {
		for k := range sidePoints / 2 {
			angle := 2 * math.Pi * float64(k*i%weightSteps) / weightSteps
			kernels[0][i] += simd.CosOf(angle) / sidePoints
			kernels[1][i] -= side * simd.SinOf(angle) / sidePoints
		}
	}
	var levels [sidePoints]float64
	for j := range levels {
		levels[j] = float64(j) / sidePoints
	}
	s.path.shape(levels[:])
	for j, level := range levels {
		at := slices.IndexFunc(s.copies, func(h heldCopy) bool { return math.Abs(h.level-level) < 1e-9 })
		if at < 0 {
			at, s.copies = len(s.copies), append(s.copies, heldCopy{level, (*[simd.WeighedSize]float64)(memory)})
			memory = memory[simd.WeighedSize:]
		}
		for i := range weightSteps {
			row, here := s.copies[at].weights[4*i:], i+weightSteps-j*weightSteps/sidePoints
			for part := range kernels {
				weight := kernels[part][here%weightSteps]
				row[2*part] += weight
				row[2*part+1] += kernels[part][(here+1)%weightSteps] - weight
			}
		}
	}
}

// hear takes the input of a call, and returns it as late as its Hilbert transform.
func (s *singleSide) hear(b *ugens.Block, in []float64) []float64 {
	late, transform := b.Temp(tempSide), b.Temp(tempSide+1)
	s.hilbert.Run(late, in)
	s.lanes = s.shifted.over.split(transform, late)
	s.shifted.hear(s.lanes)
	s.direct.Exchange(late, in)
	return late
}

// apply changes x, which is a lane of the late input, under the modulator at these phases.
func (s *singleSide) apply(b *ugens.Block, lane int, x, phases, depth []float64) {
	sum, y, spare, h, fractions := b.Temp(tempSide), b.Temp(tempSide+2), b.Temp(tempSide+3), b.Temp(tempSide+4), b.Temp(tempSide+5)
	for i, phase := range phases[:len(sum)] {
		place := float64((phase - math.Floor(phase)) * weightSteps)
		if !(place >= 0) {
			place = 0
		}
		s.points[i], fractions[i] = 4*int32(place), place-float64(int32(place))
	}
	_, recalls := s.path.effect.(*delayFM) // it reads its own line and not the lane, and leaves the wave as it is
	clear(sum)
	for j, held := range s.copies {
		if simd.Fill(spare, held.level); !recalls {
			copy(y, x)
		}
		if s.path.apply(b, j, lane, y, spare, depth); !recalls {
			copy(h, s.lanes[lane])
			simd.Fill(spare, held.level)
		}
		s.shifted.apply(b, j, lane, h, spare, depth)
		simd.AddWeighed(sum, y, h, held.weights, s.points, fractions)
	}
	copy(x, sum)
}
