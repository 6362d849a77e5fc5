package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/source"
)

// Options say how to render. The zero value renders on all cores, with every note on its exact frame.
type Options struct {
	Threads     int  // the result is the same for any number
	BlockTiming bool // round starts and ends to control periods, as Csound does
	KeepGoing   bool // drop a note that fails, and warn

	// Input is a sound file, of any kind that the command reads, for the input opcodes. It is copied to a temporary file
	// first, and brought to the piece's sample rate and channel count.
	Input io.Reader
	Print io.Writer // takes the text that the piece prints, as it is
	// Folder takes the files that the piece writes, once the render has succeeded. They replace nothing but sound
	// files that the piece does not read. Without it they count against MaxMemory, and are dropped with a warning.
	Folder string

	MaxSeconds float64 // a longer piece fails; 0 allows a day
	MaxMemory  int64   // bytes of notes, tables, delay lines, arrays and strings; 0 allows 1 GiB
}

// Result describes a render.
type Result struct {
	Frames   int64
	Peaks    []float64 // by channel; above 1, an integer file has clipped
	Seed     uint32    // if the piece seeds from the clock, the Config.Seed that repeats this render
	Warnings Diagnostics
}

// Stream renders the piece and hands the frames to receive, in order and one call at a time. It may
// change the slices, but not keep them. The error is that of receive, that of ctx, or [Diagnostics].
// A panic in receive, or in the Input or Print of options, goes on in the goroutine that called Stream.
func (p *Piece) Stream(ctx context.Context, options Options, receive func(channels [][]float64) error) (Result, error) {
	return p.stream(ctx, options, 0, receive)
}

// stream is Stream, with the greatest sample that receive can take, or 0 for any.
func (p *Piece) stream(ctx context.Context, options Options, ceiling float64, receive func(channels [][]float64) error) (Result, error) {
	if options.Threads < 0 || options.MaxSeconds < 0 || options.MaxMemory < 0 {
		return Result{}, errors.New("the threads and limits of Options must be 0 or above")
	}
	s := p.settings
	s.Engine.Ceiling = ceiling
	s.Engine.Threads = cmp.Or(options.Threads, s.Engine.Threads)
	s.Engine.BlockTiming = s.Engine.BlockTiming || options.BlockTiming
	s.Engine.KeepGoing = s.Engine.KeepGoing || options.KeepGoing
	s.Engine.Limits.Seconds, s.Engine.Limits.Memory = options.MaxSeconds, options.MaxMemory
	if options.Input != nil {
		s.Input = "-"
	}
	folder := p.compiled.Folder(options.Folder)
	defer folder.Discard()
	if options.Folder != "" {
		s.Engine.Place = folder
	}
	var (
		mutex    sync.Mutex
		warnings source.Diagnostics
		meter    soundfile.Meter
		refusal  error
	)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	panics := &relay{cancel: cancel}
	defer panics.rethrow()
	hooks := piece.Hooks{Print: panics.writer(options.Print), Stream: panics.reader(options.Input), Warn: func(d *source.Diagnostic) {
		mutex.Lock()
		defer mutex.Unlock()
		warnings = append(warnings, d)
	}}
	played, err := p.compiled.Play(ctx, s, hooks, func(channels [][]float64) (err error) {
		defer panics.catch(&err)
		meter.Measure(channels)
		refusal = receive(channels)
		return refusal
	})
	if err == nil {
		_, err = folder.Commit(ctx.Err)
	}
	if err != nil {
		err = cmp.Or[error](refusal, ctx.Err(), export(source.Diagnose(err)))
	}
	return Result{meter.Frames, meter.Peaks, played.Seed, export(warnings)}, err
}

// Frames renders the whole piece into memory.
func (p *Piece) Frames(ctx context.Context, options Options) ([][]float64, Result, error) {
	all := make([][]float64, p.Channels())
	result, err := p.Stream(ctx, options, func(channels [][]float64) error {
		for c := range all {
			all[c] = append(all[c], channels[c]...)
		}
		return nil
	})
	return all, result, err
}

// Container is a kind of sound file.
type Container int

// The containers. WAV becomes RF64 past 4 GiB.
const (
	WAV Container = iota
	AIFF
	FLAC
)

// Format describes a sound file. The zero value is 24-bit WAV.
type Format struct {
	Container Container
	Bits      int  // 8, 16, 24 (the default) or 32; with Float, 32 (the default) or 64
	Float     bool // floats keep what lies beyond full scale; integers clip
	Dither    bool // add triangular dither to integers
}

func (f Format) internal() (soundfile.Format, error) {
	encodings := map[int]soundfile.Encoding{0: soundfile.Int24, 8: soundfile.Int8, 16: soundfile.Int16, 24: soundfile.Int24, 32: soundfile.Int32}
	if f.Float {
		encodings = map[int]soundfile.Encoding{0: soundfile.Float32, 32: soundfile.Float32, 64: soundfile.Float64}
	}
	encoding, knownEncoding := encodings[f.Bits]
	container, knownContainer := map[Container]soundfile.Container{WAV: soundfile.WAV, AIFF: soundfile.AIFF, FLAC: soundfile.FLAC}[f.Container]
	if !knownEncoding || !knownContainer {
		return soundfile.Format{}, fmt.Errorf("there is no format %+v", f)
	}
	format := soundfile.Format{Container: container, Encoding: encoding}
	if f.Dither {
		format.Dither = soundfile.Triangular
	}
	return format, nil
}

// Write renders the piece to w as a sound file. The header states the length only if w can seek.
// After a failure, w holds the sound up to it.
func (p *Piece) Write(ctx context.Context, w io.Writer, format Format, options Options) (Result, error) {
	f, err := format.internal()
	if err != nil {
		return Result{}, err
	}
	f.Rate, f.Channels = p.compiled.Rate(), p.Channels()
	writer, err := soundfile.NewWriter(w, f)
	if err != nil {
		return Result{}, err
	}
	var ceiling float64
	if f.Encoding == soundfile.Float32 {
		ceiling = math.MaxFloat32
	}
	result, err := p.stream(ctx, options, ceiling, writer.Write)
	return result, cmp.Or(err, writer.Close())
}
