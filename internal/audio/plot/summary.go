package plot

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/dsp/f0"
)

// summary is all of a sound that its picture needs.
type summary struct {
	title, warning string
	rate           float64
	first, frames  int64 // the stretch that is drawn
	waves          []wave
	spectra        spectra
	pitches        []pitch
}

// pitch is a point of the pitch curve. Its frequency is 0 where the sound has none.
type pitch struct{ seconds, hz float64 }

func (s *summary) start() float64 { return float64(s.first) / s.rate }

// end gives an empty sound a second, since an axis needs a length.
func (s *summary) end() float64 { return float64(s.first+cmp.Or(s.frames, int64(s.rate))) / s.rate }

// summarise reads a sound into so many columns.
func summarise(ctx context.Context, sound Sound, o Options, columns int) (*summary, error) {
	file, err := soundfile.Open(sound.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	s := &summary{title: cmp.Or(sound.Title, sound.Path), rate: float64(file.Rate)}
	if file.Warning != "" {
		s.warning = sound.Path + " " + file.Warning
	}
	frameAt := func(seconds float64) int64 { return int64(min(math.Round(seconds*s.rate), 1<<62)) }
	last := file.Frames
	if o.To > 0 {
		last = min(last, frameAt(o.To))
	}
	s.first = frameAt(o.From)
	s.frames = max(last-s.first, 0)
	switch length := float64(file.Frames) / s.rate; {
	case s.first > 0 && s.first >= file.Frames:
		return nil, fmt.Errorf("--from is %g s, but %s ends at %.3f s", o.From, sound.Path, length)
	case o.At != nil && frameAt(*o.At) > file.Frames:
		return nil, fmt.Errorf("--at is %g s, but %s ends at %.3f s", *o.At, sound.Path, length)
	case o.At != nil:
		s.spectra = newSpectra(s.window(o), 1, 4)
		err = s.spectra.measure(ctx, file.Reader, frameAt(*o.At), 0)
	case o.Spectrum:
		s.spectra = newSpectra(s.window(o), 1, 4)
		err = s.spectra.measure(ctx, file.Reader, s.first, s.frames)
	default:
		s.spectra = newSpectra(s.window(o), columns, 1)
		if err = s.spectra.measure(ctx, file.Reader, s.first, s.frames); err == nil {
			s.waves, err = measureWaves(ctx, file.Reader, s.first, s.frames, columns)
		}
	}
	if err == nil && o.Pitch {
		err = s.trackPitch(ctx, file.Reader, columns)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", sound.Path, err)
	}
	return s, nil
}

// window returns the frames of one spectrum: by default a power of two near 45 ms, or four times that for
// a spectrum, or twice for octaves, and less for a short sound.
func (s *summary) window(o Options) int {
	seconds, share := 0.064, 0.25
	if o.Spectrum {
		seconds, share = 4*seconds, 1
	} else if o.Log {
		seconds *= 2
	}
	frames := min(max(min(seconds*s.rate, share*float64(s.frames)), minWindow), maxWindow)
	return cmp.Or(o.Window, 1<<(bits.Len(uint(frames))-1))
}

// trackPitch keeps about two estimates a column.
func (s *summary) trackPitch(ctx context.Context, r *soundfile.Reader, columns int) error {
	if err := r.SeekFrame(s.first); err != nil {
		return err
	}
	track := f0.NewReader(f0.Config{Rate: s.rate}, r.Channels, r.Read)
	hop := int64(track.Hop())
	stride := hop * (1 + s.frames/hop/int64(2*columns))
	for frame := int64(0); frame < s.frames && ctx.Err() == nil; frame += hop {
		e, _, err := track.Next()
		if err != nil {
			return err
		}
		if !e.Voiced {
			e.Hz = 0
		}
		if frame%stride == 0 {
			s.pitches = append(s.pitches, pitch{float64(s.first+frame) / s.rate, e.Hz})
		}
	}
	return ctx.Err()
}
