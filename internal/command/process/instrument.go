// Package process runs sound files through instruments.
//
// An instrument is an ordinary .csd file that reads the input given with -i. A comment after a
// #define declares that macro to be a parameter, or a fact about the output. Setting a parameter
// rewrites its #define, so the text that runs is the text that the user can be shown.
// docs/process.md describes the format.
package process

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/scores"
)

// Instrument is a piece and the values chosen for its parameters.
type Instrument struct {
	Name        string
	Summary     string // the first line of the opening comment
	Description string // all of it
	Parameters  []*Parameter

	file      *source.File
	orchestra source.Span
	guide     guide
	macros    []macro
	facts     map[fact]string // the macro that states each
}

// macro is a #define on one line.
type macro struct {
	line, body source.Span
	parameter  *Parameter
	length     bool // it states the @length
}

// fact is something that an instrument tells about itself, as the value of a macro.
type fact string

const (
	latency fact = "latency" // frames to cut from the start of the output
	stretch fact = "length"  // of the output over that of the input
	tracked fact = "tracked" // not 0 if the effect needs a pitched input
)

var defineLine = regexp.MustCompile(`(?m)^[ \t]*#define[ \t]+([A-Za-z_]\w*)[ \t]*#([^#\n]*)#[ \t]*(?:;[ \t]*(@.*)|;.*)?$`)

