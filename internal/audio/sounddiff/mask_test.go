package sounddiff

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func plus(x, y []float64) []float64 {
	sum := slices.Clone(x)
	for i := range sum {
		sum[i] += y[i]
	}
	return sum
}

// faded has no edges, whose splatter would count.
func faded(x []float64) []float64 {
	for i := range len(x) / 10 {
		gain := 0.5 - 0.5*math.Cos(math.Pi*float64(i)/float64(len(x)/10))
		x[i], x[len(x)-1-i] = gain*x[i], gain*x[len(x)-1-i]
	}
	return x
}

func TestAToneMasksItsNeighbours(t *testing.T) {
	loud := faded(tone(0.5, 1000, 0))
	ratio := func(level, hz float64) float64 {
		m, _ := Mask(sound(loud), sound(plus(loud, faded(tone(level, hz, 0)))))
		if m.Ratio > Inaudible && math.Abs(m.Peak.Hz/hz-1) > 0.2 {
			t.Errorf("a tone of %g Hz is found at %.0f Hz", hz, m.Peak.Hz)
		}
		return m.Ratio
	}
	above, below, far := ratio(0.005, 1350), ratio(0.005, 700), ratio(0.005, 3000)
	if !(above < Inaudible && below > above+10 && far > 10) {
		t.Errorf("40 dB below 1000 Hz, 1350 Hz has %.1f dB, 700 Hz %.1f dB and 3000 Hz %.1f dB", above, below, far)
	}
	// At 3 kHz the ear reaches down to about -5 dB SPL, which is 97 dB below full scale.
	if unheard, heard := ratio(5e-6, 3000), ratio(1e-4, 3000); !(unheard < Inaudible && heard > Inaudible) {
		t.Errorf("at -106 dBFS it has %.1f dB, and at -80 dBFS %.1f dB", unheard, heard)
	}
}

func TestMaskRatioFollowsTheError(t *testing.T) {
	x := noise(1)
	rapid.Check(t, func(r *rapid.T) {
		miss := rapid.Float64Range(0.001, 0.1).Draw(r, "miss")
		ratio := func(gain float64) float64 {
			y := slices.Clone(x[:1000])
			for i := range y {
				y[i] *= gain
			}
			m, _ := Mask(sound(x[:1000]), sound(y))
			return m.Ratio
		}
		if rise := ratio(-1-10*miss) - ratio(1+miss); math.Abs(rise-20) > 1e-6 {
			r.Fatalf("ten times the error, upside down, adds %g dB", rise)
		}
	})
	x[5] = math.NaN()
	if m, _ := Mask(sound(noise(1)), sound(x)); m.Within(1000) {
		t.Errorf("NaN passes:\n%s", m.Describe(1000))
	}
}

// aliasingOfChain returns the noise-to-mask ratio of the pseudo sawtooth of coefficient modulation: a sine through
// allpass stages y = x' + m (x - y'), with m a sine of the same frequency. The reference adds up its harmonics alone.
func aliasingOfChain(hz float64, stages int, index float64) float64 {
	const sr, settle, frames = 44100, 4410, 8820 // whole periods of both frequencies
	x, m := make([]float64, settle+frames), make([]float64, settle+frames)
	for n := range x {
		sin, cos := math.Sincos(2 * math.Pi * hz * float64(n) / sr)
		x[n], m[n] = 0.5*sin, index*cos
	}
	for range stages {
		var x1, y float64
		for n, v := range x {
			y = x1 + m[n]*(v-y)
			x[n], x1 = y, v
		}
	}
	x = x[settle:]
	clean := make([]float64, frames)
	for f := 0.0; f < sr/2; f += hz {
		turn, sum, z := cmplx.Rect(1, 2*math.Pi*f/sr), 0i, 1+0i
		for _, v := range x {
			sum, z = sum+complex(v, 0)*cmplx.Conj(z), z*turn
		}
		if z = sum / frames; f > 0 {
			z *= 2
		}
		for n := range clean {
			clean[n], z = clean[n]+real(z), z*turn
		}
	}
	masking, _ := Mask(FromSamples(sr, [][]float64{faded(clean)}), FromSamples(sr, [][]float64{faded(x)}))
	return masking.Ratio
}

// These are the settings of figure 5 in the paper on coefficient modulation.
func TestAliasingOfAnAllpassChainFollowsThePaper(t *testing.T) {
	var lowByLength, highByLength, lowByIndex, highByIndex []float64
	for i := range 6 {
		lowByLength = append(lowByLength, aliasingOfChain(120, 60+10*i, 0.85))
		highByLength = append(highByLength, aliasingOfChain(1200, 1+i, 0.85))
	}
	for _, index := range []float64{0.6, 0.7, 0.8, 0.9, 0.99} {
		lowByIndex = append(lowByIndex, aliasingOfChain(120, 100, index))
		highByIndex = append(highByIndex, aliasingOfChain(1200, 6, index))
	}
	for name, ratios := range map[string][]float64{
		"1200 Hz by length": highByLength, "1200 Hz by index": highByIndex,
		"120 Hz by index": lowByIndex[2:], // below 0.8 there is nothing but rounding
	} {
		for i := 1; i < len(ratios); i++ {
			if step := ratios[i] - ratios[i-1]; !(step > 3) {
				t.Errorf("%s does not rise steadily: %.1f dB", name, ratios)
			}
		}
	}
	if !(slices.Max(lowByLength) < slices.Min(highByLength)) {
		t.Errorf("120 Hz should stay clean at any length, but has %.1f dB beside %.1f dB at 1200 Hz", lowByLength, highByLength)
	}
	if most, beyond := slices.Max(highByIndex), aliasingOfChain(1200, 100, 0.99); !(most < Inaudible && beyond > Inaudible) {
		t.Errorf("1200 Hz has %.1f dB with the paper's 6 stages, and %.1f dB with 100", most, beyond)
	}
}
