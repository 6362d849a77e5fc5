package granular

import (
	"errors"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wavecycles", Family: family, Own: true,
		Doc: "Waveset distortion: cuts a recording where it rises through zero, into sets of kgroup cycles. Each set is played krepeat " +
			"times, and some are silenced, reversed or replaced. All channels are cut where the loudest is, which keeps the stereo image.",
		Params: recording.SourceParams + `
			krepeat: times that each set is played, from 0.01 to 1e9; a fraction is made up over several sets
			komit: the share of the sets that fall silent, at even intervals, from 0 to 1
			kreverse: the share of the sets that play backwards, at even intervals, from 0 to 1
			ksubstitute: how far each set fades into one cycle of ifn with the same length and power, from 0 to 1
			kgroup: cycles in a set, from 1 to 10000
			ifn: a table with one cycle of the substitute; -1 for a sine`,
		Example: "asound wavecycles \"example.wav\", 3, 0.25, 0, 0, 4\nout asound",
		Forms: recording.Treat("Tsource, krepeat, komit=0, kreverse=0, ksubstitute=0, kgroup=1, ifn=-1",
			func() recording.Treatment { return new(wavecycles) }),
	})
}

const (
	longestSet = 0.5    // seconds; a set without enough crossings is cut off there
	seamDecay  = 0.0003 // seconds in which a step between two sets falls to 1/e
	setPiece   = 64     // frames read at once
	leadFrames = 1024   // for which the loudest channel is found at once
)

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
	decay     float64
	sets      [][]float64 // the present set of each channel
	seams     []seam
	chunk     [][]float64
	scratch   []float64

	lead            int     // the channel whose crossings count
	leadUntil       float64 // the frame at which that is chosen again
	played          int     // frames of the set
	next            float64 // the frame, at the piece's rate, that follows the set
	owed            float64 // output frames still due for the input so far
	omits, reverses float64 // running shares; a set is picked whenever one passes 1
}

// seam hides the steps in a channel that is not at zero where the leading one is.
type seam struct {
	cut        float64 // its value at the latest crossing
	start, end float64 // at the two ends of the set as it is played
	left       float64 // at the end of the set played before
	offset     float64 // what remains of the steps so far
}

func (w *wavecycles) Start(c *ugens.Init, source *recording.Slot) (err error) {
	longest := max(int(longestSet*c.SR)+2, leadFrames)
	if err := source.OpenSource(c, 0, 2*longest); err != nil {
		return err
	}
	*w = wavecycles{source: source.Recording, step: min(source.Rate/c.SR, recording.MaxStep),
		decay: math.Exp(-1 / (seamDecay * c.SR)), seams: make([]seam, source.Channels)}
	if w.sets, err = recording.Buffers(c, source.Channels+1, longest); err != nil {
		return err
	}
	w.scratch, w.sets, w.played = w.sets[0], w.sets[1:], -1
	if w.shape, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	w.chunk, err = recording.Buffers(c, source.Channels, chunkFrames)
	return errors.Join(err, w.resampler.Init(c))
}

func (w *wavecycles) Next(b *ugens.Block, at int) [][]float64 {
	for done := 0; done < chunkFrames; {
		if w.played < 0 || w.played == len(w.sets[0]) {
			w.startSet(b, at)
		}
		n := min(chunkFrames-done, len(w.sets[0])-w.played)
		for i, set := range w.sets {
			out, s := w.chunk[i][done:done+n], &w.seams[i]
			copy(out, set[w.played:])
			for j := 0; j < n && s.offset != 0; j++ {
				out[j] += s.offset
				s.offset *= w.decay
			}
		}
		done, w.played = done+n, w.played+n
	}
	if builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	return w.chunk
}

