package plot

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
)

// spectra holds the mean power of each bin, over the channels and over the windows of each column.
type spectra struct {
	window, size int // frames of a window, and of its transform with padding
	columns      [][]float32
}

func newSpectra(window, columns, padding int) spectra {
	s := spectra{window, padding * (window + window%2), make([][]float32, columns)}
	for i := range s.columns {
		s.columns[i] = make([]float32, s.size/2+1)
	}
	return s
}

// measure spreads windows evenly over some frames, at most a third of a window apart, so that no click is missed.
func (s spectra) measure(ctx context.Context, r *soundfile.Reader, first, frames int64) error {
	taper, gain := window.Shape(window.BlackmanHarris).Fill(make([]float64, s.window)), 0.0
	for _, w := range taper {
		gain += w / 2
	}
	each := 1 + int(3*frames/int64(len(s.columns)*s.window))
	scale := 1 / (gain * gain * float64(each*r.Channels))
	hop := float64(frames) / float64(each*len(s.columns))

	in := newSlider(r, s.window)
	transform, x := fft.NewReal(s.size), make([]float64, s.size)
	re, im, power := make([]float64, s.size/2+1), make([]float64, s.size/2+1), make([]float64, s.size/2+1)
	for i, column := range s.columns {
		clear(power)
		for j := range each {
			centre := first + int64((float64(i*each+j)+0.5)*hop)
			if err := cmp.Or(in.moveTo(centre-int64(s.window/2)), ctx.Err()); err != nil {
				return err
			}
			for _, channel := range in.frames {
				for k, w := range taper {
					x[k] = w * usable(channel[k])
				}
				transform.Forward(re, im, x)
				for k := range power {
					power[k] += re[k]*re[k] + im[k]*im[k]
				}
			}
		}
		for k, p := range power {
			column[k] = float32(p * scale)
		}
	}
	return nil
}

// level returns a column's level in a band, given in cycles a frame: that of its strongest bin, or
// interpolated if it holds none. Above half the rate there is nothing.
func (s spectra) level(column int, low, high float64) float64 {
	power := s.columns[column]
	low, high = low*float64(s.size), min(high*float64(s.size), float64(len(power)-1))
	first, last := int(math.Ceil(low)), int(high)
	switch {
	case low >= high:
		return math.Inf(-1)
	case first <= last:
		return decibels(slices.Max(power[first : last+1]))
	}
	share := (low+high)/2 - float64(last)
	return (1-share)*decibels(power[last]) + share*decibels(power[first])
}

func decibels(power float32) float64 { return 10 * math.Log10(float64(power)+1e-30) }

// loudest returns the greatest level.
func (s spectra) loudest() float64 {
	var power float32
	for _, column := range s.columns {
		power = max(power, slices.Max(column))
	}
	return decibels(power)
}

// reach returns the highest frequency, in cycles a frame, whose mean level is within depth of the strongest.
func (s spectra) reach(depth float64) float64 {
	sums := make([]float32, s.size/2+1)
	for _, column := range s.columns {
		for k, p := range column {
			sums[k] += p
		}
	}
	floor, k := decibels(slices.Max(sums))-depth, len(sums)-1
	for decibels(sums[k]) < floor {
		k--
	}
	return float64(k) / float64(s.size)
}

// slider is a window that moves forward over a sound, with silence before and after it.
type slider struct {
	reader *soundfile.Reader
	frames [][]float64
	start  int64
	fresh  [][]float64
}

func newSlider(r *soundfile.Reader, size int) *slider {
	return &slider{reader: r, frames: soundfile.Buffers(r.Channels, size), start: math.MinInt32}
}

func (s *slider) moveTo(start int64) error {
	size := int64(len(s.frames[0]))
	kept := max(s.start+size-start, 0)
	from := start + kept // the first frame to fetch
	lead := min(max(-from, 0), size-kept)
	s.start, s.fresh = start, s.fresh[:0]
	for _, x := range s.frames {
		copy(x, x[size-kept:])
		clear(x[kept:])
		s.fresh = append(s.fresh, x[kept+lead:])
	}
	if kept+lead == size || from+lead >= s.reader.Frames {
		return nil
	}
	if err := s.reader.SeekFrame(from + lead); err != nil {
		return err
	}
	_, err := s.reader.Read(s.fresh)
	return err
}
