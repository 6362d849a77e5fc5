// Package safefile writes files that appear whole or not at all.
//
// The data goes to a file of its own in the same folder, which a rename puts in place. Where the
// system allows, that file has no name until then, so even a killed process leaves nothing behind.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// File is a file being written. Call Commit to keep it, and defer Discard.
type File struct {
	*os.File
	path    string // as the caller named it
	target  string // with links followed; empty for a device or a pipe, which is written directly
	staging string // the temporary name, if it has one

	replaces      bool
	written, sent int64 // bytes; those sent are on their way to the disk
}

// named holds the staging files that have names, for DiscardAll.
var named sync.Map

// Create starts a file that will replace the one at path, and take over its permissions.
func Create(path string) (*File, error) {
	f := &File{path: path, target: path}
	info, err := os.Stat(path)
	switch exists := err == nil; {
	case !exists && !errors.Is(err, fs.ErrNotExist):
		return nil, f.explain(err)
	case !exists:
		info = nil
	case info.IsDir():
		return nil, f.explain(errors.New("it is a folder"))
	case !info.Mode().IsRegular():
		f.target = ""
		if f.File, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil {
			return nil, f.explain(err)
		}
		return f, nil
	case info.Mode().Perm()&0o222 == 0:
		return nil, f.explain(errors.New("it is read-only"))
	}
	f.target = Target(path)
	if err := f.stage(); err != nil {
		return nil, f.explain(err)
	}
	if f.replaces = info != nil; f.replaces {
		_ = f.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	return f, nil
}

// Target returns where the links at a path lead, even if no file is there yet.
func Target(path string) string {
	for range 255 { // a circle of links fails when it is opened
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder); err == nil {
			path = filepath.Join(resolved, name)
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(path) + string(filepath.Separator) + next // Join would resolve .. before links
		}
		path = next
	}
	return path
}

// Scratch returns a file in folder that has no name yet.
func Scratch(folder string) (*File, error) {
	f := &File{path: "a temporary file in " + folder, target: filepath.Join(folder, "scratch")}
	if err := f.stage(); err != nil {
		return nil, f.explain(err)
	}
	return f, nil
}

// WriteFile replaces the file at path with data.
func WriteFile(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Commit()
}

func (f *File) stage() (err error) {
	folder := filepath.Dir(f.target)
	if f.File = createUnnamed(folder); f.File != nil {
		return nil
	}
	f.File, err = os.OpenFile(f.name(), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no folder %s", folder)
	}
	return err
}

func (f *File) name() string {
	f.staging = filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".fmrender-%016x.tmp", rand.Uint64()))
	named.Store(f.staging, nil)
	return f.staging
}

// explain names the file as the caller knows it.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// A file system may flush a file before it lets it replace another. That wait is short if the data has
// been sent on its way meanwhile, sendBytes at a time.
const sendBytes = 4 << 20

func (f *File) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	if f.written += int64(n); f.replaces && f.written >= f.sent+sendBytes {
		size := (f.written - f.sent) / sendBytes * sendBytes
		startFlush(f.File, f.sent, size)
		f.sent += size
	}
	return n, f.explain(err)
}

// Commit closes the file and puts it in place.
func (f *File) Commit() error {
	defer f.Discard()
	if f.target == "" {
		return f.explain(f.Close())
	}
	return f.publish(func() error { return os.Rename(f.staging, f.target) })
}

// CommitIn closes a scratch file and gives it a name below root, which is the folder that it was made in.
func (f *File) CommitIn(root *os.Root, name string) error {
	defer f.Discard()
	f.path = filepath.Join(root.Name(), name)
	if info, err := root.Lstat(name); err == nil {
		_ = f.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	return f.publish(func() error { return root.Rename(filepath.Base(f.staging), name) })
}

func (f *File) publish(rename func() error) error {
	if f.staging == "" {
		if err := link(f.File, f.name()); err != nil {
			return f.explain(err)
		}
	}
	if err := f.Close(); err != nil {
		return f.explain(err)
	}
	return f.explain(rename())
}

// Discard closes the file and drops it, unless it was committed.
func (f *File) Discard() {
	f.Close()
	if _, pending := named.LoadAndDelete(f.staging); pending {
		os.Remove(f.staging)
	}
}

// DiscardAll drops every file not yet committed, for a program that must end at once.
func DiscardAll() {
	for name := range named.Range {
		if name, ok := name.(string); ok {
			os.Remove(name)
		}
	}
}
