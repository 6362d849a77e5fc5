package granular

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "psola", Family: family, Own: true,
		Doc: "Pitch-synchronous overlap-add: plays a voice or a single note kfactor times as long and transposed by kratio, while its " +
			"formants stay, or move by kformant. What has no pitch between iminhz and imaxhz is stretched but not transposed.",
		Params: recording.SourceParams + recording.FactorParam + recording.RatioParam + `
			kformant: the ratio by which the formants move, from 0.25 to 4
			iminhz, imaxhz: the lowest and the highest pitch to track, in Hz, from 10 to 5000`,
		Example: "asound psola \"example.wav\", 2, line:k(0.8, p3, 1.5)\nout asound",
		Forms: recording.Treat("Tsource, kfactor, kratio=1, kformant=1, iminhz=40, imaxhz=4200",
			func() recording.Treatment { return new(psola) }),
	})
}

var formantRange = recording.Range{Name: "kformant", Lo: 0.25, Hi: 4}

const (
	noiseGrain = 0.005 // seconds between grains without pitch, on average
	maxMakeUp  = 8     // the most gain for a transposition that weakens the sound's strongest partial
)

// psola cuts two periods around a pitch mark, under a Hann window, and lays such grains at the new
// period. Each run of marks starts on its first, so if nothing changes each grain falls where it was cut.
type psola struct {
	canvas
	marks    marks
	random   chance.Stream
	sr       float64
	reach    float64 // the most frames from a grain's centre to its end
	centre   float64 // of the next grain in the output
	position float64 // the place in the recording that belongs to it
	gap      float64 // since the last grain
	voiced   bool    // that grain was
}

func (p *psola) Start(c *ugens.Init, source *recording.Slot) error {
	if err := source.OpenSource(c, 0, recording.PitchReach); err != nil {
		return err
	}
	*p = psola{random: newRandom(c), sr: c.SR, gap: 1}
	if err := p.marks.init(c, source.Recording, c.Float(4), c.Float(5)); err != nil {
		return err
	}
	p.reach = math.Ceil(p.marks.longest*c.SR/source.Rate) + 2
	return p.init(c, source.Channels, 2*int(p.reach)+2, 2*int(p.reach)+2)
}

func (p *psola) Next(b *ugens.Block, at int) [][]float64 {
	factor, ratio, formant := recording.Factor.At(b, 1, at), recording.Ratio.At(b, 2, at), formantRange.At(b, 3, at)
	rate := p.marks.source.Rate / p.sr
	for p.centre-p.reach < float64(p.now+chunkFrames) {
		if from, to := p.marks.around(p.position); from.voiced {
			p.layPeriod(from, to, ratio, rate, rate*formant)
		} else {
			p.layNoise(factor, rate)
		}
		p.centre, p.position = p.centre+p.gap, p.position+p.gap*rate/factor
	}
	return p.finish(b)
}

// layPeriod blends the grains of the marks on both sides. Repeating the nearer one would add a tone below the pitch.
func (p *psola) layPeriod(from, to mark, ratio, rate, step float64) {
	share := (p.position - from.position) / from.after
	if !to.voiced || share < onMark {
		to, share = from, 0
	}
	period := from.after + float64(share*(to.after-from.after))
	// Going up, a grain is cut to two periods of the output. Left whole, it would cancel the odd
	// harmonics at the octave, and a mellow note has no others.
	gap, narrowing := max(period/rate/ratio, 1), min(step/rate/ratio, 1)
	for i, m := range [...]mark{from, to} {
		weight := [...]float64{1 - share, share}[i]
		if weight == 0 {
			continue
		}
		before, after := m.before/step, m.after/step
		if !p.voiced {
			before = p.gap
		}
		start, gain := p.cutAround(m.position, before, after, step), 1.0
		if ratio*rate != step {
			own := p.trainPower(after)
			if narrowing < 1 {
				start = p.cutAround(m.position, narrowing*before, narrowing*after, step)
				p.removeOffset()
			}
			if now := p.trainPower(gap); now > 0 {
				gain = min(math.Sqrt(max(own, 0)/now), maxMakeUp)
			}
		}
		p.add(start, weight*gain)
	}
	p.gap, p.voiced = gap, true
}

// layNoise takes uneven grains from uneven places, which keeps a stretched noise from buzzing.
func (p *psola) layNoise(factor, rate float64) {
	gap := math.Ceil(noiseGrain * p.sr * (0.5 + p.random.Float()))
	stray := math.Round(gap * min(math.Abs(1-1/factor), 1) * (p.random.Float() - 0.5))
	if wait := (p.marks.nextVoiced(p.position+1.5*gap*rate/factor) - p.position) * factor / rate; wait < 1.5*gap {
		gap = max(wait, onMark)
	}
	p.add(p.cutAround(p.position+stray, p.gap, gap, rate), 1)
	p.gap, p.voiced = gap, false
}

// cutAround cuts a grain that rises for before frames to a place in the recording and falls for
// after frames, and returns where it starts if that place is to fall on p.centre.
func (p *psola) cutAround(position, before, after, step float64) int {
	before, after = min(before, p.reach), min(after, p.reach)
	start := math.Ceil(p.centre - before)
	peak := p.centre - start
	length, rise := int(math.Floor(peak+after))+1, max(int(math.Ceil(peak)), 0)
	p.cut(p.marks.source, length, position-float64(peak*step), step)
	p.envelope = p.envelope[:length]
	raisedCosine(p.envelope[:min(rise, length)], peak, before)
	raisedCosine(p.envelope[min(rise, length):], peak-float64(rise), after)
	p.taper()
	return int(start)
}

// removeOffset takes away the mean of a grain, which is no longer 0 once it is cut to less than two periods.
func (p *psola) removeOffset() {
	area := total(p.envelope)
	for _, x := range p.grain {
		simd.AddScaled(x, p.envelope, -total(x)/max(area, 1))
	}
}

func total(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// trainPower sums the grain's autocorrelation at the multiples of a period.
func (p *psola) trainPower(period float64) float64 {
	sum := 0.0
	for _, x := range p.grain {
		sum += dot(x, x)
		for lag := max(period, 1); int(lag)+1 < len(x); lag += max(period, 1) {
			below, above := dot(x[int(lag):], x), dot(x[int(lag)+1:], x)
			sum += float64(2 * (below + float64((lag-math.Floor(lag))*(above-below))))
		}
	}
	return sum / period
}
