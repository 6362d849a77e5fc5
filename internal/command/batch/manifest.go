package batch

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/command/safefile"
)

// ManifestName returns the name of the shard's manifest in the output folder.
func (s Shard) ManifestName() string {
	if s.Count == 0 {
		return "manifest.jsonl"
	}
	return fmt.Sprintf("manifest-%d-of-%d.jsonl", s.Index, s.Count)
}

// line is where an entry is stored. Entries stay on disk, so that a large batch needs little memory.
type line struct {
	file         *os.File
	offset, size int64
}

func (l line) read() (text []byte, e Entry, err error) {
	text = make([]byte, l.size)
	if _, err = l.file.ReadAt(text, l.offset); err == nil {
		err = json.Unmarshal(text, &e)
	}
	return text, e, err
}

// index returns the last line of each name. It passes over a line that an interruption has cut short.
func index(file *os.File) (map[string]line, error) {
	lines := map[string]line{}
	in := bufio.NewReader(io.NewSectionReader(file, 0, 1<<62))
	for offset, number := int64(0), 1; ; number++ {
		text, err := in.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("cannot read %s: %w", file.Name(), cause(err))
		}
		var head struct {
			Format int
			Name   string
		}
		switch whole := json.Unmarshal(text, &head) == nil; {
		case whole && head.Format > manifestFormat:
			return nil, fmt.Errorf("%s:%d: a newer fmrender wrote this manifest, in format %d; use that, or another folder", file.Name(), number, head.Format)
		case whole && head.Format == manifestFormat && err == nil:
			lines[head.Name] = line{file, offset, int64(len(text))}
		case !beginsLikeEntry(string(text)):
			return nil, fmt.Errorf("%s:%d: this is no line of a manifest of fmrender's; move the file away, or use another folder", file.Name(), number)
		}
		if offset += int64(len(text)); err != nil {
			return lines, nil
		}
	}
}

// beginsLikeEntry is also true of a blank line, and of the zeros that a power cut can leave.
func beginsLikeEntry(text string) bool {
	const opening = `{"format":`
	text = strings.Trim(text, "\x00 \r\n")
	return strings.HasPrefix(text, opening[:min(len(text), len(opening))])
}

// manifest grows by a line as each render ends, so that an interruption loses nothing, and is put in
// order by the last batch that closes it. Only earlier is safe for concurrent use.
type manifest struct {
	file    *os.File
	lock    lock
	start   int64             // where the lines of this run begin
	own     map[string]line   // at the start
	others  []map[string]line // of other shards' manifests
	foreign map[string]bool   // names in own that now belong to another shard
	opened  []*os.File
}

// openManifest also reads the manifests that the same renders may be in: a shard reads that of the
// whole, and the whole reads those of all shards.
func openManifest(ctx context.Context, folder string, shard Shard) (m *manifest, err error) {
	path := filepath.Join(folder, shard.ManifestName())
	lock, err := shareLock(ctx, path)
	defer func() {
		if err != nil {
			_ = lock.leave(func() error { return nil })
		}
	}()
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	m = &manifest{file: file, lock: lock, foreign: map[string]bool{}}
	if m.own, err = index(file); err == nil {
		err = m.endLine()
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	related := []string{Shard{}.ManifestName()}
	if shard.Count == 0 {
		related, _ = fs.Glob(os.DirFS(folder), "manifest-*-of-*.jsonl")
	}
	for _, name := range related { // without one that cannot be read, its renders are only done again
		if other, err := os.Open(filepath.Join(folder, name)); err == nil {
			lines, _ := index(other)
			m.others, m.opened = append(m.others, lines), append(m.opened, other)
		}
	}
	return m, nil
}

// endLine ends a last line that was cut short.
func (m *manifest) endLine() (err error) {
	if m.start, err = m.file.Seek(0, io.SeekEnd); err != nil || m.start == 0 {
		return err
	}
	last := []byte{0}
	if _, err = m.file.ReadAt(last, m.start-1); err == nil && last[0] != '\n' {
		_, err = m.file.WriteString("\n")
	}
	return err
}

// earlier returns an entry of that name from before this run that is accepted, and whether this manifest has it.
func (m *manifest) earlier(name string, accept func(Entry) bool) (e Entry, listed, found bool) {
	for i, lines := range append([]map[string]line{m.own}, m.others...) {
		if l, ok := lines[name]; ok {
			if _, e, err := l.read(); err == nil && accept(e) {
				return e, i == 0, true
			}
		}
	}
	return Entry{}, false, false
}

func (m *manifest) add(e Entry) error {
	text, err := json.Marshal(e)
	if err == nil {
		_, err = m.file.Write(append(text, '\n'))
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", m.file.Name(), cause(err))
	}
	return nil
}

// disown drops the entry of a render that another shard now looks after.
func (m *manifest) disown(name string) {
	if _, listed := m.own[name]; listed {
		m.foreign[name] = true
	}
}

func (m *manifest) close() error {
	defer m.file.Close()
	for _, other := range m.opened {
		other.Close()
	}
	return m.lock.leave(m.tidy)
}

// tidy leaves a line for each name, sorted. Of earlier runs it keeps the renders whose outputs still exist.
func (m *manifest) tidy() error {
	if !isStillAt(m.file.Stat, m.file.Name()) { // a batch that ended at the same moment has done it
		return nil
	}
	lines, err := index(m.file)
	if err != nil {
		return err
	}
	tidy, err := safefile.Create(m.file.Name())
	if err != nil {
		return err
	}
	defer tidy.Discard()
	out := bufio.NewWriter(tidy)
	for _, name := range slices.Sorted(maps.Keys(lines)) {
		text, e, err := lines[name].read()
		if err == nil && (lines[name].offset >= m.start || !m.foreign[name] && m.hasOutputs(e)) {
			_, _ = out.Write(text) // Flush reports a failure
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	m.file.Close() // Windows cannot replace an open file
	return tidy.Commit()
}

func (m *manifest) hasOutputs(e Entry) bool {
	return e.Sound != nil && !slices.ContainsFunc(e.Outputs, func(f File) bool {
		return !isFile(filepath.Join(filepath.Dir(m.file.Name()), f.Path))
	})
}

// cause strips the operation and the path from an error of the file system.
func cause(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}
