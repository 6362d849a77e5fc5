package settings

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/fmrender/fmrender/internal/source"
)

// OfPiece returns the settings that a piece's <CsOptions> give by themselves.
func OfPiece(options source.Span) (Settings, source.Diagnostics) {
	var s Settings
	said := s.readOptions(options)
	return s, append(said, s.warnOfUnmet()...)
}

// word is one argument, without its quotes.
type word struct {
	text string
	pos  source.Pos
}

// maxWords is far more than any piece gives.
const maxWords = 10_000

// splitWords cuts at white space outside quotes, and drops the comments of Csound and of the shell.
func splitWords(span source.Span) (words []word) {
	text := span.File.Text[:span.End]
	for at := span.Start; len(words) < maxWords; {
		rest := strings.TrimLeftFunc(text[at:], unicode.IsSpace)
		at = len(text) - len(rest)
		switch {
		case rest == "":
			return words
		case strings.HasPrefix(rest, "/*"):
			_, rest, _ = strings.Cut(rest, "*/")
		case rest[0] == ';' || rest[0] == '#' || strings.HasPrefix(rest, "//"):
			_, rest, _ = strings.Cut(rest, "\n")
		default:
			quoted := false
			end := strings.IndexFunc(rest, func(r rune) bool {
				quoted = quoted != (r == '"')
				return r == '\n' || !quoted && (r == ';' || unicode.IsSpace(r))
			})
			if end < 0 {
				end = len(rest)
			}
			words = append(words, word{strings.ReplaceAll(rest[:end], `"`, ""), source.Pos{File: span.File, Offset: at}})
			rest = rest[end:]
		}
		at = len(text) - len(rest)
	}
	return words
}

func warnf(pos source.Pos, format string, args ...any) *source.Diagnostic {
	return &source.Diagnostic{Warning: true, Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// readOptions applies a piece's flags. One that is unknown gives a warning, and a bad value an error.
func (s *Settings) readOptions(span source.Span) (said source.Diagnostics) {
	if span.File == nil {
		return nil
	}
	var flags Flags
	set := pflag.NewFlagSet("CsOptions", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	flags.Bind(set, All)
	set.VarPF(set.Lookup("noheader").Value, "headerless", "h", "").NoOptDefVal = "true" // on the command line, -h is help
	parse := func(args ...string) error {
		flags.given = nil
		return set.Parse(Translate(args))
	}
	for words := splitWords(span); len(words) > 0; words = words[1:] {
		w := words[0]
		err := parse(w.text)
		if _, lacking := errors.AsType[*pflag.ValueRequiredError](err); lacking && len(words) > 1 {
			words = words[1:]
			err = parse(w.text, words[0].text)
		}
		_, badValue := errors.AsType[*pflag.InvalidValueError](err)
		switch {
		case badValue:
			said = append(said, source.Errorf(w.pos, "%v", err))
		case err != nil:
			said = append(said, warnf(w.pos, "%s is ignored: %v", w.text, err))
		case set.NArg() > 0 && !namesProgramOrPiece(w.text):
			said = append(said, warnf(w.pos, "%q is no flag, and is ignored", w.text))
		default:
			said = append(said, s.applyFromPiece(flags.given, w)...)
		}
	}
	s.reading, s.OutputFolder = source.Pos{}, ""
	return said
}

func (s *Settings) applyFromPiece(given []assignment, w word) (said source.Diagnostics) {
	for _, a := range given {
		if a.flag.userOnly {
			said = append(said, warnf(w.pos, "--%s is ignored here: it counts only on the command line", a.flag.name))
			continue
		}
		s.reading = w.pos
		_ = a.apply(s) // it was tried when it was recorded
	}
	return said
}

// namesProgramOrPiece recognises the rest of a whole command line, which older pieces hold.
func namesProgramOrPiece(text string) bool {
	text = strings.ToLower(text)
	return text == "csound" || text == `\` || slices.Contains([]string{".orc", ".sco", ".csd", ".exe"}, path.Ext(text))
}

func (s *Settings) warnOfUnmet() (said source.Diagnostics) {
	for _, topic := range slices.Sorted(maps.Keys(s.unmet)) {
		said = append(said, s.unmet[topic])
	}
	return said
}
