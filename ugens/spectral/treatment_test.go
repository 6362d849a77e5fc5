package spectral_test

import (
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// treat plays a statement that reads the channels from in.wav.
func treat(t *testing.T, opcode, args, seconds string, fileRate int, channels ...[]float64) [][]float64 {
	t.Helper()
	return piecetest.Render(t, "asound[] "+opcode+` "in.wav", `+args+"\nout asound", "i1 0 "+seconds,
		piecetest.Channels(len(channels)), piecetest.File("in.wav", piecetest.WAV(fileRate, channels...)))
}

func TestTimestretchAtRestChangesNothing(t *testing.T) {
	x := noise(rate/2, 0.2)
	if db := residual(treat(t, "timestretch", "1", ".5", rate, x)[0], x); db > -150 {
		t.Errorf("the residual is %.1f dB", db)
	}
}

func TestPartialsLandWhereTheyShould(t *testing.T) {
	x := sines(300, 600, 900)
	for _, c := range []struct {
		opcode, args, seconds string
		fileRate              int
		want                  []float64
	}{
		{"timestretch", "1.7", "1.7", rate, []float64{300, 600, 900}},
		{"timestretch", ".6, 1.5", ".6", rate, []float64{450, 900, 1350}},
		{"timestretch", "1, 1, 77", "1", rate, []float64{377, 677, 977}},
		{"timestretch", "1, 1, -400", "1", rate, []float64{200, 500}},
		{"timestretch", "1, 1, 0, 1.37, 300", "1", rate, []float64{300, 711, 1122}},
		{"timestretch", ".5", "1", rate / 2, []float64{150, 300, 450}},
		{"sms", "1.3, .75", "1.3", rate, []float64{225, 450, 675}},
		{"sms", ".5, 2", "1", rate / 2, []float64{300, 600, 900}},
	} {
		t.Run(c.opcode+" "+c.args, func(t *testing.T) {
			requireSines(t, treat(t, c.opcode, c.args, c.seconds, c.fileRate, x)[0], c.want...)
		})
	}
}

func TestTransposingUpLeavesNoAlias(t *testing.T) {
	y := treat(t, "timestretch", "1, 2", "1", rate, sines(15000))[0]
	if db := decibels(piecetest.RMS(y[rate/4:rate/2]) / 0.2); db > -70 {
		t.Errorf("a partial moved to 30 kHz comes back at %.1f dB", db)
	}
}

func TestSMSSeparatesSinesFromNoise(t *testing.T) {
	const breath = 0.01
	x := sines(300, 600, 900)
	for n, v := range noise(rate, breath) {
		x[n] += v
	}
	if db := decibels(piecetest.RMS(treat(t, "sms", "1.5, 1, 0, 1", "1.5", rate, x)[0][rate/4:rate]) / breath); math.Abs(db) > 0.5 {
		t.Errorf("the noise alone is %.1f dB from that of the input", db)
	}
	y := treat(t, "sms", "1.5, 1, 1, 0", "1.5", rate, x)[0]
	requireSines(t, y, 300, 600, 900)
	for n := range y[:rate] { // the second difference lets through hardly anything but the noise
		y[n] += y[n+2] - 2*y[n+1]
	}
	if db := decibels(piecetest.RMS(y[rate/4:rate]) / (breath * math.Sqrt(6))); db > -15 {
		t.Errorf("the sines alone keep the noise at %.1f dB", db)
	}
}

func TestStereoImageHolds(t *testing.T) {
	left, right := sines(300, 710), make([]float64, rate)
	for n, v := range noise(rate, 0.02) {
		left[n] += v
		right[n] = -0.5 * left[n]
	}
	for _, opcode := range []string{"timestretch", "sms"} {
		y := treat(t, opcode, "1.3, 1.2", ".5", rate, left, right)
		for n := range y[1] {
			y[1][n] *= -2
		}
		if db := residual(y[1], y[0]); db > -100 {
			t.Errorf("%s: the channels part by %.1f dB", opcode, db)
		}
	}
}
