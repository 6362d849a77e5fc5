package job

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/simd"
)

// stems writes what each instrument adds to the output. A file begins with its instrument's first sound, so a silent one has none.
type stems struct {
	format      soundfile.Format
	instruments []int
	paths       []string
	files       []*safefile.File
	writers     []*soundfile.Writer
	frames      int64
}

func newStems(c *piece.Compiled, output string, format soundfile.Format) *stems {
	s := &stems{format: format, instruments: engine.Audible(c.Program)}
	for _, number := range s.instruments {
		path := fmt.Sprintf("%s-instr-%s%s", stem(output), c.Program.InstrumentName(number), filepath.Ext(output))
		if slices.ContainsFunc(s.paths, func(other string) bool { return sameName(other, path) }) { // names that differ in letter case
			path = fmt.Sprintf("%s-instr-%d%s", stem(output), number, filepath.Ext(output))
		}
		s.paths = append(s.paths, path)
	}
	s.files, s.writers = make([]*safefile.File, len(s.paths)), make([]*soundfile.Writer, len(s.paths))
	return s
}

// write takes the channels of one instrument after another.
func (s *stems) write(channels [][]float64) error {
	sounds := func(x []float64) bool { peak, _ := simd.Peak(x); return peak > 0 }
	for i := range s.paths {
		own := channels[i*s.format.Channels:][:s.format.Channels]
		if s.writers[i] == nil {
			if !slices.ContainsFunc(own, sounds) {
				continue
			}
			if err := s.start(i); err != nil {
				return err
			}
		}
		if err := s.writers[i].Write(own); err != nil {
			return fmt.Errorf("%s: %w", s.paths[i], err)
		}
	}
	if len(channels) > 0 {
		s.frames += int64(len(channels[0]))
	}
	return nil
}

// start opens a file, and writes the silence so far.
func (s *stems) start(i int) (err error) {
	if s.files[i], err = safefile.Create(s.paths[i]); err != nil {
		return err
	}
	format := s.format
	format.DitherFrom += int64(soundfile.MaxChannels+i) << 40 // other noise in each file
	s.writers[i], err = soundfile.NewWriter(s.files[i], format)
	const block = 4096
	for left := s.frames; left > 0 && err == nil; left -= block {
		err = s.writers[i].Write(slices.Repeat([][]float64{make([]float64, min(left, block))}, format.Channels))
	}
	return err
}

// made returns the files that have begun.
func (s *stems) made() (paths []string, files []*safefile.File, writers []*soundfile.Writer) {
	for i, file := range s.files {
		if file != nil {
			paths, files, writers = append(paths, s.paths[i]), append(files, file), append(writers, s.writers[i])
		}
	}
	return paths, files, writers
}
