// Package soundfont has the opcodes that play the samples of SoundFont 2 files.
//
// As in Csound, they follow a font's ranges, tuning, levels, panning and loops, and leave filters and modulation to the piece.
package soundfont

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/fmrender/fmrender/internal/audio/sf2"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family      = "SoundFonts"
	handleParam = "\nifilhandle: the number that sfload gave the font"
	loaded      = "ifont sfload \"example.sf2\"\n"
	assigned    = loaded + "sfpassign 0, ifont\n"
	played      = "out sfplaym(100, 60, 1 / 32768, 1, 0)"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "sfload", Family: family,
		Doc:     "Reads a SoundFont 2 file, once for the whole piece. A file that cannot be found is a warning, and gives an empty font.",
		Params:  "ihandle: the font's number, counted from 0\nTfile: the name of the file, or a number that strset has given one",
		Example: assigned + played,
		Forms:   []builtin.Form{{Signature: "ihandle <- Tfile", Once: sfload, Effects: builtin.Conducts}},
	}, builtin.Opcode{
		Name: "sfplist", Family: family,
		Doc:     "Prints the presets of a SoundFont, with their programs and banks.",
		Params:  handleParam,
		Example: assigned + "sfplist ifont\n" + played,
		Forms:   []builtin.Form{{Signature: "<- ifilhandle", Once: sfplist}},
	}, builtin.Opcode{
		Name: "sfilist", Family: family,
		Doc:     "Prints the instruments of a SoundFont, with the numbers that sfinstr takes.",
		Params:  "Sprefix: the text that starts each line" + handleParam,
		Example: loaded + "sfilist ifont\nout sfinstrm(100, 60, 1 / 32768, 1, 0, ifont)",
		Forms:   []builtin.Form{{Signature: "<- ifilhandle", Once: sfilist}, {Signature: "<- ifilhandle, Sprefix", Once: sfilist}},
	}, builtin.Opcode{
		Name: "sfpassign", Family: family,
		Doc:     "Numbers all presets of a SoundFont for sfplay and sflooper, in the order of their banks and programs.",
		Params:  "istartindex: the number of the first, from 0\nimsgs: 0 prints the presets" + handleParam,
		Example: loaded + "sfpassign 0, ifont, 0\n" + played,
		Forms:   []builtin.Form{{Signature: "<- istartindex, ifilhandle, imsgs=1", Once: sfpassign, Effects: builtin.UsesBus}},
	}, builtin.Opcode{
		Name: "sfpreset", Family: family,
		Doc: "Gives one preset of a SoundFont a number for sfplay and sflooper.",
		Params: `
			ires, ipreindex: the number that it gets, from 0
			iprog, ibank: its program and bank, each from 0` + handleParam,
		Example: loaded + "ipreset sfpreset 5, 0, ifont, 0\n" + played,
		Forms:   []builtin.Form{{Signature: "ires <- iprog, ibank, ifilhandle, ipreindex", Once: sfpreset, Effects: builtin.UsesBus}},
	})
}

// library holds the fonts of a piece. It only grows, and a font never changes.
type library struct {
	mu    sync.Mutex
	fonts []*font
}

type font struct {
	*sf2.Font
	name   string
	handle int
}

func libraryOf(c *ugens.Init) *library {
	shared, _ := builtin.HostOf(c).Shared("SoundFonts", func() (any, error) { return new(library), nil }) // which cannot fail
	return shared.(*library)
}

func fontOf(c *ugens.Init, handle float64) (*font, error) {
	l := libraryOf(c)
	l.mu.Lock()
	defer l.mu.Unlock()
	if !(handle >= 0 && handle < float64(len(l.fonts))) {
		return nil, fmt.Errorf("sfload has given no SoundFont the number %g", handle)
	}
	return l.fonts[int(handle)], nil
}

func sfload(c *ugens.Init) error {
	l, name := libraryOf(c), recording.FileName(c, 0)
	l.mu.Lock()
	defer l.mu.Unlock()
	handle := slices.IndexFunc(l.fonts, func(f *font) bool { return f.name == name })
	if handle < 0 {
		read, err := readFont(c, name)
		if err != nil {
			return err
		}
		handle = len(l.fonts)
		l.fonts = append(l.fonts, &font{read, name, handle})
	}
	c.Set(0, float64(handle))
	return nil
}

