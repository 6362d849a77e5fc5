package file

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/ugens"
)

// tableHeader precedes the points of a table, and its guard point, in Csound's files. It is laid out as the binary form is.
type tableHeader struct {
	Length, LengthMask, FractionBits, FractionMask int32
	FractionUnit, _, _                             float64
	Mode1, Mode2                                   int16
	Begin1, End1, Begin2, End2                     int32
	SoundEnd, Frames, Channels, Number             int32
	_                                              [16004]byte
	Rate                                           float64
}

const phaseBits = 28 // of Csound's oscillators

func headerOf(t *ugens.Table, sr float64) *tableHeader {
	n, channels := t.Len(), max(t.Channels, 1)
	h := &tableHeader{
		Length: int32(n), LengthMask: -1, FractionUnit: 1,
		Mode1: int16(t.Sustain.Mode), Begin1: int32(t.Sustain.Start), End1: int32(t.Sustain.End),
		Mode2: int16(t.Tail.Mode), Begin2: int32(t.Tail.Start), End2: int32(t.Tail.End),
		SoundEnd: int32(t.Frames), Frames: int32(n / channels), Channels: int32(channels), Number: int32(t.Number), Rate: cmp.Or(t.SampleRate, sr),
	}
	if n > 0 && n&(n-1) == 0 && n <= 1<<phaseBits {
		h.LengthMask, h.FractionBits = int32(n-1), int32(phaseBits-bits.TrailingZeros(uint(n)))
		h.FractionMask, h.FractionUnit = 1<<h.FractionBits-1, math.Ldexp(1, -int(h.FractionBits))
	}
	return h
}

// table returns what takes the place of old. It is a sound only if the header describes one that fits.
func (h *tableHeader) table(old *ugens.Table, data []float64) *ugens.Table {
	t := &ugens.Table{Number: old.Number, Data: data}
	if h.SoundEnd <= 0 || h.Channels < 1 || h.Channels > h.Length || !(h.Rate >= 1 && h.Rate <= 1<<26) {
		return t
	}
	t.SampleRate, t.Channels, t.Frames, t.BaseHz = h.Rate, int(h.Channels), int(min(h.SoundEnd, h.Length/h.Channels)), old.BaseHz
	loop := func(mode int16, start, end int32) ugens.Loop {
		if mode < 0 || mode > 2 || start < 0 || start >= end || int(end) > t.Frames {
			return ugens.Loop{}
		}
		return ugens.Loop{Mode: int(mode), Start: int(start), End: int(end)}
	}
	t.Sustain, t.Tail = loop(h.Mode1, h.Begin1, h.End1), loop(h.Mode2, h.Begin2, h.End2)
	return t
}

// A bufio.Writer keeps its first error for Flush.

func writeBinaryTable(w *bufio.Writer, h *tableHeader, data []float64) {
	_ = binary.Write(w, binary.LittleEndian, h)
	for _, x := range data {
		_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(x)))
	}
}

func writeTextTable(w *bufio.Writer, h *tableHeader, data []float64) {
	fmt.Fprintf(w, "======= TABLE %d size: %d values ======\n", h.Number, h.Length)
	fmt.Fprintf(w, "flen: %d\nlenmask: %d\nlobits: %d\nlomask: %d\nlodiv: %f\ncvtbas: 0.000000\ncpscvt: 0.000000\n",
		h.Length, h.LengthMask, h.FractionBits, h.FractionMask, h.FractionUnit)
	fmt.Fprintf(w, "loopmode1: %d\nloopmode2: %d\nbegin1: %d\nend1: %d\nbegin2: %d\nend2: %d\n", h.Mode1, h.Mode2, h.Begin1, h.End1, h.Begin2, h.End2)
	fmt.Fprintf(w, "soundend: %d\nflenfrms: %d\nnchnls: %d\nfno: %d\n", h.SoundEnd, h.Frames, h.Channels, h.Number)
	for _, field := range []string{"gen01", "ifilno", "iskptim", "iformat", "channel"} {
		fmt.Fprintf(w, "gen01args.%s: 0.000000\n", field)
	}
	fmt.Fprintf(w, "gen01args.sample_rate: %f\n---------END OF HEADER--------------\n", h.Rate)
	for _, x := range data {
		_, _ = w.Write(append(strconv.AppendFloat(w.AvailableBuffer(), x, 'f', 6, 64), '\n'))
	}
	fmt.Fprintln(w, "---------END OF TABLE---------------")
}

// readTable reads the next table of a file into memory from alloc.
func readTable(r *bufio.Reader, text bool, alloc func(points int) ([]float64, error)) (h *tableHeader, data []float64, err error) {
	if h = new(tableHeader); text {
		err = h.readText(r)
	} else {
		err = binary.Read(r, binary.LittleEndian, h)
	}
	if err == nil && (h.Length < 1 || !text && h.LengthMask != -1 && h.LengthMask != h.Length-1) {
		err = errors.New("it holds no table in the form that iflag names")
	}
	if err == nil {
		data, err = alloc(int(h.Length) + 1)
	}
	var word [8]byte
	for i := 0; i < len(data) && err == nil; i++ {
		if !text {
			_, err = io.ReadFull(r, word[:])
			data[i] = math.Float64frombits(binary.LittleEndian.Uint64(word[:]))
			continue
		}
		var line string
		if line, err = readField(r); err == nil {
			if data[i], err = strconv.ParseFloat(line, 64); err != nil {
				err = fmt.Errorf("point %d of table %d is %.20q, which is no number", i, h.Number, line)
			}
		}
	}
	return h, data, err
}

func readField(r *bufio.Reader) (string, error) {
	line, err := r.ReadSlice('\n')
	if len(line) > 0 && err == io.EOF {
		err = nil
	}
	return strings.TrimSpace(string(line)), err
}

func (h *tableHeader) readText(r *bufio.Reader) error {
	wholes := map[string]*int32{
		"flen": &h.Length, "begin1": &h.Begin1, "end1": &h.End1, "begin2": &h.Begin2, "end2": &h.End2,
		"soundend": &h.SoundEnd, "nchnls": &h.Channels, "fno": &h.Number,
	}
	for {
		line, err := readField(r)
		if err != nil || strings.Contains(line, "END OF HEADER") {
			return err
		}
		name, value, _ := strings.Cut(line, ": ")
		n, _ := strconv.ParseInt(value, 10, 32) // a damaged field counts as 0
		switch {
		case wholes[name] != nil:
			*wholes[name] = int32(n)
		case name == "loopmode1":
			h.Mode1 = int16(n)
		case name == "loopmode2":
			h.Mode2 = int16(n)
		case name == "gen01args.sample_rate":
			h.Rate, _ = strconv.ParseFloat(value, 64)
		}
	}
}
