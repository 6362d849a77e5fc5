package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

// sizeFor returns the power of two nearest to a window's length, given in seconds.
func sizeFor(seconds, rate float64) (int, error) {
	if !(seconds >= 0.001 && seconds <= 2) {
		return 0, fmt.Errorf("iwindow is %g seconds, but must be from 0.001 to 2", seconds)
	}
	return 1 << int(clamp(math.Round(math.Log2(seconds*rate)), 5, 20)), nil
}

// timeline adds up the frames of a treatment, one a hop. Frame m is centred on sample m hop of
// the output, so those from before the start are made first.
type timeline struct {
	out      []overlap
	chunk    [][]float64
	half     int     // hops in half a frame
	position float64 // the centre of the present frame in the recording
	rate     float64 // frames of the recording to one of the piece
	begun    bool
}

func (t *timeline) init(c *ugens.Init, source *recording.Recording, length, hop int) error {
	*t = timeline{out: make([]overlap, source.Channels), chunk: make([][]float64, source.Channels), half: length / 2 / hop, rate: source.Rate / c.SR}
	for i := range t.out {
		if err := t.out[i].init(c, length, hop); err != nil {
			return err
		}
		t.chunk[i] = t.out[i].sum[:hop]
	}
	return nil
}

// next has frame add to t.out until a hop is complete, and returns that.
func (t *timeline) next(b *ugens.Block, factor float64, frame func()) [][]float64 {
	stride := float64(t.out[0].hop) * t.rate / factor
	if !t.begun {
		t.begun, t.position = true, -float64(t.half-1)*stride
		for range 2*t.half - 1 {
			t.step(stride, frame)
		}
	}
	if t.step(stride, frame); builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	return t.chunk
}

func (t *timeline) step(stride float64, frame func()) {
	for i := range t.out {
		t.out[i].shift()
	}
	frame()
	t.position += stride
}

// spectra returns empty spectra of a size, one for each channel.
func spectra(c *ugens.Init, channels, size int) ([]bins, error) {
	all := make([]bins, channels)
	for i := range all {
		if err := all[i].init(c, size); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// totalPower fills dst with the power of all channels in each bin.
func totalPower(dst []float64, channels []bins) {
	clear(dst)
	for _, s := range channels {
		re, im := s.re[:len(dst)], s.im[:len(dst)]
		for k := range dst {
			dst[k] += power(re[k], im[k])
		}
	}
}
