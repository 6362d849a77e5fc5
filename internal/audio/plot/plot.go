// Package plot draws sound files: waveform, spectrogram, spectrum and pitch.
//
// Each file is read as a stream into a summary with about one column a pixel, so memory depends on the
// size of the picture and not on the length of the sound. Files in one picture share every scale but time.
// Levels are in dB, where a full-scale sine has 0.
//
// The canvases are gonum's, but the axes are ours: gonum's own package of charts parses twelve fonts as
// any command starts, which takes 5 ms.
package plot

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/fmrender/fmrender/internal/command/safefile"
)

// The bounds of the options.
const (
	maxSounds            = 24
	minWindow, maxWindow = 64, 32768
	minWidth, maxWidth   = 320, 4000
)

// Sound is a file to draw.
type Sound struct {
	Path  string
	Title string // the path, if empty
}

// Options say what to draw. The zero value gives the waveform and the spectrogram of the whole.
type Options struct {
	Spectrum bool     // draw the mean spectrum in their place
	At       *float64 // or rather the spectrum around this time
	Pitch    bool     // add the pitch
	From, To float64  // in seconds; a To of 0 is the end
	MaxHz    float64  // 0 ends the frequency axis where the sound ends
	Log      bool     // give each octave the same room
	Window   int      // frames a spectrum; 0 suits the rate and the length
	Width    int      // pixels for each sound; 0 suits their number

	Warn func(line string) // may be nil
}

// Check refuses options that make no picture.
func (o Options) Check() error {
	switch {
	case o.To > 0 && o.To <= o.From:
		return errors.New("--to must lie after --from")
	case o.At != nil && (o.From > 0 || o.To > 0):
		return errors.New("give either --at, for one moment, or --from and --to, for the mean over a stretch")
	case o.MaxHz != 0 && !(o.MaxHz >= 2*lowestLogHz && o.MaxHz <= 1e7):
		return fmt.Errorf("--max-freq must lie between %d Hz and 10 MHz", 2*lowestLogHz)
	case o.Window != 0 && (o.Window < minWindow || o.Window > maxWindow):
		return fmt.Errorf("--window must lie between %d and %d frames", minWindow, maxWindow)
	case o.Width != 0 && (o.Width < minWidth || o.Width > maxWidth):
		return fmt.Errorf("--width must lie between %d and %d pixels", minWidth, maxWidth)
	}
	return nil
}

// CheckName refuses a name that is no picture's.
func CheckName(path string) error {
	if kind := strings.ToLower(filepath.Ext(path)); kind != ".png" && kind != ".svg" {
		return fmt.Errorf("the picture %s must end in .png or .svg", path)
	}
	return nil
}

// Write draws some sounds side by side, to a .png or .svg file.
func Write(ctx context.Context, path string, sounds []Sound, o Options) error {
	if err := errors.Join(CheckName(path), o.Check()); err != nil {
		return err
	}
	if len(sounds) == 0 || len(sounds) > maxSounds {
		return fmt.Errorf("a picture holds 1 to %d sounds, not %d", maxSounds, len(sounds))
	}
	file, err := safefile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	o.Spectrum = o.Spectrum || o.At != nil
	f := newFigure(len(sounds), o)
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, sound := range sounds {
		group.Go(func() (err error) {
			f.sounds[i], err = summarise(running, sound, o, f.panelWidth())
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, s := range f.sounds {
		if s.warning != "" && o.Warn != nil {
			o.Warn(s.warning)
		}
	}
	if err := f.encode(file, strings.EqualFold(filepath.Ext(path), ".svg")); err != nil {
		return err
	}
	return file.Commit()
}
