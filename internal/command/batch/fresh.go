package batch

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fmrender/fmrender/internal/settings"
)

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// checksum returns the SHA-256 of a file in hexadecimal, or "" if it is no file that can be read.
func checksum(path string) string {
	if !isFile(path) {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// identify adds the checksum of the program to a version that does not tell one build from another.
func identify(version string) string {
	if version != "(devel)" && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	path, _ := os.Executable()
	return fmt.Sprintf("%s %.12s", version, checksum(path))
}

// recipe sums up all that decides a render's bytes, apart from the contents of its files.
func recipe(program string, p Piece, s settings.Settings) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %s", program, p.Paths, s.Fingerprint()))
	return hex.EncodeToString(sum[:16])
}

// inputSums reads each input once, however many renders use it. It is safe for concurrent use.
type inputSums struct {
	mutex sync.Mutex
	sums  map[stamp]func() string
}

type stamp struct {
	path           string
	size, modified int64
}

// of returns a file's checksum, or "" if it has changed since a time: a render may have seen either content.
func (c *inputSums) of(path string, since time.Time) string {
	info, err := os.Stat(path)
	if err != nil || info.ModTime().After(since) && info.ModTime().Before(time.Now()) {
		return ""
	}
	key := stamp{path, info.Size(), info.ModTime().UnixNano()}
	c.mutex.Lock()
	sum := c.sums[key]
	if sum == nil {
		sum = sync.OnceValue(func() string { return checksum(path) })
		c.sums[key] = sum
	}
	c.mutex.Unlock()
	return sum()
}

// isFresh reports whether rendering again would give the files that an entry describes, and those are intact.
func (r *runner) isFresh(e Entry, recipe string, since time.Time) bool {
	changed := func(f File) bool { return f.SHA256 == "" || r.inputs.of(f.Path, since) != f.SHA256 }
	damaged := func(f File) bool { return f.SHA256 == "" || checksum(filepath.Join(r.Folder, f.Path)) != f.SHA256 }
	return e.Status == statusOK && e.Sound != nil && e.Recipe == recipe &&
		!slices.ContainsFunc(e.Inputs, changed) && !slices.ContainsFunc(e.Absent, isFile) && !slices.ContainsFunc(e.Outputs, damaged)
}
