package job

import (
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
)

// regularFile describes the file behind a standard stream, if there is one.
func regularFile(stream any) (fs.FileInfo, bool) {
	file, ok := stream.(*os.File)
	if !ok {
		return nil, false
	}
	info, err := file.Stat()
	return info, err == nil && info.Mode().IsRegular()
}

// spareNamed refuses outputs that would replace a file that the piece could read, or that the caller needs.
func (o *output) spareNamed(c *piece.Compiled, s settings.Settings, h Hooks) error {
	var replaced safefile.Set
	targets := append(o.targets(), s.Plot)
	stdout, appends := regularFile(h.Stdout)
	appends = appends && slices.Contains(o.paths, "-")
	if replaced.Add(targets...); !appends && !slices.ContainsFunc(targets, replaced.Has) {
		return nil
	}
	var inputs safefile.Set
	inputs.Add(append(c.Named(s), s.Input)...)
	if stdin, ok := regularFile(h.Stream); ok && s.Input == "-" {
		inputs.AddInfo(stdin)
	}
	if appends && inputs.HasInfo(stdout) {
		return alsoInput("on standard output")
	}
	for _, path := range targets {
		if inputs.Has(path) {
			return alsoInput(path)
		}
		if h.MayReplace != nil && replaced.Has(path) {
			if err := h.MayReplace(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// spareOpened catches the files whose names the piece has worked out as it plays.
func (o *output) spareOpened() error {
	var inputs safefile.Set
	inputs.Add(o.inputs.Opened()...)
	if i := slices.IndexFunc(o.targets(), inputs.Has); i >= 0 {
		return alsoInput(o.targets()[i])
	}
	return nil
}

func alsoInput(output string) error {
	return fmt.Errorf("the output %s is also an input of this render; choose another name with -o", output)
}
