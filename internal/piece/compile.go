package piece

import (
	"io/fs"
	"path/filepath"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
)

// Compiled is a checked piece, ready to be played any number of times.
type Compiled struct {
	Program   *ir.Program
	Score     *ir.Score
	search    search
	orchestra source.Span
}

// Compile checks the orchestra and the score, and reports the problems of both. A nil registry
// stands for the built-in opcodes. The result is nil if there is an error.
func (p *Piece) Compile(s settings.Settings, opcodes builtin.Registry) (*Compiled, source.Diagnostics) {
	if opcodes == nil {
		opcodes = builtin.All()
	}
	c := &Compiled{search: search{p.Files, filepath.Dir(p.Name), s.Folders}, orchestra: p.Orchestra}
	var said, more source.Diagnostics
	c.Program, said = front.CompileOrchestra(p.Orchestra, source.Env{Macros: s.OrchestraMacros, Fixed: s.FixedMacros, Include: c.search.include}, front.OrchestraOptions{
		Opcodes: opcodes, SR: s.SR, KR: s.KR, Ksmps: s.Ksmps, Channels: s.Channels, InputChannels: s.InputChannels, ZeroDBFS: s.ZeroDBFS,
	})
	options := front.ScoreOptions{Tempo: s.Tempo, MaxEvents: s.Engine.Limits.Events, Seed: s.Engine.Seed}
	if !said.Failed() {
		options.Instruments = func(name string) float64 { return float64(c.Program.Names[name]) }
	}
	c.Score, more = front.ParseScore(p.Score, source.Env{Macros: s.ScoreMacros, Fixed: s.FixedMacros, Include: c.search.include}, options)
	if said = append(said, more...); !said.Failed() {
		said = append(said, engine.Check(c.Program, c.Score)...)
	}
	if said.Failed() {
		return nil, said
	}
	return c, said
}

// Assemble makes a piece of an orchestra, with its text and its files, and a score. It is nil if they do not fit.
func Assemble(program *ir.Program, text source.Span, files fs.FS, events *ir.Score) (*Compiled, source.Diagnostics) {
	said := engine.Check(program, events)
	if said.Failed() {
		return nil, said
	}
	return &Compiled{Program: program, Score: events, orchestra: text, search: search{newFiles(files), ".", settings.Settings{}.Folders}}, said
}

// Seconds returns the length of the score.
func (c *Compiled) Seconds() float64 { return c.Score.Seconds() }
