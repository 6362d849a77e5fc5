package granular

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const controls = "kfactor, kratio=1, ksize=0.05, kdensity=40, kscatter=0, kjitter=0, kreverse=0, krepeat=1, ifn=0"
	const params = recording.SourceParams + recording.RatioParam + `
		Tother: the second recording: the name of a sound file, or the number of a table
		kblend: the share of the grains that come from Tother, from 0 to 1
		kfactor: the time taken to cross the recording over its length, from 0.01 to 1e9; if negative, from the end to the start
		ksize: seconds in a grain, from 0.001 to 1
		kdensity: grains a second, from 0.01 to 10000
		kscatter: seconds by which a grain may stray from its place in the recording, from 0
		kjitter: unevenness of the beat of the grains, from 0 to 1
		kreverse: the share of the grains that play backwards, from 0 to 1
		krepeat: times that each grain is played, from 1
		ifn: a table with the envelope of a grain, at any scale; 0 for a Hann window`
	builtin.Declare(builtin.Opcode{
		Name: "granulate", Family: family, Own: true,
		Doc: "Granular sampling: plays kdensity grains a second, each ksize seconds long (at most 1) and transposed by kratio, from a place " +
			"that crosses the recording in kfactor times its length. The level stays wherever grains overlap.",
		Params:  params,
		Example: "asound granulate \"example.wav\", 3, 1, 0.06, 50, 0.05, 0.5, 0.3\nout asound",
		Forms:   recording.Treat("Tsource, "+controls, func() recording.Treatment { return &granulate{first: 1} }),
	}, builtin.Opcode{
		Name: "granulate2", Family: family, Own: true,
		Doc: "Granular sampling from two recordings: plays kdensity grains a second, and takes the share kblend of them from the second, " +
			"which repeats if it is the shorter.",
		Params: params,
		Example: "itone ftgen 0, 0, 16384, 9, 100, 1, 0, 200, 0.5, 0\n" +
			"asound granulate2 \"example.wav\", itone, line:k(0, p3, 0.5), 2\nout 0.5 * asound",
		Forms: recording.Treat("Tsource, Tother, kblend, "+controls, func() recording.Treatment { return &granulate{first: 3} }),
	})
}

const longestGrain = 1 // second

var (
	sizeRange    = recording.Range{Name: "ksize", Lo: 0.001, Hi: longestGrain}
	densityRange = recording.Range{Name: "kdensity", Lo: 0.01, Hi: 10000}
	scatterRange = recording.Range{Name: "kscatter", Lo: 0, Hi: 1e6}
	jitterRange  = recording.Range{Name: "kjitter", Lo: 0, Hi: 1}
)

type granulate struct {
	canvas
	first   int // the place of kfactor among the arguments
	source  *recording.Recording
	other   recording.Slot
	random  chance.Stream
	sr      float64
	begun   bool
	onset   float64 // the frame of the output on which the next grain starts
	seconds float64 // the time in the recording that belongs to that frame
	choice  choice
	shape   *ugens.Table // of the envelope, or nil for a Hann window
	power   float64      // the envelope's mean square
}

// choice is what stays the same while a grain is repeated.
type choice struct {
	source   *recording.Recording
	seconds  float64
	reversed bool
	whole    bool // it began within the note, so it is worth repeating
	plays    float64
}

func (g *granulate) Start(c *ugens.Init, source *recording.Slot) (err error) {
	reach := int(2 * longestGrain * c.SR)
	if err := source.OpenSource(c, 0, reach); err != nil {
		return err
	}
	if g.first > 1 {
		if err := g.other.OpenSource(c, 1, reach); err != nil {
			return err
		}
	}
	g.source, g.random, g.sr, g.begun, g.choice = source.Recording, newRandom(c), c.SR, false, choice{}
	if number := c.Float(g.first + 8); number == 0 {
		g.shape = nil
	} else if g.shape, err = c.Table(number); err != nil {
		return err
	}
	longest := int(longestGrain*c.SR) + 2
	return g.init(c, source.Channels, longest, longest)
}

