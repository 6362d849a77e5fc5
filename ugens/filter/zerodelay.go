package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// The filters here are made of trapezoidal integrators, with their feedback solved for the present
// sample (Zavalishin, The Art of VA Filter Design).

const (
	cutoffParam  = "\nxcf: the cutoff in Hz, from 0 to sr/2"
	qualityParam = "\nxQ: the quality, from 0.5 to 25"
	outputParams = "\nalp, ahp, abp, abr: the low-pass, high-pass, band-pass and notched signals"
)

func init() {
	const sweep = "asaw, expon:k(3000, p3, 200)"
	declare("zdf_1pole", "A one-pole filter without delay in its feedback, which can be swept at any speed.",
		"kmode: 0 low-pass, 1 high-pass, 2 all-pass"+cutoffParam,
		saw+"out zdf_1pole("+sweep+")",
		builtin.Form{Signature: "ares <- asig, xcf, kmode=0, iskip=0", New: ugens.New[onePole]})
	declare("zdf_1pole_mode", "A one-pole filter without delay in its feedback: low-pass and high-pass at once.",
		outputParams+cutoffParam,
		saw+"alow, ahigh zdf_1pole_mode "+sweep+"\nout alow + ahigh / 4",
		builtin.Form{Signature: "alp, ahp <- asig, xcf, iskip=0", New: ugens.New[onePole]})
	declare("zdf_2pole", "A state-variable filter without delay in its feedback, which can be swept at any speed.",
		"kmode: 0 low-pass, 1 high-pass, 2 band-pass, 3 band-pass with a gain of 1, 4 notch, 5 all-pass, 6 low-pass less high-pass"+
			cutoffParam+qualityParam,
		saw+"out zdf_2pole("+sweep+", 5) / 2",
		builtin.Form{Signature: "ares <- asig, xcf, xQ, kmode=0, iskip=0", New: ugens.New[twoPole]})
	declare("zdf_2pole_mode", "A state-variable filter without delay in its feedback: low-pass, band-pass and high-pass at once.",
		outputParams+cutoffParam+qualityParam,
		saw+"alow, aband, ahigh zdf_2pole_mode "+sweep+", 5\nout alow / 2 + aband / 4 + ahigh / 8",
		builtin.Form{Signature: "alp, abp, ahp <- asig, xcf, xQ, iskip=0", New: ugens.New[twoPole]})
	declare("zdf_ladder", "The linear Moog low-pass ladder without delay in its feedback; it oscillates at a quality of 25.",
		cutoffParam+qualityParam,
		saw+"out zdf_ladder("+sweep+", 18)",
		builtin.Form{Signature: "ares <- asig, xcf, xQ, iskip=0", New: func() ugens.Unit {
			return &linearLadder{from: 0.5, slope: 4 / 24.5}
		}})
	declare("vclpf", "The linear four-pole low-pass ladder of Moog and ARP synthesisers, with the structure of the analogue circuit.",
		ladderParams,
		saw+"out vclpf("+sweep+", .7)",
		builtin.Form{Signature: "ares <- asig, xcf, xres, iskip=0", New: func() ugens.Unit {
			return &linearLadder{transposed: true, slope: 4}
		}})
}

// lowPass steps a one-pole filter with the state s, and returns its output and its next state.
// share is g / (1 + g) for an integrator of gain g.
func lowPass(x, s, share float64) (y, next float64) {
	v := float64((x - s) * share)
	y = v + s
	return y, y + v
}

func shareOf(g float64) float64 { return g / (1 + g) }

func (t *tuning) share() float64 { return shareOf(t.warped()) }

// watchAll takes every argument between the input and iskip as a control, and reports whether iskip is 0.
func (t *tuning) watchAll(c *ugens.Init) (afresh bool) {
	last := len(builtin.Setup(c).Args) - 1
	t.watch(c, 1, last-1)
	return c.Float(last) == 0
}

type onePole struct {
	tuning
	gain, state float64
	low, dry    float64 // the mix in the first result
}

func (u *onePole) Init(c *ugens.Init) error {
	if u.watchAll(c) {
		u.state = 0
	}
	u.offerSweep(c, 1)
	return nil
}

func (u *onePole) Process(b *ugens.Block) {
	if u.play(b, u); u.results > 1 {
		simd.Sub(u.out[1], u.in, u.out[0])
	}
}

func (u *onePole) tune() {
	u.gain, u.low, u.dry = u.share(), 0, 0
	switch math.Trunc(u.control[1]) {
	case 0:
		u.low = 1
	case 1:
		u.low, u.dry = -1, 1
	case 2:
		u.low, u.dry = 2, -1
	}
}

func (u *onePole) run(lo, hi int) {
	out, s, gain := u.out[0][lo:hi], u.state, u.gain
	for i, x := range u.in[lo:hi] {
		if u.swept > 0 {
			gain = shareOf(u.tangents[lo+i])
		}
		var y float64
		y, s = lowPass(x, s, gain)
		out[i] = float64(u.low*y) + float64(u.dry*x)
	}
	u.state = s
}

