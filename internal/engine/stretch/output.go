package stretch

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/source"
)

// Output is where the stretches go, one after the other. The scheduler reads it only when none is in flight.
type Output struct {
	Sink  func(channels [][]float64) error
	Print io.Writer
	Warn  func(*source.Diagnostic)
	Limit int64 // frames beyond this are left out
	// Retries means that the piece is played again after a failure, so nothing of that stretch is told.
	Retries bool
	Skip    Progress // what an earlier try has handed on

	Progress
	Peaks []float64 // by channel, full scale 1
	Err   error

	channels [][]float64
	warned   map[source.Pos]bool
}

// Progress is how much has been handed on.
type Progress struct{ Frames, Messages int64 }

// Broken is a NaN, an infinity or a sample above the ceiling in the output.
type Broken struct {
	Frame   int64
	Channel int // from 1
	Value   float64
}

func (*Broken) Error() string { return "NaN or infinity in the output" }

// write hands a finished stretch to the sink.
func (s *Stretch) write(*voice.Worker) {
	defer s.release()
	o := s.output
	if o.Err != nil {
		s.world.Halted.Store(true)
		return
	}
	var failed *voice.Failure
	messages := s.messages
	gather := func(b *batch) {
		if messages = append(messages, b.messages...); b.failure != nil {
			failed = voice.Earlier(failed, b.failure)
		}
	}
	for _, b := range s.batches {
		gather(b)
	}
	for _, c := range s.cycles {
		gather(&c.batch)
	}
	if failed != nil {
		messages = slices.DeleteFunc(messages, func(m voice.Message) bool {
			return o.Retries && !failed.Fatal || m.Period > failed.Frame/int64(s.world.Ksmps)
		})
		o.Err = failed
	}
	if o.Tell(messages); o.Err == nil && s.length > 0 && !s.world.Halted.Load() {
		o.Err = s.writeFrames()
	}
	if o.Err != nil {
		s.world.Halted.Store(true)
	}
}

func (s *Stretch) writeFrames() error {
	o, w := s.output, s.world
	o.channels = o.channels[:0]
	length := min(int64(s.length), o.Limit-o.Frames)
	skip := min(max(o.Skip.Frames-o.Frames, 0), length)
	var broken *Broken
	for i, t := range s.outputs {
		x := t.Data[:length]
		if w.ZeroDBFS != 1 {
			simd.MulConst(x, x, 1/w.ZeroDBFS)
		}
		peak, finite := simd.Peak(x)
		if !finite || peak > w.Ceiling {
			at := slices.IndexFunc(x, func(x float64) bool { return !(math.Abs(x) <= w.Ceiling) })
			if frame := s.Start + int64(at); broken == nil || frame < broken.Frame {
				broken = &Broken{Frame: frame, Channel: i%w.Channels + 1, Value: x[at]}
			}
		}
		o.channels, o.Peaks[i] = append(o.channels, x[skip:]), max(o.Peaks[i], peak)
	}
	if broken != nil {
		return broken
	}
	if o.Frames += length; skip > 0 && skip == length {
		return nil
	}
	return o.Sink(o.channels)
}

// Tell hands on messages in the order of a period-by-period render, and each warning once.
func (o *Output) Tell(messages []voice.Message) {
	slices.SortStableFunc(messages, func(a, b voice.Message) int {
		return cmp.Or(cmp.Compare(a.Period, b.Period), a.Rank.Compare(b.Rank))
	})
	var text []byte
	flush := func() {
		if o.Print != nil && len(text) > 0 {
			_, _ = o.Print.Write(text) // a closed pipe for text must not cost the render
		}
		text = text[:0]
	}
	for _, m := range messages {
		if m.Addition != nil { // each try has files of its own, so none is skipped
			if err := m.Addition.Apply(); err != nil && o.Err == nil {
				o.Err = err
			}
			continue
		}
		o.Messages++
		switch fresh := o.Messages > o.Skip.Messages; {
		case m.Warning == nil && fresh:
			text = append(text, m.Text...)
		case m.Warning != nil && !o.warned[m.Warning.Pos]:
			if o.warned == nil {
				o.warned = map[source.Pos]bool{}
			}
			if o.warned[m.Warning.Pos] = true; fresh && o.Warn != nil {
				flush()
				o.Warn(m.Warning)
			}
		}
	}
	flush()
}