// Names returns the names of the built-in instruments, sorted.
func Names() []string {
	paths, _ := fs.Glob(scores.Files(), "process/*.csd") // the pattern is valid
	for i, path := range paths {
		paths[i] = stem(path)
	}
	return paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// ErrUnknown marks a name that is neither an instrument's nor a piece's.
var ErrUnknown = errors.New("no instrument named")

// Load returns the built-in instrument of that name, or the one in that .csd file.
func Load(name string) (*Instrument, error) {
	if slices.Contains(Names(), name) {
		data, err := fs.ReadFile(scores.Files(), "process/"+name+".csd")
		if err != nil {
			return nil, err
		}
		return Parse(name+".csd", data)
	}
	if !strings.EqualFold(filepath.Ext(name), ".csd") {
		hint := source.DidYouMean(name, Names())
		if hint == "" {
			hint = "name a .csd file or one of " + strings.Join(Names(), ", ")
		}
		return nil, fmt.Errorf("%w %q; %s", ErrUnknown, name, hint)
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("there is no file %s", name)
	}
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

// Parse reads the declarations of the piece in data. Their faults are source.Diagnostics.
func Parse(path string, data []byte) (*Instrument, error) {
	file, err := source.Decode(path, data)
	if err != nil {
		return nil, err
	}
	csd, said := source.SplitCSD(file)
	if said.Failed() {
		return nil, said
	}
	in := &Instrument{Name: stem(path), Description: openingComment(file.Text), file: file, orchestra: csd.Orchestra, facts: map[fact]string{}}
	in.Summary, _, _ = strings.Cut(in.Description, "\n")
	var faults source.Diagnostics
	start := csd.Orchestra.Start
	for _, at := range defineLine.FindAllStringSubmatchIndex(file.Text[start:csd.Orchestra.End], -1) {
		part := func(i int) source.Span {
			return source.Span{File: file, Start: start + at[2*i], End: start + at[2*i+1]}
		}
		m := macro{line: part(0), body: part(2)}
		if at[6] >= 0 {
			if err := in.declare(&m, textOf(part(1)), part(3)); err != nil {
				faults = append(faults, source.Errorf(source.Pos{File: file, Offset: part(3).Start}, "%v", err))
			}
		}
		in.macros = append(in.macros, m)
	}
	if len(faults) > 0 {
		return nil, faults
	}
	in.offerGuide()
	return in, nil
}

func textOf(s source.Span) string { return s.File.Text[s.Start:s.End] }

func openingComment(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		comment, ok := strings.CutPrefix(line, ";")
		if !ok {
			break
		}
		lines = append(lines, source.Sanitise(strings.TrimSpace(strings.TrimLeft(comment, ";"))))
	}
	return strings.Join(lines, "\n")
}

// declare reads the comment after the #define of name, from its @ on.
func (in *Instrument) declare(m *macro, name string, comment source.Span) error {
	words := strings.Fields(source.Sanitise(textOf(comment)))
	if f := fact(words[0][1:]); f == latency || f == stretch || f == tracked {
		if in.facts[f] != "" {
			return fmt.Errorf("@%s is declared twice", f)
		}
		in.facts[f], m.length = name, f == stretch
		return nil
	}
	if words[0] == "@word" {
		return in.declareWord(m, words[1:])
	}
	p, err := newParameter(name, strings.TrimSpace(textOf(m.body)), words)
	if err != nil {
		return err
	}
	if in.parameter(p.Flag) != nil {
		return fmt.Errorf("the parameter --%s is declared twice", p.Flag)
	}
	p.Pos = source.Pos{File: in.file, Offset: m.line.Start}
	m.parameter, in.Parameters = p, append(in.Parameters, p)
	return nil
}

// declareWord reads "FLAG WORD": that parameter takes the word too, which makes this macro 1.
func (in *Instrument) declareWord(m *macro, words []string) error {
	if len(words) < 2 {
		return errors.New("@word needs a flag and a word, as in  @word phase free")
	}
	p := in.parameter(strings.TrimPrefix(words[0], "--"))
	if p == nil || p.word != nil || p.kind == path || p.kind == choice || p.kind == toggle {
		return fmt.Errorf("@word needs a numeric parameter --%s above it, with no other word", words[0])
	}
	m.parameter = &Parameter{shown: words[1]}
	if p.word = m.parameter; strings.TrimSpace(textOf(m.body)) == "1" {
		p.shown = words[1]
	}
	return nil
}

func (in *Instrument) parameter(flag string) *Parameter {
	for _, p := range in.Parameters {
		if p.Flag == flag {
			return p
		}
	}
	return nil
}

// Text returns the piece with the chosen values in its #define lines.
func (in *Instrument) Text() string {
	var text strings.Builder
	done := 0
	for _, m := range in.macros {
		line := m.rewritten()
		if m.length {
			line = in.atPeaks(line)
		}
		text.WriteString(in.file.Text[done:m.line.Start] + line)
		done = m.line.End
	}
	return text.String() + in.file.Text[done:in.orchestra.End] + in.guide.statement() + in.file.Text[in.orchestra.End:]
}

var macroCall = regexp.MustCompile(`\$\w+\.?`)

// atPeaks puts its highest value in the place of each curve, so that the @length can set p3.
func (in *Instrument) atPeaks(line string) string {
	return macroCall.ReplaceAllStringFunc(line, func(call string) string {
		if p := in.parameter(strings.ReplaceAll(strings.ToLower(strings.Trim(call, "$.")), "_", "-")); p != nil && p.moving && p.code != "" {
			return format(p.peak)
		}
		return call
	})
}

func (m macro) rewritten() string {
	if m.parameter == nil || m.parameter.code == "" {
		return textOf(m.line)
	}
	text := m.line.File.Text
	return text[m.line.Start:m.body.Start] + m.parameter.code + text[m.body.End:m.line.End]
}

// TextFor is Text with the rate and the channels of a sound in the header.
func (in *Instrument) TextFor(sound Sound) string {
	text := in.Text()
	for name, value := range map[string]int{"sr": sound.Rate, "nchnls": sound.Channels, "nchnls_i": sound.Channels} {
		setting := regexp.MustCompile(`(?m)^([ \t]*` + name + `[ \t]*=[ \t]*)[0-9.]+`)
		text = setting.ReplaceAllString(text, fmt.Sprint("${1}", value))
	}
	return text
}
