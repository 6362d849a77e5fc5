package chance

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Distribution draws one number, given up to three parameters.
type Distribution func(s *Stream, a, b, c float64) float64

// Numbered returns a draw from the distribution that GEN21 knows by a number from 1 to 11, or nil.
// level is its range, mean or scale; a and b are the shapes of betarand, and a that of weibull.
func Numbered(number int, s *Stream, level, a, b float64) func() float64 {
	all := [...]Distribution{
		Uniform, Linear, Triangular, Exponential, Laplace, Bell, Cauchy, PositiveCauchy, Beta, Weibull, Poisson,
	}
	if number < 1 || number > len(all) {
		return nil
	}
	return func() float64 { return all[number-1](s, level, a, b) }
}

// positive draws evenly from above 0 to below 1.
func positive(s *Stream) float64 {
	for {
		if u := s.Float(); u > 0 {
			return u
		}
	}
}

// Uniform draws evenly from 0 to size.
func Uniform(s *Stream, size, _, _ float64) float64 { return s.Float() * size }

// Linear draws from 0 to size, with a likelihood that falls in a straight line.
func Linear(s *Stream, size, _, _ float64) float64 { return min(s.Float(), s.Float()) * size }

// Triangular draws from -size to size, with a triangular likelihood.
func Triangular(s *Stream, size, _, _ float64) float64 {
	return (float64(s.Float()) + float64(s.Float()) - 1) * size
}

// Exponential draws positive numbers with the given mean.
func Exponential(s *Stream, mean, _, _ float64) float64 {
	if mean < 0 {
		return 0
	}
	return -math.Log(positive(s)) * mean
}

// Laplace is Exponential with either sign.
func Laplace(s *Stream, size, _, _ float64) float64 {
	if size < 0 {
		return 0
	}
	u := float64(2 * positive(s))
	if u > 1 {
		return -math.Log(2-u) * size
	}
	return math.Log(u) * size
}

// Bell adds twelve even draws, which have a variance of 1.
func Bell(s *Stream, size, _, _ float64) float64 {
	var sum int64
	for range 12 {
		sum += int64(s.Uint32())
	}
	return (float64(sum)/math.MaxUint32 - 6) * (size / 3.83)
}

// QuickBell is Bell with draws of 16 bits, four at a time.
func QuickBell(s *Stream, size, _, _ float64) float64 {
	const alternate = 0x0000ffff0000ffff
	var pair uint64 // two sums of 32 bits
	for range 3 {
		four := s.Uint64()
		pair += four&alternate + four>>16&alternate
	}
	return float64(int64(pair>>32+pair&math.MaxUint32)-6*math.MaxUint16) * (size * (1 / (3.83 * math.MaxUint16)))
}

// Normal is Box and Muller's transform.
func Normal(s *Stream, mean, deviation, _ float64) float64 {
	radius := math.Sqrt(-2 * math.Log(positive(s)))
	return mean + float64(deviation*radius*simd.CosOf(2*math.Pi*s.Float()))
}

// NormalPair returns both numbers of that transform, with a deviation of 1.
func NormalPair(s *Stream) (first, second float64) {
	radius := math.Sqrt(-2 * math.Log(positive(s)))
	angle := 2 * math.Pi * s.Float()
	return radius * simd.CosOf(angle), radius * simd.SinOf(angle)
}

// cauchyLimit is tan(0.499 pi), where the tails are cut.
const cauchyLimit = 318.3

func tangent(s *Stream, span, size float64) float64 {
	for {
		if x := math.Tan(span * s.Float()); math.Abs(x) <= cauchyLimit {
			return x * (size / cauchyLimit)
		}
	}
}

// Cauchy draws from -size to size, with the tails cut.
func Cauchy(s *Stream, size, _, _ float64) float64 { return tangent(s, math.Pi, size) }

// PositiveCauchy is the positive half of Cauchy.
func PositiveCauchy(s *Stream, size, _, _ float64) float64 { return tangent(s, math.Pi/2, size) }

// Beta is Jöhnk's method, which gives Csound's numbers. It rejects nearly every pair when both
// shapes are large, so after many tries it gives way to BetaByGamma.
func Beta(s *Stream, size, a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return 0
	}
	for range 2000 {
		x, y := simd.PowOf(positive(s), 1/a), simd.PowOf(positive(s), 1/b)
		if sum := x + y; sum <= 1 && sum > 0 {
			return x / sum * size
		}
	}
	return BetaByGamma(s, size, a, b)
}

// BetaByGamma is Beta as a ratio of gamma variates.
func BetaByGamma(s *Stream, size, a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return 0
	}
	x, y := gamma(s, a), gamma(s, b)
	if x+y == 0 { // shapes so small that every draw lies on an end
		return size * math.Floor(s.Float()+a/(a+b))
	}
	return x / (x + y) * size
}

// gamma is Marsaglia and Tsang's method.
func gamma(s *Stream, shape float64) float64 {
	if shape < 1 {
		return gamma(s, shape+1) * simd.PowOf(positive(s), 1/shape)
	}
	d := min(shape, 1e12) - 1.0/3
	for spread := math.Sqrt(9 * d); ; {
		x := Normal(s, 0, 1, 0)
		v := 1 + x/spread
		if v = float64(v * v * v); !(v > 0) {
			continue
		}
		// Their squeeze, the first test, nearly always spares the logarithms.
		u, square := positive(s), float64(x*x)
		if u < 1-float64(0.0331*square*square) && d < 1e4 || math.Log(u) < square/2+float64(d*(1-v+math.Log(v))) {
			return d * v
		}
	}
}

// Weibull draws with the given scale and shape.
func Weibull(s *Stream, size, shape, _ float64) float64 {
	if !(shape > 0) {
		return 0
	}
	return size * simd.PowOf(-math.Log(1-positive(s)), 1/shape)
}

// Poisson counts the draws whose product stays above e^-mean. Where that would underflow, the
// distribution is as good as normal.
func Poisson(s *Stream, mean, _, _ float64) float64 {
	switch {
	case !(mean >= 0):
		return 0
	case mean > 700:
		return math.Round(Normal(s, mean, math.Sqrt(mean), 0))
	}
	count, least := 0.0, simd.ExpOf(-mean)
	for product := s.Float(); product >= least; product *= s.Float() {
		count++
	}
	return count
}
