package conformance

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// FindPieces returns the files of each piece in or at the given paths: a .csd, or an .orc and its .sco.
func FindPieces(folders []string, match string) (pieces [][]string, err error) {
	wanted, err := regexp.Compile(match)
	if err != nil {
		return nil, err
	}
	visit := func(path string, _ fs.DirEntry, err error) error {
		switch extension := filepath.Ext(path); {
		case err != nil || !wanted.MatchString(path):
		case strings.EqualFold(extension, ".csd"):
			pieces = append(pieces, []string{path})
		case strings.EqualFold(extension, ".orc"):
			for _, sco := range []string{".sco", ".SCO"} {
				score := strings.TrimSuffix(path, extension) + sco
				if _, err := os.Stat(score); err == nil {
					pieces = append(pieces, []string{path, score})
					break
				}
			}
		}
		return err
	}
	for _, folder := range folders {
		if err := filepath.WalkDir(folder, visit); err != nil {
			return nil, err
		}
	}
	if len(pieces) == 0 {
		return nil, fmt.Errorf("no piece found in %s", strings.Join(folders, ", "))
	}
	return pieces, nil
}
