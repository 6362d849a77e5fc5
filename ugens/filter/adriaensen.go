package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// These are Adriaensen's models of Moog's filters. Their tuning laws were fitted to Csound's responses.

func init() {
	const sweep = "asaw, expon:k(4000, p3, 200), .7"
	form := func(results string, model ladderModel) builtin.Form {
		return builtin.Form{Signature: results + " <- asig, xcf, xres, iskip=0", New: func() ugens.Unit { return &stepLadder{model: model} }}
	}
	declare("mvclpf1", "A cheap Moog low-pass ladder that saturates in its first stage alone.", ladderParams,
		saw+"out mvclpf1("+sweep+")", form("ares", firstStageSaturates))
	declare("mvclpf2", "A Moog low-pass ladder that saturates at its input and in each stage.", ladderParams,
		saw+"out mvclpf2("+sweep+")", form("ares", allSaturate))
	declare("mvclpf3", "A saturating Moog low-pass ladder at twice the sample rate, which keeps its resonance up to 10 kHz.", ladderParams,
		saw+"out mvclpf3("+sweep+")", form("ares", doubleRate))
	declare("mvclpf4", "A saturating Moog low-pass ladder at twice the sample rate, with a result for each stage.",
		"a6, a12, a18, a24: the signal low-passed at so many dB an octave\n"+ladderParams,
		saw+"a6, a12, a18, a24 mvclpf4 "+sweep+"\nout (a6 + a12 + a18 + a24) / 3", form("a6, a12, a18, a24", doubleRate))
	declare("mvchpf", "Moog's high-pass filter, at 24 dB an octave; a loud signal raises its cutoff.", cutoffParam,
		saw+"out mvchpf(asaw, expon:k(100, p3, 3000))",
		builtin.Form{Signature: "ares <- asig, xcf, iskip=0", New: ugens.New[highLadder]})
}

type ladderModel uint8

const (
	firstStageSaturates ladderModel = iota
	allSaturate
	doubleRate
)

// stepLadder has four stages that each move by step (input - output), and a one-pole filter in its feedback.
type stepLadder struct {
	tuning
	model                     ladderModel
	fullScale, step, feedback float64
	stage                     [4]float64
	returned                  float64
}

func (u *stepLadder) Init(c *ugens.Init) error {
	if u.fullScale = c.ZeroDBFS; u.watchAll(c) {
		u.stage, u.returned = [4]float64{}, 0
	}
	return nil
}

func (u *stepLadder) Process(b *ugens.Block) { u.play(b, u) }

func (u *stepLadder) tune() {
	w, resonance := min(max(u.radians(), 0), math.Pi), u.control[1]
	if u.results > 1 { // mvclpf4
		resonance = min(max(resonance, 0), 1)
	}
	switch u.model {
	case firstStageSaturates:
		u.step = min(w*max(polynomial(w, 1.0997318, -0.48385188, -0.16579559, -8.2370118e-4, 4.8521772e-4), 0.659838), 0.92)
		u.feedback = 4.2 * resonance
	case allSaturate:
		u.step = min(w*max(polynomial(w, 1.0189999, -0.41543586, -0.13179216, -8.4942316e-4, 5.1759483e-4), 0.611398), 0.92)
		u.feedback = 4.5 * resonance
	case doubleRate:
		u.step = min(w*max(polynomial(w, 0.5085092, -0.1597648, 0.0842242, -0.0354066), 0.341432), 0.82)
		u.feedback = resonance * (4.3 - float64(0.2*u.step))
	}
}

func (u *stepLadder) run(lo, hi int) {
	step, perUnit, returned := u.step, 1/u.fullScale, u.returned
	c0, c1, c2, c3 := u.stage[0], u.stage[1], u.stage[2], u.stage[3]
	// move is how far a stage goes that holds c; it stiffens as 1 + c².
	move := func(x, c float64) float64 { return float64((x - c) * (step / (1 + float64(c*c)))) }
	bend := func(x float64) float64 { return x / math.Sqrt(1+float64(x*x)) }
	for i := lo; i < hi; i++ {
		x := float64(u.in[i] * perUnit)
		switch u.model {
		case firstStageSaturates:
			c0 += float64(step * (x - float64(u.feedback*returned) - c0/(1+math.Abs(c0))))
			c1 += float64(step * (c0/(1+math.Abs(c0)) - c1))
			c2 += float64(step * (c1 - c2))
			c3 += float64(step * (c2 - c3))
			returned += float64(0.5 * (c3 - returned))
		case allSaturate:
			c0 += move(bend(x-float64(u.feedback*returned)), c0)
			c1 += move(c0, c1)
			c2 += move(c1, c2)
			c3 += move(c2, c3)
			returned += float64(0.5 * (c3 - returned))
		case doubleRate:
			const handed = 0.77 // of a move, to the next stage: Stilson and Smith's zero at -0.3
			for range 2 {
				d0 := move(bend(x-float64(u.feedback*returned)), c0)
				d1 := move(c0+float64(handed*d0), c1)
				d2 := move(c1+float64(handed*d1), c2)
				d3 := float64(step * (c2 + float64(handed*d2) - c3))
				c0, c1, c2, c3 = c0+d0, c1+d1, c2+d2, c3+d3
				returned += float64(0.85 * (c3 - returned))
			}
		}
		if u.out[u.results-1][i] = c3 * u.fullScale; u.results > 1 {
			u.out[0][i], u.out[1][i], u.out[2][i] = c0*u.fullScale, c1*u.fullScale, c2*u.fullScale
		}
	}
	u.stage, u.returned = [...]float64{c0, c1, c2, c3}, returned
}

// highLadder is four bilinear high-pass stages. Each passes (1 - share) / (1 + share d²) of the
// difference d between its input and its state, and 0.3 of what they take away is fed back.
type highLadder struct {
	tuning
	fullScale, share, taken float64
	stage                   [4]float64
}

func (u *highLadder) Init(c *ugens.Init) error {
	if u.fullScale = c.ZeroDBFS; u.watchAll(c) {
		u.stage, u.taken = [4]float64{}, 0
	}
	return nil
}

func (u *highLadder) Process(b *ugens.Block) { u.play(b, u) }

func (u *highLadder) tune() {
	share := 2.247991 * u.control[0] * u.perCycle
	if u.audio { // as in Csound, an audio-rate cutoff lies half an octave higher
		share *= math.Sqrt2
	}
	u.share = min(max(share, 0), 0.5)
}

func (u *highLadder) run(lo, hi int) {
	out, share, perUnit := u.out[0][lo:hi], u.share, 1/u.fullScale
	for i, in := range u.in[lo:hi] {
		x := float64(in*perUnit) + float64(0.3*u.taken)
		y := x
		for k, state := range u.stage {
			d := y - state
			y = d * (1 - share) / (1 + float64(share*d*d))
			u.stage[k] = state + 2*(d-y)
		}
		u.taken, out[i] = x-y, y*u.fullScale*(1/1.4)
	}
}
