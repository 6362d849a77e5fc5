package granular

import (
	"errors"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wavecycles", Family: family, Own: true,
		Doc: "Waveset distortion: cuts a recording where it rises through zero, into sets of kgroup cycles. Each set is played krepeat " +
			"times, which may be a fraction. The share komit of the sets is silenced and the share kreverse plays backwards, at even " +
			"intervals. ksubstitute, from 0 to 1, fades each set into one cycle of table ifn with the same length and power." + sourceDoc,
		Example: "asound wavecycles \"example.wav\", 3, 0.25, 0, 0, 4\nout asound",
		Forms: recording.Treat("Tsource, krepeat, komit=0, kreverse=0, ksubstitute=0, kgroup=1, ifn=-1",
			func() recording.Treatment { return new(wavecycles) }),
	})
}

const longestSet = 0.5 // seconds; a set without enough crossings is cut off there

var (
	repeatRange     = recording.Range{Name: "krepeat", Lo: recording.Factor.Lo, Hi: recording.Factor.Hi}
	omitRange       = recording.Range{Name: "komit", Lo: 0, Hi: 1}
	reverseRange    = recording.Range{Name: "kreverse", Lo: 0, Hi: 1}
	substituteRange = recording.Range{Name: "ksubstitute", Lo: 0, Hi: 1}
	groupRange      = recording.Range{Name: "kgroup", Lo: 1, Hi: 10000}
)

type wavecycles struct {
	source    *recording.Recording
	resampler recording.Resampler
	shape     *ugens.Table
	step      float64
	channels  []cycler
	chunk     [][]float64
	scratch   []float64
}

// cycler treats one channel, since each has its own crossings.
type cycler struct {
	set, room       []float64
	played          int     // frames of the set
	next            float64 // the frame, at the piece's rate, that follows the set
	owed            float64 // output frames still due for the input so far
	omits, reverses float64 // running shares; a set is picked whenever one passes 1
}

func (w *wavecycles) Start(c *ugens.Init, source *recording.Slot) (err error) {
	longest := int(longestSet*c.SR) + 2
	if err := source.OpenSource(c, 0, 2*longest); err != nil {
		return err
	}
	*w = wavecycles{source: source.Recording, step: min(source.Rate/c.SR, recording.MaxStep), channels: make([]cycler, source.Channels)}
	rooms, err := recording.Buffers(c, source.Channels+1, longest)
	if err != nil {
		return err
	}
	for i := range w.channels {
		w.channels[i].room = rooms[i+1]
	}
	if w.shape, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	w.scratch = rooms[0]
	w.chunk, err = recording.Buffers(c, source.Channels, chunkFrames)
	return errors.Join(err, w.resampler.Init(c))
}

func (w *wavecycles) Next(b *ugens.Block, at int) [][]float64 {
	for i, out := range w.chunk {
		for c := &w.channels[i]; len(out) > 0; {
			if c.played == len(c.set) {
				for len(c.set) == 0 || c.owed < float64(len(c.set))/2 {
					w.cut(c, i, int(groupRange.At(b, 5, at)))
					c.owed += float64(repeatRange.At(b, 1, at) * float64(len(c.set)))
					w.distort(c, omitRange.At(b, 2, at), reverseRange.At(b, 3, at), substituteRange.At(b, 4, at))
				}
				c.played, c.owed = 0, c.owed-float64(len(c.set))
			}
			n := copy(out, c.set[c.played:])
			out, c.played = out[n:], c.played+n
		}
	}
	if builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	return w.chunk
}

// cut reads the next set. Silence before a sound is a set of its own, so that the sound starts on time.
func (w *wavecycles) cut(c *cycler, channel, cycles int) {
	const piece = 64
	n, below, silent := 0, false, true
	for ; n < len(c.room); n++ {
		if n%piece == 0 {
			w.resampler.Read(c.room[n:min(n+piece, len(c.room))], w.source, channel, (c.next+float64(n))*w.step, w.step)
		}
		x := c.room[n]
		if below && x >= 0 {
			cycles--
		}
		if cycles == 0 || silent && x != 0 && n > piece {
			break
		}
		below, silent = x < 0, silent && x == 0
	}
	c.set, c.next = c.room[:n], c.next+float64(n)
}

// picks adds a share to a running sum, and reports whether that has passed 1.
func picks(sum *float64, share float64) bool {
	if *sum += share; *sum < 1-1e-9 {
		return false
	}
	*sum--
	return true
}

func (w *wavecycles) distort(c *cycler, omit, reverse, substitute float64) {
	if substitute > 0 {
		shape := w.scratch[:len(c.set)]
		for n := range shape {
			shape[n] = between(w.shape.Data, (float64(n)+0.5)*float64(w.shape.Len())/float64(len(shape)))
		}
		gain := math.Sqrt(dot(c.set, c.set) / max(dot(shape, shape), 1e-100))
		for n, x := range c.set {
			c.set[n] = x + float64(substitute*(float64(gain*shape[n])-x))
		}
	}
	if picks(&c.reverses, reverse) {
		slices.Reverse(c.set)
	}
	if picks(&c.omits, omit) {
		clear(c.set)
	}
}
