package recording

import (
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// PitchReach is the reach that a recording needs for the look-ahead of its Pitch, at common rates.
const PitchReach = 1 << 16

// Pitch gives the period of a recording at places that move forward.
type Pitch struct {
	reader        *f0.Reader
	rate          float64
	before, after f0.Estimate
	afterAt       float64
	ended         bool
}

// NewPitch tracks r between two frequencies, of which 0 takes the tracker's default. It obeys the guide of r.
func NewPitch(c *ugens.Init, r *Recording, minHz, maxHz float64) (*Pitch, error) {
	config, err := r.Tracking(c, minHz, maxHz)
	if err != nil {
		return nil, err
	}
	reader := f0.NewReader(config, r.Channels, r.Source(c.ZeroDBFS))
	return &Pitch{reader: reader, rate: r.Rate, afterAt: -float64(reader.Hop())}, nil
}

// Source reads r from its start for a tracker. fullScale is the piece's.
func (r *Recording) Source(fullScale float64) f0.Source {
	var next int64
	scale := r.Gain / fullScale
	return func(channels [][]float64) (int, error) {
		n := min(int64(len(channels[0])), r.Frames-next)
		for channel, x := range channels {
			r.Read(x[:n], channel, next)
			simd.MulConst(x[:n], x, scale)
		}
		next += n
		return int(n), nil // the recording keeps its own errors
	}
}

// Period returns the period in frames around a position, or 0 where there is no pitch.
func (p *Pitch) Period(position float64) float64 {
	hop := float64(p.reader.Hop())
	for position > p.afterAt && !p.ended {
		e, inside, _ := p.reader.Next()
		p.before, p.after, p.afterAt, p.ended = p.after, e, p.afterAt+hop, !inside
	}
	switch share := min((p.afterAt-position)/hop, 1); {
	case share < 0:
		return 0
	case p.before.Voiced && p.after.Voiced:
		return p.rate / (p.after.Hz + float64(share*(p.before.Hz-p.after.Hz)))
	case p.before.Voiced && share > 0.5:
		return p.rate / p.before.Hz
	case p.after.Voiced && share <= 0.5:
		return p.rate / p.after.Hz
	}
	return 0
}
