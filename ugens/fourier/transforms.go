package fourier

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const (
	oneArray = "kout[] <- kin[]"
	packing  = "for a power of two of samples as many numbers: the real parts at 0 Hz and at sr/2, then each other bin as a real " +
		"and an imaginary part; otherwise two more, with every bin as such a pair"
	pairs = "complex numbers, each as a real and an imaginary part"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "rfft", Family: family,
		Doc:     "Returns the Fourier transform of real samples, from 0 Hz to half the sample rate. It is not scaled.",
		Params:  "xout: the spectrum; " + packing + "\nxin: an even number of samples",
		Example: heard("kout[] rfft kin"),
		Forms:   bothRates(oneArray, remembered(rfft)),
	}, builtin.Opcode{
		Name: "rifft", Family: family,
		Doc:     "Returns the real samples that have a spectrum. It undoes rfft.",
		Params:  "xout: the samples\nxin: the spectrum; " + packing,
		Example: heard("kspectrum[] rfft kin\nkout[] rifft kspectrum"),
		Forms:   bothRates(oneArray, remembered(rifft)),
	}, builtin.Opcode{
		Name: "fft", Family: family,
		Doc:     "Returns the Fourier transform of a complex signal. It is not scaled.",
		Params:  "xout: the spectrum, of the same size\nxin: " + pairs,
		Example: heard("kout[] fft kin"),
		Forms:   bothRates(oneArray, remembered(complexTransform((*fft.Complex).Forward))),
	}, builtin.Opcode{
		Name: "fftinv", Family: family,
		Doc:     "Returns the complex signal that has a spectrum. It undoes fft.",
		Params:  "xout: the signal, of the same size\nxin: " + pairs,
		Example: heard("kout[] fftinv kin"),
		Forms:   bothRates(oneArray, remembered(complexTransform((*fft.Complex).Inverse))),
	}, builtin.Opcode{
		Name: "dct", Family: family,
		Doc:     "Returns the cosine transform of type II: element k is twice the sum of x[n] cos(pi k (n + 1/2) / size).",
		Params:  "xout: the coefficients, as many as there are samples\nxin: the samples",
		Example: heard("kout[] dct kin"),
		Forms:   bothRates(oneArray, remembered(cosineTransform((*cosines).forward))),
	}, builtin.Opcode{
		Name: "dctinv", Family: family,
		Doc:     "Returns the samples that have a cosine transform. It undoes dct.",
		Params:  "xout: the samples, as many as there are coefficients\nxin: the coefficients",
		Example: heard("kout[] dctinv kin"),
		Forms:   bothRates(oneArray, remembered(cosineTransform((*cosines).inverse))),
	}, builtin.Opcode{
		Name: "autocorr", Family: family,
		Doc:     "Returns the autocorrelation of an array: element k is the sum of x[n] x[n + k].",
		Params:  "kout: the sums, as many as there are samples\nkin: the samples",
		Example: heard("kout[] autocorr kin"),
		Forms:   playing(oneArray, remembered(autocorr)),
	}, builtin.Opcode{
		Name: "ceps", Family: family,
		Doc: "Returns the cepstrum of a spectrum: the transform of the logarithm of its magnitudes. Its first terms hold the formants.",
		Params: `
			kout: the cepstrum, of the same size, in the order of rfft
			kin: the magnitudes; an odd number of them, from 3
			kcoefs: how many complex terms to keep; 0 for all`,
		Example: heard("kmags[] = mags(rfft(r2c(kin))) + 1\nkout[] ceps kmags, 10"),
		Forms:   playing("kout[] <- kin[], kcoefs=0", ceps),
	}, builtin.Opcode{
		Name: "cepsinv", Family: family,
		Doc:     "Returns the magnitudes that have a cepstrum. After ceps or pvsceps with few terms, that is the envelope of the spectrum.",
		Params:  "kout: the magnitudes, of the same size; the last is 0\nkin: the cepstrum; an odd number of elements, from 3",
		Example: heard("kmags[] = mags(rfft(r2c(kin))) + 1\nkout[] cepsinv ceps(kmags, 10)"),
		Forms:   playing(oneArray, remembered(cepsinv)),
	})
}

