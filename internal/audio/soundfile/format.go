package soundfile

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Format describes a file to write. The zero container and encoding give 24-bit WAV.
type Format struct {
	Rate, Channels int
	Container      Container
	Encoding       Encoding
	Dither         Dither // for integer encodings
	DitherFrom     int64  // the frame of the noise to start on, so that an excerpt can match the whole
}

// Container is a kind of file.
type Container uint8

// The containers. WAV becomes RF64 past 4 GiB. Raw is interleaved little-endian samples without a header.
const (
	WAV Container = iota
	AIFF
	FLAC
	Raw
)

func (c Container) String() string { return [...]string{"WAV", "AIFF", "FLAC", "raw"}[c] }

// Extension returns the usual end of a file's name, with its dot.
func (c Container) Extension() string { return "." + strings.ToLower(c.String()) }

// ContainerOf returns the container that a file's name asks for, if it asks for one that can be written.
func ContainerOf(name string) (Container, bool) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".wav", ".wave", ".rf64":
		return WAV, true
	case ".aif", ".aiff", ".aifc":
		return AIFF, true
	case ".flac":
		return FLAC, true
	case ".raw", ".pcm":
		return Raw, true
	}
	return WAV, false
}

// Encoding is the type of a stored sample.
type Encoding uint8

// The encodings. Integers are clipped at full scale; floats are not.
const (
	Int24 Encoding = iota
	Int8
	Int16
	Int32
	Float32
	Float64
)

func (e Encoding) String() string {
	if e.IsFloat() {
		return fmt.Sprintf("%d-bit float", 8*e.width())
	}
	return fmt.Sprintf("%d-bit", 8*e.width())
}

// IsFloat reports whether samples above full scale are kept.
func (e Encoding) IsFloat() bool { return e >= Float32 }

// Bits returns the size of a sample.
func (e Encoding) Bits() int { return 8 * e.width() }

func (e Encoding) width() int { return [...]int{3, 1, 2, 4, 4, 8}[e] }

// Dither is the noise added before rounding. It depends only on a sample's place in the file.
type Dither uint8

// The kinds of dither.
const (
	NoDither   Dither = iota
	Triangular        // two steps wide
	Uniform           // one step wide
)

func (f Format) frameSize() int { return f.Channels * f.Encoding.width() }

// Check reports why no file can have this format, if that is so.
func (f Format) Check() error {
	switch {
	case f.Container > Raw || f.Encoding > Float64:
		return fmt.Errorf("there is no format %d with encoding %d", f.Container, f.Encoding)
	case f.Channels < 1 || f.Channels > MaxChannels:
		return fmt.Errorf("a file holds 1 to %d channels, not %d", MaxChannels, f.Channels)
	case f.Rate < 1 || f.Rate > 1<<26 || f.Container == FLAC && f.Rate > 655350:
		return fmt.Errorf("%v cannot hold a sample rate of %d", f.Container, f.Rate)
	case f.Container == FLAC && f.Channels > 8:
		return fmt.Errorf("FLAC holds at most 8 channels, not %d; write WAV, or a file for each channel", f.Channels)
	case f.Container == FLAC && f.Encoding.width() > 3:
		return fmt.Errorf("FLAC is written with 8, 16 or 24 bits, not as %v; write WAV instead", f.Encoding)
	}
	return nil
}
