package conformance

import (
	"encoding/binary"
	"math"
)

// The analysis files that cases can name. Each describes about half a second.
func init() {
	soundFiles["example.ats"] = exampleATS()
	soundFiles["example.pvx"] = examplePVOC()
	soundFiles["example.lpc"] = exampleLPC(true)
	soundFiles["weights.lpc"] = exampleLPC(false)
	soundFiles["real-poles.lpc"] = realPolesLPC()
	soundFiles["example.het"] = []byte("HETRO 2\n-1,0,0,50,16000,400,4000,500,0,32767\n-2,0,220,500,250,32767\n" +
		"-1,0,0,200,8000,300,0,32767\n-2,0,660,300,640,32767\n")
	soundFiles["example.cv"] = exampleResponse()
}

// encoded joins values of fixed size, with the lowest byte first.
func encoded(values ...any) (data []byte) {
	for _, value := range values {
		var err error
		if data, err = binary.Append(data, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return data
}

// exampleATS has four partials, not in order of frequency, with phases and noise.
func exampleATS() []byte {
	const frames = 26
	values := []float64{123, 44100, 882, 1765, 4, frames, 0.3, 1300, 0.5, 4}
	for i := range frames {
		t := float64(i) / 50
		values = append(values, t)
		for p, hz := range []float64{220, 890, 450, 1200} {
			values = append(values, 0.15+0.14*math.Sin(9*t+float64(p)), hz*(1+t/7), 0)
		}
		for band := range 25 {
			values = append(values, (1+t)/float64(2+band))
		}
	}
	return encoded(values)
}

// examplePVOC has three hills in 129 bins, of which the middle one wavers.
func examplePVOC() []byte {
	const size, hop, frames = 256, 64, 350
	var values []float32
	for i := range frames {
		t := float64(i) * hop / 44100
		partials := []float64{850 + 40*t, 1700 + 60*math.Sin(200*t), 3100}
		for k := range size/2 + 1 {
			amp, hz := 1e-5, float64(k)*44100/size
			for p, partial := range partials {
				if d := float64(k) - partial*size/44100; math.Abs(d) < 2 {
					amp, hz = (0.1+0.07*math.Sin(11*t+float64(p)))*(1+math.Cos(d*math.Pi/2))/2, partial
				}
			}
			values = append(values, float32(amp), float32(hz))
		}
	}
	return encoded([]byte("RIFF"), int32(100+4*len(values)), []byte("WAVEfmt "), int32(80),
		[]uint16{0xfffe, 1}, []int32{44100, 88200}, []int16{2, 16, 62, 16, 0, 0},
		[]byte("\xc2\xb9\x12\x83\x6e\x2e\xd4\x11\xa8\x24\xde\x5b\x96\xc3\xab\x21"), []int32{1, 32}, []int16{0, 0, 1, 2},
		[]int32{size/2 + 1, size, hop, 4 * (size + 2)}, []float32{44100.0 / hop, 0}, []byte("data"), int32(4*len(values)), values)
}

// exampleLPC has two formants that move, as poles or as weights.
func exampleLPC(poles bool) []byte {
	var values []float64
	for i := range 26 {
		t := float64(i) / 50
		r1, a1, r2, a2 := 0.95-t/10, 0.3+t/5, 0.9, 1.4-t/2
		if values = append(values, 20+20*t, 3000, 0.01, 110+40*t); poles {
			values = append(values, r2, a2, r2, -a2, r1, a1, r1, -a1)
			continue
		}
		b1, c1, b2, c2 := -2*r1*math.Cos(a1), r1*r1, -2*r2*math.Cos(a2), r2*r2
		values = append(values, -c1*c2, -(b1*c2 + b2*c1), -(c1 + c2 + b1*b2), -(b1 + b2))
	}
	header := []int32{40, 999, 4, 8}
	if poles {
		header = []int32{40, 2399, 4, 12}
	}
	return encoded(header, []float64{50, 44100, 0.5}, values)
}

// realPolesLPC has real poles of both signs, whose number changes from frame to frame, as it does in speech.
// Some poles lie outside the unit circle.
func realPolesLPC() []byte {
	const pi = math.Pi
	var values []float64
	for _, poles := range [][]float64{
		{0.9, 0, 0.8, 1.5, 0.8, -1.5, 0.6, -pi},
		{0.5, 0.9, 0.5, -0.9, 0.4, 2.3, 0.4, -2.3},
		{0.3, 0, 0.7, -pi, 0.6, 0, 0.9, 0},
		{0.1, 0, 0.8, 0, 0.5, pi, 0.2, pi},
		{1.1, -pi, 1.2, -1.5, 1.2, 1.5, 0.6, -pi},
		{0.9, 0, 0.7, 1, 0.7, -1, 0.6, 0},
		{0.9, 0, 0.7, 1, 0.7, -1, 0.6, 0},
	} {
		values = append(append(values, 20, 3000, 0.01, 110), poles...)
	}
	return encoded([]int32{40, 2399, 4, 12}, []float64{50, 44100, 0.14}, values)
}

// exampleResponse is the transform of three echoes in 100 samples.
func exampleResponse() []byte {
	const size = 256
	values := make([]float64, size+2)
	for i, delay := range []float64{0, 37, 99} {
		for k := range size/2 + 1 {
			sin, cos := math.Sincos(-2 * math.Pi * delay * float64(k) / size)
			values[2*k] += cos / float64(i+1)
			values[2*k+1] += sin / float64(i+1)
		}
	}
	return encoded([]int32{666, 48, 8 * (size + 2), 36}, 44100.0, []int32{1, 32767, 100, 1, 0, 0}, values)
}
