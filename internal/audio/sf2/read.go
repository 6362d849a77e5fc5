package sf2

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"unsafe"
)

var le = binary.LittleEndian

// The sizes of the records in the chunks that describe a font. Each chunk ends with a record that closes it.
const (
	presetSize     = 38
	instrumentSize = 22
	bagSize        = 4
	generatorSize  = 4
	sampleSize     = 46
	nameSize       = 20

	compressed = 0x10 // the bit of a sample's type that SF3 sets
)

type reader struct {
	file   io.ReadSeeker
	size   int64
	font   Font
	chunks map[string][]byte
}

// Read reads a font. It needs about as much memory as the file has bytes.
func Read(file io.ReadSeeker) (*Font, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	r := reader{file: file, size: size, chunks: map[string][]byte{}}
	var head [12]byte
	if err := r.readAt(head[:], 0); err != nil || string(head[:4]) != "RIFF" || string(head[8:]) != "sfbk" {
		return nil, errors.New("it is not a SoundFont 2 file")
	}
	if err := r.walk(int64(len(head)), min(size, 8+int64(le.Uint32(head[4:])))); err != nil {
		return nil, err
	}
	if err := r.describe(); err != nil {
		return nil, err
	}
	return &r.font, nil
}

func (r *reader) readAt(dst []byte, at int64) error {
	if _, err := r.file.Seek(at, io.SeekStart); err != nil {
		return err
	}
	_, err := io.ReadFull(r.file, dst)
	return err
}

// walk reads the chunks from byte at up to end, those within lists too.
func (r *reader) walk(at, end int64) error {
	for at+8 <= end {
		var head [8]byte
		err := r.readAt(head[:], at)
		id, size := string(head[:4]), int64(le.Uint32(head[4:]))
		switch {
		case err != nil:
		case id == "LIST":
			size = 4 // its name; its chunks follow
		case at+8+size > r.size:
			err = fmt.Errorf("the chunk %q at byte %d has %d bytes, but the file ends after %d of them", id, at, size, r.size-at-8)
		case id == "smpl":
			err = r.readPoints(size / 2)
		case slices.Contains([]string{"phdr", "pbag", "pgen", "inst", "ibag", "igen", "shdr"}, id):
			r.chunks[id] = make([]byte, size)
			_, err = io.ReadFull(r.file, r.chunks[id])
		}
		if err != nil {
			return err
		}
		at += 8 + size + size&1
	}
	return nil
}

// readPoints reads straight into the font's memory, since they are nearly all of the file.
func (r *reader) readPoints(count int64) error {
	r.font.Data = make([]int16, count)
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(r.font.Data))), 2*count)
	_, err := io.ReadFull(r.file, raw)
	if bigEndian := binary.NativeEndian.Uint16([]byte{0, 1}) == 1; bigEndian {
		for i := range r.font.Data {
			r.font.Data[i] = int16(le.Uint16(raw[2*i:]))
		}
	}
	return err
}

// records are the contents of a chunk, in parts of one size.
type records struct {
	data        []byte
	size, count int
}

func (r records) at(i int) []byte { return r.data[i*r.size:] }

// records returns those of a chunk, with the one that closes it.
func (r *reader) records(id string, size int) (records, error) {
	data, ok := r.chunks[id]
	if !ok {
		return records{}, fmt.Errorf("the chunk %q is missing", id)
	}
	if count := len(data) / size; count == 0 || count > 1<<16 || len(data)%size != 0 {
		return records{}, fmt.Errorf("the chunk %q has %d bytes, but must hold from 1 to 65536 records of %d", id, len(data), size)
	}
	return records{data, size, len(data) / size}, nil
}

func (r *reader) describe() error {
	f := &r.font
	samples, err := r.records("shdr", sampleSize)
	if err != nil {
		return err
	}
	for i := range samples.count - 1 {
		record := samples.at(i)
		if le.Uint16(record[44:])&compressed != 0 {
			return fmt.Errorf("the sample %q is compressed, as in an SF3 file; convert the font to SF2", nameOf(record))
		}
		word := func(i int) int64 { return int64(le.Uint32(record[nameSize+4*i:])) }
		f.Samples = append(f.Samples, Sample{word(0), word(1), word(2), word(3), float64(word(4)), int(record[40])})
	}
	instruments := level{what: "instrument", headers: "inst", bags: "ibag", generators: "igen", size: instrumentSize, firstBag: nameSize, link: SampleID}
	if f.Instruments, err = r.layers(instruments, len(f.Samples)); err != nil {
		return err
	}
	presets := level{what: "preset", headers: "phdr", bags: "pbag", generators: "pgen", size: presetSize, firstBag: nameSize + 4, link: Instrument}
	all, err := r.layers(presets, len(f.Instruments))
	for i, layers := range all {
		record := r.chunks["phdr"][i*presetSize+nameSize:]
		f.Presets = append(f.Presets, Preset{Layers: layers, Program: int(le.Uint16(record)), Bank: int(le.Uint16(record[2:]))})
	}
	slices.SortStableFunc(f.Presets, func(a, b Preset) int { return cmp.Or(a.Bank-b.Bank, a.Program-b.Program) })
	return err
}

func nameOf(record []byte) string {
	name, _, _ := bytes.Cut(record[:nameSize], []byte{0})
	return string(name)
}

// level says where the presets or the instruments are: a header points to its first bag, a bag to its first generator.
type level struct {
	what, headers, bags, generators string
	size, firstBag                  int
	link                            Generator
}

// span returns the range from the index at an offset in record i to that in the next, if it lies within limit.
func span(r records, i, offset, limit int) (from, to int, ok bool) {
	from, to = int(le.Uint16(r.at(i)[offset:])), int(le.Uint16(r.at(i + 1)[offset:]))
	return from, to, from <= to && to <= limit
}

// layers reads a level whose zones link to one of so many targets.
func (r *reader) layers(l level, targets int) ([]Layers, error) {
	headers, err1 := r.records(l.headers, l.size)
	bags, err2 := r.records(l.bags, bagSize)
	generators, err3 := r.records(l.generators, generatorSize)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	all := make([]Layers, headers.count-1)
	for i := range all {
		layers := &all[i]
		layers.Name = nameOf(headers.at(i))
		first, end, ok := span(headers, i, l.firstBag, bags.count-1)
		if !ok {
			return nil, fmt.Errorf("the %s %q has the zones %d to %d, of %d", l.what, layers.Name, first, end, bags.count-1)
		}
		layers.Zones = make([]Zone, 0, end-first)
		for bag := first; bag < end; bag++ {
			from, to, ok := span(bags, bag, 0, generators.count)
			if !ok {
				return nil, fmt.Errorf("a zone of the %s %q has the generators %d to %d, of %d", l.what, layers.Name, from, to, generators.count)
			}
			zone := Zone{generators: generators.at(from)[:(to-from)*generatorSize]}
			link, linked := zone.find(l.link)
			switch zone.Link = int(uint16(link)); {
			case linked && zone.Link >= targets:
				return nil, fmt.Errorf("a zone of the %s %q plays number %d, of %d", l.what, layers.Name, zone.Link, targets)
			case linked:
				layers.Zones = append(layers.Zones, zone)
			case bag == first:
				layers.Global = zone
			}
		}
	}
	return all, nil
}
