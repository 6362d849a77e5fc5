package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/engine"
)

var (
	word       = regexp.MustCompile(`\w+`)
	vocabulary = sync.OnceValue(builtin.All)
	findCsound = sync.OnceValues(FindCsound)
)

// exactWhenShared reports whether a case that differs has Csound's samples once it has Csound's random numbers.
func (c testCase) exactWhenShared() bool {
	return c.differs != "" && c.draws == "" && slices.ContainsFunc(word.FindAllString(c.orchestra, -1), func(name string) bool {
		op := vocabulary()[name]
		return op != nil && op.Facts&builtin.Draws != 0
	})
}

// comparisons returns the modes in which the case is held against Csound.
func (c testCase) comparisons() []engine.Options {
	if c.exactWhenShared() {
		return []engine.Options{{BlockTiming: true}, {BlockTiming: true, SharedRandom: true}}
	}
	return []engine.Options{{BlockTiming: true}}
}

// oracle says how a render in one of the case's comparisons falls short, or returns nil.
type oracle func(out piecetest.Output, mode engine.Options) error

var restated = regexp.MustCompile(`(?m)^.*;=`)

// counterpart returns the case with each line that has a ";=" comment replaced by that comment.
func (c testCase) counterpart() testCase {
	c.orchestra = restated.ReplaceAllString(c.orchestra, "")
	return c
}

// isCompared reports whether the case has an oracle.
func (c testCase) isCompared() bool { return c.unlike == "" || strings.Contains(c.orchestra, ";=") }

// oracle holds the case to its counterpart, played by Csound if that can be.
func (c testCase) oracle(t *testing.T) oracle {
	if c.unlike == "" {
		theirs := c.counterpart().askCsound(t)
		return func(out piecetest.Output, mode engine.Options) error { return c.judge(theirs, out, mode) }
	}
	compiled, err := c.counterpart().compile(nil)
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	return func(out piecetest.Output, mode engine.Options) error {
		if mismatch := piecetest.Mismatch(compiled.render(t, mode), out); mismatch != "" {
			return errors.New("against its counterpart, " + mismatch)
		}
		return nil
	}
}

// csoundRender is the file that Csound wrote for a case, and all that it said.
type csoundRender struct{ path, said string }

// askCsound skips the test if there is no Csound.
func (c testCase) askCsound(t *testing.T) csoundRender {
	csound, err := findCsound()
	if err != nil {
		t.Skip("csound is not installed")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	path, said, err := csound.Cached(ctx, c.csd(), c.sounds())
	if err != nil {
		t.Fatal(err)
	}
	return csoundRender{path, said}
}

func (c testCase) judge(theirs csoundRender, out piecetest.Output, mode engine.Options) error {
	file, err := os.Open(theirs.path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader, err := soundfile.NewReader(file)
	if err != nil {
		return err
	}
	reader.KeepNonFinite = true
	want, got := sounddiff.FromReader(reader), sounddiff.FromSamples(out.Rate, out.Channels)
	if c.differs != "" && !mode.SharedRandom {
		l, err := sounddiff.Judge(want, got)
		if err == nil && !l.AlikeWithin(c.within) {
			err = fmt.Errorf("its spectrum is %.1f dB from Csound's (at most %g), with %d frames to Csound's %d", l.Spectrum, c.within, l.GotFrames, l.WantFrames)
		}
		return err
	}
	d, err := sounddiff.Compare(want, got)
	if err != nil {
		return err
	}
	if !d.Within(c.tolerance) {
		return fmt.Errorf("against Csound's %s (shared random numbers %t):\n%s", theirs.path, mode.SharedRandom, d.Describe(c.tolerance))
	}
	if line, found := firstMissing(out.Printed, theirs.said); found {
		return fmt.Errorf("at that point Csound does not print %q. It says:\n%.2000s", line, theirs.said[max(0, strings.Index(theirs.said, "SECTION 1")):])
	}
	return nil
}

// firstMissing returns the first line of printed that does not follow the others in said, spacing aside.
func firstMissing(printed, said string) (string, bool) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	said = squeeze(said) + " "
	for line := range strings.Lines(printed) {
		var found bool
		wanted := squeeze(line)
		if wanted != "" && strings.HasSuffix(line, "\n") {
			wanted += " " // or the start of a word would pass for the whole
		}
		if _, said, found = strings.Cut(said, wanted); !found {
			return line, true
		}
	}
	return "", false
}

// provesNothing reports whether a render neither sounds nor prints.
func provesNothing(out piecetest.Output) bool {
	return out.Printed == "" && !slices.ContainsFunc(out.Channels, func(x []float64) bool { return piecetest.RMS(x) > 0 })
}
