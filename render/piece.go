// Package render compiles Csound 6 pieces and renders them to frames or to sound files.
//
// [Compile] and [CompileFS] check a piece, and [New] joins a compiled orchestra and a score. They return a [Piece], which never changes: it can be rendered
// any number of times, also at once. The package keeps no global state, reads no environment variable,
// and reaches no file outside the file system that it is given. A piece's <CsOptions> count where they
// shape the sound, as -r and --omacro do, and not where they name or describe the output.
//
// Frames are passed as one slice for each channel, with full scale at 1 whatever the piece's 0dbfs.
package render

import (
	"cmp"
	"embed"
	"errors"
	"io/fs"
	"maps"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/orchestra"
	"github.com/fmrender/fmrender/score"
)

// Config says how to compile a piece. A field that is set wins over the piece's own header and options.
type Config struct {
	SampleRate float64
	Ksmps      int
	Channels   int
	Macros     map[string]string // defined in both the orchestra and the score
	Seed       uint32            // stands in for the clock, where the piece seeds from that
	Opcodes    []Opcode          // added to the built-in ones, and replacing those of the same name
}

// Piece is a compiled piece.
type Piece struct {
	compiled *piece.Compiled
	settings settings.Settings
	warnings Diagnostics
}

// Diagnostic is one message about a piece.
type Diagnostic = score.Diagnostic

// Diagnostics is the error for faults in a piece. It holds the warnings found with them too.
type Diagnostics = score.Diagnostics

func export(said source.Diagnostics) (ds Diagnostics) {
	errors.As(front.Export(said), &ds)
	return ds
}

// New returns the piece that an orchestra makes of a score. Faults between them, such as a note for
// an instrument that is missing, are returned as [Diagnostics].
func New(program *orchestra.Program, s *score.Score) (_ *Piece, err error) {
	defer source.Recover(&err)
	if program == nil || s == nil {
		return nil, errors.New("a piece needs a program and a score")
	}
	checked, text, files := front.ProgramOf(program)
	if files == nil {
		files = embed.FS{}
	}
	compiled, said := piece.Assemble(checked, text, files, front.EventsOf(s, checked.Names))
	if said.Failed() {
		return nil, export(said)
	}
	return &Piece{compiled: compiled, warnings: slices.Concat(program.Warnings(), s.Warnings(), export(said))}, nil
}

// Compile compiles the text of a .csd file, which diagnostics call "piece.csd". It can use no files
// but those embedded in it. Faults in the piece are returned as [Diagnostics].
func Compile(csd string, config Config) (_ *Piece, err error) {
	defer source.Recover(&err)
	return config.compile(piece.FromTextFS(embed.FS{}, "piece.csd", csd))
}

// CompileFS compiles a .csd file, or an orchestra and a score. Includes and sound files are looked for
// beside the piece and at the root of fsys. To confine a piece to a folder use [os.Root.FS], since
// links lead out of [os.DirFS]. Faults in the piece are returned as [Diagnostics].
func CompileFS(fsys fs.FS, config Config, names ...string) (_ *Piece, err error) {
	defer source.Recover(&err)
	if fsys == nil {
		fsys = embed.FS{}
	}
	return config.compile(piece.OpenFS(fsys, names...))
}

func (c Config) compile(p *piece.Piece, ofFiles source.Diagnostics) (*Piece, error) {
	if c.SampleRate < 0 || math.IsNaN(c.SampleRate) || c.Ksmps < 0 || c.Channels < 0 {
		return nil, errors.New("the sample rate, ksmps and channels of a Config must be 0 or above")
	}
	opcodes, err := registry(c.Opcodes)
	if err != nil {
		return nil, err
	}
	if ofFiles.Failed() {
		return nil, export(ofFiles)
	}
	s, ofOptions := settings.OfPiece(p.Options)
	s.SR, s.Channels, s.Engine.Seed = cmp.Or(c.SampleRate, s.SR), cmp.Or(c.Channels, s.Channels), cmp.Or(c.Seed, s.Engine.Seed)
	if c.Ksmps != 0 {
		s.Ksmps, s.KR = c.Ksmps, 0
	}
	s.OrchestraMacros, s.ScoreMacros = merged(s.OrchestraMacros, c.Macros), merged(s.ScoreMacros, c.Macros)
	compiled, ofText := p.Compile(s, opcodes)
	said := slices.Concat(ofFiles, ofOptions, ofText)
	if said.Failed() {
		return nil, export(said)
	}
	return &Piece{compiled, s, export(said)}, nil
}

func merged(under, over map[string]string) map[string]string {
	both := map[string]string{}
	maps.Copy(both, under)
	maps.Copy(both, over)
	return both
}

// SampleRate returns the frames in a second.
func (p *Piece) SampleRate() float64 { return p.compiled.Program.Header.SR }

// Channels returns the number of output channels.
func (p *Piece) Channels() int { return p.compiled.Program.Header.Channels }

// Seconds returns the length of the score. Releases, and notes that instruments start, may add to it.
func (p *Piece) Seconds() float64 { return p.compiled.Seconds() }

// Warnings returns the likely slips that compiling found.
func (p *Piece) Warnings() Diagnostics { return slices.Clone(p.warnings) }
