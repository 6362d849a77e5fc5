package job

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// choosePaths works out the names of the files, and the container that they ask for.
func (o *output) choosePaths(pieceName string, s settings.Settings, h Hooks) error {
	path, byPiece := s.Output, s.OutputPos.File != nil
	usual := stem(filepath.Base(pieceName)) + s.Container.Extension()
	switch info, err := os.Stat(path); {
	case path == "":
		path = usual
	case settings.IsDevice(path):
		h.Tellf("there is no live output (-o %s), so the sound goes to a file", path)
		path, byPiece = usual, false
	case byPiece:
		if path = confine(path, usual); path != s.Output && stem(path) != s.Output {
			h.Warnf(s.OutputPos, "a piece can only write a sound file inside the working folder, so the output is %s", path)
		}
	case err == nil && info.IsDir():
		path = filepath.Join(path, usual)
	case err != nil && path[0] == '|':
		return errors.New("the output cannot start a program; write -o - and use the shell's pipe")
	}
	if s.OutputFolder != "" && path != "-" && path == filepath.Base(path) {
		path = filepath.Join(s.OutputFolder, path)
	}
	if container, named := soundfile.ContainerOf(path); named {
		o.format.Container = container
	} else if err := checkExtension(path); err != nil {
		return err
	}
	o.name, o.paths = path, []string{path}
	if s.Split {
		o.paths = numbered(path, o.format.Channels)
	}
	for _, path := range o.paths {
		if byPiece && !piece.IsSoundOrAbsent(path) {
			problem := source.Errorf(s.OutputPos, "the piece would write over %s, which is not a sound file", path)
			problem.Hint = "choose the output with -o"
			return problem
		}
	}
	return nil
}

// checkExtension catches a name that promises another format, or that is more likely a slip than an output.
func checkExtension(path string) error {
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case slices.Contains([]string{".csd", ".orc", ".sco", ".udo"}, extension):
		return fmt.Errorf("the output %s is named like the text of a piece; name a sound file after -o", path)
	case slices.Contains([]string{".mp3", ".ogg", ".opus", ".m4a", ".aac", ".caf", ".au", ".w64"}, extension):
		return fmt.Errorf("%s files cannot be written; choose .wav, .aiff, .flac or .raw", extension)
	}
	return nil
}

// confine makes the output that a piece names a sound file inside the working folder.
func confine(name, usual string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsLocal(path) || !isInside(filepath.Dir(path)) {
		path = filepath.Base(path)
	}
	if path == "-" || path[0] == '|' || !filepath.IsLocal(path) || filepath.Clean(path) == "." || strings.ContainsAny(path, ":\t") || source.Sanitise(path) != path {
		return usual
	}
	if _, named := soundfile.ContainerOf(path); !named {
		path = stem(path) + filepath.Ext(usual)
	}
	return path
}

// isInside reports whether a folder exists in the working folder, and no link leads out on the way.
func isInside(folder string) bool {
	root, err := os.OpenRoot(".")
	if err != nil {
		return false
	}
	defer root.Close()
	info, err := root.Stat(folder)
	return err == nil && info.IsDir()
}

// numbered returns a path for each channel. The numbers are padded, so that they sort.
func numbered(path string, channels int) []string {
	paths := make([]string, channels)
	for c := range paths {
		paths[c] = fmt.Sprintf("%s-%0*d%s", stem(path), len(strconv.Itoa(channels)), c+1, filepath.Ext(path))
	}
	return paths
}
