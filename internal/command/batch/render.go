package batch

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// goldenSeed stands in for the clock in a golden check, which could otherwise never pass.
const goldenSeed = 1

// attempt brings one output up to date and checks it. It reports whether the manifest has its entry already.
func (r *runner) attempt(ctx context.Context, one render, advance func(share float64)) (result Result, listed bool) {
	result.Entry = Entry{
		Format: manifestFormat, Name: one.name, Status: statusFailed, Piece: filepath.ToSlash(one.piece.file()),
		Parameters: map[string]parameter{}, Program: r.program,
	}
	for name, text := range one.macros {
		result.Parameters[name] = parameter(text)
	}
	listed, err := r.update(ctx, one, &result, advance)
	if err != nil {
		result.Error = err.Error()
	} else if r.Golden != nil {
		result.Verdict, result.Details, err = r.Golden.check(r.Folder, result.Outputs, r.spare)
	}
	if result.Said = append(result.Said, source.Diagnose(err)...); r.temporary && result.Sound != nil {
		for _, output := range result.Outputs {
			os.Remove(filepath.Join(r.Folder, output.Path))
		}
	}
	return result, listed
}

func (r *runner) update(ctx context.Context, one render, result *Result, advance func(float64)) (listed bool, err error) {
	defer source.Recover(&err)
	start := time.Now()
	p, said := piece.Open(one.piece.Paths...)
	if said.Failed() {
		return false, said
	}
	s, more := r.settings(p, one)
	if said = append(said, more...); said.Failed() {
		return false, said
	}
	result.Recipe = recipe(r.program, one.piece, s)
	e, listed, found := r.manifest.earlier(one.name, func(e Entry) bool { return !r.Force && p.Script == nil && r.isFresh(e, result.Recipe, start) })
	if found {
		for _, file := range e.Outputs[min(1, len(e.Outputs)):] {
			if err := r.claim(one, filepath.Join(r.Folder, file.Path)); err != nil {
				return false, err
			}
		}
		result.Entry, result.Unchanged = e, true
		return listed, nil
	}
	if err := makeFolder(filepath.Dir(s.Output)); err != nil {
		return false, err
	}
	var warning sync.Mutex
	result.Said = slices.Concat(said, unusedMacros(p, one.macros))
	mayReplace := func(path string) error { return r.mayReplace(one, path) }
	claim := func(path string) (bool, error) { return r.made(one, path), r.claim(one, path) }
	report, err := job.Run(ctx, p, s, job.Hooks{MayReplace: mayReplace, Claim: claim, Hooks: piece.Hooks{
		Progress: func(done, total float64) { advance(done / total) },
		Warn: func(d *source.Diagnostic) {
			warning.Lock()
			defer warning.Unlock()
			result.Said = append(result.Said, d)
		},
	}})
	for _, d := range result.Said {
		result.Warnings = append(result.Warnings, d.Error())
	}
	if err != nil {
		return false, err
	}
	result.Status, result.Sound, result.Absent = statusOK, describe(report), p.Files.Missed()
	for _, path := range p.Files.Opened() {
		result.Inputs = append(result.Inputs, File{filepath.ToSlash(path), r.inputs.of(path, start)})
	}
	for _, path := range slices.Concat(report.Outputs, report.Files) {
		name, _ := filepath.Rel(r.Folder, path) // it was joined to the folder
		result.Outputs = append(result.Outputs, File{filepath.ToSlash(name), checksum(path)})
	}
	return false, nil
}

// settings are those of a single render, but the batch alone says where the sound goes.
func (r *runner) settings(p *piece.Piece, one render) (settings.Settings, source.Diagnostics) {
	s, said := r.Flags.Resolve(p.Options)
	s.Output = filepath.Join(r.Folder, one.name+s.Container.Extension())
	s.OutputPos, s.OutputFolder, s.NoSound = source.Pos{}, "", false
	s.FixedMacros, s.Engine.Threads = one.macros, r.threads
	if r.Golden != nil {
		s.Engine.Seed = cmp.Or(s.Engine.Seed, goldenSeed)
	}
	return s, said
}

// unusedMacros catches a mistyped sweep, which would give the same sound under many names.
func unusedMacros(p *piece.Piece, macros map[string]string) (said source.Diagnostics) {
	mentions := func(word string) bool {
		return slices.ContainsFunc([]source.Span{p.Orchestra, p.Score}, func(s source.Span) bool {
			return s.File != nil && strings.Contains(s.File.Text[s.Start:s.End], word)
		})
	}
	for _, name := range slices.Sorted(maps.Keys(macros)) {
		if !mentions("$"+name) && !mentions("def "+name) && !mentions("#include") {
			said = append(said, &source.Diagnostic{Warning: true, Message: p.Name + " does not use $" + name + ", so sweeping it changes nothing"})
		}
	}
	return said
}
