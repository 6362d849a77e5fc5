// Package soundfile reads and writes sound files as streams of frames, a slice a channel, at full scale 1.
//
// A Reader recognises WAV, AIFF, FLAC, MP3 and Ogg Vorbis by content, never by name. It trusts the size of the
// file over what a header claims, so its Frames can be relied on before anything is decoded. A Writer
// makes WAV, AIFF or FLAC without knowing the length in advance, and the same samples always give the
// same bytes. Integer samples of b bits are scaled by 2^(b-1) in both directions.
package soundfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// MaxChannels is the most channels that a file may have.
const MaxChannels = 1024

// Reader decodes one sound file. It is not safe for concurrent use, and does not close its source.
type Reader struct {
	Rate     int
	Channels int
	Frames   int64
	Bits     int // of one stored sample
	Sampler  Sampler
	// Warning is empty, or says what is amiss with a file that can still be read, as a phrase
	// to follow the file's name: "is cut short: ...".
	Warning string

	codec codec
	next  int64
}

// Sampler is what a file tells a sampler about its sound.
type Sampler struct {
	HasKey bool
	Key    int     // the MIDI note of the recording
	Cents  float64 // how far the recording lies above Key
	Loops  []Loop  // the sustain loop, then the release loop
}

// Loop is the frames from Start up to, but without, End.
type Loop struct {
	Mode       int // 0 none, 1 forward, 2 forward and back, 3 backward
	Start, End int64
}

// codec fills dst[c][lo:hi] with the frames from first on, all of which exist.
type codec interface {
	decode(dst [][]float64, lo, hi int, first int64) error
}

// NewReader reads the header of a sound file. Its errors do not name the file.
func NewReader(r io.ReadSeeker) (*Reader, error) {
	size, err := r.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	f := &file{r: r, size: size, at: size}
	reader, err := recognise(f)
	switch {
	case f.err != nil:
		return nil, f.err
	case err != nil:
		return nil, err
	}
	return reader, nil
}

func recognise(f *file) (*Reader, error) {
	start := skipID3(f)
	head := f.bytes(start, 12)
	has := func(at int, mark string) bool { return bytes.HasPrefix(head[min(at, len(head)):], []byte(mark)) }
	switch {
	case f.size == 0:
		return nil, errors.New("the file is empty")
	case has(8, "WAVE") && (has(0, "RIFF") || has(0, "RIFX") || has(0, "RF64") || has(0, "BW64")):
		return readWAV(f, start)
	case has(0, "FORM") && (has(8, "AIFF") || has(8, "AIFC")):
		return readAIFF(f, start)
	case has(0, "fLaC"):
		return readFLAC(f, start)
	case has(0, "OggS"):
		return readOgg(f, start)
	}
	for _, other := range otherFormats {
		if has(other.at, other.mark) {
			return nil, unsupported(other.name)
		}
	}
	return readMP3(f, start)
}

var otherFormats = []struct {
	at         int
	mark, name string
}{
	{4, "ftyp", "MP4 (AAC or ALAC)"}, {0, "caff", "Core Audio (CAF)"},
	{0, ".snd", "Sun/NeXT (AU)"}, {0, "riff", "Wave64"}, {0, "wvpk", "WavPack"}, {0, "MAC ", "Monkey's Audio"},
	{0, "\x30\x26\xb2\x75", "Windows Media"}, {0, "\x1a\x45\xdf\xa3", "Matroska or WebM"}, {0, "MThd", "MIDI"},
	{0, "\x64\xa3", "IRCAM"}, {8, "sfbk", "SoundFont"}, {0, "\xff\xf1", "AAC"}, {0, "\xff\xf9", "AAC"}, {0, "#!AMR", "AMR"},
}

func unsupported(name string) error {
	return fmt.Errorf("the format is %s, which is not supported; convert it to WAV, AIFF or FLAC", name)
}

// skipID3 returns the offset after the tags that some programs put before any kind of file.
func skipID3(f *file) (at int64) {
	for {
		h := f.bytes(at, 10)
		if len(h) < 10 || string(h[:3]) != "ID3" {
			return at
		}
		at += 10 + (int64(h[6]&127)<<21 | int64(h[7]&127)<<14 | int64(h[8]&127)<<7 | int64(h[9]&127))
		if h[5]&0x10 != 0 { // a footer
			at += 10
		}
	}
}

func (r *Reader) checkShape() error {
	if r.Channels < 1 || r.Channels > MaxChannels {
		return fmt.Errorf("the header is damaged: it gives %d channels", r.Channels)
	}
	if r.Rate < 1 || r.Rate > 1<<26 {
		return fmt.Errorf("the header is damaged: it gives a sample rate of %d", r.Rate)
	}
	return nil
}

func (r *Reader) warnIfShort(promised int64) {
	if promised > r.Frames {
		r.Warning = fmt.Sprintf("is cut short: it holds %d of the %d frames that its header promises", r.Frames, promised)
	}
}

// Read fills one slice for each of the file's channels, all of one length, and returns the number
// of frames read. That is fewer only at the end of the file, which is no error.
func (r *Reader) Read(channels [][]float64) (int, error) {
	if len(channels) != r.Channels {
		return 0, fmt.Errorf("reading %d channels of a file that has %d", len(channels), r.Channels)
	}
	n := int(min(int64(len(channels[0])), r.Frames-r.next))
	if err := r.codec.decode(channels, 0, n, r.next); err != nil {
		return 0, err
	}
	r.next += int64(n)
	return n, nil
}

// SeekFrame makes frame the next to be read. Past the end, nothing is left to read.
func (r *Reader) SeekFrame(frame int64) error {
	if frame < 0 {
		return fmt.Errorf("frame %d lies before the start of the file", frame)
	}
	r.next = min(frame, r.Frames)
	return nil
}

// ReadAll returns the remaining frames. Memory grows with what is decoded, not with what is claimed.
func (r *Reader) ReadAll() ([][]float64, error) {
	all, block := make([][]float64, r.Channels), Buffers(r.Channels, int(min(r.Frames, 1<<14)))
	for r.next < r.Frames {
		n, err := r.Read(block)
		if err != nil {
			return nil, err
		}
		for c := range all {
			all[c] = append(all[c], block[c][:n]...)
		}
	}
	return all, nil
}

// Buffers returns a slice of zeros for each channel.
func Buffers(channels, frames int) [][]float64 {
	memory, buffers := make([]float64, channels*frames), make([][]float64, channels)
	for c := range buffers {
		buffers[c] = memory[c*frames : (c+1)*frames : (c+1)*frames]
	}
	return buffers
}
