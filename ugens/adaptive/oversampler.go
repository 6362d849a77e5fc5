package adaptive

import (
	"fmt"
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	maxOver = 8
	// Each of the two filters spans this many frames and delays by half of them. It is flat to
	// 0.455 sr and 90 dB down from 0.545 sr.
	overTaps = 64
)

// overFilters holds a Kaiser-windowed sinc for each eighth of a frame, oldest tap first.
// Filter q reads the signal q/8 of a frame after the tap in the middle.
var overFilters = sync.OnceValue(func() *[maxOver][overTaps]float64 {
	var filters [maxOver][overTaps]float64
	taper := window.Kaiser(9)
	for q := 1; q < maxOver; q++ {
		for j := range overTaps {
			t := float64(j+1-overTaps/2) - float64(q)/maxOver
			filters[q][j] = math.Sin(math.Pi*t) / (math.Pi * t) * taper(t/(overTaps/2))
		}
	}
	return &filters
})

// oversampler holds a signal at a multiple of the rate as that many lanes at the rate itself:
// lane p is the signal p / factor of a frame later than lane 0.
type oversampler struct {
	factor int
	// Each buffer is overTaps frames of the past and then the frames of the call.
	input   []float64
	buffers [maxOver][]float64
	lanes   [maxOver][]float64
}

func (o *oversampler) init(c *ugens.Init, factor float64) error {
	if factor != 1 && factor != 2 && factor != 4 && factor != maxOver {
		return fmt.Errorf("the oversampling factor iover must be 1, 2, 4 or 8, not %g", factor)
	}
	if o.factor = int(factor); o.factor == 1 {
		return nil
	}
	size := overTaps + builtin.Setup(c).MaxBlock
	memory, err := c.Alloc(float64((o.factor+1)*size), "oversampling")
	if err != nil {
		return err
	}
	o.input = memory[:size]
	for p := range o.factor {
		o.buffers[p] = memory[(p+1)*size:][:size]
	}
	return nil
}

// lateness returns the frames by which the lanes lag behind the input.
func (o *oversampler) lateness() int {
	if o.factor == 1 {
		return 0
	}
	return overTaps / 2
}

// split returns the lanes of x, to be changed in place before join fills out.
func (o *oversampler) split(out, x []float64) [][]float64 {
	n := len(x)
	if o.factor == 1 {
		o.lanes[0] = out[:copy(out, x)]
		return o.lanes[:1]
	}
	copy(o.input[overTaps:], x)
	for p := range o.factor {
		lane := o.buffers[p][overTaps:][:n]
		if o.lanes[p] = lane; p == 0 {
			copy(lane, o.input[overTaps/2:])
			continue
		}
		clear(lane)
		simd.AddCorrelation(lane, o.input[1:], overFilters()[p*maxOver/o.factor][:])
	}
	copy(o.input[:overTaps], o.input[n:])
	return o.lanes[:o.factor]
}

// join filters the lanes back into one signal: each is moved onto lane 0's time, and their mean
// keeps only what lies below the Nyquist frequency.
func (o *oversampler) join(out []float64) {
	if o.factor == 1 {
		return
	}
	for p, buffer := range o.buffers[:o.factor] {
		if p == 0 {
			copy(out, buffer[overTaps/2:])
		} else {
			simd.AddCorrelation(out, buffer, overFilters()[maxOver-p*maxOver/o.factor][:])
		}
		copy(buffer[:overTaps], buffer[len(out):])
	}
	simd.MulConst(out, out, 1/float64(o.factor))
}
