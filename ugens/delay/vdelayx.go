package delay

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const sincParams = `
	adel: the delay in seconds, from iws/2 samples to imaxdel
	imaxdel: the longest delay in seconds
	iws: the points of the interpolation, a multiple of 4 from 4 to 1024`

func init() {
	const start = "asaw = phasor:a(220) - .5\nadel line .002, p3, .009\n"
	form := func(signature string) builtin.Form {
		return builtin.Form{Signature: signature, New: ugens.New[sincDelay]}
	}
	declare("vdelayx", "A moving delay of adel seconds, interpolated over iws points (4 to 1024). The delay is at least iws/2 samples.", sincParams,
		start+"out (asaw + vdelayx(asaw, adel, .01, 16)) / 2",
		form("ares <- asig, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxs", "The moving delay vdelayx for two channels.", sincParams,
		start+"a1, a2 vdelayxs asaw, asaw * asaw, adel, .01, 16\nout (asaw + a1 + a2) / 3",
		form("ares1, ares2 <- asig1, asig2, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxq", "The moving delay vdelayx for four channels.", sincParams,
		start+"a1, a2, a3, a4 vdelayxq asaw, asaw * asaw, asaw / 2, asaw / 3, adel, .01, 16\nout (asaw + a1 + a2 + a3 + a4) / 4",
		form("ares1, ares2, ares3, ares4 <- asig1, asig2, asig3, asig4, adel, imaxdel, iws, iskip=0"))

	const writes = " The place of writing moves, as a source does past a listener, so the level changes with the pitch."
	writer := func(signature string) builtin.Form {
		return builtin.Form{Signature: signature, New: ugens.New[sincWriter]}
	}
	declare("vdelayxw", "A moving delay of adel seconds, interpolated over iws points."+writes, sincParams,
		start+"out (asaw + vdelayxw(asaw, adel, .01, 16)) / 2",
		writer("ares <- asig, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxws", "A moving delay of adel seconds for two channels, interpolated over iws points."+writes, sincParams,
		start+"a1, a2 vdelayxws asaw, asaw * asaw, adel, .01, 16\nout (asaw + a1 + a2) / 3",
		writer("ares1, ares2 <- asig1, asig2, adel, imaxdel, iws, iskip=0"))
	declare("vdelayxwq", "A moving delay of adel seconds for four channels, interpolated over iws points."+writes, sincParams,
		start+"a1, a2, a3, a4 vdelayxwq asaw, asaw * asaw, asaw / 2, asaw / 3, adel, .01, 16\nout (asaw + a1 + a2 + a3 + a4) / 4",
		writer("ares1, ares2, ares3, ares4 <- asig1, asig2, asig3, asig4, adel, imaxdel, iws, iskip=0"))
	declare("deltapx", "Taps the latest delayr's line, interpolating over iws points. The delay is at least a control period and iws/2 samples.",
		tapParams+sincParams,
		start+"aend delayr .02\natap deltapx adel, 16\ndelayw asaw + atap / 2\nout (asaw + atap) / 3",
		builtin.Form{Signature: "ares <- adlt, iws, iindx=0", Effects: builtin.ReadsLine, New: ugens.New[sincTap]})
	declare("deltapxw", "Adds a signal into the latest delayr's line at a delay of adlt, interpolating over iws points. "+
		"As in Csound, above 4 points and between samples, the signal is held through each control period.", tapParams+sincParams,
		start+"aend delayr .02\ndeltapxw asaw, adel, 4\ndelayw aend / 2\nout (asaw + aend) / 3",
		builtin.Form{Signature: " <- asig, adlt, iws, iindx=0", Effects: builtin.ReadsLine | builtin.Stepped, New: ugens.New[sincInlet]})
}

// sincDelay reads each of its loops through a sinc window.
type sincDelay struct {
	sinc
	loops  []loop
	shared []float64 // the weights, if several channels have them in common
	sr     float64
}

func (u *sincDelay) Init(c *ugens.Init) error {
	channels := len(builtin.Setup(c).Results)
	if u.loops == nil {
		u.loops = make([]loop, channels)
	}
	for i := range u.loops {
		if err := u.loops[i].openMoving(c, channels+1, c.SR, c.Float(channels+3) != 0); err != nil {
			return err
		}
	}
	u.sinc, u.sr = newSinc(c.Float(channels+2)), c.SR
	if channels > 1 {
		u.shared = make([]float64, len(u.points))
	}
	return nil
}

func (u *sincDelay) Process(b *ugens.Block) {
	times := b.In(len(u.loops))
	var out [4][]float64
	for ch := range u.loops {
		u.loops[ch].Write(b.In(ch))
		out[ch] = b.Out(ch)
	}
	sines := sines(b, times, u.sr)
	if u.shared == nil {
		u.readAll(out[0], &u.loops[0], times, sines, u.sr)
		return
	}
	for i, sine := range sines {
		delay, lead := float64(times[i]*u.sr), len(times)-i
		if whole, fraction := delayline.TwoPoint.Split(delay); !onSample(fraction) {
			simd.Tapered(u.shared, fraction-float64(len(u.shared)/2), u.taper, sine*(1/math.Pi))
			for ch := range u.loops {
				out[ch][i] = simd.WeightedSum(u.around(&u.loops[ch], whole, 0, lead), u.shared)
			}
			continue
		}
		for ch := range u.loops {
			out[ch][i] = u.read(&u.loops[ch], delay, sine, 0, lead)
		}
	}
}

// sincWriter spreads each sample over the places in a loop from which it will be heard.
type sincWriter struct {
	sincDelay
	now int // the place that is heard next
}

func (u *sincWriter) Process(b *ugens.Block) {
	times, length := b.In(len(u.loops)), u.loops[0].length
	var in, out, rings [4][]float64
	for ch := range u.loops {
		ring, _ := u.loops[ch].Ring()
		in[ch], out[ch], rings[ch] = b.In(ch), b.Out(ch), ring[:length]
	}
	now := u.now % length
	for i, sine := range sines(b, times, u.sr) {
		first, weights := u.weights(float64(times[i]*u.sr), sine)
		first = u.loops[0].fold(now+first, 0)
		for ch, ring := range rings[:len(u.loops)] {
			for at, rest := first, weights; len(rest) > 0; at = 0 {
				n := min(len(rest), length-at)
				simd.AddScaled(ring[at:at+n], rest[:n], in[ch][i])
				rest = rest[n:]
			}
			out[ch][i], ring[now] = ring[now], 0
		}
		if now++; now == length {
			now = 0
		}
	}
	u.now = now
}

// sincTap is deltapx. With four points it is the cubic tap.
type sincTap struct {
	tap
	window sinc
}

func (u *sincTap) Init(c *ugens.Init) error {
	u.window, u.reader = newSinc(math.Round(c.Float(1))), reader{how: delayline.FourPoint, early: true}
	return u.tap.Init(c)
}

// Reach is the shortest delay in b, less half the window; or nothing, if the window folds round the line.
func (u *sincTap) Reach(b *ugens.Block) int {
	half, least := float64(len(u.window.points)/2), float64(u.line.length)
	for _, t := range b.In(0) {
		delay := float64(t * u.scale)
		if !(delay >= half && delay+half < float64(u.line.length)) {
			return 0
		}
		least = min(least, delay-half)
	}
	return int(least)
}

func (u *sincTap) Process(b *ugens.Block) {
	if len(u.window.points) == 4 {
		u.tap.Process(b)
		return
	}
	out, times, lead := b.Out(0), b.In(0), u.line.lead(b)
	for i, sine := range sines(b, times, u.scale) {
		out[i] = u.window.read(&u.line.loop, float64(times[i]*u.scale), sine, u.shortest(b, i), lead-i)
	}
}

// sincInlet is deltapxw. It steps with the rest of its line, since they all see what it adds.
type sincInlet struct{ sincTap }

func (u *sincInlet) Init(c *ugens.Init) error {
	u.window, u.reader = newSinc(math.Round(c.Float(2))), reader{how: delayline.FourPoint, early: true}
	return u.tap.Init(c)
}

func (u *sincInlet) Process(b *ugens.Block) {
	in, times, lead := b.In(0), b.In(1), u.line.lead(b)
	if len(u.window.points) == 4 {
		for i, x := range in {
			whole, f := delayline.FourPoint.Split(float64(times[i] * u.scale))
			early, late := float64(x*(f+1)*f*(1.0/6)), float64(x*(f-1)*(f-2)*(1.0/6)) // the factors of Lagrange's weights
			u.spread(whole-1, u.shortest(b, i), lead-i, 1, []float64{-late * f, 3 * late * (f + 1), -3 * early * (f - 2), early * (f - 1)})
		}
		return
	}
	for i, sine := range sines(b, times, u.scale) {
		x, delay := in[0], float64(times[i]*u.scale)
		first, weights := u.window.weights(delay, sine)
		if len(weights) == 1 {
			x = in[i]
		}
		u.spread(first, u.shortest(b, i), lead-i, x, weights)
	}
}

// spread adds x to the line by its weights, from the delay first on.
func (u *sincInlet) spread(first, shortest, lead int, x float64, weights []float64) {
	for k, weight := range weights {
		u.line.Add(u.line.fold(first+k, shortest)+lead, float64(weight*x))
	}
}
