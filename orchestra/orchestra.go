// Package orchestra compiles Csound orchestras. Package render plays them.
//
// Every name becomes a variable, every expression a few three-address operations, and every
// conditional a jump. Each operation says in which pass it runs, so the rules of Csound's init
// and performance passes are settled here. User-defined opcodes are inlined where that keeps
// their meaning. What the language cannot say with those operations, such as indexing an array,
// is a call of a hidden opcode whose name starts with #.
package orchestra

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/score"
	"github.com/fmrender/fmrender/ugens"
	_ "github.com/fmrender/fmrender/ugens/all" // the built-in opcodes
)

func init() {
	front.CompileOrchestra, front.Keywords = compileSpan, describeKeywords
	front.ProgramOf = func(program any) (*ir.Program, source.Span, fs.FS) {
		p := program.(*Program)
		return p.checked, p.text, p.files
	}
}

// Program is a compiled orchestra. It never changes, so any number of scores can play it, also at once.
type Program struct {
	checked  *ir.Program
	text     source.Span
	files    fs.FS
	warnings score.Diagnostics
}

// Options say how to compile an orchestra. A number that is set wins over the orchestra's header.
type Options struct {
	SampleRate float64
	Ksmps      int
	Channels   int
	Macros     map[string]string
	Files      fs.FS          // where #include looks, and where renders find sound files; nil has none
	Opcodes    []ugens.Opcode // added to the built-in ones, and replacing those of the same name
}

// Compile checks the text of an orchestra, which diagnostics call "orchestra.orc". Faults in it are
// returned as [score.Diagnostics].
func Compile(text string, options Options) (_ *Program, err error) {
	defer source.Recover(&err)
	if !(options.SampleRate >= 0) || options.Ksmps < 0 || options.Channels < 0 {
		return nil, errors.New("the sample rate, ksmps and channels of Options must be 0 or above")
	}
	opcodes, err := builtin.With(options.Opcodes)
	if err != nil {
		return nil, err
	}
	file, err := source.Decode("orchestra.orc", []byte(text))
	if err != nil {
		return nil, front.Export(source.Diagnose(err))
	}
	p := &Program{text: source.Span{File: file, End: len(file.Text)}, files: options.Files}
	checked, said := compileSpan(p.text, front.Env(options.Macros, options.Files), front.OrchestraOptions{
		Opcodes: opcodes, SR: options.SampleRate, Ksmps: options.Ksmps, Channels: options.Channels,
	})
	if p.checked = checked; said.Failed() {
		return nil, front.Export(said)
	}
	errors.As(front.Export(said), &p.warnings)
	return p, nil
}

// Instrument is one instrument of a program.
type Instrument struct {
	Number int
	Name   string // empty unless the orchestra gives it one
}

// Instruments lists the instruments by number.
func (p *Program) Instruments() (list []Instrument) {
	names := map[int]string{}
	for name, number := range p.checked.Names {
		names[number] = name
	}
	for _, number := range slices.Sorted(maps.Keys(p.checked.Instruments)) {
		list = append(list, Instrument{number, names[number]})
	}
	return list
}

// Warnings returns the likely slips in the orchestra.
func (p *Program) Warnings() score.Diagnostics { return slices.Clone(p.warnings) }
