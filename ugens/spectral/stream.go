// Package spectral has the opcodes that work on short-time spectra.
//
// An f-signal is a stream of frames, one every hop samples, with an amplitude and a frequency for
// each bin. A control period may be longer than the hop, so a signal keeps as many frames as one
// period can bring, and each unit handles all that it has not yet seen. A sliding signal has a frame
// for every sample.
//
// The opcodes that change time take no stream: they read a recording at their own pace.
package spectral

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const (
	family  = builtin.Spectral
	maxSize = 1 << 20
)

// The formats of an f-signal, numbered as in Csound.
const (
	ampFreq  = 0
	ampPhase = 1
	tracks   = 3
	sliding  = 4 // ours: Csound counts it as ampFreq
)

var formatNames = map[int]string{ampFreq: "amplitudes and frequencies", ampPhase: "amplitudes and phases", tracks: "tracks"}

// frame has an entry for each bin, or for each track. Tracks have an id and a phase in turns,
// and the first negative id ends them.
type frame struct{ amp, freq, id, phase []float64 }

func (f frame) copyFrom(from frame) {
	copy(f.amp, from.amp)
	copy(f.freq, from.freq)
	copy(f.id, from.id)
	copy(f.phase, from.phase)
}

func binsOf(s *wire.Spectrum) int { return s.Size/2 + 1 }

func frameLength(s *wire.Spectrum) int {
	if s.Format == tracks {
		return 4 * binsOf(s)
	}
	return 2 * binsOf(s)
}

// frameOf returns the frame that brought the signal's Count to count.
func frameOf(s *wire.Spectrum, count int) frame {
	n, bins := frameLength(s), binsOf(s)
	data := s.Data[count%s.Depth*n:][:n]
	if s.Format == tracks {
		return frame{data[:bins], data[bins : 2*bins], data[2*bins : 3*bins], data[3*bins:]}
	}
	return frame{amp: data[:bins], freq: data[bins:]}
}

// output is an f-signal that a unit writes.
type output struct {
	*wire.Spectrum
	layout wire.Spectrum
}

// open gives result i the layout of like, and no frame yet.
func (o *output) open(c *ugens.Init, i int, like wire.Spectrum) (err error) {
	like.Count, like.Depth = 0, max(like.Depth, (c.Ksmps+like.Hop-1)/like.Hop)
	if like.Data, err = c.Alloc(float64(like.Depth)*float64(frameLength(&like)), "the f-signal"); err != nil {
		return err
	}
	o.Spectrum, o.layout = &builtin.Setup(c).Results[i].Object.Spectrum, like
	*o.Spectrum = like
	return nil
}

// apartFrom refuses a result i that is also the argument, for a unit that cannot work in place.
func (o *output) apartFrom(c *ugens.Init, i int, in *input) error {
	if &builtin.Setup(c).Results[i].Object.Spectrum == in.Spectrum {
		return errors.New("the result must be another f-signal than the argument")
	}
	return nil
}

// next adds a frame, of which the caller writes every entry.
func (o *output) next() frame {
	if o.Size != o.layout.Size || o.Format != o.layout.Format { // another statement has written the variable
		*o.Spectrum = o.layout
	}
	o.Count++
	return frameOf(o.Spectrum, o.Count)
}

// input is an f-signal that a unit reads.
type input struct {
	*wire.Spectrum
	size, format int
	seen         int
}

// open attaches argument i, which must have one of the formats.
func (in *input) open(c *ugens.Init, i int, formats ...int) error {
	s := &builtin.Setup(c).Args[i].Object.Spectrum
	if s.Size == 0 {
		return errors.New("the f-signal has not been made yet; start the instrument that writes it first, or prepare it with pvsinit")
	}
	*in = input{Spectrum: s, size: s.Size, format: s.Format, seen: max(s.Count-1, 0)}
	if s.Format == sliding {
		in.seen = max(s.Count-s.Depth, 0)
	}
	switch {
	case slices.Contains(formats, s.Format):
		return nil
	case s.Format == sliding:
		return errors.New("this opcode cannot take a sliding f-signal; give pvsanal a hop of at least ksmps, and above 10")
	}
	return fmt.Errorf("the f-signal holds %s, but this opcode needs %s", formatNames[s.Format], formatNames[formats[0]])
}

