package piece

import (
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/midi"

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
	song      *midi.Song
	songEnds  bool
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
	score, unmade := p.scoreText(s.RunScripts)
	if unmade != nil {
		return nil, append(said, unmade...)
	}
	c.Score, more = front.ParseScore(score, source.Env{Macros: s.ScoreMacros, Fixed: s.FixedMacros, Include: c.search.include}, options)
	if said = slices.Concat(said, more, c.loadSong(p, s)); !said.Failed() {
		said = append(said, engine.Check(c.Program, c.Score, c.withSong(s).MIDI)...)
	}
	if said.Failed() {
		return nil, said
	}
	return c, said
}

// Assemble makes a piece of an orchestra, with its text and its files, and a score. It is nil if they do not fit.
func Assemble(program *ir.Program, text source.Span, files fs.FS, events *ir.Score) (*Compiled, source.Diagnostics) {
	said := engine.Check(program, events, engine.MIDI{})
	if said.Failed() {
		return nil, said
	}
	return &Compiled{Program: program, Score: events, orchestra: text, search: search{newFiles(files), ".", settings.Settings{}.Folders}}, said
}

// loadSong reads the MIDI file that was named with the piece, or else the one that its settings name.
func (c *Compiled) loadSong(p *Piece, s settings.Settings) source.Diagnostics {
	from, name := c.search, s.Song
	if p.Song != "" {
		from, name = search{Files: p.Files, home: "."}, p.Song
	}
	if name == "" {
		return nil
	}
	song, err := from.song(name)
	if err != nil {
		return source.Diagnose(err)
	}
	song.Seconds += p.ringsOn
	c.song, c.songEnds = song, s.Engine.MIDI.Ends
	return nil
}

// withSong returns the engine's options with the piece's MIDI file.
func (c *Compiled) withSong(s settings.Settings) engine.Options {
	options := s.Engine
	options.MIDI.Song = c.song
	return options
}

// Seconds returns the length of the score, or that of the MIDI file where that decides.
func (c *Compiled) Seconds() float64 {
	switch seconds := c.Score.Seconds(); {
	case c.song == nil:
		return seconds
	case seconds == 0:
		return c.song.Seconds
	case c.songEnds:
		return min(seconds, c.song.Seconds)
	default:
		return seconds
	}
}
