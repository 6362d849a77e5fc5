package chance

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Run fills dst with the draws of a Distribution, to within rounding, from a stream that is not
// shared. spare is as long as dst. The numbers do not depend on how a signal is cut into runs.
type Run func(s *Stream, dst, spare []float64, a, b, c float64)

// leastDraw stands in for a draw of 0.
const leastDraw = 0x1p-33

// UniformRun is the Run of Uniform.
func UniformRun(s *Stream, dst, _ []float64, size, _, _ float64) {
	s.Fill(dst)
	simd.MulConst(dst, dst, size)
}

// ownFloat is Float for a stream that is not shared.
func (s *Stream) ownFloat() float64 { return float64(float64(int64(s.Uint64()>>32)) * perUint32) }

// fillPairs draws for each element of first and then for that of second.
func (s *Stream) fillPairs(first, second []float64) {
	own := NewStream(s.state)
	for i := range first {
		first[i] = own.ownFloat()
		second[i] = own.ownFloat()
	}
	s.state = own.state
}

// LinearRun is the Run of Linear.
func LinearRun(s *Stream, dst, spare []float64, size, _, _ float64) {
	s.fillPairs(dst, spare)
	for i, x := range spare[:len(dst)] { // numbers from 0 up are in the order of their bits
		dst[i] = math.Float64frombits(min(math.Float64bits(dst[i]), math.Float64bits(x))) * size
	}
}

// TriangularRun is the Run of Triangular.
func TriangularRun(s *Stream, dst, spare []float64, size, _, _ float64) {
	s.fillPairs(dst, spare)
	for i, x := range spare[:len(dst)] {
		dst[i] = (dst[i] + x - 1) * size
	}
}

// ExponentialRun is the Run of Exponential.
func ExponentialRun(s *Stream, dst, _ []float64, mean, _, _ float64) {
	if mean < 0 {
		clear(dst)
		return
	}
	s.Fill(dst)
	simd.LogAbove(dst, dst, leastDraw)
	simd.MulConst(dst, dst, -mean)
}

// LaplaceRun is the Run of Laplace.
func LaplaceRun(s *Stream, dst, spare []float64, size, _, _ float64) {
	if size < 0 {
		clear(dst)
		return
	}
	s.Fill(spare)
	for i, u := range spare {
		dst[i] = math.Float64frombits(min(math.Float64bits(u+u), math.Float64bits(2-(u+u))))
	}
	simd.LogAbove(dst, dst, leastDraw)
	for i, u := range spare {
		dst[i] = math.Copysign(dst[i], u-0.5) * size
	}
}

// NormalRun is the Run of Normal.
func NormalRun(s *Stream, dst, spare []float64, mean, deviation, _ float64) {
	s.fillPairs(dst, spare)
	simd.LogAbove(dst, dst, leastDraw)
	simd.MulConst(dst, dst, -2)
	simd.Sqrt(dst, dst)
	simd.MulConst(spare, spare, 2*math.Pi)
	simd.Cos(spare, spare)
	for i, cos := range spare[:len(dst)] {
		dst[i] = mean + float64(deviation*dst[i]*cos)
	}
}

// CauchyRun is the Run of Cauchy.
func CauchyRun(s *Stream, dst, spare []float64, size, _, _ float64) {
	tangents(s, dst, spare, math.Pi, size)
}

// PositiveCauchyRun is the Run of PositiveCauchy.
func PositiveCauchyRun(s *Stream, dst, spare []float64, size, _, _ float64) {
	tangents(s, dst, spare, math.Pi/2, size)
}

func tangents(s *Stream, dst, spare []float64, span, size float64) {
	for len(dst) > 0 {
		spare = spare[:len(dst)]
		UniformRun(s, dst, nil, span, 0, 0)
		simd.Cos(spare, dst)
		simd.Sin(dst, dst)
		simd.Div(spare, dst, spare)
		kept := 0
		for _, x := range spare {
			if math.Abs(x) <= cauchyLimit {
				dst[kept] = x * (size / cauchyLimit)
				kept++
			}
		}
		dst = dst[kept:]
	}
}

