package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

// circuit is a filter that is more than equal biquads, and so has a unit of its own.
type circuit interface {
	// tune works out the coefficients from the controls.
	tune()
	// run filters these samples of the call.
	run(lo, hi int)
}

// tuning is the part of a circuit that follows its controls: it tunes wherever one changes, and
// runs over the samples between.
type tuning struct {
	control  [4]float64
	args     []int   // of the controls
	perCycle float64 // 1 / sr
	audio    bool    // a control is an audio signal
	warps    bool    // the circuit calls warped
	tangent  float64 // its answer, if that has been worked out for the whole call; else 0
	in       []float64
	out      [4][]float64
	results  int

	// A circuit that sweeps follows its first controls itself, sample by sample.
	swept            int       // how many, if it does
	tangents, second []float64 // the first as warped gives it, and the second
}

var argNumbers = [...]int{0, 1, 2, 3, 4}

// watch takes the arguments from first to last as the controls.
func (t *tuning) watch(c *ugens.Init, first, last int) { t.watchThese(c, argNumbers[first:last+1]) }

func (t *tuning) watchThese(c *ugens.Init, args []int) {
	*t = tuning{control: [4]float64{math.NaN()}, args: args, perCycle: 1 / c.Rate(), results: len(builtin.Setup(c).Results)}
	for _, arg := range args {
		t.audio = t.audio || builtin.Setup(c).Kind(arg) == wire.A
	}
}

// offerSweep says that run can follow so many controls. It will, if one of them can change within a few samples.
func (t *tuning) offerSweep(c *ugens.Init, controls int) {
	for _, arg := range t.args[:controls] {
		if kind := builtin.Setup(c).Kind(arg); kind == wire.A || kind == wire.K && c.Ksmps < 4 {
			t.swept = controls
		}
	}
}

// warped returns the gain of a trapezoidal integrator whose cutoff is the first control.
func (t *tuning) warped() float64 {
	if t.tangent != 0 {
		return t.tangent
	}
	t.warps = true
	return biquad.Warp(t.control[0] * t.perCycle)
}

// warpAll is warped for a signal, with the same bits.
func (t *tuning) warpAll(b *ugens.Block, hz []float64) []float64 {
	sines, cosines := b.Temp(1), b.Temp(2)
	simd.MulConst(sines, hz, t.perCycle)
	simd.MulConst(sines, sines, math.Pi)
	simd.Cos(cosines, sines)
	simd.Sin(sines, sines)
	simd.Div(sines, sines, cosines)
	return sines
}

// radians returns the first control in radians a sample.
func (t *tuning) radians() float64 { return 2 * math.Pi * t.perCycle * t.control[0] }

func (t *tuning) play(b *ugens.Block, f circuit) {
	t.in = b.In(0)
	for i := range t.results {
		t.out[i] = b.Out(i)
	}
	if t.swept > 0 {
		t.sweep(b, f)
		return
	}
	if t.audio {
		t.playEachSample(b, f)
		return
	}
	for lo, hi := 0, 0; lo < len(t.in); lo = hi {
		hi = b.Steady(lo, t.args...)
		moved := false
		for i, arg := range t.args {
			v := b.At(arg, lo)
			moved, t.control[i] = moved || v != t.control[i], v
		}
		if moved {
			f.tune()
		}
		f.run(lo, hi)
	}
}

// sweep tunes only for the controls that the circuit does not follow.
func (t *tuning) sweep(b *ugens.Block, f circuit) {
	hz, fresh := b.In(t.args[0]), math.IsNaN(t.control[0])
	if len(hz) >= 8 && !scan.AllSame(hz) {
		t.tangents = t.warpAll(b, hz)
		t.control[0], t.tangent = hz[len(hz)-1], t.tangents[len(hz)-1]
	} else {
		t.tangents = b.Temp(1)
		for i, v := range hz {
			if v != t.control[0] {
				t.control[0], t.tangent = v, biquad.Warp(v*t.perCycle)
			}
			t.tangents[i] = t.tangent
		}
	}
	t.second = b.In(t.args[t.swept-1])
	for lo, hi := 0, 0; lo < len(hz); lo = hi {
		hi = b.Steady(lo, t.args[t.swept:]...)
		for i := t.swept; i < len(t.args); i++ {
			v := b.At(t.args[i], lo)
			fresh, t.control[i] = fresh || v != t.control[i], v
		}
		if fresh {
			f.tune()
		}
		f.run(lo, hi)
		fresh = false
	}
}

func (t *tuning) playEachSample(b *ugens.Block, f circuit) {
	var signals [len(t.control)][]float64
	for i, arg := range t.args {
		signals[i] = b.In(arg)
	}
	var tangents []float64
	if hz := signals[0]; t.warps && len(hz) >= 4 && hz[0] != hz[1] {
		tangents = t.warpAll(b, hz)
	}
	done := 0
	for n := range t.in {
		for i, signal := range signals[:len(t.args)] {
			if signal[n] == t.control[i] {
				continue
			}
			f.run(done, n)
			for ; i < len(t.args); i++ {
				t.control[i] = signals[i][n]
			}
			if n < len(tangents) {
				t.tangent = tangents[n]
			}
			f.tune()
			done = n
			break
		}
	}
	t.tangent = 0
	f.run(done, len(t.in))
}
