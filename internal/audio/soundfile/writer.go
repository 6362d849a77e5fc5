package soundfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	tileSamples = 2048    // converted at a time, so that they stay in the first cache
	flushBytes  = 1 << 18 // written at a time
	unknown     = -1      // a length that a header must leave open
)

// Writer encodes one sound file.
type Writer struct {
	format Format
	out    io.Writer
	seeker io.Seeker // nil if the header cannot be written again
	origin int64
	flac   *flacEncoder

	frames  int64
	tile    []float64
	unsent  []byte // the header, which goes out with the first samples: sox recognises a pipe from one read
	pending []byte // little-endian samples not yet written
}

// NewWriter starts a file. If w can seek, Close puts the length in the header; otherwise the header
// says that the length is unknown, as programs that read from a pipe expect.
func NewWriter(w io.Writer, f Format) (*Writer, error) {
	if err := f.Check(); err != nil {
		return nil, err
	}
	writer := &Writer{format: f, out: w, tile: make([]float64, tileSamples)}
	if seeker, ok := w.(io.Seeker); ok && !appendsOnly(w) {
		if origin, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			writer.seeker, writer.origin = seeker, origin
		}
	}
	if f.Container == FLAC {
		writer.flac = newFLACEncoder(f)
	}
	writer.unsent = writer.header(unknown)
	return writer, nil
}

// appendsOnly recognises a file opened as by the shell's >>, which seeks but writes at its end regardless.
func appendsOnly(w io.Writer) bool {
	at, ok := w.(io.WriterAt)
	if !ok {
		return false
	}
	_, err := at.WriteAt(nil, 0)
	return err != nil
}

func (w *Writer) header(frames int64) []byte {
	switch w.format.Container {
	case WAV:
		return wavHeader(w.format, frames)
	case AIFF:
		return aiffHeader(w.format, frames)
	case FLAC:
		return w.flac.header(frames)
	}
	return nil
}

// Write appends frames, given as one slice for each channel, all of one length. It leaves them unchanged.
func (w *Writer) Write(channels [][]float64) error {
	if len(channels) != w.format.Channels {
		return fmt.Errorf("writing %d channels to a file that has %d", len(channels), w.format.Channels)
	}
	if w.format.Encoding == Float32 {
		if c, i, found := firstBeyond(channels, len(channels[0]), math.MaxFloat32); found {
			return fmt.Errorf("channel %d reaches %.3g at %.3f s, which a 32-bit float cannot hold; look for feedback with a gain above 1",
				c+1, channels[c][i], float64(w.frames+int64(i))/float64(w.format.Rate))
		}
	}
	step := tileSamples / len(channels)
	for lo := 0; lo < len(channels[0]); lo += step {
		hi := min(lo+step, len(channels[0]))
		w.pack(w.interleave(channels, lo, hi))
		w.frames += int64(hi - lo)
		if len(w.pending) >= flushBytes {
			if err := w.flush(false); err != nil {
				return err
			}
		}
	}
	return nil
}

// OutrunsHeader reports whether more has gone into a pipe than the header could promise.
// Some programs stop reading there.
func (w *Writer) OutrunsHeader() bool {
	size := w.frames * int64(w.format.frameSize())
	return w.seeker == nil && (w.format.Container == WAV && size > streamedSize || w.format.Container == AIFF && size > streamedAIFFSize)
}

func (w *Writer) interleave(channels [][]float64, lo, hi int) []float64 {
	tile := w.tile[:(hi-lo)*len(channels)]
	switch len(channels) {
	case 1:
		return channels[0][lo:hi]
	case 2:
		simd.Interleave(tile, channels[0][lo:hi], channels[1][lo:hi])
	default:
		for c, channel := range channels {
			for i, v := range channel[lo:hi] {
				tile[i*len(channels)+c] = v
			}
		}
	}
	return tile
}

func (w *Writer) pack(x []float64) {
	width, used := w.format.Encoding.width(), len(w.pending)
	if need := len(x)*width + simd.PackSlack; cap(w.pending)-used < need {
		w.pending = slices.Grow(w.pending, flushBytes+need)
	}
	dst := w.pending[used:cap(w.pending)]
	w.pending = w.pending[:used+len(x)*width]
	switch {
	case w.format.Encoding == Float32:
		simd.PackFloats(dst, x)
	case w.format.Encoding == Float64:
		for i, v := range x {
			binary.LittleEndian.PutUint64(dst[8*i:], math.Float64bits(v))
		}
	case w.format.Dither != NoDither:
		simd.PackInts(dst, w.dither(x), width)
	default:
		simd.PackInts(dst, x, width)
	}
}

// dither adds noise from SplitMix64, taken at each sample's index in the file.
func (w *Writer) dither(x []float64) []float64 {
	const golden = 0x9e3779b97f4a7c15
	state := uint64(w.format.DitherFrom+w.frames) * uint64(w.format.Channels) * golden
	unit := math.Ldexp(1, 1-8*w.format.Encoding.width()-32)
	second := int64(0)
	if w.format.Dither == Triangular {
		second = 1
	}
	out := w.tile[:len(x)]
	for i, v := range x {
		state += golden
		z := (state ^ state>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		z ^= z >> 31
		out[i] = v + float64(float64(int64(int32(z))+second*int64(int32(z>>32)))*unit)
	}
	return out
}

func (w *Writer) flush(last bool) error {
	data, kept := w.pending, []byte(nil)
	if w.flac != nil {
		data, kept = w.flac.encode(data, last)
	} else if w.format.Container == AIFF && w.frames*int64(w.format.frameSize()) > aiffLimit {
		return errors.New("an AIFF file cannot hold more than 4 GiB; write WAV instead")
	}
	w.format.arrange(data)
	if w.unsent != nil {
		data, w.unsent = append(w.unsent, data...), nil
	}
	_, err := w.out.Write(data)
	w.pending = append(w.pending[:0], kept...)
	return err
}

// arrange turns signed little-endian samples into those of the container.
func (f Format) arrange(data []byte) {
	switch width := f.Encoding.width(); {
	case f.Container == AIFF:
		swapBytes(data, width)
	case f.Container == WAV && width == 1: // unsigned
		for i := range data {
			data[i] ^= 0x80
		}
	}
}

// swapBytes reverses each sample, with one pass for each pair of bytes.
func swapBytes(data []byte, width int) {
	for lo, hi := 0, width-1; lo < hi; lo, hi = lo+1, hi-1 {
		for i, j := lo, hi; j < len(data); i, j = i+width, j+width {
			data[i], data[j] = data[j], data[i]
		}
	}
}

// Close completes the file. It does not close the underlying writer.
func (w *Writer) Close() error {
	if err := w.flush(true); err != nil || w.seeker == nil {
		return err
	}
	if c := w.format.Container; (c == WAV || c == AIFF) && w.frames*int64(w.format.frameSize())%2 == 1 {
		if _, err := w.out.Write([]byte{0}); err != nil { // chunks have even sizes
			return err
		}
	}
	if _, err := w.seeker.Seek(w.origin, io.SeekStart); err != nil {
		return err
	}
	if _, err := w.out.Write(w.header(w.frames)); err != nil {
		return err
	}
	_, err := w.seeker.Seek(0, io.SeekEnd)
	return err
}