// intact fails the note if the signal has been given another layout since the note began.
func (in *input) intact(b *ugens.Block) bool {
	if in.Size != in.size || in.Format != in.format {
		b.Fail("the f-signal changed its size or format while this note was reading it")
		return false
	}
	return true
}

// fresh reports whether a frame has come since the last take.
func (in *input) fresh() bool { return in.seen != in.Count }

// take returns the oldest frame not yet seen, or the latest again.
func (in *input) take() frame {
	in.seen = min(max(in.seen+1, in.Count-in.Depth+1), in.Count)
	return frameOf(in.Spectrum, in.seen)
}

// latest returns the newest frame, and skips any before it.
func (in *input) latest() frame {
	in.seen = in.Count
	return frameOf(in.Spectrum, in.seen)
}

// layoutOf checks the size and the hop of a transform. An odd size is rounded up.
func layoutOf(size, hop, windowSize, window float64) (wire.Spectrum, error) {
	switch {
	case !(size >= 4 && size <= maxSize):
		return wire.Spectrum{}, fmt.Errorf("the FFT size is %g, but must be from 4 to %d", size, maxSize)
	case !(windowSize <= maxSize):
		return wire.Spectrum{}, fmt.Errorf("the window size is %g, but must be at most %d", windowSize, maxSize)
	case !(hop >= 1 && hop <= size):
		return wire.Spectrum{}, fmt.Errorf("the hop is %g samples, but must be from 1 to the FFT size; a quarter of that is usual", hop)
	}
	n := int(size) + int(size)%2
	return wire.Spectrum{Size: n, Hop: int(hop), WindowSize: int(max(windowSize, float64(n))), Window: int(window)}, nil
}

// allocate gives each slice n zeros.
func allocate(c *ugens.Init, n int, buffers ...*[]float64) error {
	return workspace.Zeros(c, n, buffers...)
}

// frameClock times the frames of a source that has no audio input.
type frameClock struct{ wait, hop, ksmps int }

// start makes each frame come in the control period in which it is due, or, if late, in the first
// period that starts no earlier. Csound's sources do one or the other.
func (f *frameClock) start(c *ugens.Init, hop int, late bool) {
	if *f = (frameClock{hop: hop, ksmps: c.Ksmps}); late && hop >= c.Ksmps {
		f.wait = c.Ksmps - 1
	}
}

// tick moves on by a control period, and returns the number of frames that it brings.
func (f *frameClock) tick() (frames int) {
	for f.wait -= f.ksmps; f.wait < 0; f.wait += f.hop {
		frames++
	}
	return frames
}

// The lines of Params that many opcodes share.
const (
	inAndOut = `
		fsig: the changed f-signal
		fin: the f-signal to change`
	sizeAndHop = `
		ifftsize, isize: the samples in a transform, from 4 to 1048576; there are half as many bins, and one more
		ihop: the samples from one frame to the next, from 1 to the size`
	windowAndFormat = `
		iwinsize: the samples in the window, from the size to 16 times as many
		iwintype: 0 (Hamming), 1 (Hann), 2 or 3 (Kaiser), 10 (Gaussian), or minus the number of a table, whose second half is mirrored
		iformat: must be 0, for amplitudes and frequencies`
	keepsState = `
		iskip: if not 0, a reinit or a tied note keeps the state`
)

// resynthesised wraps a statement that makes fnew from fsound into an example.
func resynthesised(statement string) string {
	return "ain = poscil:a(0.2, 330) + poscil:a(0.1, line:k(700, p3, 2400))\nfsound pvsanal ain, 1024, 256, 1024, 1\n" + statement + "\nout pvsynth(fnew)"
}
