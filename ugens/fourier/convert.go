package fourier

import (
	"cmp"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const (
		packed = "a spectrum in the order of rfft"
		ends   = " The first two elements, which are real, are left alone in the result."
	)
	builtin.Declare(builtin.Opcode{
		Name: "r2c", Family: family,
		Doc:     "Makes real numbers complex, with imaginary parts of 0.",
		Params:  "xout: " + pairs + "\nxin: the real numbers",
		Example: heard("kout[] r2c kin"),
		Forms:   bothRates(oneArray, r2c),
	}, builtin.Opcode{
		Name: "c2r", Family: family,
		Doc:     "Returns the real parts of complex numbers.",
		Params:  "xout: the real parts\nxin: " + pairs,
		Example: heard("kout[] c2r kin"),
		Forms:   bothRates(oneArray, c2r),
	}, builtin.Opcode{
		Name: "mags", Family: family,
		Doc:     "Returns the magnitude of each bin of a spectrum. Those at 0 Hz and at half the sample rate keep their signs.",
		Params:  "kout: the magnitudes, half as many and one more\nkin: " + packed,
		Example: heard("kout[] mags rfft(kin)"),
		Forms:   playing(oneArray, mags),
	}, builtin.Opcode{
		Name: "phs", Family: family,
		Doc:     "Returns the phase of each bin of a spectrum. The first and the last are 0.",
		Params:  "kout: the phases in radians, half as many and one more\nkin: " + packed,
		Example: heard("kout[] phs rfft(kin)"),
		Forms:   playing(oneArray, phs),
	}, builtin.Opcode{
		Name: "rect2pol", Family: family,
		Doc:     "Turns the real and imaginary parts of a spectrum into magnitudes and phases." + ends,
		Params:  "kout: pairs of a magnitude and a phase in radians\nkin: " + packed,
		Example: heard("kout[] rect2pol kin"),
		Forms:   playing(oneArray, pairwise(toPolar)),
	}, builtin.Opcode{
		Name: "pol2rect", Family: family,
		Doc: "Turns magnitudes and phases into a spectrum for rifft. With one argument, the first two elements are left alone in the result.",
		Params: "kout: " + packed + `
			kin: pairs of a magnitude and a phase in radians
			kmags, kphases: the magnitudes and the phases in radians, from 0 Hz to sr/2; at least two of each`,
		Example: heard("kout[] pol2rect kin"),
		Forms:   append(playing(oneArray, pairwise(toRectangular)), playing("kout[] <- kmags[], kphases[]", joinPolar)...),
	}, builtin.Opcode{
		Name: "cmplxprod", Family: family,
		Doc:     "Multiplies two spectra bin by bin, which convolves their sounds. The first two elements are multiplied as real numbers.",
		Params:  "kout: the product\nkin, kother: two spectra of one size, in the order of rfft",
		Example: heard("kout[] cmplxprod kin, kin"),
		Forms:   playing("kout[] <- kin[], kother[]", cmplxprod),
	}, builtin.Opcode{
		Name: "unwrap", Family: family,
		Doc:     "Brings each phase into the range from -pi up to pi, by whole turns.",
		Params:  "kout: the phases in that range\nkin: phases in radians",
		Example: heard("kout[] = kin * 20\nkout unwrap kout"),
		Forms:   playing(oneArray, unwrap),
	}, builtin.Opcode{
		Name: "window", Family: family,
		Doc: "Multiplies an array by a window that starts at any element and wraps round, to suit the ring that shiftin fills.",
		Params: `
			kout: the windowed samples
			kin: the samples
			koffset: the element at which the window starts; it wraps round
			itype: 0 for a Hamming window, anything else for a Hann window`,
		Example: heard("kout[] window kin, 30"),
		Forms:   playing("kout[] <- kin[], koffset=0, itype=1", taper),
	})
}

func r2c(c *ugens.Init, n int) (mapping, int, error) {
	var zeros []float64
	return func(_ *step.Call, out, in []float64) { simd.Interleave(out, in, zeros) }, 2 * n, workspace.Zeros(c, n, &zeros)
}

