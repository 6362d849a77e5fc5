package soundfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// File is a Reader that owns its file.
type File struct {
	*Reader
	io.Closer
}

// Open opens the sound file at path. Its errors name the file. It is for looking at a sound as it is,
// so it sets KeepNonFinite.
func Open(path string) (*File, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file %s", path)
	case err == nil && !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(file)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	r.KeepNonFinite = true
	return &File{r, file}, nil
}
