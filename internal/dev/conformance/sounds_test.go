package conformance

import (
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/dsp/chance"
)

var soundFiles = map[string][]byte{
	"example.wav": piecetest.WAV(44100, sung(44100, 220)),
	"stereo.wav":  piecetest.WAV(22050, sung(22050, 150), sung(22050, 310)),
	songName:      piecetest.Song(exampleTrack),
	inputName:     piecetest.WAV(44100, sung(44100, 180), sung(44100, 270)),
	"bank/b.wav":  piecetest.WAV(22050, sung(22050, 150), sung(22050, 310)),
	"bank/a.wav":  piecetest.WAV(8000, sung(8000, 100), sung(8000, 130)),
	"bank/c.txt":  []byte("no sound\n"),
	"soundin.7":   piecetest.WAV(44100, sung(44100, 330)),
	"route.txt":   []byte("0 -1 1\n0.05 1 1\n0.085 4 4\n0.09 -4 -4\n0.2 10 -10\n"),
	"example.sf2": exampleFont(),
	"numbers.txt": []byte("1.5 -2\n3e2, 4\n"),
}

// exampleTrack has a tick a millisecond.
const exampleTrack = `00 b00130 00 2111 00 0220  05 903c64  14 d020  0a a03c10  0b 904350  1e e00060  14 b00170 00 2155 05 b0407f  0a 803c00  14 b00270
	0a c104  0a 914840  14 4870  14 b04000  0a e00020  14 814800  14 904300  14 914800  64 ff2f00`

// sung returns 0.6 s of a rising tone that swells three times, over a little noise.
func sung(rate, hz float64) []float64 {
	x, noise := make([]float64, int(0.6*rate)), chance.NewStream(1)
	for n := range x {
		t := float64(n) / rate
		for harmonic := 1.0; harmonic <= 8; harmonic++ {
			x[n] += math.Sin(2*math.Pi*harmonic*hz*t*(1+t/10)) / harmonic
		}
		x[n] = x[n]*(0.3-0.2*math.Cos(10*math.Pi*t)) + 0.01*(noise.Float()-0.5)
	}
	return x
}

// sounds returns the files that the case names, and those in the folders that it quotes.
func (c testCase) sounds() map[string][]byte {
	files := map[string][]byte{}
	for name, data := range soundFiles {
		if text := c.orchestra + c.score; strings.Contains(text, name) || path.Dir(name) != "." && strings.Contains(text, strconv.Quote(path.Dir(name))) {
			files[name] = data
		}
	}
	return files
}
