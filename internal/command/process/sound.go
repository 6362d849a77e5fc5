package process

import (
	"context"
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/dsp/f0"
)

// Sound is an input file.
type Sound struct {
	Path           string
	Rate, Channels int
	Frames         int64
	Warning        string // a phrase to follow the path, if the file is damaged
}

// Inspect reads the header of a sound file.
func Inspect(path string) (Sound, error) {
	s := Sound{Path: path}
	err := s.read(func(r *soundfile.Reader) error {
		s.Rate, s.Channels, s.Frames, s.Warning = r.Rate, r.Channels, r.Frames, r.Warning
		return nil
	})
	return s, err
}

func (s Sound) read(use func(*soundfile.Reader) error) error {
	file, err := soundfile.Open(s.Path)
	if err != nil && s.Path == "-" {
		return errors.New("the input must be a file, since it is read ahead; it cannot be standard input")
	} else if err != nil {
		return err
	}
	defer file.Close()
	return use(file.Reader)
}

func (s Sound) unreadable(err error) error { return fmt.Errorf("cannot read %s: %w", s.Path, err) }

// Track calls each with the time and the pitch of every moment of the sound. The rate in c is not used.
func (s Sound) Track(ctx context.Context, c f0.Config, each func(seconds float64, e f0.Estimate) error) error {
	return s.read(func(r *soundfile.Reader) error {
		c.Rate = float64(r.Rate)
		track := f0.NewReader(c, r.Channels, r.Read)
		for frame := int64(0); ctx.Err() == nil; frame += int64(track.Hop()) {
			e, inside, err := track.Next()
			if err != nil {
				return s.unreadable(err)
			}
			if !inside {
				return nil
			}
			if err := each(float64(frame)/float64(r.Rate), e); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// pitchedShare returns the share of the sound that has a pitch. Pauses do not count: they are the
// moments more than 35 dB below the loudest.
func (s Sound) pitchedShare(ctx context.Context, c f0.Config) (float64, error) {
	const pauseDB = 35
	var moments [1 - f0.SilenceDB]struct{ all, voiced int } // by decibels below full scale
	loudest := len(moments) - 1
	err := s.Track(ctx, c, func(_ float64, e f0.Estimate) error {
		level := int(max(-e.DB, 0))
		loudest = min(loudest, level)
		if moments[level].all++; e.Voiced {
			moments[level].voiced++
		}
		return nil
	})
	all, voiced := 0, 0
	for _, m := range moments[loudest:min(loudest+pauseDB, len(moments))] {
		all, voiced = all+m.all, voiced+m.voiced
	}
	return float64(voiced) / float64(max(all, 1)), err
}
