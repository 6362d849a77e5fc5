package granular

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "psola", Family: family, Own: true,
		Doc: "Pitch-synchronous overlap-add: plays a voice or a single note kfactor times as long and transposed by kratio, while its " +
			"formants stay, or move by kformant. What has no pitch between iminhz and imaxhz is stretched but not transposed." + sourceDoc,
		Example: "asound psola \"example.wav\", 2, line:k(0.8, p3, 1.5)\nout asound",
		Forms: recording.Treat("Tsource, kfactor, kratio=1, kformant=1, iminhz=40, imaxhz=4200",
			func() recording.Treatment { return new(psola) }),
	})
}

var formantRange = recording.Range{Name: "kformant", Lo: 0.25, Hi: 4}

const (
	noiseGrain = 0.005 // seconds between grains without pitch, on average
	maxMakeUp  = 4     // the most gain for a transposition that cancels the sound's strongest partial
)

// psola cuts two periods around a pitch mark, under a Hann window, and lays such grains at the new period.
type psola struct {
	canvas
	marks    marks
	random   chance.Stream
	sr       float64
	reach    float64 // the most frames from a grain's centre to its end
	centre   float64 // of the next grain in the output
	position float64 // the place in the recording that belongs to it
	gap      float64 // since the last grain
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
		if m := p.marks.nearest(p.position); m.voiced {
			period, step := m.after/rate, rate*formant
			p.gap = max(period/ratio, 1)
			start := p.cutAround(m.position, m.before/step, m.after/step, step)
			p.add(start, p.makeUp(m.after/step, p.gap))
		} else {
			// Uneven grains from uneven places keep a stretched noise from buzzing.
			gap := math.Ceil(noiseGrain * p.sr * (0.5 + p.random.Float()))
			stray := math.Round(gap * min(math.Abs(1-1/factor), 1) * (p.random.Float() - 0.5))
			p.add(p.cutAround(p.position+stray, p.gap, gap, rate), 1)
			p.gap = gap
		}
		p.centre, p.position = p.centre+p.gap, p.position+p.gap*rate/factor
	}
	return p.finish(b)
}

// cutAround cuts a grain that rises for before frames to a place in the recording and falls for
// after frames, and returns where it starts if that place is to fall on p.centre.
func (p *psola) cutAround(position, before, after, step float64) int {
	before, after = min(before, p.reach), min(after, p.reach)
	start := math.Ceil(p.centre - before)
	peak := p.centre - start
	length, rise := int(peak+after)+1, max(int(math.Ceil(peak)), 0)
	p.cut(p.marks.source, length, position-float64(peak*step), step)
	p.taper(0, min(rise, length), peak, before)
	p.taper(rise, length, peak, after)
	return int(start)
}

// makeUp returns the gain with which a train of the present grain has the same power at the new period as at its own.
func (p *psola) makeUp(own, period float64) float64 {
	if now := p.trainPower(period); now > 0 {
		return min(math.Sqrt(max(p.trainPower(own), 0)/now), maxMakeUp)
	}
	return 1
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
