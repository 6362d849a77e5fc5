package analysis

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// NoiseBands is the number of critical bands in which an ATS file gives the energy of its noise.
const NoiseBands = 25

// The fields of an ATS header.
const (
	ATSRate = iota
	ATSHop
	ATSWindow
	ATSPartials
	ATSFrames
	ATSMaxAmp
	ATSMaxHz
	ATSSeconds
	ATSType
	ATSFields
)

// ATS is Pampin's model of a sound: partials, and for types 3 and 4 noise. A frame is a time,
// an amplitude and a frequency for each partial (and a phase, for types 2 and 4), and then the bands.
type ATS struct {
	Header           [ATSFields]float64
	Partials, Frames int
	HasNoise         bool
	data             []float64
	perPartial       int
	perFrame         int
}

// ReadATS decodes an ATS file of either byte order.
func ReadATS(data []byte) (*ATS, error) {
	const magic, headerBytes = 123, 8 * (1 + ATSFields)
	if len(data) < headerBytes {
		return nil, errors.New("it is too short to be an ATS file")
	}
	var order binary.ByteOrder = binary.LittleEndian
	if math.Float64frombits(order.Uint64(data)) != magic {
		order = binary.BigEndian
	}
	if math.Float64frombits(order.Uint64(data)) != magic {
		return nil, errors.New("it is no ATS file; make one with csound -U atsa")
	}
	values, err := numbers[float64](data, 8, 8, order)
	if err != nil {
		return nil, err
	}
	f := &ATS{Header: [ATSFields]float64(values), data: values[ATSFields:]}
	partials, frames, kind := f.Header[ATSPartials], f.Header[ATSFrames], f.Header[ATSType]
	if !wholeWithin(kind, 1, 4) || !wholeWithin(partials, 0, 1<<24) || !wholeWithin(frames, 1, 1<<30) || f.Header[ATSSeconds] <= 0 {
		return nil, fmt.Errorf("its header gives the type %g, %g partials and %g frames in %g seconds", kind, partials, frames, f.Header[ATSSeconds])
	}
	f.Partials, f.Frames, f.HasNoise, f.perPartial = int(partials), int(frames), kind >= 3, 3-int(kind)%2
	if f.perFrame = 1 + f.Partials*f.perPartial; f.HasNoise {
		f.perFrame += NoiseBands
	}
	if found := len(f.data) / f.perFrame; found < f.Frames {
		return nil, fmt.Errorf("it ends after %d of its %d frames", found, f.Frames)
	}
	return f, nil
}

// ATSMoment is a time between two frames.
type ATSMoment struct {
	before, after []float64
	along         float64
	perPartial    int
}

// At returns the moment at a time in seconds.
func (f *ATS) At(seconds float64) ATSMoment {
	before, after, along := Locate(seconds*float64(f.Frames)/f.Header[ATSSeconds], f.Frames)
	return ATSMoment{f.data[before*f.perFrame:][:f.perFrame], f.data[after*f.perFrame:][:f.perFrame], along, f.perPartial}
}

func (m *ATSMoment) value(i int) float64 {
	return m.before[i] + float64(m.along*(m.after[i]-m.before[i]))
}

// Partial returns the amplitude and the frequency in Hz of a partial, counted from 0.
func (m *ATSMoment) Partial(i int) (amp, hz float64) {
	return m.value(1 + i*m.perPartial), m.value(2 + i*m.perPartial)
}

// Energy returns the energy of the noise in a band, counted from 0. The file must have noise.
func (m *ATSMoment) Energy(band int) float64 { return m.value(len(m.before) - NoiseBands + band) }
