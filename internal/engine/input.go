package engine

import (
	"errors"
	"io"

	"github.com/fmrender/fmrender/internal/simd"
)

// inputWindow holds the input for the whole stretch that the current period lies in.
type inputWindow struct {
	from     Input
	channels [][]float64
	end      int64
}

func (e *engine) openInput() (err error) {
	if e.Input != nil {
		e.input.from, err = e.Input()
	}
	return err
}

// readInput fills dst with one channel of the input from the current frame on, scaled to 0dbfs.
func (e *engine) readInput(channel int, dst []float64) error {
	in, size := &e.input, e.span*e.ksmps
	if in.from == nil {
		clear(dst)
		return nil
	}
	for len(in.channels) < e.world.InputChannels {
		in.channels = append(in.channels, make([]float64, size))
	}
	for ; in.end <= e.frame; in.end += size {
		n, err := in.from.Read(in.channels)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		for _, x := range in.channels {
			clear(x[n:])
		}
	}
	simd.MulConst(dst, in.channels[channel][e.frame-(in.end-size):], e.world.ZeroDBFS)
	return nil
}
