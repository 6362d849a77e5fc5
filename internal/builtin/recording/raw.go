package recording

import (
	"io"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/ugens"
)

// Raw describes the samples of a file without a header. The zero value allows no such file.
type Raw struct {
	Coding         soundfile.Coding
	Bits, Channels int
	Always         bool // even if the file seems to have a header
}

// Reader decodes a file by its header, or else as raw samples at a rate.
func (raw Raw) Reader(file io.ReadSeeker, rate float64) (*soundfile.Reader, error) {
	if raw.Bits == 0 || !raw.Always {
		if r, err := soundfile.NewReader(file); raw.Bits == 0 || err == nil {
			return r, err
		}
	}
	return soundfile.NewRawReader(file, int(rate), raw.Channels, raw.Coding, raw.Bits)
}

// OpenRaw is OpenFile for a file that may lack a header.
func (s *Slot) OpenRaw(c *ugens.Init, name string, reach int, raw Raw) error {
	r, err := openFile(c, name, reach, raw)
	s.put(c, r)
	return err
}