// WeibullRun is the Run of Weibull.
func WeibullRun(s *Stream, dst, spare []float64, size, shape, _ float64) {
	if !(shape > 0) {
		clear(dst)
		return
	}
	s.Fill(spare)
	simd.ConstSub(spare, spare, 1)
	simd.LogAbove(spare, spare, 0x1p-1022)
	simd.Power(dst, spare, 1/shape)
	simd.MulConst(dst, dst, size)
}

// PoissonRun is the Run of Poisson.
func PoissonRun(s *Stream, dst, _ []float64, mean, _, _ float64) {
	if !(mean >= 0 && mean <= 700) {
		for i := range dst {
			dst[i] = Poisson(s, mean, 0, 0)
		}
		return
	}
	// One loop takes every draw, and moves on by masks: a branch would be mispredicted for each number.
	own, least, product, count := NewStream(s.state), math.Float64bits(simd.ExpOf(-mean)), 1.0, int64(0)
	for i := 0; i < len(dst); {
		bits := math.Float64bits(product * own.ownFloat())
		over := int64(bits-least) >> 63
		dst[i] = float64(count)
		i, count = i-int(over), (count+1)&^over
		product = math.Float64frombits(bits&^uint64(over) | math.Float64bits(1)&uint64(over))
	}
	s.state = own.state
}

// BetaRun is the Run of BetaByGamma.
func BetaRun(s *Stream, dst, spare []float64, size, a, b float64) {
	if !(min(a, b) >= 0.05 && max(a, b) < 1e4) { // a variate could underflow, or needs more care
		for i := range dst {
			dst[i] = BetaByGamma(s, size, a, b)
		}
		return
	}
	var g gammaPairs
	for side, shape := range [...]float64{a, b} {
		if g.boosted[side] = shape < 1; g.boosted[side] {
			shape++
		}
		g.d[side] = shape - 1.0/3
		g.narrow[side] = 1 / math.Sqrt(9*g.d[side])
	}
	for len(dst) > 0 {
		n := min(len(dst), len(g.boosts[0]))
		variates := [2][]float64{dst[:n], spare[:n]}
		g.draw(s, variates)
		for side, shape := range [...]float64{a, b} {
			if g.boosted[side] {
				simd.Power(g.powers[:n], g.boosts[side][:n], 1/shape)
				simd.Mul(variates[side], variates[side], g.powers[:n])
			}
		}
		for i, y := range variates[1] {
			dst[i] = dst[i] / (dst[i] + y) * size
		}
		dst = dst[n:]
	}
}

// gammaPairs draws variates of two shapes in turn, as gamma does, but leaves the factor for a shape below 1 as a boost to be raised.
type gammaPairs struct {
	d, narrow [2]float64
	boosted   [2]bool
	boosts    [2][64]float64
	powers    [64]float64
}

// draw prepares several tries at once, in the hope that none is rejected. After one that is, it draws anew.
func (g *gammaPairs) draw(s *Stream, variates [2][]float64) {
	const tries = 16
	var normals, angles, tests, boosts [tries]float64
	var starts [tries]uint64
	own := NewStream(s.state)
	for k, total := 0, 2*len(variates[0]); k < total; {
		n := min(tries, total-k)
		for i := range n {
			starts[i] = own.state
			if normals[i], angles[i], tests[i] = own.ownFloat(), 2*math.Pi*own.ownFloat(), own.ownFloat(); g.boosted[(k+i)&1] {
				boosts[i] = own.ownFloat() + 0x1p-1000 // not 0
			}
		}
		simd.LogAbove(normals[:n], normals[:], leastDraw)
		simd.MulConst(normals[:n], normals[:], -2)
		simd.Sqrt(normals[:n], normals[:])
		simd.Cos(angles[:n], angles[:])
		for i := range n {
			side, x := k&1, float64(normals[i]*angles[i])
			v, square := 1+float64(x*g.narrow[side]), float64(x*x)
			if v = float64(v * v * v); !(v > 0) {
				own.state = starts[i] + streamStep + streamStep
				break
			}
			if u := tests[i]; u >= 1-float64(0.0331*square*square) && QuickLog(u) >= float64(square/2)+float64(g.d[side]*(1-v+QuickLog(v))) {
				own.state = starts[i] + streamStep + streamStep + streamStep
				break
			}
			variates[side][k>>1], g.boosts[side][k>>1] = g.d[side]*v, boosts[i]
			k++
		}
	}
	s.state = own.state
}