// twoPole is high = x - band / Q - low, where band integrates high, and low integrates band.
type twoPole struct {
	tuning
	g, loss, scale float64
	mix            [3]float64 // of low, band and high in a single result
	damped         float64    // if not 0, the mix of band is this times the damping
	s1, s2         float64
}

func (u *twoPole) Init(c *ugens.Init) error {
	if u.watchAll(c) {
		u.s1, u.s2 = 0, 0
	}
	u.offerSweep(c, 2)
	return nil
}

func (u *twoPole) Process(b *ugens.Block) { u.play(b, u) }

func (u *twoPole) damp(damping float64) {
	u.g = u.warped()
	u.loss = damping + u.g
	u.scale = 1 / (1 + float64(u.g*u.loss))
}

func (u *twoPole) tune() {
	damping := 1 / u.control[1]
	u.damp(damping)
	u.mix, u.damped = [3]float64{}, 0
	if mode := u.control[2]; mode > -1 && mode < 7 {
		u.mix = [...][3]float64{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}, {0, 0, 0}, {1, 0, 1}, {1, 0, 1}, {1, 0, -1}}[int(mode)]
		if u.damped = [7]float64{3: 1, 5: -1}[int(mode)]; u.damped != 0 {
			u.mix[1] = u.damped * damping
		}
	}
}

func (u *twoPole) run(lo, hi int) {
	s1, s2, g, loss, scale, ofBand := u.s1, u.s2, u.g, u.loss, u.scale, u.mix[1]
	for i := lo; i < hi; i++ {
		if u.swept > 0 {
			damping := 1 / u.second[i]
			g = u.tangents[i]
			loss = damping + g
			if scale = 1 / (1 + float64(g*loss)); u.damped != 0 {
				ofBand = u.damped * damping
			}
		}
		high := float64((u.in[i] - s2 - float64(loss*s1)) * scale)
		rise := float64(g * high)
		band := rise + s1
		climb := float64(g * band)
		low := climb + s2
		s1, s2 = band+rise, low+climb
		if u.results == 1 {
			u.out[0][i] = float64(u.mix[0]*low) + float64(ofBand*band) + float64(u.mix[2]*high)
		} else {
			u.out[0][i], u.out[1][i], u.out[2][i] = low, band, high
		}
	}
	u.s1, u.s2 = s1, s2
}

// linearLadder is four one-pole filters in a negative feedback loop.
type linearLadder struct {
	tuning
	from, slope           float64 // the feedback is (control - from) slope
	transposed            bool    // the stages are in transposed direct form II, which keeps (1 - gain) times the state
	limiting              bool    // the feedback is held to its range, as it is for any resonance and for an audio-rate quality
	gain, feedback, scale float64
	state                 [4]float64
}

func (u *linearLadder) Init(c *ugens.Init) error {
	if u.limiting = u.transposed || builtin.Setup(c).Kind(2) == wire.A; u.watchAll(c) {
		u.state = [4]float64{}
	}
	if !u.transposed {
		u.offerSweep(c, 2)
	}
	return nil
}

func (u *linearLadder) Process(b *ugens.Block) { u.play(b, u) }

// loop returns the feedback and the scale for a share g and the second control.
func (u *linearLadder) loop(g, control float64) (feedback, scale float64) {
	k := (control - u.from) * u.slope
	if u.limiting {
		k = min(max(k, 0), 4)
	}
	return k * (1 - g), 1 / (1 + float64(k*(g*g)*(g*g)))
}

func (u *linearLadder) tune() {
	g := u.share()
	if u.transposed {
		ratio := (1 - u.gain) / (1 - g)
		for i := range u.state {
			u.state[i] *= ratio
		}
	}
	u.gain = g
	u.feedback, u.scale = u.loop(g, u.control[1])
}

func (u *linearLadder) run(lo, hi int) {
	out, g, feedback, scale := u.out[0][lo:hi], u.gain, u.feedback, u.scale
	s1, s2, s3, s4 := u.state[0], u.state[1], u.state[2], u.state[3]
	for i, x := range u.in[lo:hi] {
		if u.swept > 0 {
			g = shareOf(u.tangents[lo+i])
			feedback, scale = u.loop(g, u.second[lo+i])
		}
		stored := float64(g*g*(float64(g*s1)+s2)) + (float64(g*s3) + s4)
		y := float64((x - float64(feedback*stored)) * scale)
		y, s1 = lowPass(y, s1, g)
		y, s2 = lowPass(y, s2, g)
		y, s3 = lowPass(y, s3, g)
		out[i], s4 = lowPass(y, s4, g)
	}
	u.state = [...]float64{s1, s2, s3, s4}
}
