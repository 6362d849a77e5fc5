// Package piece leads from files to frames: it finds a piece's parts, compiles them under some
// settings, and plays the result with its input sound.
//
// Every file is reached through the piece's Files, which keeps a record. That record tells what to
// watch, what a cached render depends on, and what an output must not replace.
package piece

import (
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// Piece is the text of a piece. It does not change, so it may be compiled many times, also at once.
type Piece struct {
	Name                      string // the path of the .csd or .orc file
	Options, Orchestra, Score source.Span
	Song                      string         // the path of a MIDI file that was named with it
	Script                    *source.Script // if a program makes the score from Score
	Files                     *Files

	ringsOn float64 // seconds after the song
}

// Open reads a .csd file, or an orchestra and a score in either order. Either of the two finds the
// other beside it, and a score after a .csd file replaces its own. A MIDI file plays beside them, or
// alone on the built-in bank. Files is set even on failure.
func Open(paths ...string) (*Piece, source.Diagnostics) { return OpenFS(nil, paths...) }

// OpenFS is like Open, but sees only fsys. A nil fsys is the system's.
func OpenFS(fsys fs.FS, paths ...string) (*Piece, source.Diagnostics) { return open(fsys, paths, nil) }

func open(fsys fs.FS, paths []string, piped func() (*source.File, error)) (*Piece, source.Diagnostics) {
	p := &Piece{Files: newFiles(fsys)}
	var said source.Diagnostics
	parts := map[role]*source.File{}
	for _, path := range paths {
		if info, err := fs.Stat(p.Files.resolve(path)); err == nil && info.IsDir() {
			return p, failf("%s is a folder; name a piece in it, or render them all with fmrender batch", path)
		}
		if p.Files.isSong(path) {
			if p.Song != "" {
				return p, failf("%s and %s are both MIDI files; give one", p.Song, path)
			}
			p.Song = path
			continue
		}
		read, isPiped := func() (*source.File, error) { return p.Files.readText(path) }, path == Stdin && piped != nil
		if isPiped {
			read = piped
		}
		file, err := read()
		if err != nil {
			return p, source.Diagnose(err)
		}
		r := roleOf(file)
		if isPiped && r == orchestraFile && !strings.Contains(file.Text, "endin") { // "instr" may stand in a comment
			r = scoreFile
		}
		if other := parts[r]; other != nil {
			return p, failf("%s and %s are each %s; give one piece, or use fmrender batch for several", other.Name, path, r)
		}
		parts[r] = file
	}
	switch {
	case len(parts) == 0 && p.Song != "":
		return p, p.useBank()
	case len(parts) == 1 && parts[orchestraFile] != nil && p.Song != "":
		p.Name, p.Orchestra = parts[orchestraFile].Name, whole(parts[orchestraFile])
	case len(parts) == 0:
		return p, failf("no piece is named")
	case parts[unified] != nil && parts[orchestraFile] != nil:
		return p, failf("%s has an orchestra of its own, so %s cannot go with it", parts[unified].Name, parts[orchestraFile].Name)
	case parts[unified] != nil:
		said = p.split(parts[unified])
	default:
		if said = p.completePair(parts); said.Failed() {
			return p, said
		}
		p.Name, p.Orchestra = parts[orchestraFile].Name, whole(parts[orchestraFile])
	}
	if parts[scoreFile] != nil {
		p.Score, p.Script = whole(parts[scoreFile]), nil
	}
	return p, said
}

// FromText takes the text of a .csd file that is not on disk, and finds other files as if it were at name.
func FromText(name, csd string) (*Piece, source.Diagnostics) { return FromTextFS(nil, name, csd) }

// FromTextFS is like FromText, but sees only fsys. A nil fsys is the system's.
func FromTextFS(fsys fs.FS, name, csd string) (*Piece, source.Diagnostics) {
	p := &Piece{Files: newFiles(fsys)}
	file, err := source.Decode(name, []byte(csd))
	if err != nil {
		return p, source.Diagnose(err)
	}
	return p, p.split(file)
}

func whole(f *source.File) source.Span { return source.Span{File: f, End: len(f.Text)} }

func (p *Piece) split(file *source.File) source.Diagnostics {
	csd, said := source.SplitCSD(file)
	p.Name, p.Options, p.Orchestra, p.Score = file.Name, csd.Options, csd.Orchestra, csd.Score
	p.Files.embedded, p.Script = csd.Files, csd.Script
	return said
}

// role is what a file is to a piece.
type role string

const (
	unified       role = "a whole piece"
	orchestraFile role = "an orchestra"
	scoreFile     role = "a score"
)

// roleOf goes by the extension, and else by words that only one kind of text holds.
func roleOf(f *source.File) role {
	switch extension := strings.ToLower(filepath.Ext(f.Name)); {
	case extension == ".sco":
		return scoreFile
	case extension == ".csd" || strings.Contains(f.Text, "<CsInstruments>"):
		return unified
	case extension == ".orc" || strings.Contains(f.Text, "endin") || strings.Contains(f.Text, "instr "):
		return orchestraFile
	}
	return scoreFile
}

// completePair reads the missing half of an orchestra and a score from beside the other.
func (p *Piece) completePair(parts map[role]*source.File) source.Diagnostics {
	have, lack, extension := orchestraFile, scoreFile, ".sco"
	if parts[have] == nil {
		have, lack, extension = scoreFile, orchestraFile, ".orc"
	}
	if parts[lack] != nil {
		return nil
	}
	name := parts[have].Name
	wanted := strings.TrimSuffix(name, filepath.Ext(name)) + extension
	path, found := p.Files.locate(wanted)
	if !found {
		return failf("%s is no .csd file, and as %s it needs %s: name one after it, or save one as %s", name, have, lack, wanted)
	}
	file, err := p.Files.readText(path)
	parts[lack] = file
	return source.Diagnose(err)
}

func failf(format string, args ...any) source.Diagnostics {
	return source.Diagnostics{source.Errorf(source.Pos{}, format, args...)}
}
