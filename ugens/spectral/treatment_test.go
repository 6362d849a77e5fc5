package spectral_test

import (
	"math"
	"slices"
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
	clear(x[rate/5 : rate/3]) // for an attack, and other windows
	for _, args := range []string{"1", "1, 1, 0, 1, 0, 0, 1"} {
		if db := residual(treat(t, "timestretch", args, ".5", rate, x)[0], x); db > -150 {
			t.Errorf("%s: the residual is %.1f dB", args, db)
		}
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
		{"timestretch", "1, .8, 77, 1.37, 240, 0", "1", rate, []float64{317, 645.8, 974.6}},
		{"timestretch", ".1, 1, 0, 1, 0, 0", ".1", rate, []float64{300, 600, 900}},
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
	for _, opcode := range []string{"timestretch", "sms", "SFM"} {
		y := treat(t, opcode, "1.3, 1.2", ".5", rate, left, right)
		for n := range y[1] {
			y[1][n] *= -2
		}
		if db := residual(y[1], y[0]); db > -100 {
			t.Errorf("%s: the channels part by %.1f dB", opcode, db)
		}
	}
}

// harmonics returns a tone whose fundamental has made turns(t) cycles by each time.
func harmonics(seconds float64, count int, turns, amplitude func(float64) float64) []float64 {
	x := make([]float64, int(seconds*rate))
	for n := range x {
		phase := 2 * math.Pi * turns(float64(n)/rate)
		for h := 1.0; h <= float64(count); h++ {
			x[n] += amplitude(h) * math.Sin(h*phase)
		}
	}
	return x
}

func sawtooth(harmonic float64) float64 { return 0.2 / harmonic }

func steady(hz float64) func(float64) float64 { return func(t float64) float64 { return hz * t } }

// beside returns the power of y, in dB of the whole, that is not in the harmonics of a fundamental with that phase.
func beside(y []float64, count int, turns func(float64) float64) float64 {
	lo, hi := len(y)/4, 3*len(y)/4
	rest := slices.Clone(y[lo:hi])
	for h := 1.0; h <= float64(count); h++ {
		var a, b float64
		for n := lo; n < hi; n++ {
			sin, cos := math.Sincos(2 * math.Pi * h * turns(float64(n)/rate))
			weight := 2 * (1 - math.Cos(2*math.Pi*float64(n-lo)/float64(hi-lo))) / float64(hi-lo)
			a, b = a+weight*y[n]*sin, b+weight*y[n]*cos
		}
		for n := range rest {
			sin, cos := math.Sincos(2 * math.Pi * h * turns(float64(lo+n)/rate))
			rest[n] -= a*sin + b*cos
		}
	}
	return decibels(piecetest.RMS(rest) / piecetest.RMS(y[lo:hi]))
}

func TestChosenWindowsSuitBassAndVibrato(t *testing.T) {
	vibrato := func(t float64) float64 { return 440*t + 0.38*math.Sin(2*math.Pi*5.5*t) }
	for name, c := range map[string]struct {
		turns func(float64) float64
		most  float64
	}{"bass": {steady(41.2), -45}, "vibrato": {vibrato, -25}} {
		y := treat(t, "timestretch", "1, .75, 0, 1, 0, 0", "1.2", rate, harmonics(1.2, 10, c.turns, sawtooth))[0]
		if db := beside(y, 10, func(t float64) float64 { return 0.75 * c.turns(t) }); db > c.most {
			t.Errorf("%s has noise at %.1f dB, want %g at most", name, db, c.most)
		}
	}
}

func TestClicksStaySharpAndOnTimeOverABass(t *testing.T) {
	x := harmonics(0.8, 3, steady(55), sawtooth)
	clicks := []int{9000, 17001, 26500}
	for _, n := range clicks {
		x[n] += 0.8
	}
	for args, factor := range map[string]float64{"2, 1, 0, 1, 0, 0": 2, ".6, 1, 0, 1, 0, 0": 0.6, "1, 1.5, 0, 1, 0, 0": 1, "1.5": 1.5} {
		y := treat(t, "timestretch", args, "1.4", rate, x)[0]
		for n := range len(y) - 1 { // the difference leaves out the bass
			y[n] -= y[n+1]
		}
		for _, n := range clicks {
			at := int(factor * float64(n))
			near, around := y[at-44:at+44], y[at-2205:at+2205]
			if share := math.Pow(piecetest.RMS(near)/piecetest.RMS(around), 2) / 50.1; !(share > 0.9) {
				t.Errorf("%s: only %.2f of the click at frame %d lies within 1 ms of its place", args, share, n)
			}
		}
	}
}

func TestFormantsMoveApartFromThePitch(t *testing.T) {
	x := harmonics(0.5, 30, steady(120), func(h float64) float64 { return 0.1 / (1 + 0.36*(h-10)*(h-10)) })
	for formant, want := range map[string]float64{"0": 1800, "1": 1200, ".8": 960} {
		y := treat(t, "timestretch", "1, 1.5, 0, 1, 0, 0, "+formant, ".5", rate, x)[0][rate/8 : 3*rate/8]
		var sum, power float64
		for hz := 180.0; hz < 5000; hz += 180 {
			p := math.Pow(piecetest.Amplitude(y, hz), 2) / 2
			sum, power = sum+p*hz, power+p
		}
		if level := decibels(math.Sqrt(power) / piecetest.RMS(x)); math.Abs(sum/power/want-1) > 0.03 || math.Abs(level) > 1 {
			t.Errorf("kformant %s: the formant is at %.0f Hz, want %g, and the level changes by %.1f dB", formant, sum/power, want, level)
		}
	}
}
