package fourier_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// transformed returns what an expression makes of the array iin, as many elements as want has.
func transformed(t *testing.T, expression string, in []float64, n int) []float64 {
	values := strings.Trim(strings.ReplaceAll(fmt.Sprint(in), " ", ", "), "[]")
	body := fmt.Sprintf("iin[] fillarray %s\niout[] = %s\nkn init 0\nout upsamp(iout[kn %% %d])\nkn += 1", values, expression, n)
	return piecetest.Play(t, body, float64(n+1)/piecetest.Rate, piecetest.Ksmps(1))[:n]
}

// Csound cannot serve as the reference here, since it gets sizes that are no power of two wrong.
func TestTransformsOfAnySizeFollowTheirSums(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		n := rapid.SampledFrom([]int{6, 10, 12, 20, 22}).Draw(r, "size")
		x := make([]float64, n)
		for i := range x {
			x[i] = float64(rapid.IntRange(-9, 9).Draw(r, "sample"))
		}
		var ofReal, ofComplex, cosines []float64
		for k := range n {
			var whole, paired complex128
			cosine := 0.0
			for i, v := range x {
				whole += cmplx.Rect(v, -2*math.Pi*float64(k*i)/float64(n))
				paired += cmplx.Rect(v, math.Pi/2*float64(i%2)-4*math.Pi*float64(k*(i/2))/float64(n))
				cosine += 2 * v * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(n))
			}
			ofReal, ofComplex, cosines = append(ofReal, real(whole), imag(whole)), append(ofComplex, real(paired), imag(paired)), append(cosines, cosine)
		}
		cases := map[string][]float64{
			"rfft(iin)": ofReal[:n+2], "fft(iin)": ofComplex[:n], "dct(iin)": cosines, "fftinv(fft(iin))": x, "dctinv(dct(iin))": x,
		}
		if n != 6 { // 8 numbers are taken for the spectrum of 8 samples
			cases["rifft(rfft(iin))"] = x
		}
		for expression, want := range cases {
			for i, got := range transformed(t, expression, x, len(want)) {
				if math.Abs(got-want[i]) > 1e-9 {
					r.Fatalf("element %d of %s is %g, want %g", i, expression, got, want[i])
				}
			}
		}
	})
}

func TestMistakesAreExplained(t *testing.T) {
	for body, want := range map[string]string{
		"kout[] rfft kodd":               "must have an even number",
		"kout[] ceps keven, 0":           "must have an odd number",
		"keven cmplxprod keven, kodd":    "has 7 elements, but 8 are needed",
		"kout[] mfb keven, 0, 8000, 100": "ibands is 100",
		"out olabuffer(keven, 3)":        "ioverlap is 3",
	} {
		piecetest.Refused(t, "keven[] init 8\nkodd[] init 7\n"+body+"\nprintk2 lenarray:k(keven)", "i1 0 .01", want)
	}
}
