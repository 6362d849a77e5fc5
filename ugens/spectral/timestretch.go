package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "timestretch", Family: family, Own: true,
		Doc: "Plays a recording kfactor times as long and transposed by kratio, through a phase-locked vocoder that keeps attacks. " +
			"The partials above kbase are then moved apart by kspread, and all are shifted by kshift hertz.",
		Params: recording.SourceParams + recording.FactorParam + recording.RatioParam + `
			kshift: Hz added to every partial, from -1e6 to 1e6
			kspread: what the distance of each partial above kbase is multiplied by, from 0 to 100
			kbase: the frequency in Hz up to which kspread moves nothing, from 0 to 1e6
			iwindow: seconds analysed at once, from 0.001 to 2; 0 chooses from the sound as it goes, for bass, middle and treble apart
			kformant: the ratio by which the formants move, from 1/16 to 16, so 1 keeps them; 0 lets them follow kratio`,
		Example: "asound timestretch \"example.wav\", 2.5, 1.25, 0, 1, 0, 0, 1\nout asound",
		Forms: recording.Treat("Tsource, kfactor, kratio=1, kshift=0, kspread=1, kbase=0, iwindow=0.05, kformant=0",
			func() recording.Treatment { return new(timestretch) }),
	})
}

var (
	shiftRange   = recording.Range{Name: "kshift", Lo: -1e6, Hi: 1e6}
	spreadRange  = recording.Range{Name: "kspread", Lo: 0, Hi: 100}
	baseRange    = recording.Range{Name: "kbase", Lo: 0, Hi: 1e6}
	formantRange = recording.Range{Name: "kformant", Lo: recording.Ratio.Lo, Hi: recording.Ratio.Hi}
)

// stretchChunk is how many frames timestretch makes between two readings of its arguments.
const stretchChunk = 64

// timestretch makes the sound kfactor kratio times as long, and reads that kratio times as fast.
// So a glide is as smooth as on a tape, however long the windows are.
type timestretch struct {
	vocoder   vocoder
	resampler recording.Resampler
	sr        float64
	chunk     [][]float64
	head      float64 // the next frame to read of the vocoder's output
	due       float64 // the place in the sound that belongs there
	begun     bool
}

func (t *timestretch) Start(c *ugens.Init, source *recording.Slot) error {
	shortest, longest, err := windowSizes(c.Float(6), c.SR)
	if err != nil {
		return err
	}
	if err := source.OpenSource(c, 0, recording.PitchReach+8*longest); err != nil {
		return err
	}
	*t = timestretch{sr: c.SR}
	v := &t.vocoder
	if v.read, v.length, err = readerOf(c, source.Recording); err != nil {
		return err
	}
	if err := v.init(c, source.Channels, shortest, longest); err != nil {
		return err
	}
	if builtin.Setup(c).Kind(7) != wire.I || c.Float(7) != 0 {
		if err := v.formants.init(c, source.Recording); err != nil {
			return err
		}
	}
	t.chunk, err = recording.Buffers(c, source.Channels, stretchChunk)
	return errors.Join(err, t.resampler.Init(c))
}

func (t *timestretch) Next(b *ugens.Block, at int) [][]float64 {
	v := &t.vocoder
	factor, ratio := recording.Factor.At(b, 1, at), recording.Ratio.At(b, 2, at)
	v.speed = 1 / (factor * ratio)
	v.retuning = retuning{shiftRange.At(b, 3, at) / ratio / t.sr, spreadRange.At(b, 4, at), baseRange.At(b, 5, at) / ratio / t.sr, 1}
	if b.At(7, at) != 0 && v.formants.pitch != nil {
		v.formant = formantRange.At(b, 7, at) / ratio
	}
	if builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	first := math.Floor(t.head)
	before, length := t.resampler.Span(stretchChunk, ratio)
	for start := int(first) - before; v.complete() < start+length; v.step() {
		// The windows lie ahead of the head, so their place is foreseen. When the arguments have
		// changed it is mended by degrees, and never goes back.
		place, stride := t.due+float64((float64(v.now)-t.head)*v.speed), float64(v.tick)*v.speed
		if t.begun {
			place = clamp(place, v.place+stride/2, v.place+float64(2*stride))
		}
		v.place, t.begun = place, true
	}
	for i, out := range t.chunk {
		t.resampler.Interpolate(out, v.made[i].span(int(first)-before, length), t.head-first, ratio)
	}
	t.head, t.due = t.head+float64(stretchChunk*ratio), t.due+stretchChunk/factor
	return t.chunk
}
