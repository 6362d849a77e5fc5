package piece

import (
	"path/filepath"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/orchestra"
	"github.com/fmrender/fmrender/score"
	_ "github.com/fmrender/fmrender/ugens/all" // the built-in opcodes
)

// Compiled is a checked piece, ready to be played any number of times.
type Compiled struct {
	Program   *ir.Program
	Score     *score.Score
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
	c.Program, said = orchestra.Compile(p.Orchestra, source.Env{Macros: s.OrchestraMacros, Fixed: s.FixedMacros, Include: c.search.include}, orchestra.Options{
		Opcodes: opcodes, SR: s.SR, KR: s.KR, Ksmps: s.Ksmps, Channels: s.Channels, InputChannels: s.InputChannels, ZeroDBFS: s.ZeroDBFS,
	})
	options := score.Options{Tempo: s.Tempo, MaxEvents: s.Engine.Limits.Events, Seed: s.Engine.Seed}
	if !said.Failed() {
		options.Instruments = func(name string) float64 { return float64(c.Program.Names[name]) }
	}
	c.Score, more = score.Parse(p.Score, source.Env{Macros: s.ScoreMacros, Fixed: s.FixedMacros, Include: c.search.include}, options)
	if said = append(said, more...); !said.Failed() {
		said = append(said, engine.Check(c.Program, c.Score)...)
	}
	if said.Failed() {
		return nil, said
	}
	return c, said
}

// Seconds returns the length of the score. Releases and notes that instruments start may add to it.
func (c *Compiled) Seconds() (total float64) {
	for _, section := range c.Score.Sections {
		end := section.Length
		for _, e := range section.Events {
			if end = max(end, e.P[1]); e.Kind == score.Note {
				end = max(end, e.P[1]+e.P[2])
			}
		}
		total += end
	}
	return total
}
