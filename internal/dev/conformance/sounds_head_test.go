package conformance

import (
	"encoding/binary"
	"math"
)

func init() {
	soundFiles["hrtf-44100-left.dat"], soundFiles["hrtf-44100-right.dat"] = madeUpEar(128, -1), madeUpEar(128, 1)
	soundFiles["hrtf-96000-left.dat"], soundFiles["hrtf-96000-right.dat"] = madeUpEar(256, -1), madeUpEar(256, 1)
}

// madeUpEar returns a file of transfer functions in which an ear hears its own side sooner and brighter,
// through ripples that depend on the elevation.
func madeUpEar(size int, side float64) (file []byte) {
	for circle, count := range []int{56, 60, 72, 72, 72, 72, 72, 60, 56, 45, 36, 24, 12, 1} {
		for step := range count/2 + 1 {
			near := side * math.Sin(2*math.Pi*float64(step)/float64(count)) * math.Cos(float64(circle-4)*math.Pi/18)
			magnitude := func(f float64) float64 { return (1 + 0.8*near*f) * (1 + 0.3*math.Sin(f*float64(9+circle))) }
			values := []float64{-magnitude(0), magnitude(1)}
			for bin := 1; bin < size/2; bin++ {
				f := 2 * float64(bin) / float64(size)
				values = append(values, magnitude(f), -math.Pi*f*(30-14*near))
			}
			for _, v := range values {
				file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(v)))
			}
		}
	}
	return file
}
