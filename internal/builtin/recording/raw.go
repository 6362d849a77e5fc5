package recording

import (
	"io"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/ugens"
)

// Raw describes the samples of a file without a header. The zero value stands for a file that has one.
type Raw struct {
	Coding         soundfile.Coding
	Bits, Channels int
}

// RawCodes lists the codes of RawOf.
const RawCodes = "signed 8-bit, A-law, mu-law, 16-bit, 32-bit, float, unsigned 8-bit, 24-bit and double"

// RawOf returns the samples that Csound numbers from 1 to 9, and whether there are such.
func RawOf(code float64, channels int) (Raw, bool) {
	if !(code >= 1 && code < 10) {
		return Raw{}, false
	}
	i := int(code) - 1
	codings := [9]soundfile.Coding{1: soundfile.ALaw, 2: soundfile.MuLaw, 5: soundfile.Floating, 6: soundfile.Unsigned, 8: soundfile.Floating}
	return Raw{codings[i], [...]int{8, 8, 8, 16, 32, 32, 8, 24, 64}[i], channels}, true
}

// Reader decodes a file as raw samples at a rate, or by its header.
func (raw Raw) Reader(file io.ReadSeeker, rate float64) (*soundfile.Reader, error) {
	if raw.Bits == 0 {
		return soundfile.NewReader(file)
	}
	return soundfile.NewRawReader(file, int(rate), raw.Channels, raw.Coding, raw.Bits)
}

// OpenRaw is OpenFile for a file that may lack a header.
func (s *Slot) OpenRaw(c *ugens.Init, name string, reach int, raw Raw) error {
	r, err := openFile(c, name, reach, raw)
	s.put(c, r)
	return err
}
