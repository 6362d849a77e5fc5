package window

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	reference "gonum.org/v1/gonum/dsp/window"
)

func TestShapesAgreeWithGonum(t *testing.T) {
	for name, c := range map[string]struct {
		shape Shape
		apply func([]float64) []float64
	}{
		"Hann":           {Hann, reference.Hann},
		"Hamming":        {Hamming, reference.Hamming},
		"BlackmanHarris": {BlackmanHarris, reference.BlackmanHarris},
		"Gaussian":       {Gaussian(4), reference.Gaussian{Sigma: 0.25}.Transform},
	} {
		want := reference.NewValues(c.apply, 65)
		for i, got := range c.shape.Fill(make([]float64, 64)) {
			if math.Abs(got-want[i]) > 1e-12 {
				t.Errorf("%s[%d] = %g, want %g", name, i, got, want[i])
			}
		}
	}
}

// Kaiser's highest side lobe lies 20 log10(sinh(beta) / (0.21723 beta)) dB below the main lobe.
func TestKaiserSideLobes(t *testing.T) {
	for _, beta := range []float64{3, 6.8, 9} {
		padded := make([]float64, 1<<15)
		Kaiser(beta).Fill(padded[:1024])
		bins := fourier.NewFFT(len(padded)).Coefficients(nil, padded)
		lobe := 0.0
		for _, v := range bins[int(32*math.Hypot(1, beta/math.Pi))+1:] {
			lobe = max(lobe, cmplx.Abs(v))
		}
		got, want := 20*math.Log10(cmplx.Abs(bins[0])/lobe), 20*math.Log10(math.Sinh(beta)/(0.21723*beta))
		if math.Abs(got-want) > 0.3 {
			t.Errorf("beta %g: side lobe %.1f dB down, want %.1f", beta, got, want)
		}
	}
}
