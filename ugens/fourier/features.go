package fourier

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/spectrum"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "mfb", Family: family,
		Doc: "Gathers magnitudes into triangular bands that lie evenly on the mel scale. The logarithm of the result, through dct, gives the MFCCs.",
		Params: `
			xout: the sum in each band, over the band's width in bins
			xin: the magnitudes from 0 Hz to sr/2
			xlow, xhigh: where the first band starts and the last ends, in Hz
			ibands: the number of bands, from 1 to the number of magnitudes`,
		Example: heard("kout[] mfb mags(rfft(kin)), 100, 8000, 5"),
		Forms:   bothRates("kout[] <- kin[], klow, khigh, ibands", mfb),
	}, builtin.Opcode{
		Name: "centroid", Family: family,
		Doc: "Returns the mean frequency of a sound or of a spectrum, weighted by amplitude. It is a measure of brightness.",
		Params: `
			xcentroid: the frequency in Hz; 0 for silence
			ain: the sound, of which the latest samples are measured through a Hann window
			ktrigger: 0 keeps the last result
			ifftsize: how many samples, from 2 to 16777216; rounded up to a power of two
			xmags: the magnitudes from 0 Hz to sr/2`,
		Example: "out poscil:a(0.3, centroid:k(poscil:a(0.3, line:k(300, p3, 900)), metro(20), 1024))",
		Forms: []builtin.Form{
			{Signature: "kcentroid <- ain, ktrigger, ifftsize", New: ugens.New[centroid]},
			step.Once("icentroid <- imags[]", 0, centroidOfArray),
			step.Playing("kcentroid <- kmags[]", 0, centroidOfArray),
		},
	})
}

func mel(hz float64) float64 { return math.Log(1 + hz/700) }

func mfb(c *ugens.Init, n int) (mapping, int, error) {
	if bands := c.Float(3); !(bands >= 1 && bands <= float64(n)) {
		return nil, 0, fmt.Errorf("ibands is %g, but must be from 1 to the %d elements of the array", bands, n)
	}
	bands, binsPerHz := int(c.Float(3)), 2*float64(n-1)/c.SR
	return func(call *step.Call, out, in []float64) {
		low := mel(call.Float(1))
		width := (mel(call.Float(2)) - low) / float64(bands+1)
		edge := func(i int) int {
			return min(max(step.Whole(700*(simd.ExpOf(low+float64(float64(i)*width))-1)*binsPerHz), 0), n-1)
		}
		for band, start, peak := 0, edge(0), edge(1); band < bands; band++ {
			end, sum := edge(band+2), 0.0
			for k := start; k < peak; k++ {
				sum += in[k] * float64(k-start) / float64(peak-start)
			}
			for k := peak; k < end; k++ {
				sum += in[k] * float64(end-k) / float64(end-peak)
			}
			out[band], start, peak = sum/float64(max(end-start, 1)), peak, end
		}
	}, bands, nil
}

func centroidOfArray(c *step.Call) error {
	amp, hz := c.Array(0).Numbers, 0.0
	if last := len(amp) - 1; last > 0 {
		hz = spectrum.Centroid(amp[:last]) * c.Orchestra().SR / float64(2*last)
	}
	c.Set(0, hz)
	return nil
}

type centroid struct {
	transform       workspace.Packed
	recent          ring
	window, samples []float64
	binHz, hz       float64
}

func (u *centroid) Init(c *ugens.Init) error {
	if !(c.Float(2) >= 2 && c.Float(2) <= maxFrame) {
		return fmt.Errorf("ifftsize is %g, but must be from 2 to %d", c.Float(2), maxFrame)
	}
	size := 1 << bits.Len(uint(c.Float(2))-1)
	*u = centroid{binHz: c.SR / float64(size)}
	err := cmp.Or(u.transform.Init(c, size), workspace.Zeros(c, size, &u.recent.data, &u.window, &u.samples))
	window.Shape(window.Hann).Fill(u.window)
	return err
}

func (u *centroid) Process(b *ugens.Block) {
	in, out, t := b.In(0), b.Out(0), &u.transform
	for k, trigger := range b.Control(1) {
		lo, hi := b.Period(k)
		if u.recent.write(in[lo:hi]); trigger != 0 {
			older := u.recent.data[u.recent.next:]
			simd.Mul(u.samples[:len(older)], older, u.window)
			simd.Mul(u.samples[len(older):], u.recent.data, u.window[len(older):])
			t.Forward(t.Re, t.Im, u.samples)
			simd.Lengths(t.Re, t.Re, t.Im)
			u.hz = u.binHz * spectrum.Centroid(t.Re[:len(t.Re)-1])
		}
		out[k] = u.hz
	}
}
