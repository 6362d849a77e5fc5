package sounddiff

import (
	"fmt"
	"math"
	"strings"
)

// Inaudible is the noise-to-mask ratio, in dB, up to which a difference is taken to go unheard.
const Inaudible = -10

const (
	maskHop      = 0.023 // seconds
	fullScaleSPL = 92    // dB, of a sine
	// dB a Bark by which masking falls toward lower and toward higher frequencies.
	slopeDown, slopeUp = 27, 12
)

// Masking is a Difference with its noise-to-mask ratio: the energy of the error in each critical
// band over the masking threshold of the reference. The error is that of the spectra's magnitudes.
type Masking struct {
	*Difference
	Ratio float64 // dB, the mean over bands, channels and time
	Peak  MaskPeak
}

// MaskPeak is the window in which the mean over the bands is highest, and the band that adds most to it.
type MaskPeak struct {
	Ratio       float64 // dB
	Seconds, Hz float64
	Channel     int // from 0
}

// Mask reads both sounds to their ends. Windows in which both are silent do not count.
func Mask(want, got Sound) (*Masking, error) {
	hop := 1 << int(max(math.Round(math.Log2(maskHop*float64(want.Rate))), 4))
	a, b, e := newSpectra(want.Channels, hop), newSpectra(want.Channels, hop), newEar(want.Rate, hop)
	var peak MaskPeak
	var sum, windows, seconds float64
	d, err := compare(want, got, hop, func(clean, other [][]float64) {
		for c := range clean {
			a.next(c, clean[c])
			b.next(c, other[c])
			ratio, hz, sounds := e.listen(a.power, b.power)
			if sum += ratio; sounds {
				windows++
			}
			if ratio > peak.Ratio {
				peak = MaskPeak{ratio, seconds, hz, c}
			}
		}
		seconds += float64(hop) / float64(want.Rate)
	})
	if err != nil {
		return nil, err
	}
	peak.Ratio = 10 * math.Log10(peak.Ratio)
	return &Masking{d, 10 * math.Log10(sum/max(windows, 1)), peak}, nil
}

// Within reports whether the lengths are equal and the noise-to-mask ratio is at most tolerance.
func (m *Masking) Within(tolerance float64) bool {
	return m.WantFrames == m.GotFrames && m.Ratio <= tolerance
}

// Describe returns a few lines that give the ratio, its worst place, and any difference in length.
func (m *Masking) Describe(tolerance float64) string {
	if math.IsInf(m.Ratio, -1) {
		return strings.Join(append(m.lengths(), "mask      no noise: the spectra are equal"), "\n")
	}
	return strings.Join(append(m.lengths(),
		fmt.Sprintf("mask      noise-to-mask ratio %.1f dB (tolerance %g dB)", m.Ratio, tolerance),
		fmt.Sprintf("worst     at %.2f s, channel %d: %.1f dB, most of all near %.0f Hz", m.Peak.Seconds, m.Peak.Channel+1, m.Peak.Ratio, m.Peak.Hz)), "\n")
}

// ear weighs spectra in bands one Bark wide, with z = 7 asinh(f / 650 Hz).
type ear struct {
	bands         []criticalBand
	masker, noise []float64
}

type criticalBand struct {
	lo, hi int // bins
	hz     float64
	share  float64 // of a masker's energy that may go unheard: 5 dB less, and above 12 Bark 0.5 dB a Bark further
	quiet  float64 // the threshold of hearing
}

func newEar(rate, hop int) *ear {
	e, binHz := new(ear), float64(rate)/float64(2*hop)
	fullScale := 3.0 / 8 * float64(hop) * float64(hop) // a sine's energy under the window
	hz := func(bark float64) float64 { return 650 * math.Sinh(bark/7) }
	for z := 0.0; hz(z) < min(float64(rate)/2, 17000); z++ {
		kHz := hz(z+0.5) / 1000
		spl := 3.64*math.Pow(kHz, -0.8) - 6.5*math.Exp(-0.6*(kHz-3.3)*(kHz-3.3)) + 0.001*math.Pow(kHz, 4) // Terhardt's curve
		e.bands = append(e.bands, criticalBand{
			lo: min(int(math.Ceil(hz(z)/binHz)), hop+1), hi: min(int(math.Ceil(hz(z+1)/binHz)), hop+1), hz: 1000 * kHz,
			share: energyOf(-5 - max(z-12, 0)/2), quiet: fullScale * energyOf(spl-fullScaleSPL),
		})
	}
	e.masker, e.noise = make([]float64, len(e.bands)), make([]float64, len(e.bands))
	return e
}

func energyOf(decibels float64) float64 { return math.Pow(10, decibels/10) }

// listen takes two power spectra. It returns the mean noise-to-mask ratio of the bands, the
// frequency of the worst, and whether either spectrum holds anything.
func (e *ear) listen(want, got []float64) (ratio, hz float64, sounds bool) {
	down, up := energyOf(-slopeDown), energyOf(-slopeUp)
	masker, noise, below := e.masker, e.noise, 0.0
	for i, band := range e.bands {
		masker[i], noise[i] = 0, 0
		for k := band.lo; k < band.hi; k++ {
			miss := math.Sqrt(want[k]) - math.Sqrt(got[k])
			masker[i], noise[i] = masker[i]+want[k], noise[i]+miss*miss
		}
		sounds = sounds || masker[i] != 0 || noise[i] != 0
	}
	worst := 0.0
	for i, band := range e.bands {
		above := 0.0
		for j := len(masker) - 1; j > i; j-- {
			above = (above + masker[j]) * down
		}
		r := noise[i] / max((below+masker[i]+above)*band.share, band.quiet)
		if math.IsNaN(r) {
			r = math.Inf(1)
		}
		if ratio += r; r > worst {
			worst, hz = r, band.hz
		}
		below = (below + masker[i]) * up
	}
	return ratio / float64(len(e.bands)), hz, sounds
}
