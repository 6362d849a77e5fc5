package recording

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/pitchtable"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

// Guide is what a piece says about the pitch of one sound file, for all that track it.
type Guide struct {
	Table   string  // the name of a table of pitches, or ""
	Voicing float64 // 0 for the tracker's default
}

type loadedGuide struct {
	Guide
	given func(seconds float64) float64
}

// guideOf returns the guide of the named sound. The first call for a sound settles it as g.
func guideOf(c *ugens.Init, sound string, g Guide) (loadedGuide, error) {
	host := builtin.HostOf(c)
	shared, err := host.Shared("pitch guide "+sound, func() (any, error) {
		if g.Table == "" {
			return loadedGuide{Guide: g}, nil
		}
		file, err := host.Open(g.Table)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		table, err := pitchtable.Read(g.Table, file)
		if err != nil {
			return nil, err
		}
		return loadedGuide{g, table.At}, nil
	})
	loaded, _ := shared.(loadedGuide)
	return loaded, err
}

// Attach makes g the guide of the named sound.
func (g Guide) Attach(c *ugens.Init, sound string) error {
	loaded, err := guideOf(c, sound, g)
	if err == nil && loaded.Guide != g {
		err = fmt.Errorf("%q is tracked or guided already; give it one pitchguide, in the header", sound)
	}
	return err
}

// Tracking returns the settings for tracking r between two frequencies, under its guide.
func (r *Recording) Tracking(c *ugens.Init, minHz, maxHz float64) (f0.Config, error) {
	if err := f0.CheckRange(minHz, maxHz); err != nil {
		return f0.Config{}, err
	}
	g, err := guideOf(c, r.Name, Guide{})
	return f0.Config{Rate: r.Rate, MinHz: minHz, MaxHz: maxHz, Voicing: g.Voicing, Given: g.given}, err
}
