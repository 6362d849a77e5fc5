package piece

import (
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

// Named returns the path of each file that the piece has opened or could open, whether or not it gets that far.
func (c *Compiled) Named(s settings.Settings) []string {
	n := newNames(s)
	for _, body := range append(slices.Collect(maps.Values(c.Program.Instruments)), c.Program.Setup) {
		n.addBody(body)
	}
	for _, section := range c.Score.Sections {
		for _, e := range section.Events {
			n.addEvent(e)
		}
	}
	if n.lacksCode {
		n.addQuoted(c.orchestra)
	}
	return n.paths(c.search)
}

// Named is like Compiled.Named. If the piece does not compile, it goes by all that stands in quotes.
func (p *Piece) Named(s settings.Settings) []string {
	s.RunScripts = false // a program runs once, for the render
	if c, _ := p.Compile(s, nil); c != nil {
		return c.Named(s)
	}
	n := newNames(s)
	n.addQuoted(p.Orchestra)
	n.addQuoted(p.Score)
	for _, macros := range []map[string]string{s.OrchestraMacros, s.ScoreMacros, s.FixedMacros} {
		for _, text := range macros {
			n.texts[strings.Trim(text, `"`)] = true
		}
	}
	return n.paths(search{p.Files, filepath.Dir(p.Name), s.Folders})
}

// names gathers whatever in a piece could be the name of a file. Any string can reach an opcode that opens one.
type names struct {
	texts     map[string]bool
	composes  bool // the piece makes strings from others
	lacksCode bool // an instrument was not compiled
	seen      map[*ir.Body]bool
}

const (
	numberedStem = "soundin."
	soundFileGEN = 1
)

func newNames(s settings.Settings) *names {
	n := &names{texts: map[string]bool{s.Input: true}, seen: map[*ir.Body]bool{}}
	for _, text := range s.Engine.Strings {
		n.texts[text] = true
	}
	return n
}

func (n *names) addNumbered(number float64) {
	n.texts[numberedStem+strconv.FormatFloat(math.Round(number), 'f', 0, 64)] = true
}

func (n *names) addEvent(e ir.Event) {
	for _, text := range e.Strings {
		n.texts[text] = true
	}
	if e.Kind == ir.Table && len(e.P) > 4 && math.Abs(e.P[3]) == soundFileGEN {
		n.addNumbered(e.P[4])
	}
}

func (n *names) addQuoted(text source.Span) {
	if text.File != nil {
		for _, quoted := range regexp.MustCompile(`"(.*?)"`).FindAllStringSubmatch(text.File.Text[text.Start:text.End], -1) {
			n.texts[quoted[1]] = true
		}
	}
}

func (n *names) addBody(body *ir.Body) {
	if body == nil || n.seen[body] {
		return
	}
	n.seen[body], n.lacksCode = true, n.lacksCode || len(body.Lacks) > 0
	for _, op := range body.Code {
		n.addBody(op.Callee)
		for _, arg := range op.Args {
			if arg.Const && arg.Type.Kind == wire.S {
				n.texts[arg.Text] = true
			}
		}
		if op.Code == ir.Call {
			n.addCall(op)
		}
	}
}

// addCall looks for numbers that stand for files: as a parameter whose name says so, or after GEN01.
func (n *names) addCall(op ir.Op) {
	n.composes = n.composes || len(op.Results) > 0 && op.Results[0].Type.Kind == wire.S
	_, params, _ := op.Form.Params() // they were parsed to compile it
	for i, arg := range op.Args[:min(len(op.Args), len(params))] {
		afterGEN01 := i > 0 && params[i-1].Name == "Tgen" && op.Args[i-1].Const && math.Abs(op.Args[i-1].Value) == soundFileGEN
		switch {
		case arg.Type.Kind == wire.S || !afterGEN01 && !strings.HasPrefix(params[i].Name, "Tfil"):
		case arg.Const:
			n.addNumbered(arg.Value)
		default:
			n.texts[numberedStem+"%d"], n.composes = true, true
		}
	}
}

// paths looks for each name wherever an opcode would, without a record of the attempt.
func (n *names) paths(s search) []string {
	found, listings := map[string]bool{}, map[string]map[string][]string{}
	list := func(folder string) map[string][]string { // by name in lower case
		if listings[folder] == nil {
			listings[folder] = map[string][]string{}
			for _, entry := range s.list(folder) {
				key := strings.ToLower(entry.Name())
				listings[folder][key] = append(listings[folder][key], entry.Name())
			}
		}
		return listings[folder]
	}
	homes := slices.Compact(s.soundFolders())
	add := func(name string) {
		for _, path := range candidates(name, homes) {
			folder, base := filepath.Dir(path), filepath.Base(path)
			spellings := list(folder)[strings.ToLower(base)]
			if slices.Contains(spellings, base) {
				spellings = []string{base}
			}
			for _, spelling := range spellings {
				found[filepath.Join(folder, spelling)] = true
			}
		}
	}
	for text := range n.texts {
		add(text)
	}
	if n.composes {
		words := newVocabulary(n.texts)
		for prefix := range words.folders {
			for _, folder := range candidates(prefix, homes) {
				for name, spellings := range list(folder) {
					if words.spell(strings.ToLower(prefix) + name) {
						add(prefix + spellings[0])
					}
				}
			}
		}
	}
	maps.DeleteFunc(found, func(path string, _ bool) bool { return !s.isFile(path) })
	return slices.Concat(s.Opened(), slices.Sorted(maps.Keys(found)))
}

// candidates returns the paths that a name can stand for.
func candidates(name string, folders []string) (paths []string) {
	if name = portable(name); filepath.IsAbs(name) {
		return []string{filepath.Clean(name)}
	}
	for _, folder := range folders {
		paths = append(paths, filepath.Join(folder, name))
	}
	return paths
}
