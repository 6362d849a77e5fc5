package engine

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/source"
)

// output is the state of the tasks that write the stretches, one after the other.
type output struct {
	sink     Sink
	task     *task
	channels [][]float64
	frames   int64
	peaks    []float64
	warned   map[source.Pos]bool
	err      error
	waiting  []message // the scheduler's, since the last cut
}

// message is printed text or a warning, with its place in the order of a period-by-period render.
type message struct {
	period  int64
	rank    rank // the lowest in an init pass
	text    string
	warning *source.Diagnostic
}

// write hands a finished stretch to the sink.
func (s *stretch) write(*worker) {
	defer s.release()
	o := &s.output
	if o.err != nil {
		return
	}
	messages := s.messages
	var failed *failure
	batches := s.batches
	if s.circle != nil {
		batches = append(slices.Clip(batches), &s.circle.batch)
	}
	for _, b := range batches {
		if messages = append(messages, b.messages...); b.failure != nil {
			failed = earlier(failed, b.failure)
		}
	}
	if failed != nil {
		messages = slices.DeleteFunc(messages, func(m message) bool { return m.period > failed.frame/s.ksmps })
		o.err = failed
	}
	s.flushMessages(messages)
	if o.err == nil && s.length > 0 && !s.halted.Load() {
		o.err = s.writeFrames()
	}
	if o.err != nil {
		s.halted.Store(true)
	}
}

func (s *stretch) writeFrames() error {
	o := &s.output
	o.channels = o.channels[:0]
	length := min(int64(s.length), s.Frames-o.frames)
	var broken *brokenOutput
	for i, b := range s.outputs {
		x := s.byBus[b].data[:length]
		if s.ZeroDBFS != 1 {
			simd.MulConst(x, x, 1/s.ZeroDBFS)
		}
		peak, finite := simd.Peak(x)
		if !finite {
			frame := s.start + int64(slices.IndexFunc(x, notFinite))
			if broken == nil || frame < broken.frame {
				broken = &brokenOutput{frame: frame, channel: i + 1}
			}
		}
		o.channels, o.peaks[i] = append(o.channels, x), max(o.peaks[i], peak)
	}
	if broken != nil {
		return broken
	}
	o.frames += length
	return o.sink(o.channels)
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

func (s *stretch) release() {
	for _, st := range s.streams {
		if st.buffer != nil {
			st.buffer.giveBack()
		}
	}
	for _, t := range s.taps {
		t.values.giveBack()
	}
}

func (e *engine) takeMessages() []message {
	messages := e.output.waiting
	e.output.waiting = nil
	return messages
}

func (e *engine) flushMessages(messages []message) {
	slices.SortStableFunc(messages, func(a, b message) int {
		return cmp.Or(cmp.Compare(a.period, b.period), a.rank.compare(b.rank))
	})
	var text []byte
	flush := func() {
		if e.Print != nil && len(text) > 0 {
			_, _ = e.Print.Write(text) // a closed pipe for text must not cost the render
		}
		text = text[:0]
	}
	for _, m := range messages {
		if m.warning == nil {
			text = append(text, m.text...)
		} else if !e.output.warned[m.warning.Pos] && e.Warn != nil {
			flush()
			e.output.warned[m.warning.Pos] = true
			e.Warn(m.warning)
		}
	}
	flush()
}

// printCost is how many steps of a loop a message counts as, so that an endless loop cannot fill the memory with text.
const printCost = 1 << 8

func (n *note) post(m message) {
	n.loops += printCost * int64(1+len(m.text)>>8)
	switch {
	case n.late:
	case n.follows:
		m.period, m.rank = n.current.frame()/n.ksmps, n.rank()
		n.worker.batch.messages = append(n.worker.batch.messages, m)
	default:
		if m.period = n.now; n.performing {
			m.rank = n.rank()
		}
		n.output.waiting = append(n.output.waiting, m)
	}
}

func (n *note) Print(text string) { n.post(message{text: text}) }

func (n *note) Warn(format string, args ...any) {
	n.post(message{warning: &source.Diagnostic{Warning: true, Pos: n.place(), Message: fmt.Sprintf(format, args...)}})
}

// inputWindow holds the input for the whole stretch that the current period lies in.
type inputWindow struct {
	from     Input
	channels [][]float64
	end      int64
}

func (e *engine) openInput() (err error) {
	if e.Input != nil {
		e.input.from, err = e.Input()
	}
	return err
}

// readInput fills dst with one channel of the input from the current frame on, scaled to 0dbfs.
func (e *engine) readInput(channel int, dst []float64) error {
	in, size := &e.input, e.span*e.ksmps
	if in.from == nil {
		clear(dst)
		return nil
	}
	for len(in.channels) < len(e.inputs) {
		in.channels = append(in.channels, make([]float64, size))
	}
	for ; in.end <= e.frame; in.end += size {
		n, err := in.from.Read(in.channels)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		for _, x := range in.channels {
			clear(x[n:])
		}
	}
	simd.MulConst(dst, in.channels[channel][e.frame-(in.end-size):], e.ZeroDBFS)
	return nil
}
