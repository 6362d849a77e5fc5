package piece

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/fmrender/fmrender/internal/audio/resample"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// input is the sound behind the input opcodes.
type input struct {
	name           string
	rate, channels int                               // of the orchestra
	open           func() (io.ReadSeekCloser, error) // nil if there is no input
	spool          *safefile.File
}

// prepareInput finds and tries the input, and says how it will be adapted.
func (c *Compiled) prepareInput(ctx context.Context, name string, h Hooks) (*input, error) {
	in := &input{name: name, rate: c.Rate(), channels: max(c.Program.Header.InputChannels, 1)}
	switch {
	case name == "":
		return in, nil
	case settings.IsDevice(name):
		h.Tellf("there is no live input (-i %s), so the input is silent; name a sound file with -i", name)
		return in, nil
	}
	err := in.locate(ctx, c.search, h.Stream)
	if err == nil {
		err = in.describe(h)
	}
	if err != nil {
		in.release()
		return nil, err
	}
	return in, nil
}

func (in *input) locate(ctx context.Context, s search, stream io.Reader) error {
	switch {
	case in.name == "-" && stream == nil:
		return errors.New("standard input cannot be the sound here; name a file with -i")
	case in.name == "-":
		in.name = "the input"
		return in.copyFrom(ctx, func(spool io.Writer) error {
			_, err := io.Copy(spool, stream)
			return err
		})
	case s.isFile(in.name):
		in.open = func() (io.ReadSeekCloser, error) { return s.openSound(in.name) }
	case s.fsys == nil && isPipe(in.name):
		return in.copyFrom(ctx, func(spool io.Writer) error { return drain(ctx, s, in.name, spool) })
	default:
		in.open = func() (io.ReadSeekCloser, error) { return s.sound(in.name) }
	}
	return nil
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&os.ModeNamedPipe != 0
}

func drain(ctx context.Context, s search, name string, spool io.Writer) error {
	pipe, err := s.open(name)
	if err != nil {
		return err
	}
	defer pipe.Close()
	defer context.AfterFunc(ctx, func() { pipe.Close() })()
	_, err = io.Copy(spool, pipe)
	return err
}

// copyFrom keeps a stream in a temporary file, since readers seek, and the engine may read it twice.
// No call can interrupt a blocked read, so when ctx ends fill is left behind; it fails at its next write.
func (in *input) copyFrom(ctx context.Context, fill func(spool io.Writer) error) (err error) {
	if in.spool, err = safefile.Scratch(os.TempDir()); err != nil {
		return err
	}
	type outcome struct {
		err   error
		panic any
	}
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() { o.panic = recover(); done <- o }()
		o.err = fill(struct{ io.Writer }{in.spool}) // the system's own copying would hold the file while it waits
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case o := <-done:
		if o.panic != nil {
			panic(o.panic) // on the goroutine of the caller, whose stream it is
		} else if o.err != nil {
			return o.err
		}
	}
	size, err := in.spool.Seek(0, io.SeekCurrent)
	in.open = func() (io.ReadSeekCloser, error) { return section{io.NewSectionReader(in.spool, 0, size)}, nil }
	return err
}

func (in *input) release() {
	if in.spool != nil {
		in.spool.Discard()
	}
}

func (in *input) decode() (*soundfile.Reader, io.Closer, error) {
	file, err := in.open()
	if err != nil {
		return nil, nil, err
	}
	r, err := soundfile.NewReader(file)
	if err == nil && max(r.Rate, in.rate) > resample.MaxRatio*min(r.Rate, in.rate) {
		err = fmt.Errorf("its rate of %d Hz is too far from the orchestra's %d Hz", r.Rate, in.rate)
	}
	if err != nil {
		file.Close()
		return nil, nil, cannotRead(in.name, err)
	}
	return r, file, nil
}

func (in *input) describe(h Hooks) error {
	r, file, err := in.decode()
	if err != nil {
		return err
	}
	if r.Warning != "" {
		h.Warnf(source.Pos{}, "%s %s", in.name, r.Warning)
	}
	if r.Rate != in.rate {
		h.Tellf("%s is resampled from %d to %d Hz", in.name, r.Rate, in.rate)
	}
	if how := resample.DescribeChannels(r.Channels, in.channels); how != "" {
		h.Tellf("%s: %s", in.name, how)
	}
	return file.Close()
}

// convert opens the input at the orchestra's rate and channel count.
func (in *input) convert() (engine.Input, error) {
	r, file, err := in.decode()
	if err != nil {
		return nil, err
	}
	fewest := min(r.Channels, in.channels) // resample no channel twice, and none in vain
	sound := resample.Rate(resample.Channels(r, r.Channels, fewest), fewest, r.Rate, in.rate)
	return converted{in.name, resample.Channels(sound, fewest, in.channels), file}, nil
}

type converted struct {
	name  string
	sound resample.Source
	io.Closer
}

func (c converted) Read(channels [][]float64) (int, error) {
	n, err := c.sound.Read(channels)
	if err != nil {
		err = cannotRead(c.name, err)
	}
	return n, err
}