func (g *granulate) Next(b *ugens.Block, at int) [][]float64 {
	factor, ratio := b.At(g.first, at), recording.Ratio.At(b, g.first+1, at)
	if !(factor <= -recording.Factor.Lo) {
		factor = recording.Factor.At(b, g.first, at)
	}
	size, density := sizeRange.At(b, g.first+2, at), densityRange.At(b, g.first+3, at)
	jitter, length := jitterRange.At(b, g.first+5, at), max(2*math.Round(size*g.sr/2), 2)
	if !g.begun { // with the grains whose ends reach into the note
		g.begun, g.onset = true, -length/2-math.Floor(size*density/2)*g.sr/density
		if g.seconds = g.onset / g.sr / factor; factor < 0 {
			g.seconds += float64(g.source.Frames) / g.source.Rate
		}
	}
	for g.onset < float64(g.now+chunkFrames) {
		if g.choice.plays++; !g.choice.whole || !(g.choice.plays < math.Round(b.At(g.first+7, at))) {
			g.choose(b, at, g.seconds+length/2/g.sr/factor)
		}
		g.lay(int(length), ratio, size*density)
		wait := float64(g.sr / density * (1 + float64(jitter*(g.random.Float()*2-1))))
		g.onset, g.seconds = g.onset+wait, g.seconds+wait/g.sr/factor
	}
	if g.other.Recording != nil {
		g.other.Report(b)
	}
	return g.finish(b)
}

// choose picks the next grain, around a time in the recording.
func (g *granulate) choose(b *ugens.Block, at int, seconds float64) {
	g.choice = choice{source: g.source, whole: g.onset >= 0, reversed: g.random.Float() < b.At(g.first+6, at)}
	if g.other.Recording != nil && g.random.Float() < b.At(2, at) {
		g.choice.source = g.other.Recording
	}
	duration := float64(g.choice.source.Frames) / g.choice.source.Rate
	if g.choice.source != g.source && seconds > 0 {
		seconds = inLoop(seconds, duration)
	}
	if scatter := scatterRange.At(b, g.first+4, at); seconds >= 0 && seconds <= duration {
		lo, hi := max(seconds-scatter, 0), min(seconds+scatter, duration)
		seconds = lo + float64(g.random.Float()*(hi-lo))
	}
	g.choice.seconds = seconds
}

// drawEnvelope gives it a peak of 1.
func (g *granulate) drawEnvelope(length int) {
	if g.shape == nil {
		if len(g.envelope) != length {
			g.envelope, g.power = g.envelope[:length], 3.0/8
			raisedCosine(g.envelope, float64(length/2), float64(length/2))
		}
		return
	}
	g.envelope = g.envelope[:length]
	for n := range g.envelope {
		g.envelope[n] = between(g.shape.Data, float64(n*g.shape.Len())/float64(length))
	}
	if peak, _ := simd.Peak(g.envelope); peak > 0 {
		simd.DivConst(g.envelope, g.envelope, peak)
	}
	g.power = dot(g.envelope, g.envelope) / float64(length)
}

// lay adds the chosen grain g to the output y with the gain a that raises the energy by its fair share E:
//
//	|y + a g|^2 = |y|^2 + E
//
// So the level stays, whether the grains are in phase with each other or not.
func (g *granulate) lay(length int, ratio, overlaps float64) {
	source := g.choice.source
	step := ratio * source.Rate / g.sr
	half := float64(float64(length/2) * step)
	position := math.Round(g.choice.seconds*source.Rate) - half
	if source != g.source { // it comes round again and again, and its ends would click each time
		position = max(min(position, float64(source.Frames)-2*half), 0)
	}
	g.cut(source, length, position, step)
	if g.choice.reversed {
		for _, x := range g.grain {
			slices.Reverse(x)
		}
	}
	g.drawEnvelope(length)
	g.taper()
	start := int(math.Round(g.onset))
	var own, shared float64
	g.overlap(start, func(out, grain []float64) { own, shared = own+dot(grain, grain), shared+dot(grain, out) })
	if own < 1e-100 {
		return
	}
	crowd := max(g.power*overlaps, min(1.25-overlaps/4, 1)) // the mean square of the envelopes; gaps are not made up for
	scale := source.Gain / g.source.Gain
	shared /= own
	g.add(start, min(math.Sqrt(float64(shared*shared)+scale*scale/crowd)-shared, 2*scale))
}
