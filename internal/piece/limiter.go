package piece

import (
	"math"

	"github.com/fmrender/fmrender/internal/engine"
)

// limited shapes the sound as Csound's --limiter does: y = level tanh(x / level) / tanh(1), up to level.
// A level of 0 leaves the sound alone.
func limited(level float64, sink engine.Sink) engine.Sink {
	if level == 0 {
		return sink
	}
	gain := level / math.Tanh(1)
	return func(channels [][]float64) error {
		for _, samples := range channels {
			for i, x := range samples {
				if math.Abs(x) < level {
					samples[i] = gain * math.Tanh(x/level)
				} else {
					samples[i] = math.Copysign(level, x)
				}
			}
		}
		return sink(channels)
	}
}
