package analysis

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
)

// Response is the transform of an impulse response, by cvanal.
type Response struct {
	Length, Size int         // the samples in the response and in the transform
	Channels     [][]float64 // a real and an imaginary part for each bin
}

// ReadResponse decodes a file of cvanal: text, or binary with numbers of 32 or 64 bits.
func ReadResponse(data []byte) (*Response, error) {
	const magic, allChannels, narrowHeader, wideHeader = 666, 32767, 40, 48
	var channels, chosen, length float64
	var values []float64
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("CVANAL")):
		if values, err = textNumbers(data); err == nil && len(values) >= 8 {
			channels, chosen, length, values = values[4], values[5], values[6], values[8:]
		}
	case len(data) < wideHeader || int32At(data, 0) != magic || !wholeWithin(int32At(data, 4), narrowHeader, len(data)):
		err = errors.New("it is no file of cvanal; make one with csound -U cvanal, or use pconvolve on the sound file")
	default:
		start, width := int(int32At(data, 4)), 8
		if start < wideHeader {
			width = 4
		}
		channels, chosen, length = int32At(data, 16+width), int32At(data, 20+width), int32At(data, 24+width)
		values, err = numbers[float64](data, start, width, binary.LittleEndian)
	}
	if err != nil {
		return nil, err
	}
	if chosen != allChannels {
		channels = 1
	}
	if !wholeWithin(channels, 1, 64) || !wholeWithin(length, 2, 1<<28) {
		return nil, fmt.Errorf("its header gives %g channels of %g samples", channels, length)
	}
	r := &Response{Length: int(length), Size: 1 << bits.Len(uint(2*length-2))}
	for range int(channels) {
		if len(values) < r.Size+2 {
			return nil, fmt.Errorf("it ends within channel %d", len(r.Channels)+1)
		}
		r.Channels, values = append(r.Channels, values[:r.Size+2]), values[r.Size+2:]
	}
	return r, nil
}
