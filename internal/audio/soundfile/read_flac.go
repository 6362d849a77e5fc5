package soundfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/mewkiz/flac/frame"
)

// flacCodec decodes one block at a time. Blocks carry their own position and checksum, so it seeks
// by bisection, and finds the true length from the last block that is whole.
type flacCodec struct {
	file      *file
	reader    *Reader
	start     int64 // of the first block
	blockSize int64

	in    *bufio.Reader
	block *frame.Frame
	first int64 // the frame at which block starts
}

func readFLAC(f *file, start int64) (*Reader, error) {
	info := f.bytes(start+8, 34)
	if len(info) < 34 {
		return nil, errors.New("the FLAC header is cut short")
	}
	packed := be.Uint64(info[10:]) // 20 bits of rate, 3 of channels, 5 of depth and 36 of length
	r := &Reader{Rate: int(packed >> 44), Channels: int(packed>>41&7) + 1, Bits: int(packed>>36&31) + 1}
	if err := r.checkShape(); err != nil {
		return nil, err
	}
	if r.Bits%4 != 0 || r.Bits < 8 || r.Bits > 24 {
		return nil, unsupported(fmt.Sprintf("FLAC with %d-bit samples", r.Bits))
	}
	d := &flacCodec{file: f, reader: r, start: start + 4, blockSize: int64(be.Uint16(info[2:])), in: bufio.NewReaderSize(nil, 1<<14)}
	for last := false; !last; {
		h := f.bytes(d.start, 4)
		if len(h) < 4 {
			return nil, errors.New("the FLAC header is cut short")
		}
		last, d.start = h[0] >= 128, d.start+4+int64(be.Uint32(h)&(1<<24-1))
	}
	r.codec, r.Frames = d, d.length()
	if promised := int64(packed & (1<<36 - 1)); promised > 0 {
		r.Frames = min(r.Frames, promised)
		r.warnIfShort(promised)
	}
	return r, nil
}

func (d *flacCodec) length() (frames int64) {
	for back := int64(1 << 14); ; back *= 4 {
		from := max(d.file.size-back, d.start)
		for ok := d.findBlock(from, d.file.size); ok; ok = d.nextBlock() {
			frames = d.end()
		}
		if frames > 0 || from == d.start {
			return frames
		}
	}
}

func (d *flacCodec) end() int64 { return d.first + int64(d.block.BlockSize) }

// nextBlock decodes the block that follows, and reports whether it is sound.
func (d *flacCodec) nextBlock() (ok bool) {
	d.block = nil
	defer func() { ok = recover() == nil && ok }() // the decoder trusts some fields of a damaged block
	block, err := frame.Parse(d.in)
	if err != nil || len(block.Subframes) != d.reader.Channels {
		return false
	}
	for _, channel := range block.Subframes {
		if len(channel.Samples) != int(block.BlockSize) {
			return false
		}
	}
	d.block, d.first = block, int64(block.Num)
	if block.HasFixedBlockSize {
		d.first *= d.blockSize
	}
	return block.BlockSize > 0
}

// findBlock decodes the first sound block that starts between two offsets.
func (d *flacCodec) findBlock(from, to int64) bool {
	const window = 1 << 14
	for ; from < to; from += window {
		b := d.file.bytes(from, min(window, to-from)+1)
		for i := 0; i+1 < len(b); i++ {
			if b[i] == 0xff && b[i+1]&0xfe == 0xf8 {
				d.in.Reset(io.NewSectionReader(d.file, from+int64(i), d.file.size-from-int64(i)))
				if d.nextBlock() {
					return true
				}
			}
		}
	}
	return false
}

// reach decodes the block that holds the target frame.
func (d *flacCodec) reach(target int64) bool {
	if d.block == nil || target < d.first || target > d.end()+1<<16 {
		lo, hi := d.start, d.file.size
		for target > 0 && hi-lo > 1<<14 {
			if middle := (lo + hi) / 2; d.findBlock(middle, hi) && d.first <= target {
				lo = middle
			} else {
				hi = middle
			}
		}
		if !d.findBlock(lo, d.file.size) {
			return false
		}
	}
	for d.end() <= target {
		if !d.nextBlock() {
			return false
		}
	}
	return d.first <= target
}

func (d *flacCodec) decode(dst [][]float64, lo, hi int, first int64) error {
	scale := math.Ldexp(1, 1-d.reader.Bits)
	for lo < hi {
		if !d.reach(first) {
			return fmt.Errorf("the FLAC data is damaged at %.3f s", float64(first)/float64(d.reader.Rate))
		}
		n := min(hi-lo, int(d.end()-first))
		for c, out := range dst {
			for i, sample := range d.block.Subframes[c].Samples[first-d.first:][:n] {
				out[lo+i] = float64(sample) * scale
			}
		}
		lo, first = lo+n, first+int64(n)
	}
	return nil
}
