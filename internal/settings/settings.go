// Package settings holds what the flags of a render say, and reads them from the command line and
// from a piece's <CsOptions>.
//
// One table declares every flag. The command line is recorded as it is parsed, and replayed over the
// piece's own flags, so that the last word is always the user's. A piece's flags are a stranger's:
// they cannot raise limits, and the output that they name is marked for checking.
package settings

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/source"
)

// Settings say how to compile, run and store a piece. The zero value gives the defaults.
type Settings struct {
	// Overrides of the orchestra's header; 0 leaves a value alone.
	SR, KR, ZeroDBFS               float64
	Ksmps, Channels, InputChannels int

	OrchestraMacros, ScoreMacros map[string]string
	FixedMacros                  map[string]string   // in both, and no #define or #undef changes them
	RunScripts                   bool                // a program may make the score
	Tempo                        float64             // replaces the score's tempo if positive
	Folders                      map[string][]string // SSDIR, SFDIR, SADIR and INCDIR

	// Engine has no Solo, Frames or callbacks yet: they depend on the piece.
	Engine   engine.Options
	Input    string   // a sound file, or "-" for standard input
	Song     string   // a MIDI file
	Solo     []string // numbers or names of instruments
	From, To float64  // in seconds; a To of 0 is the end
	Limiter  float64  // the level at which peaks are rounded off, or 0

	Output       string     // "" is named after the piece; "-" is standard output
	OutputPos    source.Pos // set if <CsOptions> chose Output
	OutputFolder string     // for an Output that names no folder
	NoSound      bool
	Container    soundfile.Container // unless Output's extension names one
	Encoding     soundfile.Encoding
	Dither       soundfile.Dither
	Normalize    float64 // the peak to scale to, or 0
	Split        bool
	Stems        bool
	Overwrite    bool   // the files that a piece writes may replace any file that it does not read
	Plot         string // a picture to draw of the output: a file, or just ".png" or ".svg" for one beside it

	// unmet holds, by topic, what was asked for and cannot be done. A later flag may withdraw it.
	unmet   map[string]*source.Diagnostic
	reading source.Pos // the place in <CsOptions> of the flag being applied
}

// Fingerprint returns a text that differs between any two settings that can give different bytes.
func (s Settings) Fingerprint() string {
	s.Output, s.OutputPos, s.unmet, s.reading = "", source.Pos{}, nil, source.Pos{}
	s.Engine.Threads, s.Engine.Lockstep, s.Overwrite = 0, false, false
	return fmt.Sprintf("%#v", s)
}

func (s *Settings) cannot(topic, why string) {
	put(&s.unmet, topic, &source.Diagnostic{Warning: true, Pos: s.reading, Message: "this flag is ignored", Hint: why})
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
