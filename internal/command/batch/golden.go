package batch

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/command/safefile"
)

// Golden is a folder of renders that are known to be right.
type Golden struct {
	Folder    string
	Tolerance float64 // in dB, as for sounddiff
	Update    bool    // store the renders that are new or differ
}

// Verdict is how a render compares with its golden file.
type Verdict uint8

// The verdicts. That of a render with several files is the last that any of them has.
const (
	Unchecked Verdict = iota
	Same
	Updated
	Missing
	Different
)

// check compares the outputs in a folder with their golden files, and says how they differ.
func (g *Golden) check(folder string, outputs []File, mayReplace func(path string) error) (verdict Verdict, details []string, err error) {
	for _, output := range outputs {
		got, want := filepath.Join(folder, output.Path), filepath.Join(g.Folder, output.Path)
		v, detail := g.compare(want, got, output.SHA256)
		if v != Same && g.Update {
			if err := mayReplace(want); err != nil {
				return Unchecked, nil, err
			}
			if err := copyFile(want, got); err != nil {
				return Unchecked, nil, err
			}
			v, detail = Updated, want+" is stored"
		}
		if verdict = max(verdict, v); v != Same {
			details = append(details, detail)
		}
	}
	return verdict, details, nil
}

func (g *Golden) compare(want, got, gotSum string) (Verdict, string) {
	if !isFile(want) {
		return Missing, "there is no golden file " + want
	}
	if checksum(want) == gotSum {
		return Same, ""
	}
	switch d, err := sounddiff.CompareFiles(want, got); {
	case err != nil:
		return Different, fmt.Sprintf("the render differs from %s:\n%v", want, err)
	case !d.Within(g.Tolerance):
		return Different, fmt.Sprintf("the render differs from %s:\n%s", want, d.Describe(g.Tolerance))
	}
	return Same, ""
}

func copyFile(to, from string) error {
	if err := makeFolder(filepath.Dir(to)); err != nil {
		return err
	}
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := safefile.Create(to)
	if err != nil {
		return err
	}
	defer out.Discard()
	if _, err := io.Copy(out, in); err != nil {
		return err
	}
	return out.Commit()
}

func makeFolder(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", path, cause(err))
	}
	return nil
}
