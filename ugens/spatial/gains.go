package spatial

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// mostGains is the most channels that a placer serves.
const mostGains = 16

// placer works out a gain for each channel, from the arguments at a frame.
type placer interface {
	gainsAt(b *ugens.Block, frame int) *[mostGains]float64
}

// distribute gives each of outs the input times its gain, which depends on the listed control arguments.
func distribute(b *ugens.Block, outs [][]float64, p placer, controls ...int) {
	in, periods := b.In(0), b.Periods()
	if periods == 1 || b.Steady(0, controls...) == len(in) {
		gains := p.gainsAt(b, 0)
		for i, out := range outs {
			simd.MulConst(out, in, gains[i])
		}
		return
	}
	var rows [mostGains][]float64
	var values [6][]float64
	for i := range outs {
		rows[i] = b.Temp(i)[:periods]
	}
	for i, arg := range controls {
		values[i] = b.Control(arg)
	}
	var gains *[mostGains]float64
	for k := range periods {
		for _, v := range values[:len(controls)] {
			if k == 0 || v[k] != v[k-1] {
				lo, _ := b.Period(k)
				gains = p.gainsAt(b, lo)
				break
			}
		}
		for i, row := range rows[:len(outs)] {
			row[k] = gains[i]
		}
	}
	level := b.Temp(mostGains)[:periods]
	simd.Fill(level, math.Copysign(0, -1)) // the one step that leaves every gain as it is
	for i, out := range outs {
		if periods == len(in) {
			simd.Mul(out, in, rows[i])
		} else {
			glide(b, out, in, 0, rows[i], level)
		}
	}
}

// glide sets out to in times a gain, from period first of b on. In frame j of the k-th of those, the gain is from[k] + j step[k].
func glide(b *ugens.Block, out, in []float64, first int, from, step []float64) {
	clock := builtin.Wires(b).Clock
	for k := 0; k < len(from); {
		lo, hi := b.Period(first + k)
		if whole := min((len(in)-lo)/clock.Ksmps, len(from)-k); hi-lo == clock.Ksmps {
			simd.GlideGain(out[lo:], in[lo:], from[k:k+whole], step[k:], clock.Ksmps)
			k += whole
			continue
		}
		for n, j := lo, float64((clock.Frames.Lo+lo)%clock.Ksmps); n < hi; n, j = n+1, j+1 {
			out[n] = in[n] * (from[k] + float64(j*step[k]))
		}
		k++
	}
}

// results returns the frames of each result, in the given room.
func results(b *ugens.Block, room *[mostGains][]float64) [][]float64 {
	outs := room[:len(builtin.Wires(b).Results)]
	for i := range outs {
		outs[i] = b.Out(i)
	}
	return outs
}
