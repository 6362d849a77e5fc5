// Package analysis reads the files that Csound's analysis programs write: ATS, PVOC-EX, and those of
// lpanal, hetro and cvanal. No library for them was to be had.
//
// Each reader takes the whole file, and may keep it. Its result takes at most Growth times as much memory, and every
// number in it is finite.
package analysis

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Growth bounds the size of a result, as a multiple of the size of the file.
const Growth = 4

// Locate returns the two frames of count around a place, and how far it is between them. A place outside is moved to the nearest frame.
func Locate(place float64, count int) (before, after int, along float64) {
	if !(place > 0) {
		return 0, 0, 0
	}
	if place >= float64(count-1) {
		return count - 1, count - 1, 0
	}
	before = int(place)
	return before, before + 1, place - float64(before)
}

// numbers decodes floating-point numbers of 4 or 8 bytes from data[offset:]. The result may be that same memory.
func numbers[T float32 | float64](data []byte, offset, width int, order binary.ByteOrder) ([]T, error) {
	count, swapped := (len(data)-offset)/width, order == binary.BigEndian
	if start := unsafe.Pointer(unsafe.SliceData(data[offset:])); !swapped && !cpu.IsBigEndian && count > 0 && width == int(unsafe.Sizeof(T(0))) && uintptr(start)%uintptr(width) == 0 {
		values := unsafe.Slice((*T)(start), count)
		if !slices.ContainsFunc(values, func(v T) bool { return !finite(float64(v)) }) {
			return values, nil
		}
	}
	values := make([]T, count)
	for i := range values {
		if at := data[offset+i*width:]; width == 4 {
			word := binary.LittleEndian.Uint32(at)
			if swapped {
				word = bits.ReverseBytes32(word)
			}
			values[i] = T(math.Float32frombits(word))
		} else {
			word := binary.LittleEndian.Uint64(at)
			if swapped {
				word = bits.ReverseBytes64(word)
			}
			values[i] = T(math.Float64frombits(word))
		}
		if !finite(float64(values[i])) {
			return nil, fmt.Errorf("at byte %d it holds %g", offset+i*width, values[i])
		}
	}
	return values, nil
}

// textNumbers decodes the numbers of a text, with spaces or commas between them. It leaves out the first word.
func textNumbers(data []byte) (values []float64, err error) {
	line := 0
	for text := range bytes.Lines(data) {
		line++
		first := line == 1
		for field := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r <= ' ' }) {
			if first {
				first = false
				continue
			}
			value, err := strconv.ParseFloat(string(field), 64)
			if err != nil || !finite(value) {
				return nil, fmt.Errorf("line %d has %.20q in place of a number", line, field)
			}
			values = append(values, value)
		}
	}
	return values, nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// wholeWithin reports whether x is a whole number from lo to hi.
func wholeWithin(x float64, lo, hi int) bool {
	return x >= float64(lo) && x <= float64(hi) && x == math.Floor(x)
}

func int32At(data []byte, offset int) float64 {
	return float64(int32(binary.LittleEndian.Uint32(data[offset:])))
}