func c2r(c *ugens.Init, n int) (mapping, int, error) {
	var dropped []float64
	return func(_ *step.Call, out, in []float64) { simd.Deinterleave(out[:n/2], dropped, in) }, n / 2, workspace.Zeros(c, n/2, &dropped)
}

func mags(c *ugens.Init, n int) (mapping, int, error) {
	var re, im []float64
	return func(_ *step.Call, out, in []float64) {
		simd.Deinterleave(re, im, in)
		simd.Lengths(out[:n/2], re, im)
		out[0], out[n/2] = in[0], in[1]
	}, n/2 + 1, cmp.Or(needPairs(n), workspace.Zeros(c, n/2, &re, &im))
}

// toPolar turns real and imaginary parts into magnitudes and phases in radians.
func toPolar(re, im []float64) {
	simd.Polar(re, im, re, im)
	simd.MulConst(im, im, 2*math.Pi)
}

// toRectangular undoes toPolar.
func toRectangular(lengths, phases []float64) {
	simd.MulConst(phases, phases, 0.5/math.Pi)
	simd.Rectangular(lengths, phases, lengths, phases)
}

func phs(c *ugens.Init, n int) (mapping, int, error) {
	var re []float64
	return func(_ *step.Call, out, in []float64) {
		simd.Deinterleave(re, out[:n/2], in)
		toPolar(re, out[:n/2])
		out[0], out[n/2] = 0, 0
	}, n/2 + 1, cmp.Or(needPairs(n), workspace.Zeros(c, n/2, &re))
}

// pairwise converts each pair but the first.
func pairwise(convert func(first, second []float64)) design {
	return func(c *ugens.Init, n int) (mapping, int, error) {
		var first, second []float64
		return func(_ *step.Call, out, in []float64) {
			if len(first) > 0 {
				simd.Deinterleave(first, second, in[2:])
				convert(first, second)
				simd.Interleave(out[2:], first, second)
			}
		}, n, workspace.Zeros(c, max(n/2-1, 0), &first, &second)
	}
}

func joinPolar(c *ugens.Init, n int) (mapping, int, error) {
	if n < 2 {
		return nil, 0, errors.New("a spectrum needs at least two magnitudes")
	}
	var re, im []float64
	return func(call *step.Call, out, lengths []float64) {
		simd.MulConst(im, call.Array(1).Numbers, 0.5/math.Pi)
		simd.Rectangular(re, im, lengths, im)
		simd.Interleave(out, re[:n-1], im[:n-1])
		out[1] = re[n-1]
	}, 2*n - 2, workspace.Zeros(c, n, &re, &im)
}

func cmplxprod(_ *ugens.Init, n int) (mapping, int, error) {
	return func(call *step.Call, out, in []float64) {
		other := call.Array(1).Numbers
		out[0], out[1] = in[0]*other[0], in[1]*other[1]
		for i := 2; i < n; i += 2 {
			out[i], out[i+1] = simd.ComplexProduct(in[i], in[i+1], other[i], other[i+1])
		}
	}, n, needPairs(n)
}

func unwrap(_ *ugens.Init, n int) (mapping, int, error) {
	return func(_ *step.Call, out, in []float64) {
		for k, phase := range in {
			out[k] = phase - float64(2*math.Pi*math.Floor(float64(phase*(0.5/math.Pi))+0.5))
		}
	}, n, nil
}

func taper(c *ugens.Init, n int) (mapping, int, error) {
	var weights []float64
	shape := window.Shape(window.Hann)
	if c.Float(2) == 0 {
		shape = window.Hamming
	}
	err := workspace.Zeros(c, n, &weights)
	shape.Fill(weights)
	return func(call *step.Call, out, in []float64) {
		start := simd.Modulo(call.Int(1), n)
		simd.Mul(out[start:n], in[start:], weights)
		simd.Mul(out[:start], in, weights[n-start:])
	}, n, err
}