// startSet plays the present set again if enough is owed for it, and else moves on.
func (w *wavecycles) startSet(b *ugens.Block, at int) {
	for w.played < 0 || w.owed < float64(len(w.sets[0]))/2 {
		w.cut(int(groupRange.At(b, 5, at)))
		w.played, w.owed = 0, w.owed+float64(repeatRange.At(b, 1, at)*float64(len(w.sets[0])))
		w.distort(omitRange.At(b, 2, at), reverseRange.At(b, 3, at), substituteRange.At(b, 4, at))
	}
	w.played, w.owed = 0, w.owed-float64(len(w.sets[0]))
	for i := range w.seams {
		s := &w.seams[i]
		s.offset, s.left = s.offset+s.left-s.start, s.end
	}
}

// chooseLead passes the lead to a channel that is over 3 dB louder from a frame on.
func (w *wavecycles) chooseLead(frame float64) {
	lead, most, x := w.lead, 0.0, w.scratch[:leadFrames]
	for i := range w.sets {
		w.resampler.Read(x, w.source, i, frame*w.step, w.step)
		energy := dot(x, x)
		if i == w.lead {
			energy *= 2
		}
		if energy > most {
			lead, most = i, energy
		}
	}
	w.lead, w.leadUntil = lead, frame+leadFrames/2
}

// cut reads the next set. Silence before a sound is a set of its own, so that the sound starts on time.
func (w *wavecycles) cut(cycles int) {
	n, room, silent := 0, len(w.scratch), true
	for ; n < room; n++ {
		if frame := w.next + float64(n); n%setPiece == 0 {
			if len(w.sets) > 1 && frame >= w.leadUntil {
				w.chooseLead(frame)
			}
			for i, set := range w.sets {
				w.sets[i] = set[:min(n+setPiece, room)]
				w.resampler.Read(w.sets[i][n:], w.source, i, frame*w.step, w.step)
			}
		}
		x := w.sets[w.lead]
		if n > 0 && x[n-1] < 0 && x[n] >= 0 {
			cycles--
		}
		if cycles == 0 || silent && x[n] != 0 && n > setPiece {
			break
		}
		silent = silent && x[n] == 0
	}
	lead := w.sets[w.lead]
	for i, x := range w.sets {
		s := &w.seams[i]
		if s.start, s.end = s.cut, 0; cycles == 0 && i != w.lead {
			s.end = (float64(x[n-1]*lead[n]) - float64(x[n]*lead[n-1])) / (lead[n] - lead[n-1])
		}
		s.cut, w.sets[i] = s.end, x[:n]
	}
	w.next += float64(n)
}

// picks adds a share to a running sum, and reports whether that has passed 1.
func picks(sum *float64, share float64) bool {
	if *sum += share; *sum < 1-1e-9 {
		return false
	}
	*sum--
	return true
}

func (w *wavecycles) distort(omit, reverse, substitute float64) {
	if substitute > 0 {
		w.substitute(substitute)
	}
	reversed, omitted := picks(&w.reverses, reverse), picks(&w.omits, omit)
	for i, set := range w.sets {
		s := &w.seams[i]
		if reversed {
			slices.Reverse(set)
			s.start, s.end = s.end, s.start
		}
		if omitted {
			clear(set)
			s.start, s.end = 0, 0
		}
	}
}

// substitute fades each channel toward the shape, upside down where it runs against the leading one.
func (w *wavecycles) substitute(share float64) {
	shape := w.scratch[:len(w.sets[0])]
	for n := range shape {
		shape[n] = between(w.shape.Data, (float64(n)+0.5)*float64(w.shape.Len())/float64(len(shape)))
	}
	for j := range w.sets {
		i := (w.lead + 1 + j) % len(w.sets) // the lead changes last
		set, s := w.sets[i], &w.seams[i]
		gain := math.Copysign(math.Sqrt(dot(set, set)/max(dot(shape, shape), 1e-100)), dot(set, w.sets[w.lead]))
		simd.Weigh(set, set, shape, 1-share, share*gain)
		s.start, s.end = s.start*(1-share), s.end*(1-share)
	}
}
