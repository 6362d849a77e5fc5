package batch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Piece is a piece to render.
type Piece struct {
	Name  string   // the start of its outputs' names, with / between folders
	Paths []string // for piece.Open
}

// file returns the path that tells the piece from the others.
func (p Piece) file() string { return p.Paths[len(p.Paths)-1] }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
func stem(path string) string      { return strings.TrimSuffix(path, filepath.Ext(path)) }

// beside returns the file that has path's stem and another extension, or "".
func beside(path, extension string) string {
	for _, other := range []string{stem(path) + extension, stem(path) + strings.ToUpper(extension)} {
		if info, err := os.Stat(other); err == nil && !info.IsDir() {
			return other
		}
	}
	return ""
}

// Find returns the pieces in some files and folders, each once and sorted by name, and the orchestras
// and scores in the folders that lack their other half. A file that cannot be read fails only when it is rendered.
func Find(paths []string) (pieces []Piece, unpaired []string, err error) {
	orchestra := "" // the last one named
	for _, path := range paths {
		path = filepath.Clean(path)
		p := Piece{stem(filepath.Base(path)), []string{path}}
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			found, lone, err := search(path)
			if err != nil {
				return nil, nil, err
			}
			pieces, unpaired = append(pieces, found...), append(unpaired, lone...)
			continue
		case extension(path) == ".orc":
			orchestra = path
		case extension(path) != ".sco":
		case beside(path, ".orc") != "":
			p.Paths[0] = beside(path, ".orc")
		case orchestra != "":
			p.Paths = []string{orchestra, path}
			if beside(orchestra, ".sco") == "" {
				pieces = slices.DeleteFunc(pieces, func(p Piece) bool { return p.file() == orchestra })
			}
		}
		pieces = append(pieces, p)
	}
	pieces = distinct(pieces)
	disambiguate(pieces)
	slices.SortFunc(pieces, func(a, b Piece) int { return strings.Compare(a.Name, b.Name) })
	return pieces, unpaired, nil
}

// search walks a folder, leaving out what is hidden.
func search(folder string) (pieces []Piece, unpaired []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, name)
		if name != "." && strings.HasPrefix(entry.Name(), ".") {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		switch kind := extension(name); {
		case err != nil:
			return fmt.Errorf("cannot search the folder %s: %w", path, cause(err))
		case !entry.Type().IsRegular() && entry.Type() != fs.ModeSymlink:
		case kind == ".csd" || kind == ".orc" && beside(path, ".sco") != "":
			pieces = append(pieces, Piece{stem(name), []string{path}})
		case kind == ".orc" || kind == ".sco" && beside(path, ".orc") == "":
			unpaired = append(unpaired, path)
		}
		return nil
	})
	return pieces, unpaired, err
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// distinct drops the pieces that were named before, and sorts the rest by path.
func distinct(pieces []Piece) []Piece {
	seen := map[string]bool{}
	pieces = slices.DeleteFunc(pieces, func(p Piece) bool {
		key := absolute(p.Paths[0]) + "\x00" + absolute(p.file())
		again := seen[key]
		seen[key] = true
		return again
	})
	slices.SortFunc(pieces, func(a, b Piece) int { return slices.Compare(a.Paths, b.Paths) })
	return pieces
}

// disambiguate lengthens the names that are equal in any letter case: first by the folders in which the
// pieces differ, then by their extensions, and at last by a number.
func disambiguate(pieces []Piece) {
	for _, group := range namesakes(pieces) {
		common := filepath.Dir(absolute(group[0].file()))
		for _, p := range group {
			for !isUnder(common, p.file()) && common != filepath.Dir(common) {
				common = filepath.Dir(common)
			}
		}
		for _, p := range group {
			if path, err := filepath.Rel(common, absolute(p.file())); err == nil && filepath.Dir(path) != "." {
				p.Name = filepath.ToSlash(stem(path))
			}
		}
	}
	for _, group := range namesakes(pieces) {
		for _, p := range group {
			p.Name += filepath.Ext(p.file())
		}
	}
	for groups := namesakes(pieces); len(groups) > 0; groups = namesakes(pieces) {
		for _, group := range groups {
			for i, p := range group[1:] {
				p.Name += fmt.Sprintf("~%d", i+2)
			}
		}
	}
}

func isUnder(folder, path string) bool {
	rest, err := filepath.Rel(folder, absolute(path))
	return err == nil && filepath.IsLocal(rest)
}

// namesakes returns each group of pieces that share a name.
func namesakes(pieces []Piece) (groups [][]*Piece) {
	byName := map[string][]*Piece{}
	for i, p := range pieces {
		key := strings.ToLower(p.Name)
		byName[key] = append(byName[key], &pieces[i])
	}
	for _, group := range byName {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}
