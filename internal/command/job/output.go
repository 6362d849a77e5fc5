package job

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// output is where the frames go: nowhere, to one file, or to a file for each channel.
type output struct {
	format   soundfile.Format
	name     string // before it is split
	paths    []string
	files    []*safefile.File
	writers  []*soundfile.Writer
	stems    *stems
	inputs   *piece.Files
	writes   int
	overlong bool // a warning has said so
}

func openOutput(p *piece.Piece, c *piece.Compiled, s settings.Settings, h Hooks) (*output, error) {
	o := &output{stems: new(stems), inputs: p.Files, format: soundfile.Format{
		Rate: c.Rate(), Channels: c.Program.Header.Channels, Container: s.Container, Encoding: s.Encoding,
		Dither: s.Dither, DitherFrom: c.FrameAt(s.From),
	}}
	if s.NoSound {
		return o, nil
	}
	if err := o.choosePaths(p.Name, s, h); err != nil {
		return nil, err
	}
	if s.Stems {
		o.stems = newStems(c, o.name, o.format)
	}
	if err := o.spareNamed(c, s, h); err != nil {
		return nil, err
	}
	each := o.format
	each.Channels /= len(o.paths)
	for i, path := range o.paths {
		each.DitherFrom = o.format.DitherFrom + int64(i)<<40 // other noise in each file
		if err := o.start(path, each, h.Stdout); err != nil {
			o.discard()
			return nil, err
		}
	}
	return o, nil
}

func (o *output) start(path string, f soundfile.Format, stdout io.Writer) error {
	to := stdout
	switch err := f.Check(); {
	case err != nil:
		return err
	case path != "-":
		file, err := safefile.Create(path)
		if err != nil {
			return err
		}
		to, o.files = file, append(o.files, file)
	case stdout == nil:
		return errors.New("the sound cannot go to standard output here; name a file with -o")
	}
	writer, err := soundfile.NewWriter(to, f)
	o.writers = append(o.writers, writer)
	return err
}

// folder returns a place that has room for something the size of the output.
func (o *output) folder() string {
	if o.isFile() {
		return filepath.Dir(o.paths[0])
	}
	return os.TempDir()
}

// isFile reports whether the output goes to a regular file.
func (o *output) isFile() bool {
	if len(o.files) == 0 {
		return false
	}
	_, regular := regularFile(o.files[0].File)
	return regular
}

func (o *output) write(channels [][]float64, h Hooks) error {
	if o.writes++; o.writes&(o.writes-1) == 0 { // look ever more rarely, so that a long render is not in vain
		if err := o.spareOpened(); err != nil {
			return err
		}
	}
	for i, writer := range o.writers {
		each := len(channels) / len(o.writers)
		if err := writer.Write(channels[i*each : (i+1)*each]); err != nil {
			return err
		}
		if !o.overlong && writer.OutrunsHeader() {
			o.overlong = true
			h.Warnf(source.Pos{}, "the sound is now longer than the 2 GiB that a %v header states in a pipe, and ffmpeg drops the rest; "+
				"use --format=flac or --format=raw, or write a file", o.format.Container)
		}
	}
	return nil
}

// targets returns every path that the output may write.
func (o *output) targets() []string { return slices.Concat(o.paths, o.stems.paths) }

func (o *output) commit(ctx context.Context) error {
	_, files, writers := o.stems.made()
	for _, writer := range slices.Concat(o.writers, writers) {
		if err := writer.Close(); err != nil {
			return err
		}
	}
	if err := errors.Join(ctx.Err(), o.spareOpened()); err != nil { // notes have opened more files
		return err
	}
	for _, file := range slices.Concat(o.files, files) {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (o *output) discard() {
	_, files, _ := o.stems.made()
	for _, file := range slices.Concat(o.files, files) {
		file.Discard()
	}
}
