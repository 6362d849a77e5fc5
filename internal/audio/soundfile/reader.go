// Package soundfile reads and writes sound files as streams of frames, a slice a channel, at full scale 1.
//
// A Reader recognises WAV, Wave64, AIFF, CAF, AU, FLAC, MP3 and Ogg Vorbis by content, never by name. It trusts
// the size of the file over what a header claims, so its Frames can be relied on before anything is decoded.
// A Writer makes WAV, AIFF or FLAC without knowing the length in advance, and the same samples always give the
// same bytes. Integer samples of b bits are scaled by 2^(b-1) in both directions.
package soundfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// MaxChannels is the most channels that a file may have.
const MaxChannels = 1024

// Reader decodes one sound file. It is not safe for concurrent use, and does not close its source.
type Reader struct {
	Rate     int
	Channels int
	Frames   int64
	Bits     int // of one stored sample
	Coding   Coding
	Sampler  Sampler
	// Warning is empty, or says what is amiss with a file that can still be read, as a phrase
	// to follow the file's name: "is cut short: ...".
	Warning string
	// KeepNonFinite lets Read return a NaN or an infinity, which is otherwise an error.
	KeepNonFinite bool

	codec codec
	next  int64
}

// Coding is how a file stores its samples.
type Coding uint8

// The codings. FLAC counts as Signed.
const (
	Signed Coding = iota
	Unsigned
	Floating
	ALaw
	MuLaw
	IMAADPCM
	MicrosoftADPCM
	MP3
	Vorbis
)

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
	if other, ok := errors.AsType[*unsupportedError](err); ok {
		other.locate(r)
	}
	switch {
	case f.err != nil:
		return nil, f.err
	case err != nil:
		return nil, err
	}
	return reader, nil
}

func recognise(f *file) (*Reader, error) {
	start := skipID3(f, 0)
	has := func(at int64, mark string) bool { return f.has(start+at, mark) }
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
	case has(0, "riff") && has(24, "wave"):
		return readWave64(f, start)
	case has(0, "caff"):
		return readCAF(f, start)
	case has(0, ".snd"):
		return readAU(f, start, be)
	case has(0, "dns."), has(0, "\x00ds."):
		return readAU(f, start, le)
	case has(0, "MThd"):
		return nil, errors.New("this is a MIDI file, which holds notes and no sound")
	case has(8, "sfbk"):
		return nil, errors.New("this is a SoundFont, which holds instruments and not one sound")
	}
	for _, other := range otherFormats {
		if has(other.at, other.mark) {
			return nil, unsupported(other.name)
		}
	}
	return readMP3(f, start)
}

// skipID3 returns the offset after any tags at an offset. Some programs put them before any kind of file.
func skipID3(f *file, at int64) int64 {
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

func (r *Reader) seconds(frame int64) float64 { return float64(frame) / float64(r.Rate) }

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
	if r.Coding == Floating && !r.KeepNonFinite {
		if c, i, found := firstBeyond(channels, n, math.MaxFloat64); found {
			return 0, fmt.Errorf("channel %d holds %g, which is no sound, at %.3f s", c+1, channels[c][i], r.seconds(r.next+int64(i)))
		}
	}
	r.next += int64(n)
	return n, nil
}

// firstBeyond finds the earliest sample in n frames that is NaN, or whose magnitude is above limit.
func firstBeyond(channels [][]float64, n int, limit float64) (channel, frame int, found bool) {
	for c, x := range channels {
		if peak, finite := simd.Peak(x[:n]); !finite || peak > limit {
			n = slices.IndexFunc(x, func(v float64) bool { return !(math.Abs(v) <= limit) })
			channel, found = c, true
		}
	}
	return channel, n, found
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
