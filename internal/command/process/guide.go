package process

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/pitchtable"
	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/source"
)

// guidedOpcodes finds a use of the opcodes that obey pitchguide.
var guidedOpcodes = regexp.MustCompile(`(?m)^[^;\n]*\b(filepitch|filephase|psola|sms)\b`)

const tableHelp = "a CSV file as 'fmrender pitch' prints it"

// guide is the user's say on the pitch of the input. Every instrument that tracks it gets the
// flags, and their values reach its piece as a line of pitchguide.
type guide struct {
	pitch, voicing *Parameter // nil where the instrument uses that flag for something else
}

func (in *Instrument) offerGuide() {
	if !guidedOpcodes.MatchString(textOf(in.orchestra)) {
		return
	}
	switch p := in.parameter("pitch"); {
	case p == nil:
		in.guide.pitch = &Parameter{Flag: "pitch", kind: path, help: "the input's pitch, from " + tableHelp, takesTable: true}
		in.Parameters = append(in.Parameters, in.guide.pitch)
	case p.unit == hertz:
		in.guide.pitch, p.takesTable = p, true
	}
	if in.parameter("voicing") == nil {
		in.guide.voicing = &Parameter{
			Flag: "voicing", kind: number, low: 0.01, high: 0.99, value: f0.DefaultVoicing, shown: format(f0.DefaultVoicing),
			help: "threshold of voicing; lower it to find a pitch in breath or a room",
		}
		in.Parameters = append(in.Parameters, in.guide.voicing)
	}
}

// namesTable reports whether the value of --pitch is a file.
func namesTable(text string) bool {
	if slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(text))) {
		return true
	}
	_, notPitch := f0.ParsePitch(text)
	info, err := os.Stat(text)
	return notPitch != nil && err == nil && info.Mode().IsRegular()
}

func (g guide) table() string {
	if g.pitch == nil {
		return ""
	}
	return g.pitch.table
}

func (g guide) threshold() float64 {
	if g.voicing == nil {
		return f0.DefaultVoicing
	}
	return g.voicing.value
}

// statement returns the line for the orchestra, or "" if the tracker is left alone.
func (g guide) statement() string {
	if g.table() == "" && g.threshold() == f0.DefaultVoicing {
		return ""
	}
	return fmt.Sprintf("\npitchguide \"-i\", \"%s\", %s\n", g.table(), format(g.threshold()))
}

// check reads the table ahead of the render, so that its faults are told as its own and not as the piece's.
func (g guide) check(sound Sound, h job.Hooks) error {
	const slack = 0.1 // seconds
	if g.table() == "" {
		return nil
	}
	if info, err := os.Stat(g.table()); err != nil || !info.Mode().IsRegular() {
		return fmt.Errorf("there is no file %s", g.table())
	}
	file, err := os.Open(g.table())
	if err != nil {
		return err
	}
	defer file.Close()
	table, err := pitchtable.Read(g.table(), file)
	if err != nil {
		return err
	}
	if seconds := float64(sound.Frames) / float64(sound.Rate); table.End() > seconds+slack {
		h.Warnf(source.Pos{}, "%s runs to %.3f s, but %s lasts %.3f s", g.table(), table.End(), sound.Path, seconds)
	} else if table.End() < seconds-slack {
		h.Warnf(source.Pos{}, "%s ends at %.3f s, so its last row holds for the rest of the %.3f s of %s", g.table(), table.End(), seconds, sound.Path)
	}
	return nil
}
