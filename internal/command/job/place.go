package job

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
)

// place returns the folder for the files that the piece writes: that of the output, or else where one would go.
func (o *output) place(c *piece.Compiled, s settings.Settings, h Hooks) *piece.Folder {
	home := cmp.Or(s.OutputFolder, ".")
	if o.isFile() {
		home = filepath.Dir(o.paths[0])
	}
	folder := c.Folder(home)
	folder.Vet = func(path string) (overwrite bool, err error) {
		if slices.ContainsFunc(o.targets(), func(output string) bool { return sameName(output, path) }) {
			return false, errors.New("that is the output of the render; choose another with -o")
		}
		var streams safefile.Set
		for _, stream := range []any{h.Stream, h.Stdout} {
			if info, ok := regularFile(stream); ok {
				streams.AddInfo(info)
			}
		}
		if streams.Has(path) {
			return false, errors.New("that is the standard input or output of the render")
		}
		if _, absence := os.Lstat(path); absence == nil && h.MayReplace != nil {
			err = h.MayReplace(path)
		}
		if err == nil && h.Claim != nil {
			overwrite, err = h.Claim(path)
		}
		return overwrite || s.Overwrite, err
	}
	return folder
}

// sameName reports whether two paths could lead to one file, which need not exist yet.
func sameName(a, b string) bool {
	a, _ = filepath.Abs(safefile.Target(a))
	b, _ = filepath.Abs(safefile.Target(b))
	return strings.EqualFold(safefile.Target(a), safefile.Target(b))
}
