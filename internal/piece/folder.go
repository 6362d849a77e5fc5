package piece

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/command/safefile"
)

// Folder is where a piece may write files of its own. They have no names until Commit; defer Discard.
type Folder struct {
	Path string
	// Vet, if set, may refuse a path, or allow it to replace what is no sound file.
	Vet func(path string) (overwrite bool, err error)

	inputs *Files
	root   *os.Root
	drafts map[string]*draft // the latest of each name
}

type draft struct {
	*safefile.File
	sound, gone bool
}

func (d *draft) Discard() {
	d.gone = true
	d.File.Discard()
}

// Folder returns a place for the piece's files.
func (c *Compiled) Folder(path string) *Folder {
	return &Folder{Path: path, inputs: c.search.Files, drafts: map[string]*draft{}}
}

// Create implements written.Place.
func (f *Folder) Create(name string, sound bool) (_ written.Medium, err error) {
	if f.root == nil {
		if f.root, err = os.OpenRoot(f.Path); err != nil {
			return nil, fmt.Errorf("cannot write %q: %w", name, err)
		}
	}
	if old := f.drafts[name]; old == nil || old.sound != sound {
		if err := f.check(name, sound); err != nil {
			return nil, err
		}
	}
	file, err := safefile.Scratch(f.Path)
	if err != nil {
		return nil, err
	}
	f.drafts[name] = &draft{File: file, sound: sound}
	return f.drafts[name], nil
}

func (f *Folder) pathOf(name string) string { return filepath.Join(f.Path, filepath.FromSlash(name)) }

func (f *Folder) check(name string, sound bool) error {
	if err := f.objection(name, sound); err != nil {
		return fmt.Errorf("cannot write %q: %w", name, err)
	}
	return nil
}

func (f *Folder) objection(name string, sound bool) (err error) {
	for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
		if info, err := f.root.Lstat(folder); err != nil || !info.IsDir() {
			return fmt.Errorf("%s must be a folder that exists, and no link", f.pathOf(folder))
		}
	}
	info, absence := f.root.Lstat(name)
	switch {
	case errors.Is(absence, fs.ErrNotExist):
	case absence != nil:
		return absence
	case !info.Mode().IsRegular():
		return errors.New("it is a folder, a link or a device")
	case info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	case f.inputs.hasOpened(info):
		return errors.New("the piece reads the file that it would replace")
	}
	var overwrite bool
	if f.Vet != nil {
		overwrite, err = f.Vet(f.pathOf(name))
	}
	if err == nil && absence == nil && !overwrite && (!sound || !IsSoundOrAbsent(f.pathOf(name))) {
		err = errors.New("it exists, and only a sound file replaces a sound file unasked; remove it, or give --overwrite")
	}
	return err
}

// committing keeps the renders of a batch from each finding one name free.
var committing sync.Mutex

// Commit puts the files in place, after a playing that has succeeded, and returns their paths.
// It calls first once it knows that none is refused.
func (f *Folder) Commit(first func() error) (paths []string, err error) {
	maps.DeleteFunc(f.drafts, func(_ string, d *draft) bool { return d.gone }) // of a try that failed
	names := slices.Sorted(maps.Keys(f.drafts))
	if len(names) > 0 {
		committing.Lock()
		defer committing.Unlock()
	}
	for _, name := range names {
		if err := f.check(name, f.drafts[name].sound); err != nil { // notes have opened more files
			return nil, err
		}
	}
	if err := first(); err != nil {
		return nil, err
	}
	for _, name := range names {
		if err := f.drafts[name].CommitIn(f.root, filepath.FromSlash(name)); err != nil {
			return nil, err
		}
		paths = append(paths, f.pathOf(name))
	}
	return paths, nil
}

// Discard drops what has not been committed.
func (f *Folder) Discard() {
	for _, d := range f.drafts {
		d.Discard()
	}
	if f.root != nil {
		f.root.Close()
	}
}

func (f *Files) hasOpened(file fs.FileInfo) bool {
	return slices.ContainsFunc(f.Opened(), func(path string) bool {
		info, err := fs.Stat(f.resolve(path))
		return err == nil && os.SameFile(info, file)
	})
}

// names lists the first folder of that name on the search path. It counts as opened.
func (s search) names(folder string) (names []string, err error) {
	for _, path := range candidates(folder, s.soundFolders()) {
		if info, err := fs.Stat(s.resolve(path)); err != nil || !info.IsDir() {
			continue
		}
		s.record(s.opened, path)
		for _, entry := range s.list(path) {
			names = append(names, entry.Name())
		}
		return names, nil
	}
	return nil, fmt.Errorf("cannot find the folder %q", folder)
}

// IsSoundOrAbsent is false for a link too, since it could lead anywhere.
func IsSoundOrAbsent(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return errors.Is(err, fs.ErrNotExist)
	}
	if info.Size() == 0 {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	_, err = soundfile.NewReader(file)
	return err == nil
}