func rfft(c *ugens.Init, n int) (mapping, int, error) {
	var t workspace.Packed
	if err := cmp.Or(needPairs(n), t.Init(c, n)); err != nil || isPowerOfTwo(n) {
		return func(_ *step.Call, out, in []float64) { t.Pack(out, in) }, n, err
	}
	return func(_ *step.Call, out, in []float64) {
		t.Forward(t.Re, t.Im, in)
		simd.Interleave(out, t.Re, t.Im)
	}, n + 2, nil
}

func rifft(c *ugens.Init, n int) (mapping, int, error) {
	var t workspace.Packed
	if err := needPairs(n); err != nil || isPowerOfTwo(n) {
		return func(_ *step.Call, out, in []float64) { t.Unpack(out, in) }, n, cmp.Or(err, t.Init(c, n))
	}
	return func(_ *step.Call, out, in []float64) {
		simd.Deinterleave(t.Re, t.Im, in)
		t.Inverse(out, t.Re, t.Im)
	}, n - 2, t.Init(c, n-2)
}

func complexTransform(direction func(t *fft.Complex, out, in []float64)) design {
	return func(c *ugens.Init, n int) (mapping, int, error) {
		var memory []float64
		if err := cmp.Or(needPairs(n), workspace.Zeros(c, fft.ComplexMemory(n/2), &memory)); err != nil {
			return nil, 0, err
		}
		t := fft.ComplexOver(memory, n/2)
		return func(_ *step.Call, out, in []float64) { direction(t, out, in) }, n, nil
	}
}

// cosines finds the cosine transform as the Fourier transform of the samples and their mirror image,
// with bin k turned back by half a sample.
type cosines struct {
	workspace.Packed
	mirrored, sin, cos []float64
}

func cosineTransform(direction func(t *cosines, out, in []float64)) design {
	return func(c *ugens.Init, n int) (mapping, int, error) {
		t := new(cosines)
		if err := cmp.Or(t.Init(c, 2*n), workspace.Zeros(c, 2*n, &t.mirrored), workspace.Zeros(c, n, &t.sin, &t.cos)); err != nil {
			return nil, 0, err
		}
		for k := range n {
			t.sin[k], t.cos[k] = math.Sincos(math.Pi * float64(k) / float64(2*n))
		}
		return func(_ *step.Call, out, in []float64) { direction(t, out, in) }, n, nil
	}
}

func (t *cosines) forward(out, in []float64) {
	for n, x := range in {
		t.mirrored[n], t.mirrored[len(t.mirrored)-1-n] = x, x
	}
	t.Forward(t.Re, t.Im, t.mirrored)
	for k := range in {
		out[k] = float64(t.Re[k]*t.cos[k]) + float64(t.Im[k]*t.sin[k])
	}
}

func (t *cosines) inverse(out, in []float64) {
	simd.Mul(t.Re[:len(in)], in, t.cos)
	simd.Mul(t.Im[:len(in)], in, t.sin)
	t.Inverse(t.mirrored, t.Re, t.Im)
	copy(out, t.mirrored)
}

func autocorr(c *ugens.Init, n int) (mapping, int, error) {
	var a workspace.Autocorrelation
	return func(_ *step.Call, out, in []float64) { copy(out, a.Of(in)) }, n, a.Init(c, n)
}

// overBins prepares the transform of a spectrum of n bins, less the last.
func overBins(c *ugens.Init, n int, t *workspace.Packed) error {
	if n < 3 || n%2 == 0 {
		return fmt.Errorf("the array has %d elements, but must have an odd number from 3, as mags gives", n)
	}
	return t.Init(c, n-1)
}

func ceps(c *ugens.Init, n int) (mapping, int, error) {
	var t workspace.Packed
	return func(call *step.Call, out, in []float64) { t.Cepstrum(out, in, call.Float(1)) }, n, overBins(c, n, &t)
}

func cepsinv(c *ugens.Init, n int) (mapping, int, error) {
	var t workspace.Packed
	return func(_ *step.Call, out, in []float64) {
		t.Unpack(out, in)
		simd.Exp(out, out)
		out[n-1] = 0
	}, n, overBins(c, n, &t)
}
