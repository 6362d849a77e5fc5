package soundfile

import (
	"encoding/binary"
	"io"
)

// file gives random access to a source, and seeks only when it must.
type file struct {
	r        io.ReadSeeker
	size, at int64
	err      error // the first failure of bytes
}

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

// bytes returns n bytes from offset, or as many as there are.
func (f *file) bytes(offset, n int64) []byte {
	if n = min(n, f.size-offset); n <= 0 {
		return nil
	}
	p := make([]byte, n)
	got, err := f.ReadAt(p, offset)
	if f.err == nil {
		f.err = err
	}
	return p[:got]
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

// unknownSize reports whether a size is one of the stand-ins that programs write into a pipe.
func unknownSize(size int64) bool {
	const slack = 1 << 16 // they round down to whole frames
	near := func(limit int64) bool { return size <= limit && size > limit-slack }
	return near(1<<32-1) || near(1<<31) || near(0x7f000008)
}
