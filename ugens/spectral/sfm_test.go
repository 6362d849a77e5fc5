package spectral_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// sfmLatency is that of SFM on a signal: the longest window and 0.05 s.
const sfmLatency = 8192 + rate/20

func modulate(t *testing.T, args string, x []float64) []float64 {
	t.Helper()
	return piecetest.Play(t, "out SFM(inch:a(1), "+args+")", float64(len(x)+sfmLatency)/rate, piecetest.Input(x))[sfmLatency:]
}

func TestSFMGivesEachPartialOfAChordItsBesselLines(t *testing.T) {
	chord := []float64{262, 331.7, 397.3}
	for _, index := range []float64{-0.7, 2.405, 6} {
		args := fmt.Sprint("1 / 1.41, ", index)
		for form, y := range map[string][]float64{"signal": modulate(t, args, sines(chord...)), "file": treat(t, "SFM", args, "1", rate, sines(chord...))[0]} {
			y = y[rate/8 : 7*rate/8]
			for _, hz := range chord {
				for k := -3; k <= 7; k++ {
					line := math.Abs(hz * (1 + 1.41*float64(k)))
					if got, want := piecetest.Amplitude(y, line)/0.2, math.Abs(math.Jn(k, index)); math.Abs(got-want) > 0.005 {
						t.Errorf("%s, index %g: line %d of %g Hz is %.4f, want %.4f", form, index, k, hz, got, want)
					}
				}
			}
		}
	}
}

// At 1:1 the line below a partial falls on 0 Hz and is left out, which takes away -J_1.
func TestSFMFollowsAnIndexAtTheAudioRate(t *testing.T) {
	x, want := make([]float64, rate/2), make([]float64, rate/2)
	for n := range x {
		p, index := 2*math.Pi*500*float64(n)/rate+1, 2*math.Sin(2*math.Pi*170*float64(n)/rate)
		x[n], want[n] = 0.3*math.Cos(p), 0.3*(math.Cos(p+index*math.Sin(p))+math.J1(index))
	}
	if db := residual(modulate(t, "1, poscil:a(2, 170)", x)[rate/8:], want[rate/8:3*rate/8]); db > -55 {
		t.Errorf("it is %.1f dB from the equation", db)
	}
}

func TestSFMLeavesAloneWhatIsNoPartial(t *testing.T) {
	x := noise(rate/2, 0.1)
	if db := residual(modulate(t, "1, 2", x), x); db > -15 {
		t.Errorf("noise changes by %.1f dB", db)
	}
	if db := residual(modulate(t, "1, 0", sines(300)), sines(300)); db > -200 {
		t.Errorf("index 0 changes a tone by %.1f dB", db)
	}
}

func TestSFMLeavesOutLinesBeyondHalfTheRate(t *testing.T) {
	y := modulate(t, "1 / 1.3, 2", sines(9000))[rate/4 : 3*rate/4]
	if kept, alias := piecetest.Amplitude(y, 20700)/0.2, piecetest.Amplitude(y, rate-32400)/0.2; math.Abs(kept-math.J1(2)) > 0.005 || alias > 1e-4 {
		t.Errorf("the line at 20.7 kHz is %.4f, and the alias of the next %.5f", kept, alias)
	}
}

func TestSFMStartsAndEndsWithTheNote(t *testing.T) {
	x := sines(110, 139, 165)
	clear(x[rate/4 : rate/2])
	y := treat(t, "SFM", "1 / 1.41, 2", "1", rate, x)[0]
	if db := decibels(piecetest.RMS(y[rate/4+882:rate/2-441]) / piecetest.RMS(y[rate/2:])); db > -60 {
		t.Errorf("from 20 ms after a note to 10 ms before the next there is sound at %.1f dB", db)
	}
}

func TestSFMExplainsItsRanges(t *testing.T) {
	for args, want := range map[string]string{"0, 1": "ratio is 0", "1, 51": "index is 51", "1, 1, 3": "iwindow is 3"} {
		piecetest.Refused(t, "out SFM(poscil:a(.1, 440), "+args+")", "i1 0 .1", want)
	}
}
