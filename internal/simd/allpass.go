package simd

import "math"

const (
	passRegisters = 9                 // that a kernel keeps stages in
	passStages    = 8 * passRegisters // with AVX-512; AVX2 has half
	passFrames    = 512               // the most frames that it takes at once
	maxAllpass    = 0.9999
)

// AllpassStages is the state of a cascade of first-order allpass filters, a value a stage.
type AllpassStages struct {
	X1, Y1 []float64 // the last input and output
	Gain   []float64 // scales the coefficient; from -1 to 1
}

// AllpassChain filters x in place through stages from up to, but without, to:
//
//	y[n] = x[n-1] + m[n] Gain (x[n] - y[n-1])
//
// with m held inside (-1, 1). A stage must wait for the one before it, so the loop is skewed: at
// step t, stage s works on frame t - s, and all stages of a step are independent. The first and
// last steps leave some stages idle, so that no latency is added.
func AllpassChain(x, m []float64, stages *AllpassStages, from, to int) {
	for len(x) > 0 {
		n := min(len(x), passFrames)
		x1, y1, gain := stages.X1[from:to], stages.Y1[from:to], stages.Gain[from:to]
		switch count := min(to-from, passStages); {
		case count <= 4 || n <= 8:
			allpassDirect(x[:n], m, x1, y1, gain)
		case useAVX2:
			allpassVector(x[:n], m, x1, y1, gain)
		default:
			allpassSkewed(x[:n], m, x1, y1, gain)
		}
		x, m = x[n:], m[n:]
	}
}

// AllpassCoefficient holds m inside (-1, 1), as AllpassChain does. NaN becomes 0.
func AllpassCoefficient(m float64) float64 {
	switch {
	case math.Abs(m) <= maxAllpass:
		return m
	case math.IsNaN(m):
		return 0
	}
	return math.Copysign(maxAllpass, m)
}

// allpassDirect serves runs too short to skew.
func allpassDirect(x, m, x1, y1, gain []float64) {
	y1, gain = y1[:len(x1)], gain[:len(x1)]
	for n, v := range x {
		c := AllpassCoefficient(m[n])
		for s, before := range x1 {
			x1[s], v = v, before+float64(float64(c*gain[s])*(v-y1[s]))
			y1[s] = v
		}
		x[n] = v
	}
}

func allpassSkewed(x, m, x1, y1, gain []float64) {
	var reversed [passFrames]float64
	n, last := len(x), len(x1)-1
	for i, v := range m[:n] {
		reversed[n-1-i] = AllpassCoefficient(v)
	}
	for t := range n + last {
		lo, hi := max(t-n+1, 0), min(t, last)+1
		var in float64
		if lo == 0 {
			in = x[t]
		} else {
			in = y1[lo-1]
		}
		xs := x1[lo:hi]
		ys, gains, c := y1[lo:][:len(xs)], gain[lo:][:len(xs)], reversed[n-1-t+lo:][:len(xs)]
		for s, before := range xs {
			y := ys[s]
			xs[s], ys[s] = in, before+float64(float64(c[s]*gains[s])*(in-y))
			in = y
		}
		if t >= last {
			x[t-last] = y1[last]
		}
	}
}

// allpassPass is the memory of the kernels, whose generator knows this layout.
type allpassPass struct {
	x1, y1, gain [passStages]float64
	tap          [16]int32 // starts with the two halves of the last stage's lane
}

func allpassVector(x, m, x1, y1, gain []float64) {
	// The coefficients run backwards in time between NaNs, which mark a stage as idle.
	// The frames have room on both sides for what idle stages read and write.
	var coefficients, frames [passFrames + 2*passStages]float64
	var pass allpassPass
	n := len(x)
	Fill(coefficients[:passStages], math.NaN())
	Fill(coefficients[passStages+n:][:passStages], math.NaN())
	for i, v := range m[:n] {
		coefficients[passStages+n-1-i] = AllpassCoefficient(v)
	}
	copy(frames[passStages:], x)
	width := 4
	if useAVX512 && len(x1) > 4*passRegisters {
		width = 8
	}
	for passes := (len(x1)-1)/(width*passRegisters) + 1; passes > 0; passes-- {
		count := copy(pass.x1[:], x1[:len(x1)/passes]) // even shares, so that none is too short for the kernel
		copy(pass.y1[:], y1)
		clear(pass.gain[copy(pass.gain[:], gain):])
		skew := count - 1
		pass.tap[0], pass.tap[1] = int32(skew%width*2), int32(skew%width*2+1)
		if in, out, last := &frames[passStages], &frames[passStages-skew], &coefficients[passStages+n-1]; width == 8 {
			allpassAVX512(&pass.x1[0], in, out, last, skew, n, n+skew)
		} else {
			allpassAVX2(&pass.x1[0], in, out, last, skew, n, n+skew)
		}
		copy(x1, pass.x1[:count])
		copy(y1, pass.y1[:count])
		x1, y1, gain = x1[count:], y1[count:], gain[count:]
	}
	copy(x, frames[passStages:])
}
