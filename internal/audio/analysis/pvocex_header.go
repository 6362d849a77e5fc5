package analysis

import (
	"encoding/binary"
	"math"
)

// MaxPVOCSize is the most bytes of frames that a PVOC-EX file can hold.
const MaxPVOCSize = math.MaxUint32 - 256

// Header returns what precedes so many bytes of frames in a PVOC-EX file.
func (f *PVOC) Header(size int64) []byte {
	const headerSize, formatSize, extensible, floatSource = 108, 80, 0xfffe, 3
	var b []byte
	shorts := func(values ...int) {
		for _, v := range values {
			b = binary.LittleEndian.AppendUint16(b, uint16(v))
		}
	}
	longs := func(text string, values ...int) {
		b = append(b, text...)
		for _, v := range values {
			b = binary.LittleEndian.AppendUint32(b, uint32(v))
		}
	}
	rate, bins := int(math.Round(f.Rate)), f.Size/2+1
	longs("RIFF", headerSize-8+int(size))
	longs("WAVEfmt ", formatSize)
	shorts(extensible, f.Channels)
	longs("", rate, 4*f.Channels*rate)
	shorts(4*f.Channels, 32, formatSize-18, 32)
	longs("", 0)           // no speakers
	longs(pvocGUID, 1, 32) // the version, and the size of what follows
	shorts(0, 0, floatSource, f.Window)
	longs("", bins, f.WindowSize, f.Hop, 8*bins, int(math.Float32bits(float32(f.Rate/float64(f.Hop)))), 0)
	longs("data", int(size))
	return b
}
