package conformance

import (
	"context"
	"maps"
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
	"github.com/fmrender/fmrender/internal/command/reference"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestCases(t *testing.T) {
	files := readCases(t)
	for family, cases := range files {
		files[family] = slices.DeleteFunc(cases, func(c testCase) bool { return strings.HasPrefix(c.name, examplePrefix) })
	}
	runFamilies(t, files)
}

func TestExamples(t *testing.T) {
	opcodes := reference.Vocabulary()
	settings := map[*builtin.Opcode]testCase{}
	for file, cases := range readCases(t) {
		for _, c := range cases {
			if name, isExample := strings.CutPrefix(c.name, examplePrefix); isExample {
				if settings[opcodes[name]] = c; opcodes[name] == nil {
					t.Errorf("%s.txt has settings for %s, which is no opcode", file, name)
				}
			}
		}
	}
	families := map[string][]testCase{}
	for _, op := range opcodes.List() {
		c, given := settings[op]
		if !given {
			c = newCase(examplePrefix)
		}
		if c.name, c.orchestra = op.Name, op.Example; op.Own {
			c.unlike = "Csound lacks this opcode"
		}
		families[op.Family] = append(families[op.Family], c)
	}
	runFamilies(t, families)
}

func runFamilies(t *testing.T, families map[string][]testCase) {
	for _, family := range slices.Sorted(maps.Keys(families)) {
		t.Run(family, func(t *testing.T) {
			for _, c := range families[family] {
				t.Run(c.name, c.run)
			}
		})
	}
}

func (c testCase) run(t *testing.T) {
	t.Parallel()
	c.renderBothWays(t, false)
	out := c.renderBothWays(t, true)
	if out.Printed == "" && !slices.ContainsFunc(out.Channels, func(x []float64) bool { return piecetest.RMS(x) > 0 }) {
		t.Fatal("it neither sounds nor prints, so it proves nothing")
	}
	csound, err := FindCsound()
	switch {
	case c.unlike != "":
		t.Skip("not compared with Csound: " + c.unlike)
	case err != nil:
		t.Skip("csound is not installed")
	}
	c.holdAgainst(t, csound, out)
	if c.differs != "" && c.draws == "" && c.drawsSharedNumbers() {
		c.differs = ""
		c.holdAgainst(t, csound, c.renderBothWays(t, true, func(s *piecetest.Setup) { s.Settings.Engine.SharedRandom = true }))
	}
}

var (
	word       = regexp.MustCompile(`\w+`)
	vocabulary = sync.OnceValue(builtin.All)
)

func (c testCase) drawsSharedNumbers() bool {
	return slices.ContainsFunc(word.FindAllString(c.orchestra, -1), func(name string) bool {
		op := vocabulary()[name]
		return op != nil && op.Facts&builtin.Draws != 0
	})
}

func (c testCase) renderBothWays(t *testing.T, blockTiming bool, more ...func(*piecetest.Setup)) piecetest.Output {
	common := func(s *piecetest.Setup) {
		s.Header, s.Settings.Engine.BlockTiming, s.Settings.Engine.Threads = c.header, blockTiming, 3
		for name, data := range c.sounds() {
			if piecetest.File(name, data)(s); name == songName {
				s.Settings.Song = name
			}
		}
		for _, change := range more {
			change(s)
		}
	}
	reference := piecetest.Run(t, c.orchestra, c.fullScore(), common, piecetest.Lockstep)
	if mismatch := piecetest.Mismatch(reference, piecetest.Run(t, c.orchestra, c.fullScore(), common)); mismatch != "" {
		t.Errorf("wide departs from lock-step (block timing %t): %s", blockTiming, mismatch)
	}
	return reference
}

func (c testCase) holdAgainst(t *testing.T, csound Csound, out piecetest.Output) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	path, said, err := csound.Cached(ctx, c.header.CSD(c.orchestra, c.fullScore()), c.sounds())
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reference, err := soundfile.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	reference.KeepNonFinite = true
	l, err := sounddiff.Judge(sounddiff.FromReader(reference), sounddiff.FromSamples(out.Rate, out.Channels))
	switch {
	case err != nil:
		t.Error(err)
	case c.differs != "" && !l.AlikeWithin(c.within):
		t.Errorf("its spectrum is %.1f dB from Csound's (at most %g), with %d frames to Csound's %d", l.Spectrum, c.within, l.GotFrames, l.WantFrames)
	case c.differs == "" && !l.Within(c.tolerance):
		t.Errorf("Csound (%s) against fmrender, with spectra %.1f dB apart:\n%s", path, l.Spectrum, l.Describe(c.tolerance))
	}
	if line, found := firstMissing(out.Printed, said); found && c.differs == "" {
		t.Errorf("Csound does not print %q at that point. It says:\n%.2000s", line, said[max(0, strings.Index(said, "SECTION 1")):])
	}
}

// firstMissing returns the first line of printed that does not follow the others in said, spacing aside.
func firstMissing(printed, said string) (string, bool) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	said = squeeze(said)
	for line := range strings.Lines(printed) {
		var found bool
		if _, said, found = strings.Cut(said, squeeze(line)); !found {
			return line, true
		}
	}
	return "", false
}
