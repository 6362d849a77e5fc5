package soundfile

import (
	"bytes"
	"encoding/binary"
	"io"
	"iter"
)

// file gives random access to a source, and seeks only when it must.
type file struct {
	r        io.ReadSeeker
	size, at int64
	err      error // the first failure of bytes

	window      []byte // the last that was read, since headers come a few bytes at a time; never changed
	windowStart int64
}

const (
	windowSize = 1 << 14
	hugeSize   = 1 << 60 // more than any file, yet safe to add to
)

// ReadAt implements io.ReaderAt.
func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	if offset != f.at {
		if _, err := f.r.Seek(offset, io.SeekStart); err != nil {
			return 0, err
		}
	}
	n, err := io.ReadFull(f.r, p)
	f.at = offset + int64(n)
	return n, err
}

// bytes returns n bytes from offset, or as many as there are. The caller must not change them.
func (f *file) bytes(offset, n int64) []byte {
	if n = min(n, f.size-offset); n <= 0 {
		return nil
	}
	if offset < f.windowStart || offset+n > f.windowStart+int64(len(f.window)) {
		p := make([]byte, min(max(n, windowSize), f.size-offset))
		got, err := f.ReadAt(p, offset)
		if f.err == nil {
			f.err = err
		}
		f.window, f.windowStart, n = p[:got], offset, min(n, int64(got))
	}
	return f.window[offset-f.windowStart:][:n:n]
}

func (f *file) has(offset int64, mark string) bool {
	return string(f.bytes(offset, int64(len(mark)))) == mark
}

// held returns how many of the declared bytes from offset exist. A negative number declares all the rest.
func (f *file) held(offset, declared int64) int64 {
	if declared < 0 {
		declared = hugeSize
	}
	return max(min(declared, f.size-offset), 0)
}

// offsetsOf yields each offset in a range that holds the value.
func (f *file) offsetsOf(value byte, from, to int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for from < to {
			b := f.bytes(from, min(to-from, 1<<10))
			if i := bytes.IndexByte(b, value); len(b) == 0 || i >= 0 && !yield(from+int64(i)) {
				return
			} else if i >= 0 {
				b = b[:i+1]
			}
			from += int64(len(b))
		}
	}
}

// chunk is one part of a RIFF or IFF file. Its size is as declared, and may reach past the end.
type chunk struct {
	id          string
	start, size int64
}

// body returns the start of a chunk, which is all that any header needs.
func (f *file) body(c chunk) []byte { return f.bytes(c.start, min(c.size, 1<<16)) }

// chunkAt returns the chunk whose header is at offset, if that looks like one.
func (f *file) chunkAt(offset int64, order binary.ByteOrder) (chunk, bool) {
	h := f.bytes(offset, 8)
	if len(h) < 8 {
		return chunk{}, false
	}
	for _, b := range h[:4] {
		if b < ' ' || b > '~' {
			return chunk{}, false
		}
	}
	return chunk{string(h[:4]), offset + 8, int64(order.Uint32(h[4:]))}, true
}

// chunkAfter returns the chunk that follows c. An odd size calls for a pad byte, which some writers omit.
func (f *file) chunkAfter(c chunk, order binary.ByteOrder) (chunk, bool) {
	end := c.start + c.size
	if c.size%2 == 0 {
		return f.chunkAt(end, order)
	}
	if next, ok := f.chunkAt(end, order); ok && next.start+next.size <= f.size {
		return next, true
	}
	padded, ok := f.chunkAt(end+1, order)
	if !ok {
		return f.chunkAt(end, order)
	}
	return padded, true
}

// isOpenEnded reports whether a chunk of samples lasts to the end of the file, whatever its size says.
func isOpenEnded(f *file, c chunk, empty bool, order binary.ByteOrder) bool {
	if empty {
		next, ok := f.chunkAfter(c, order)
		return !ok || next.start+next.size > f.size
	}
	rest := f.size - c.start
	return unknownSize(c.size) && (c.size > rest || c.size+1<<16 < rest)
}

// betweenHeaders sees through a stream from libsndfile, which cannot go back to mend its header in a pipe, and so
// writes it again before the samples and after them. The first header lies between start and the data.
func betweenHeaders(f *file, start int64, data chunk) chunk {
	mark, size := string(f.bytes(start, 8)), data.start-start
	if data.id == "" || !f.has(data.start, mark) {
		return data
	}
	if data.start, data.size = data.start+size, -1; f.size-size >= data.start && f.has(f.size-size, mark) {
		data.size = f.size - size - data.start
	}
	return data
}

// unknownSize reports whether a size is one of the stand-ins that programs write into a pipe.
func unknownSize(size int64) bool {
	const slack = 1 << 16 // they round down to whole frames
	near := func(limit int64) bool { return size <= limit && size > limit-slack }
	return near(1<<32-1) || near(1<<31) || near(0x7f000008)
}
