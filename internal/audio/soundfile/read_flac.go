package soundfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sort"
)

// flacCodec decodes one block at a time. Blocks carry their own position and checksum, so it seeks
// by bisection, and finds the true length from the last block that is whole.
type flacCodec struct {
	file   *file
	reader *Reader
	runs   []flacRun

	data     []byte // a part of the file
	dataFrom int64
	room     flacFrame
	run      flacRun // by which block is placed
	block    *flacFrame
	from, to int64 // the offsets of block
}

// flacRun is blocks that are numbered in order. A file has several if it was joined from others.
type flacRun struct {
	from, to  int64 // offsets
	blockSize int64
	shift     int64 // from the positions that its blocks state to the frames of the Reader
	end       int64 // in those frames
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
	if r.Bits < 4 {
		return nil, unsupported(fmt.Sprintf("FLAC with %d-bit samples", r.Bits))
	}
	d := &flacCodec{file: f, reader: r}
	d.run = flacRun{from: start + 4, blockSize: int64(be.Uint16(info[2:]))}
	for last := false; !last; {
		h := f.bytes(d.run.from, 4)
		if len(h) < 4 {
			return nil, errors.New("the FLAC header is cut short")
		}
		last, d.run.from = h[0] >= 128, d.run.from+4+int64(be.Uint32(h)&(1<<24-1))
	}
	r.codec = d
	return r, d.measure(int64(packed & (1<<36 - 1)))
}

// measure finds the runs and the length, given the length in the header or 0.
func (d *flacCodec) measure(promised int64) error {
	whole := d.run
	if d.blockAt(d.run.from) {
		d.run.shift = -d.first() // a piece cut from a file keeps the numbers of its blocks, and the header of the whole
		whole.shift, whole.to, whole.end = d.run.shift, d.to, d.end()
	}
	if d.sample(&whole) && (promised == 0 || whole.end <= promised) {
		d.runs = []flacRun{whole}
	} else if err := d.survey(); err != nil {
		return err
	}
	d.block, d.reader.Frames = nil, d.runs[len(d.runs)-1].end
	if whole.shift == 0 && len(d.runs) == 1 {
		d.reader.warnIfShort(promised)
	}
	return nil
}

// sample finds the end of a run, and reports whether a few blocks on the way there are in order and of one format.
func (d *flacCodec) sample(run *flacRun) bool {
	inOrder := true
	visit := func() {
		if d.from >= run.to {
			inOrder = inOrder && d.first() >= run.end && d.checkFormat() == nil
			run.to, run.end = d.to, d.end()
		}
	}
	for _, percent := range []int64{23, 47, 79} {
		if d.findBlock(max(run.from+(d.file.size-run.from)*percent/100, run.to), d.file.size) {
			visit()
		}
	}
	for back, known := int64(1<<14), max(run.from, run.to); ; back *= 4 {
		from := max(d.file.size-back, known)
		for at := from; d.findBlock(at, d.file.size); at = d.to {
			visit()
		}
		if run.to > known || from == known {
			return inOrder
		}
	}
}

// survey decodes every block, and starts a run wherever their numbers do.
func (d *flacCodec) survey() error {
	for d.run.to = d.run.from; d.findBlock(d.run.to, d.file.size); d.run.to, d.run.end = d.to, d.end() {
		damaged := d.from > d.run.to && d.first() > d.run.end && !d.file.has(skipID3(d.file, d.run.to), "fLaC")
		if !damaged && (d.first() != d.run.end || d.from > d.run.to || d.block.fixedSize && int64(d.block.size) > d.run.blockSize) {
			d.runs = append(d.runs, d.run)
			d.run = flacRun{from: d.from, blockSize: int64(d.block.size), end: d.run.end}
			d.run.shift = d.run.end - d.first()
		}
		if err := d.checkFormat(); err != nil {
			return err
		}
	}
	d.runs = append(d.runs, d.run)
	return nil
}

// checkFormat refuses a block whose channels or rate are not those of the file. Its depth may differ.
func (d *flacCodec) checkFormat() error {
	r := d.reader
	if channels, rate := len(d.block.channels), cmp.Or(d.block.rate, r.Rate); channels != r.Channels || rate != r.Rate {
		return fmt.Errorf("the FLAC data changes at %.3f s from %d channels at %d Hz to %d at %d Hz; convert the parts before joining them",
			r.seconds(d.first()), r.Channels, r.Rate, channels, rate)
	}
	return nil
}

func (d *flacCodec) first() int64 {
	if d.block.fixedSize {
		return d.block.number*d.run.blockSize + d.run.shift
	}
	return d.block.number + d.run.shift
}

func (d *flacCodec) end() int64 { return d.first() + int64(d.block.size) }

// blockAt decodes the block at an offset, and reports whether it is sound.
func (d *flacCodec) blockAt(offset int64) bool {
	const least, most = 1 << 16, 1 << 22 // bytes; eight channels of 65536 samples need half of most
	d.block = nil
	for want := int64(least); want <= 2*most; want *= 2 {
		if ahead := offset - d.dataFrom; ahead >= 0 && ahead <= int64(len(d.data)) {
			r := bitReader{data: d.data[ahead:]}
			if d.room.decode(&r, d.reader.Bits) {
				d.block, d.from, d.to = &d.room, offset, offset+int64(r.at/8)
				return true
			}
			if !r.overrun() || d.dataFrom+int64(len(d.data)) >= d.file.size {
				return false
			}
		}
		d.data, d.dataFrom = d.file.bytes(offset, want), offset
	}
	return false
}

// findBlock decodes the first sound block that starts between two offsets.
func (d *flacCodec) findBlock(from, to int64) bool {
	for at := range d.file.offsetsOf(0xff, from, to) {
		if (d.file.has(at+1, "\xf8") || d.file.has(at+1, "\xf9")) && d.blockAt(at) {
			return true
		}
	}
	return false
}

// reach decodes the block that holds the target frame.
func (d *flacCodec) reach(target int64) bool {
	run := d.runs[sort.Search(len(d.runs), func(i int) bool { return d.runs[i].end > target })]
	if d.block == nil || run != d.run || target < d.first() || target > d.end()+1<<16 {
		d.run = run
		lo, hi := run.from, run.to
		for target > 0 && hi-lo > 1<<14 {
			if middle := (lo + hi) / 2; d.findBlock(middle, hi) && d.first() <= target {
				lo = middle
			} else {
				hi = middle
			}
		}
		if !d.findBlock(lo, run.to) {
			return false
		}
	}
	for d.end() <= target {
		if end := d.end(); !d.findBlock(d.to, run.to) || d.first() < end {
			d.block = nil
			return false
		}
	}
	return d.first() <= target && (d.end() < run.end || d.to == run.to)
}

func (d *flacCodec) decode(dst [][]float64, lo, hi int, first int64) error {
	for lo < hi {
		if !d.reach(first) {
			return fmt.Errorf("the FLAC data is damaged at %.3f s", d.reader.seconds(first))
		}
		if err := d.checkFormat(); err != nil {
			return err
		}
		n, scale := min(hi-lo, int(d.end()-first)), math.Ldexp(1, 1-d.block.bits)
		for c, out := range dst {
			for i, sample := range d.block.channels[c][first-d.first():][:n] {
				out[lo+i] = float64(sample) * scale
			}
		}
		lo, first = lo+n, first+int64(n)
	}
	return nil
}
