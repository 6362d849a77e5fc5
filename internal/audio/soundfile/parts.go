package soundfile

import (
	"io"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// Header returns what precedes so many bytes of samples in a WAV or AIFF file. Its size does not depend on them.
func (f Format) Header(size int64) []byte {
	return (&Writer{format: f}).header(size / int64(f.frameSize()))
}

// MaxSize returns the most bytes of samples that the container can hold, or 0 for no bound.
func (f Format) MaxSize() int64 {
	if f.Container == AIFF {
		return aiffLimit
	}
	return 0
}

// Append encodes interleaved samples for any container but FLAC, without dither.
func (f Format) Append(dst []byte, samples []float64) []byte {
	size, used := len(samples)*f.Encoding.width(), len(dst)
	w := Writer{format: Format{Encoding: f.Encoding}, pending: slices.Grow(dst, size+simd.PackSlack)}
	w.pack(samples)
	f.arrange(w.pending[used:])
	return w.pending
}

// NewRawReader reads a file without a header: interleaved little-endian samples of so many bits.
func NewRawReader(r io.ReadSeeker, rate, channels int, coding Coding, bits int) (*Reader, error) {
	size, err := r.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	p := &pcm{file: &file{r: r, size: size, at: size}, coding: coding, width: bits / 8}
	return p.attach(&Reader{Rate: rate, Channels: channels, Bits: bits}, -1)
}
