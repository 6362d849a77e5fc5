package safefile

import (
	"io/fs"
	"os"
	"slices"
)

// Set holds regular files as they are on the disk, whatever names and links lead to them.
type Set struct{ bySize map[int64][]fs.FileInfo }

// Add puts in the files at those of the paths that have one.
func (s *Set) Add(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			s.AddInfo(info)
		}
	}
}

// AddInfo puts in a file that is open.
func (s *Set) AddInfo(info fs.FileInfo) {
	if s.bySize == nil {
		s.bySize = map[int64][]fs.FileInfo{}
	}
	if info.Mode().IsRegular() && !s.HasInfo(info) {
		s.bySize[info.Size()] = append(s.bySize[info.Size()], info)
	}
}

// Has reports whether a path leads to one of the files.
func (s *Set) Has(path string) bool {
	info, err := os.Stat(path)
	return err == nil && s.HasInfo(info)
}

// HasInfo is Has for a file that is open.
func (s *Set) HasInfo(info fs.FileInfo) bool {
	return slices.ContainsFunc(s.bySize[info.Size()], func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}
