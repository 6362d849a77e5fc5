package soundfile

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Meter measures the frames that pass it. The zero Meter is ready for use.
type Meter struct {
	Frames    int64
	Peaks     []float64 // by channel
	Over      int64     // samples beyond full scale, which an integer file clips
	FirstOver int64     // the frame of the first of them
}

// Measure takes the next frames.
func (m *Meter) Measure(channels [][]float64) {
	if m.Peaks == nil {
		m.Peaks = make([]float64, len(channels))
	}
	for c, x := range channels {
		peak, _ := simd.Peak(x)
		m.Peaks[c] = max(m.Peaks[c], peak)
		if peak <= 1 {
			continue
		}
		for i, v := range x {
			if math.Abs(v) > 1 {
				if frame := m.Frames + int64(i); m.Over == 0 || frame < m.FirstOver {
					m.FirstOver = frame
				}
				m.Over++
			}
		}
	}
	m.Frames += int64(len(channels[0]))
}

// Peak returns the greatest peak of any channel.
func (m *Meter) Peak() float64 {
	peak, _ := simd.Peak(m.Peaks)
	return peak
}
