package sounddiff

import (
	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

// CompareFiles compares two sound files, of which the first is the reference.
func CompareFiles(want, got string) (*Difference, error) { return onFiles(want, got, Compare) }

// JudgeFiles is Judge for two sound files.
func JudgeFiles(want, got string) (*Likeness, error) { return onFiles(want, got, Judge) }

// MaskFiles is Mask for two sound files.
func MaskFiles(want, got string) (*Masking, error) { return onFiles(want, got, Mask) }

func onFiles[T any](want, got string, measure func(want, got Sound) (*T, error)) (*T, error) {
	var sounds [2]Sound
	for i, path := range []string{want, got} {
		file, err := soundfile.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		sounds[i] = FromReader(file.Reader)
	}
	return measure(sounds[0], sounds[1])
}
