package conformance

import (
	"context"
	"strings"
	"testing/fstest"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
)

// compiledCase is a case that can be played in any mode.
type compiledCase struct {
	testCase
	piece *piece.Compiled
}

func (c testCase) csd() string { return c.header.CSD(c.orchestra, c.fullScore()) }

// compile takes the built-in opcodes for a nil registry.
func (c testCase) compile(opcodes builtin.Registry) (compiledCase, error) {
	files, s := fstest.MapFS{}, settings.Settings{Engine: engine.Options{Seed: 1}}
	for name, data := range c.sounds() {
		if files[name] = (&fstest.MapFile{Data: data}); name == songName {
			s.Song = name
		}
	}
	p, said := piece.FromTextFS(files, "test.csd", c.csd())
	if said.Failed() {
		return compiledCase{}, said
	}
	compiled, said := p.Compile(s, opcodes)
	if said.Failed() {
		return compiledCase{}, said
	}
	return compiledCase{c, compiled}, nil
}

// play renders into memory, on three threads unless the mode is lock-step.
func (c compiledCase) play(ctx context.Context, mode engine.Options) (piecetest.Output, error) {
	mode.Seed, mode.Threads, mode.Limits.Seconds = 1, 3, 60
	out := piecetest.Output{Rate: c.piece.Rate(), Channels: make([][]float64, c.piece.Program.Header.Channels)}
	for i := range out.Channels {
		out.Channels[i] = make([]float64, 0, c.piece.FrameAt(min(c.piece.Seconds(), 60)+0.01))
	}
	var printed strings.Builder
	s := settings.Settings{Engine: mode}
	if strings.Contains(c.orchestra, inputName) {
		s.Input = inputName
	}
	_, err := c.piece.Play(ctx, s, piece.Hooks{Print: &printed}, func(channels [][]float64) error {
		for i, samples := range channels {
			out.Channels[i] = append(out.Channels[i], samples...)
		}
		return nil
	})
	out.Printed = printed.String()
	return out, err
}
