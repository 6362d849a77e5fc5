package spectral

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// shapes are the window types. Csound's manual gives Kaiser as 3 and its program as 2.
var shapes = map[int]window.Shape{
	0: window.Hamming, 1: window.Hann, 2: window.Kaiser(6.8), 3: window.Kaiser(6.8), gaussian: window.Gaussian(3.5),
}

const gaussian = 10

// windowPair is an analysis window and the synthesis window that undoes it.
type windowPair struct{ analysis, synthesis []float64 }

// windowsOf returns the windows of an f-signal. Notes share those that come from no table.
func windowsOf(c *ugens.Init, s *wire.Spectrum) (*windowPair, error) {
	if s.Window < 0 {
		t, err := c.Table(float64(-s.Window))
		if err != nil {
			return nil, err
		}
		return newWindowPair(c, s, func(x float64) float64 {
			i, f := math.Modf((math.Abs(x) + 1) / 2 * float64(t.Len())) // Csound mirrors the second half
			return lerp(t.Data[int(i)], t.Data[int(i)+1], f)
		})
	}
	shape, ok := shapes[s.Window]
	if !ok {
		return nil, fmt.Errorf("the window type is %d, but must be 0 (Hamming), 1 (Hann), 2 or 3 (Kaiser), "+
			"10 (Gaussian) or minus the number of a table", s.Window)
	}
	pair, err := builtin.HostOf(c).Shared(fmt.Sprint("spectral windows ", s.Size, s.Hop, s.WindowSize, s.Window),
		func() (any, error) { return newWindowPair(c, s, shape) })
	if err != nil {
		return nil, err
	}
	return pair.(*windowPair), nil
}

// newWindowPair scales the analysis window so that a sinusoid shows its amplitude. A window longer
// than the transform is folded, so it is tapered by a sinc whose zeros keep the folds apart.
func newWindowPair(c *ugens.Init, s *wire.Spectrum, shape window.Shape) (*windowPair, error) {
	n := s.WindowSize
	if n > maxFolds*s.Size {
		return nil, fmt.Errorf("the window has %d samples, but may be at most %d times the FFT size", n, maxFolds)
	}
	w := new(windowPair)
	if err := allocate(c, n, &w.analysis, &w.synthesis); err != nil {
		return nil, err
	}
	sum := 0.0
	for i := range n {
		u := float64(i) - float64(n-1)/2
		w.analysis[i] = shape(2 * u / float64(n))
		w.synthesis[i] = w.analysis[i]
		if n > s.Size {
			w.analysis[i] *= sinc(u / float64(s.Size))
			w.synthesis[i] *= sinc(u / float64(s.Hop))
		}
		sum += w.analysis[i]
	}
	if !(math.Abs(sum) > 1e-9) {
		return nil, fmt.Errorf("the window in table %d adds up to nothing", -s.Window)
	}
	overlap := 0.0
	for i := range n {
		w.analysis[i] *= 2 / sum
		overlap += float64(w.analysis[i]*w.synthesis[i]) / float64(s.Hop)
	}
	for i := range n {
		w.synthesis[i] /= overlap
	}
	for phase := range s.Hop {
		w.perfect(phase, s.Hop, s.Size)
	}
	return w, nil
}

const maxFolds = 16

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// perfect changes the synthesis window as little as it can, at the points phase + m hop, so that
// overlap-add returns the input: the sum of synthesis[n] analysis[n + r size] must be 1 for r = 0
// and 0 for every other fold r.
func (w *windowPair) perfect(phase, hop, size int) {
	n := len(w.analysis)
	folds, points := (n-1)/size, (n-phase+hop-1)/hop
	if folds == 0 {
		sum := 0.0
		for i := phase; i < n; i += hop {
			sum += float64(w.synthesis[i] * w.analysis[i])
		}
		for i := phase; i < n; i += hop {
			w.synthesis[i] /= max(sum, 0.01) // a gap between windows stays a gap
		}
		return
	}
	a, miss := mat.NewDense(2*folds+1, points, nil), mat.NewVecDense(2*folds+1, nil)
	miss.SetVec(folds, 1)
	for r := range 2*folds + 1 {
		for m := range points {
			if i := phase + m*hop + (r-folds)*size; i >= 0 && i < n {
				a.Set(r, m, w.analysis[i])
				miss.SetVec(r, miss.AtVec(r)-float64(w.analysis[i]*w.synthesis[phase+m*hop]))
			}
		}
	}
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDThin) || svd.Rank(1e-6) == 0 {
		return
	}
	var change mat.VecDense
	svd.SolveVecTo(&change, miss, svd.Rank(1e-6))
	for m := range points {
		// Rounding hides the last bits, in which the solver differs between processors.
		w.synthesis[phase+m*hop] += float64(float32(change.AtVec(m)))
	}
}
