package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/f0"
)

const (
	meshSeconds    = 0.03 // in which the gear settles on a simple ratio
	maxNumerator   = 64
	maxDenominator = 16
)

// gear turns the modulator with the input's phase p: at a steady ratio its phase is p / ratio, with
// p counted from the last frame without modulation. While the ratio moves, only the speeds are tied.
// Where it then rests on a simple fraction a / b, whose timbre depends on the phase, the gear meshes
// again: it draws a phase - b p to the nearest whole number.
type gear struct {
	phase, turns, ratio float64 // in the frame before
	a, b                float64 // 0 unless the ratio is such a fraction
	sought, started     bool
}

// follow fills the phase and the step of d.
func (g *gear) follow(d drive, turns, ratios []float64, sr float64) {
	pull := min(1/(meshSeconds*sr), 1)
	for i, p := range turns {
		ratio := ratios[i]
		if ratio != g.ratio {
			g.ratio, g.a, g.sought = ratio, 0, false
		} else if !g.sought {
			g.seekFraction()
		}
		step := f0.Wrap(p-g.turns) / ratio
		if !moderate(step) || !g.started {
			step = 0
		}
		phase := g.phase + step
		if d.index[i] == 0 || !g.started {
			phase = f0.Wrap(p) / ratio
		} else if g.a != 0 {
			phase -= float64(f0.Wrap(float64(g.a*phase)-float64(g.b*p)) * (pull / g.a))
		}
		if !(phase >= 0 && phase < 1) {
			if phase -= math.Floor(phase); !moderate(phase) {
				phase = 0
			}
		}
		g.phase, g.turns, g.started = phase, p, true
		d.phase[i], d.step[i] = phase, step
	}
}

func (g *gear) seekFraction() {
	g.sought = true
	for b := 1.0; b <= maxDenominator; b++ {
		if a := float64(g.ratio * b); math.Abs(f0.Wrap(a)) < 1e-6 && math.Abs(a) <= maxNumerator {
			g.a, g.b = math.Round(a), b
			return
		}
	}
}
