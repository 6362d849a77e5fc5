package plot

import (
	"cmp"
	"context"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

// maxLanes is the most waveforms of one sound. Beyond it, neighbouring channels share a lane.
const maxLanes = 16

// wave is the outline of some channels, a column at a time. A column has at least one frame.
type wave struct {
	firstChannel, lastChannel int // from 0
	low, high, meanSquare     []float64
}

// usable stands in for a sample that a damaged float file may hold.
func usable(v float64) float64 {
	if math.Abs(v) < 1e15 {
		return v
	}
	return 0
}

func measureWaves(ctx context.Context, r *soundfile.Reader, first, frames int64, columns int) ([]wave, error) {
	columns = int(min(int64(columns), frames))
	perLane := (r.Channels + maxLanes - 1) / maxLanes
	var waves []wave
	for c := 0; c < r.Channels; c += perLane {
		w := wave{c, min(c+perLane, r.Channels) - 1, make([]float64, columns), make([]float64, columns), make([]float64, columns)}
		for i := range columns {
			w.low[i], w.high[i] = math.Inf(1), math.Inf(-1)
		}
		waves = append(waves, w)
	}
	if err := r.SeekFrame(first); err != nil {
		return nil, err
	}
	const blockSize = 2048
	block := soundfile.Buffers(r.Channels, blockSize)
	for i := range int64(columns) {
		size := (i+1)*frames/int64(columns) - i*frames/int64(columns)
		for left := size; left > 0; left -= blockSize {
			for c := range block {
				block[c] = block[c][:min(left, blockSize)]
			}
			if _, err := r.Read(block); err != nil || ctx.Err() != nil {
				return nil, cmp.Or(err, ctx.Err())
			}
			for c, x := range block {
				w := &waves[c/perLane]
				w.add(int(i), x, float64(size)*float64(w.lastChannel-w.firstChannel+1))
			}
		}
	}
	return waves, nil
}

// add takes some of a column's samples, of which there are count in all.
func (w *wave) add(column int, x []float64, count float64) {
	low, high, sum := w.low[column], w.high[column], 0.0
	for _, v := range x {
		if v = usable(v); v < low {
			low = v
		}
		if v > high {
			high = v
		}
		sum += v * v
	}
	w.low[column], w.high[column] = low, high
	w.meanSquare[column] += sum / count
}