func readFont(c *ugens.Init, name string) (_ *sf2.Font, err error) {
	file, err := builtin.HostOf(c).Open(name)
	if err != nil {
		c.Warn("%v; the font has no presets or instruments", err)
		return new(sf2.Font), nil
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	if err = builtin.HostOf(c).Reserve(float64(size), "the SoundFont"); err != nil {
		return nil, err
	}
	read, err := sf2.Read(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", name, err)
	}
	return read, nil
}

func sfplist(c *ugens.Init) error {
	f, err := fontOf(c, c.Float(0))
	if err == nil {
		builtin.HostOf(c).Print(fmt.Sprintf("\nPreset list of \"%s\"\n%s\n", f.name, f.listPresets("%3d) %-20s\tprog:%-3d bank:%d\n")))
	}
	return err
}

func (f *font) listPresets(format string) string {
	var text strings.Builder
	for i, p := range f.Presets {
		fmt.Fprintf(&text, format, i, p.Name, p.Program, p.Bank)
	}
	return text.String()
}

func sfilist(c *ugens.Init) error {
	f, err := fontOf(c, c.Float(0))
	if err != nil {
		return err
	}
	var text strings.Builder
	for i, instrument := range f.Instruments {
		if len(builtin.Setup(c).Args) > 1 {
			fmt.Fprintf(&text, "%s%03d: %-20s\n", c.Text(1), i, instrument.Name)
		} else {
			fmt.Fprintf(&text, "%3d) %-20s\n", i, instrument.Name)
		}
	}
	builtin.HostOf(c).Print(fmt.Sprintf("\nInstrument list of \"%s\"\n%s\n", f.name, &text))
	return nil
}

// presetCell holds what a preset number stands for, so that the engine keeps its changes in order with its
// readers: 1 + the font's handle times presetsPerFont + the preset's place in the font, or 0 for nothing.
func presetCell(c *ugens.Init, number float64) builtin.Cell {
	return builtin.HostOf(c).Cell(builtin.Address{Space: builtin.Channel, Name: fmt.Sprintf("#preset %g", math.Floor(number))}, 0)
}

const presetsPerFont = 1 << 16

func (f *font) assign(c *ugens.Init, number float64, preset int) {
	presetCell(c, number).Set(float64(1 + int64(f.handle)*presetsPerFont + int64(preset)))
}

func presetOf(c *ugens.Init, number float64) (*font, *sf2.Preset, error) {
	code := int64(presetCell(c, number).Value()) - 1
	if code >= 0 {
		if f, err := fontOf(c, float64(code/presetsPerFont)); err == nil && int(code%presetsPerFont) < len(f.Presets) {
			return f, &f.Presets[code%presetsPerFont], nil
		}
	}
	return nil, nil, fmt.Errorf("no preset has the number %g; give it one with sfpassign or sfpreset", number)
}

func sfpassign(c *ugens.Init) error {
	f, err := fontOf(c, c.Float(1))
	if err != nil {
		return err
	}
	first := math.Floor(c.Float(0))
	for i := range f.Presets {
		f.assign(c, first+float64(i), i)
	}
	if c.Float(2) == 0 {
		builtin.HostOf(c).Print(fmt.Sprintf("\nAssigning all Presets of \"%s\" starting from %g (preset handle number)\n%s\n"+
			"All presets have been assigned to preset handles from %[2]g to %[4]g\n\n",
			f.name, first, f.listPresets("%3d<--%-20s\t(prog:%-3d bank:%d)\n"), first+float64(len(f.Presets)-1)))
	}
	return nil
}

func sfpreset(c *ugens.Init) error {
	f, err := fontOf(c, c.Float(2))
	if err != nil {
		return err
	}
	program, bank := math.Floor(c.Float(0)), math.Floor(c.Float(1))
	if i := slices.IndexFunc(f.Presets, func(p sf2.Preset) bool { return float64(p.Program) == program && float64(p.Bank) == bank }); i >= 0 {
		f.assign(c, c.Float(3), i)
	} else {
		c.Warn("%q has no program %g in bank %g", f.name, program, bank)
	}
	c.Set(0, math.Floor(c.Float(3)))
	return nil
}
