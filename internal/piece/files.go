package piece

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/fmrender/fmrender/internal/source"
)

// maxTextSize bounds one file of text. A million notes take about 30 MB.
const maxTextSize = 1 << 30

// Files reaches the files of a piece, and records which. It is safe for concurrent use.
type Files struct {
	fsys     fs.FS // nil for the system's
	embedded map[string][]byte

	mutex          sync.Mutex
	opened, missed map[string]bool
}

func newFiles(fsys fs.FS) *Files {
	return &Files{fsys: fsys, opened: map[string]bool{}, missed: map[string]bool{}}
}

// Opened returns the path of every file opened so far, sorted.
func (f *Files) Opened() []string { return f.sorted(f.opened) }

// Missed returns every path at which a file was looked for in vain, sorted.
func (f *Files) Missed() []string { return f.sorted(f.missed) }

func (f *Files) sorted(paths map[string]bool) []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Sorted(maps.Keys(paths))
}

func (f *Files) record(paths map[string]bool, path string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	paths[path] = true
}

// system is the operating system's files, by paths that io/fs would not allow.
type system struct{}

func (system) Open(path string) (fs.File, error)     { return os.Open(path) }
func (system) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

func (f *Files) resolve(path string) (fs.FS, string) {
	if f.fsys == nil {
		return system{}, path
	}
	return f.fsys, filepath.ToSlash(filepath.Clean(path))
}

// isFile is false for devices and pipes, which could keep a render waiting for ever.
func (f *Files) isFile(path string) bool {
	info, err := fs.Stat(f.resolve(path))
	return err == nil && info.Mode().IsRegular()
}

// locate returns path if a file is there, or else a neighbour whose name differs only in letter case.
func (f *Files) locate(path string) (string, bool) {
	if f.isFile(path) {
		return path, true
	}
	f.record(f.missed, path)
	folder := filepath.Dir(path)
	for _, entry := range f.list(folder) {
		if other := filepath.Join(folder, entry.Name()); strings.EqualFold(entry.Name(), filepath.Base(path)) && f.isFile(other) {
			return other, true
		}
	}
	return "", false
}

// list returns nothing for what is no folder, and so never waits for a pipe.
func (f *Files) list(folder string) []fs.DirEntry {
	if info, err := fs.Stat(f.resolve(folder)); err != nil || !info.IsDir() {
		return nil
	}
	entries, _ := fs.ReadDir(f.resolve(folder))
	return entries
}

// portable takes both kinds of slash for the system's.
func portable(name string) string { return filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")) }

// find returns the path of the file with that name in the first folder that has one.
func (f *Files) find(name string, folders []string) (string, error) {
	if filepath.IsAbs(portable(name)) {
		if path, ok := f.locate(portable(name)); ok {
			return path, nil
		}
		return "", fmt.Errorf("cannot find the file %q", name)
	}
	var places []string
	for _, folder := range folders {
		place := filepath.Clean(folder)
		if place == "." {
			place = "the working folder"
		}
		if slices.Contains(places, place) {
			continue
		}
		if path, ok := f.locate(filepath.Join(folder, portable(name))); ok {
			return path, nil
		}
		places = append(places, place)
	}
	return "", fmt.Errorf("cannot find the file %q; looked in: %s", name, strings.Join(places, ", "))
}

func (f *Files) open(path string) (fs.File, error) {
	fsys, name := f.resolve(path)
	file, err := fsys.Open(name)
	if err != nil {
		f.record(f.missed, path)
		return nil, cannotRead(path, err)
	}
	f.record(f.opened, path)
	return file, nil
}

func cannotRead(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no file %s", path)
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

func (f *Files) readText(path string) (*source.File, error) {
	file, err := f.open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Size() > maxTextSize {
		return nil, fmt.Errorf("%s is too large to be the text of a piece", path)
	} else if err == nil {
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(file, maxTextSize)); err != nil {
		return nil, cannotRead(path, err)
	}
	return source.Decode(path, data.Bytes())
}

// section is a sound that needs no closing.
type section struct{ io.ReadSeeker }

func (section) Close() error { return nil }

func (f *Files) openSound(path string) (io.ReadSeekCloser, error) {
	file, err := f.open(path)
	if err != nil {
		return nil, err
	}
	if seeker, ok := file.(io.ReadSeekCloser); ok {
		return seeker, nil
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	return section{bytes.NewReader(data)}, nil
}

// search is the way to a piece's files under some settings.
type search struct {
	*Files
	home    string // the piece's folder
	folders map[string][]string
}

func (s search) include(name string, from *source.File) (*source.File, error) {
	if data, ok := s.embedded[name]; ok {
		return source.Decode(name, data)
	}
	folders := slices.Concat([]string{s.home, "."}, s.folders["INCDIR"])
	if from != nil {
		folders = slices.Insert(folders, 0, filepath.Dir(from.Name))
	}
	path, err := s.find(name, folders)
	if err != nil {
		return nil, err
	}
	return s.readText(path)
}

func (s search) soundFolders() []string {
	return slices.Concat([]string{s.home, "."}, s.folders["SSDIR"], s.folders["SFDIR"], s.folders["SADIR"], s.folders["INCDIR"])
}

// sound opens what an opcode or a GEN routine names.
func (s search) sound(name string) (io.ReadSeekCloser, error) {
	if data, ok := s.embedded[name]; ok {
		return section{bytes.NewReader(data)}, nil
	}
	path, err := s.find(name, s.soundFolders())
	if err != nil {
		return nil, err
	}
	return s.openSound(path)
}
