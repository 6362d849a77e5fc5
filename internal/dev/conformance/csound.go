// Package conformance holds fmrender against the csound program.
//
// Its test runs one table of cases: the Example of every opcode, and the cases in testdata, whose
// format testdata/README.md describes.
package conformance

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Csound is an installed csound program.
type Csound struct {
	path        string
	environment []string // nil for ours
}

// FindCsound looks on the PATH.
func FindCsound() (Csound, error) {
	path, err := exec.LookPath("csound")
	return Csound{path: path}, err
}

// Render runs Csound in dir with the given files and flags, ignoring <CsOptions>, and writes a WAV
// file of doubles to output. It returns all that Csound said.
func (c Csound) Render(ctx context.Context, dir, output string, args ...string) (said string, err error) {
	flags := []string{"-+ignore_csopts=1", "-+msg_color=0", "-d", "-m0", "-W", "--format=double", "-o", output}
	cmd := exec.CommandContext(ctx, c.path, slices.Concat(flags, args)...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, c.environment, time.Second
	text, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	return string(text), err
}

var complaint = regexp.MustCompile(`(?i)error\b|unknown|not found`)

// renderLightly tries without Csound's plug-ins first, since loading them takes longer than most cases.
func (c Csound) renderLightly(ctx context.Context, dir, output string, args ...string) (said string, err error) {
	bare := Csound{c.path, append(os.Environ(), "OPCODE6DIR64="+dir)}
	if said, err = bare.Render(ctx, dir, output, args...); err == nil && !complaint.MatchString(said) {
		return said, nil
	}
	return c.Render(ctx, dir, output, args...)
}

// The files that are given with -F and -i.
const (
	songName  = "example.mid"
	inputName = "input.wav"
)

// Cached renders a piece with the given files beside it, unless this Csound has done so before. It
// returns the path of the sound, in the user's cache folder, and all that Csound said.
func (c Csound) Cached(ctx context.Context, csd string, files map[string][]byte) (sound, said string, err error) {
	dir, err := c.cacheEntry(csd, files)
	if err != nil {
		return "", "", err
	}
	sound = filepath.Join(dir, "sound.wav")
	if text, err := os.ReadFile(filepath.Join(dir, "said.txt")); err == nil {
		return sound, string(text), nil
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o750); err != nil {
		return "", "", err
	}
	work, err := os.MkdirTemp(filepath.Dir(dir), "unfinished-")
	if err != nil {
		return "", "", err
	}
	defer os.RemoveAll(work)
	if err := os.WriteFile(filepath.Join(work, "test.csd"), []byte(csd), 0o600); err != nil {
		return "", "", err
	}
	for name, data := range files {
		file := filepath.Join(work, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(file), 0o750), os.WriteFile(file, data, 0o600)); err != nil {
			return "", "", err
		}
	}
	args := []string{"test.csd"}
	if files[songName] != nil {
		args = append(args, "-F", songName)
	}
	if files[inputName] != nil {
		args = append(args, "-i", inputName)
	}
	if said, err = c.renderLightly(ctx, work, "sound.wav", args...); err != nil {
		return "", said, fmt.Errorf("csound: %w\n%s", err, strings.TrimSpace(said[max(0, len(said)-1000):]))
	}
	if err := os.WriteFile(filepath.Join(work, "said.txt"), []byte(said), 0o600); err != nil {
		return "", "", err
	}
	if err := os.Rename(work, dir); err != nil {
		// Another test may have made the same entry meanwhile.
		if _, missing := os.Stat(sound); missing != nil {
			return "", "", err
		}
	}
	return sound, said, nil
}

func (c Csound) cacheEntry(csd string, files map[string][]byte) (string, error) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		csd += name + string(files[name])
	}
	program, err := os.Stat(c.path)
	if err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	key := sha256.Sum256(fmt.Append(nil, c.path, program.Size(), program.ModTime().Unix(), csd))
	return filepath.Join(cache, "fmrender-conformance", fmt.Sprintf("%x", key[:16])), nil
}
