// Package written holds the files that one playing of a piece writes, until its caller keeps or drops them.
//
// A file only grows. To write a name again is to start another file, and what is still sent to the
// old one is dropped. So the contents depend on the order of the appends alone, which the engine gives.
package written

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/fmrender/fmrender/internal/source"
)

const (
	// MaxFiles is the most names that a piece may write.
	MaxFiles   = 4096
	flushBytes = 1 << 15
)

// Place gives room to files. Those that are not discarded when the piece has played are whole.
type Place interface {
	// Create refuses a name that the piece may not write. The name is local, and has / between its folders.
	Create(name string, sound bool) (Medium, error)
}

// Medium stores the bytes of one file.
type Medium interface {
	io.ReaderAt
	io.WriterAt
	Discard()
}

// Layout says what surrounds the data of a file.
type Layout struct {
	Sound bool // it has the header of a sound file
	// Header, if set, returns the bytes before so much data: always equally many. Data of an odd size is padded.
	Header  func(size int64) []byte
	MaxSize int64 // of the data, if the header sets a bound
}

// Store is the files of one playing. It is safe for concurrent use.
type Store struct {
	place       Place
	limit, used int64 // bytes

	mutex  sync.Mutex
	byName map[string]*File
}

// NewStore returns a store for up to limit bytes. Without a place they stay in memory.
func NewStore(place Place, limit int64) *Store {
	return &Store{place: place, limit: limit, byName: map[string]*File{}}
}

// Keeps reports whether the files outlast the playing.
func (s *Store) Keeps() bool { return s.place != nil }

// File is one file being written.
type File struct {
	Layout
	Writer int64 // the serial of the note that writes it as it plays, or 0

	name    string
	store   *Store
	medium  Medium
	start   int64 // of the data
	size    int64 // of the data, with what is pending
	pending []byte
	users   int // the store, and each reader
	dropped bool
}

// Clean returns the one spelling of a name.
func Clean(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

func checkName(name string) error {
	switch {
	case !filepath.IsLocal(filepath.FromSlash(name)) || name == "." || strings.Contains(name, ":"):
		return fmt.Errorf("cannot write %q: a piece writes only below the folder of the output, so the name must be relative to that", name)
	case strings.Contains("/"+name, "/."):
		return fmt.Errorf("cannot write %q: a piece may not write to a hidden name", name)
	case source.Sanitise(name) != name || strings.ContainsAny(name, "\t\n"):
		return fmt.Errorf("cannot write %q: the name holds a control character", name)
	}
	return nil
}

// Start begins an empty file, in place of any other of that name.
func (s *Store) Start(name string, layout Layout) (f *File, err error) {
	f = &File{Layout: layout, name: Clean(name), store: s, medium: new(memory), users: 1}
	if err := checkName(f.name); err != nil {
		return nil, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	old := s.byName[f.name]
	if old == nil && len(s.byName) == MaxFiles {
		return nil, fmt.Errorf("cannot write %q: a piece may write at most %d files", name, MaxFiles)
	}
	if s.place != nil {
		if f.medium, err = s.place.Create(f.name, layout.Sound); err != nil {
			return nil, err
		}
	}
	if layout.Header != nil {
		f.start = int64(len(layout.Header(0)))
	}
	if old != nil {
		old.dropped, old.pending = true, nil
		old.release()
	}
	s.byName[f.name] = f
	return f, nil
}

// Find returns the latest file of a name, or nil.
func (s *Store) Find(name string) *File {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.byName) == 0 {
		return nil
	}
	return s.byName[Clean(name)]
}

// Close completes the files, or discards them all if keep is false or one cannot be completed.
func (s *Store) Close(keep bool) (err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, name := range slices.Sorted(maps.Keys(s.byName)) {
		if keep && err == nil {
			err = s.byName[name].complete()
		}
	}
	for _, f := range s.byName {
		if !keep || err != nil {
			f.medium.Discard()
		}
	}
	return err
}

func (f *File) release() {
	if f.users--; f.users == 0 {
		f.store.used -= f.size
		f.medium.Discard()
	}
}

// Append adds data to the file.
func (f *File) Append(data []byte) error {
	s, size := f.store, int64(len(data))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch {
	case f.dropped:
		return nil
	case s.used+size > s.limit:
		return fmt.Errorf("%q takes the files that the piece writes over the limit of %d MB", f.name, s.limit>>20)
	case f.MaxSize > 0 && f.size+size > f.MaxSize:
		return fmt.Errorf("%q grows beyond the %d MB that its format can hold", f.name, f.MaxSize>>20)
	}
	s.used, f.size = s.used+size, f.size+size
	if f.pending = append(f.pending, data...); len(f.pending) >= flushBytes {
		return f.flush()
	}
	return nil
}

func (f *File) flush() error {
	err := f.writeAt(f.pending, f.start+f.size-int64(len(f.pending)))
	if f.pending = f.pending[:0]; cap(f.pending) > 4*flushBytes {
		f.pending = nil
	}
	return err
}

func (f *File) writeAt(data []byte, offset int64) error {
	if _, err := f.medium.WriteAt(data, offset); err != nil {
		return fmt.Errorf("cannot write %q: %w", f.name, err)
	}
	return nil
}

// complete makes the medium a whole file, as far as it has been written.
func (f *File) complete() error {
	if err := f.flush(); err != nil || f.Header == nil {
		return err
	}
	return cmp.Or(f.writeAt(f.Header(f.size), 0), f.writeAt(make([]byte, f.size%2), f.start+f.size))
}

// Open returns what has been written so far.
func (f *File) Open() (io.ReadSeekCloser, error) {
	f.store.mutex.Lock()
	defer f.store.mutex.Unlock()
	if err := f.complete(); err != nil {
		return nil, err
	}
	f.users++
	return &reader{io.NewSectionReader(f.medium, 0, f.start+f.size), f}, nil
}

type reader struct {
	*io.SectionReader
	file *File
}

func (r *reader) Close() error {
	if f := r.file; f != nil {
		f.store.mutex.Lock()
		defer f.store.mutex.Unlock()
		f.release()
		r.file = nil
	}
	return nil
}
