// Package front lets the rest of the module into the public packages score and orchestra, without
// widening their API. Each of them fills in its part as it is linked.
package front

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// ScoreOptions say how to read a score. The zero value reads it as written.
type ScoreOptions struct {
	Tempo     float64 // beats a minute, in place of every t statement; 0 obeys them
	MaxEvents int     // 0 allows five million. It bounds loops and p-fields too.
	Seed      uint32  // stands in for the clock in a y statement; 0 picks one
	// Instruments returns the number of a named instrument, by which notes that start together are
	// sorted. Without it, named instruments follow the numbered ones.
	Instruments func(name string) float64
}

// From package score:
var (
	// ParseScore returns a score even when it fails.
	ParseScore func(source.Span, source.Env, ScoreOptions) (*ir.Score, source.Diagnostics)
	// ParseLines reads statements that an instrument sends.
	ParseLines  func(text string) ([]ir.Event, error)
	FormatScore func(io.Writer, *ir.Score) error
	// EventsOf opens a *score.Score, for an orchestra with those named instruments.
	EventsOf func(score any, names map[string]int) *ir.Score
	// Export returns the score.Diagnostics for some diagnostics.
	Export func(source.Diagnostics) error
)

// OrchestraOptions are the opcodes that a piece may use, and values that override its header unless zero.
type OrchestraOptions struct {
	Opcodes                        builtin.Registry // nil means builtin.All
	SR, KR, ZeroDBFS               float64
	Ksmps, Channels, InputChannels int
}

// From package orchestra:
var (
	// CompileOrchestra returns no program if there are errors.
	CompileOrchestra func(source.Span, source.Env, OrchestraOptions) (*ir.Program, source.Diagnostics)
	// Keywords describes the words of the language, for the reference.
	Keywords func() []builtin.Opcode
	// ProgramOf opens an *orchestra.Program, and gives its text and its files.
	ProgramOf func(program any) (*ir.Program, source.Span, fs.FS)
)

// Env returns the means of expanding a text that comes through the Go API, with includes from files, which may be nil.
func Env(macros map[string]string, files fs.FS) source.Env {
	env := source.Env{Macros: macros}
	if files != nil {
		env.Include = func(name string, from *source.File) (*source.File, error) {
			beside := path.Join(path.Dir(from.Name), name)
			data, err := fs.ReadFile(files, beside)
			if errors.Is(err, fs.ErrNotExist) {
				beside = path.Clean(name)
				data, err = fs.ReadFile(files, beside)
			}
			if err != nil {
				return nil, fmt.Errorf("cannot read the file %q: %w", name, err)
			}
			return source.Decode(beside, data)
		}
	}
	return env
}
