package analysis

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// Breakpoints alternate a time in milliseconds and a value. There is at least one pair.
type Breakpoints []float64

// Partial is one sinusoid of an analysis by hetro. Its amplitudes go up to 32767, and its frequencies are in Hz.
type Partial struct{ Amp, Hz Breakpoints }

// ReadHetro decodes a file of hetro, binary or text: a count, which old files lack, and then
// envelopes that start with -1 for amplitudes or -2 for frequencies, and end with 32767.
func ReadHetro(data []byte) (partials []Partial, err error) {
	const end = 32767
	var values []float64
	if bytes.HasPrefix(data, []byte("HETRO")) {
		if values, err = textNumbers(data); err != nil {
			return nil, err
		}
	} else {
		values = make([]float64, len(data)/2)
		for i := range values {
			values[i] = float64(int16(binary.LittleEndian.Uint16(data[2*i:])))
		}
	}
	var envelopes [2][]Breakpoints
	at := 0
	if len(values) > 0 && values[0] >= 0 {
		at++
	}
	for at < len(values) {
		kind, stop := values[at], at+1
		for stop < len(values) && values[stop] != end {
			stop += 2
		}
		if kind != -1 && kind != -2 || stop == at+1 || stop >= len(values) {
			return nil, fmt.Errorf("number %d starts no whole envelope; make the file with csound -U hetro", at+1)
		}
		envelopes[int(-1-kind)], at = append(envelopes[int(-1-kind)], slices.Clip(values[at+1:stop])), stop+1
	}
	if len(envelopes[0]) == 0 || len(envelopes[0]) != len(envelopes[1]) {
		return nil, errors.New("it must have as many envelopes for amplitudes as for frequencies, and at least one")
	}
	for i, amp := range envelopes[0] {
		partials = append(partials, Partial{amp, envelopes[1][i]})
	}
	return partials, nil
}
