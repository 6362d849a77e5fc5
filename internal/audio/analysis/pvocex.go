package analysis

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// PVOC is a phase vocoder analysis: frames with an amplitude and a frequency in Hz for each bin.
type PVOC struct {
	Rate                  float64
	Channels, Frames      int
	Size, Hop, WindowSize int
	Window                int // numbered as for pvsanal
	MaxAmp                float64
	data                  []float32
}

// pvocGUID marks a RIFF file as Dobson's PVOC-EX.
const pvocGUID = "\xc2\xb9\x12\x83\x6e\x2e\xd4\x11\xa8\x24\xde\x5b\x96\xc3\xab\x21"

var errNoPVOC = errors.New("it is no PVOC-EX file; make one with csound -U pvanal")

// ReadPVOC decodes a PVOC-EX file. One that is cut short keeps its whole frames.
func ReadPVOC(data []byte) (*PVOC, error) {
	if len(data) < 12 || string(data[:4]) != "RIFF" || string(data[8:12]) != "WAVE" {
		return nil, errNoPVOC
	}
	var f *PVOC
	for at := 12; at+8 <= len(data); {
		end := at + 8 + int(min(int64(binary.LittleEndian.Uint32(data[at+4:])), int64(len(data)-at-8)))
		var err error
		switch name := string(data[at : at+4]); {
		case name == "fmt ":
			if f, err = pvocFormat(data[at+8 : end]); err != nil {
				return nil, err
			}
		case name == "data" && f != nil:
			if f.data, err = numbers[float32](data[:end], at+8, 4, binary.LittleEndian); err != nil {
				return nil, err
			}
			return f, f.measure()
		}
		at = end + end%2
	}
	return nil, errors.New("it lacks its format or its frames")
}

func pvocFormat(chunk []byte) (*PVOC, error) {
	if len(chunk) < 80 || string(chunk[24:40]) != pvocGUID {
		return nil, errNoPVOC
	}
	short := func(at int) int { return int(binary.LittleEndian.Uint16(chunk[at:])) }
	if short(48) != 0 || short(50) != 0 {
		return nil, errors.New("it must hold amplitudes and frequencies, as 32-bit numbers")
	}
	const most = 1 << 20
	channels, rate, bins, window, hop := short(2), int32At(chunk, 4), int32At(chunk, 56), int32At(chunk, 60), int32At(chunk, 64)
	if channels < 1 || rate < 1 || !wholeWithin(bins, 3, most/2+1) || !wholeWithin(window, 0, most) || !wholeWithin(hop, 1, most) {
		return nil, fmt.Errorf("its header gives %d channels at %g Hz, %g bins, a window of %g and a hop of %g", channels, rate, bins, window, hop)
	}
	f := &PVOC{Rate: rate, Channels: channels, Size: 2 * (int(bins) - 1), Hop: int(hop), WindowSize: int(window)}
	if kind := short(54); kind <= 3 { // any other is played as Hamming
		f.Window = kind
	}
	return f, nil
}

func (f *PVOC) measure() error {
	if f.Frames = len(f.data) / (f.Size + 2) / f.Channels; f.Frames == 0 {
		return errors.New("it holds no frame")
	}
	for i := 0; i < len(f.data); i += 2 {
		if amp := float64(f.data[i]); amp > f.MaxAmp {
			f.MaxAmp = amp
		}
	}
	return nil
}

// Frame returns the pairs of an amplitude and a frequency in one frame of a channel.
func (f *PVOC) Frame(i, channel int) []float32 {
	return f.data[(i*f.Channels+channel)*(f.Size+2):][:f.Size+2]
}

// Read fills amp and hz from bin first on, at a place counted in frames. The amplitudes are multiplied by gain.
func (f *PVOC) Read(amp, hz []float64, first, channel int, place, gain float64) {
	i, j, along := Locate(place, f.Frames)
	before, after := f.Frame(i, channel)[2*first:], f.Frame(j, channel)[2*first:]
	between := func(n int) float64 { return float64(before[n]) + float64(along*(float64(after[n])-float64(before[n]))) }
	for k := range amp {
		amp[k], hz[k] = gain*between(2*k), between(2*k+1)
	}
}
