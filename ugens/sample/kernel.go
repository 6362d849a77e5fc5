package sample

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// kernel interpolates between the frames of a file, from this many points.
type kernel struct {
	points    int
	truncates bool    // a single point is the one before, not the nearest
	edge      float64 // the root of the sinc's window at its ends, as measured on Csound
}

func newKernel(points float64) kernel {
	switch n := int(math.Round(min(points, maxPoints))); {
	case n == 1 || n == 2:
		return kernel{points: n}
	case n < 6:
		return kernel{points: 4}
	default:
		n = (n + 2) / 4 * 4
		return kernel{points: n, edge: 0.17909579 * math.Pow(float64(n)/8, -0.89624)}
	}
}

func split(position int64) (int, float64) {
	return int(position >> fractionBits), float64(position&(oneFrame-1)) / oneFrame
}

// read fills y from x, starting at position and moving by step.
func (k kernel) read(y, x []float64, position, step int64, gain float64) {
	switch k.points {
	case 1:
		if k.truncates {
			position -= oneFrame / 2
		}
		for n := range y {
			y[n] = gain * x[(position+oneFrame/2)>>fractionBits]
			position += step
		}
	case 2:
		for n := range y {
			i, f := split(position)
			y[n] = gain * (x[i] + float64(f*(x[i+1]-x[i])))
			position += step
		}
	case 4:
		for n := range y {
			i, f := split(position)
			if y[n] = gain * x[i]; f != 0 {
				y[n] = gain * simd.Cubic(x[i-1], x[i], x[i+1], x[i+2], f)
			}
			position += step
		}
	default:
		k.sinc(y, x, position, step, gain)
	}
}

// sinc weighs the point at distance d by sin(pi c d) / (pi d) * (1 - taper d^2)^2. The cutoff c
// falls as the speed rises above 1, which keeps out aliases; the window then closes further,
// the further its ends lie from a zero of the sinc.
func (k kernel) sinc(y, x []float64, position, step int64, gain float64) {
	half := float64(k.points / 2)
	cutoff := min(1, oneFrame/math.Abs(float64(step)))
	_, lobe := math.Modf(half * cutoff)
	taper := (1 - float64(k.edge*(1-float64(4*lobe*(1-lobe))))) / (half * half)
	turn := 2 * math.Cos(math.Pi*cutoff)
	for n := range y {
		i, f := split(position)
		d := 1 - half - f
		sine, before := math.Sin(math.Pi*cutoff*d), math.Sin(math.Pi*cutoff*(d-1))
		sum := 0.0
		for _, v := range x[i+1-k.points/2:][:k.points] {
			w, weight := 1-float64(taper*d*d), math.Pi*cutoff
			if math.Abs(d) > 1e-5 {
				weight = sine / d
			}
			sum += float64(v * w * w * weight)
			sine, before = float64(turn*sine)-before, sine
			d++
		}
		y[n] = gain / math.Pi * sum
		position += step
	}
}
