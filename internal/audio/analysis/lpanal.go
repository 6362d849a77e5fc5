package analysis

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// LPCMeasures is the number of values with which a frame of an LPC file starts: the RMS of the
// residual, that of the sound, the error and the pitch.
const LPCMeasures = 4

// LPC is an analysis by lpanal. After its measures a frame has either the weights of the past samples,
// the oldest first, or a radius and an angle for each pole.
type LPC struct {
	Order, Frames int
	HasPoles      bool
	FrameRate     float64
	data          []float64
	perFrame      int
}

// ReadLPC decodes a file of lpanal, binary or text. For one without a header, order and frameRate must be given.
func ReadLPC(data []byte, order, frameRate float64) (f *LPC, err error) {
	const withWeights, withPoles, headerBytes, mostPoles = 999, 2399, 40, 4096
	f = &LPC{FrameRate: frameRate}
	magic := 0.0
	if len(data) >= headerBytes {
		magic = int32At(data, 4)
	}
	switch {
	case bytes.HasPrefix(data, []byte("LPANAL")):
		if f.data, err = textNumbers(data); err != nil || len(f.data) < 7 {
			return nil, errors.Join(err, errors.New("its text is no analysis by lpanal"))
		}
		magic, order, f.FrameRate, f.data = f.data[1], f.data[2], f.data[4], f.data[7:]
	case magic == withWeights || magic == withPoles:
		start := int32At(data, 0)
		if !wholeWithin(start, headerBytes, len(data)) {
			return nil, fmt.Errorf("its header claims %g bytes; files from a Csound with 32-bit samples must be made anew", start)
		}
		rates, err := numbers[float64](data[:24], 16, 8, binary.LittleEndian)
		if err != nil {
			return nil, err
		}
		order, f.FrameRate = int32At(data, 8), rates[0]
		f.data, err = numbers[float64](data, int(start), 8, binary.LittleEndian)
		if err != nil {
			return nil, err
		}
	case order == 0:
		return nil, errors.New("it has no header of lpanal; make it with csound -U lpanal, or give its number of poles and its frame rate")
	default:
		if f.data, err = numbers[float64](data, 0, 8, binary.LittleEndian); err != nil {
			return nil, err
		}
	}
	if !wholeWithin(order, 1, mostPoles) || !(f.FrameRate > 0) {
		return nil, fmt.Errorf("it cannot have %g poles and %g frames a second", order, f.FrameRate)
	}
	f.Order, f.HasPoles = int(order), magic == withPoles
	if f.perFrame = LPCMeasures + f.Order; f.HasPoles {
		f.perFrame += f.Order
	}
	if f.Frames = len(f.data) / f.perFrame; f.Frames == 0 {
		return nil, errors.New("it holds no frame")
	}
	return f, nil
}

// Frame returns the values of frame i.
func (f *LPC) Frame(i int) []float64 { return f.data[i*f.perFrame:][:f.perFrame] }
