package pitch

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const name = `Sname: an octave, a capital letter, any # or b, and any cents: "4C" is middle C, "4Eb-14" lies 14 cents low, and "4A+" a quarter tone high`
	reads := func(result string, convert func(key, a4 float64) float64) []builtin.Form {
		read := func(c *step.Call) error {
			key, err := keyOfName(c.Text(0))
			if c.Set(0, convert(key, c.Orchestra().A4)); !c.Playing && c.Results[0].Type.Kind == wire.K {
				return nil // the name may come only as the note plays
			}
			return err
		}
		return []builtin.Form{step.Once("i"+result+" <- Sname", 0, read), step.Always("k"+result+" <- Sname", 0, read)}
	}
	write := func(c *step.Call) error {
		c.Result().Text = nameOfKey(c.Float(0))
		return nil
	}
	builtin.Declare(builtin.Opcode{
		Name: "ntom", Family: family, Doc: "Converts the name of a note to a MIDI note number.", Params: units["note"] + "\n" + name,
		Example: `out poscil:a(0.5, mtof(ntom("4Eb-14")))`, Forms: reads("note", func(key, _ float64) float64 { return key }),
	}, builtin.Opcode{
		Name: "ntof", Family: family, Doc: "Converts the name of a note to hertz.", Params: units["cps"] + "\n" + name,
		Example: `out poscil:a(0.5, ntof("4C#"))`, Forms: reads("cps", cpsOfKey),
	}, builtin.Opcode{
		Name: "mton", Family: family, Doc: "Converts a MIDI note number to the name of a note, to the nearest cent.", Params: name + "\n" + units["note"],
		Example: "puts mton(60.9), 1", Forms: []builtin.Form{step.Once("Sname <- inote", 0, write), step.Always("Sname <- knote", 0, write)},
	})
}

var pitchClasses = [12]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "Bb", "B"}

func keyOfName(name string) (float64, error) {
	wrong := func() (float64, error) {
		return 0, fmt.Errorf(`%q is no name of a note: write the octave first, as in "4C", "3Bb" or "5F#+20"`, name)
	}
	at := strings.IndexAny(name, "ABCDEFG")
	octave, err := strconv.Atoi(name[:max(at, 0)])
	if err != nil {
		return wrong()
	}
	key, rest := float64(12*(float64(octave)+1))+float64(slices.Index(pitchClasses[:], name[at:at+1])), name[at+1:]
	if strings.HasPrefix(rest, "#") {
		key, rest = key+1, rest[1:]
	} else if strings.HasPrefix(rest, "b") {
		key, rest = key-1, rest[1:]
	}
	switch rest {
	case "":
		return key, nil
	case "+", "-":
		rest += "50"
	}
	cents, err := strconv.Atoi(rest)
	if err != nil || rest[0] != '+' && rest[0] != '-' {
		return wrong()
	}
	return key + float64(cents)/100, nil
}

func nameOfKey(key float64) string {
	whole, detuning := step.Whole(math.Floor(key)), ""
	switch cents := step.Whole(math.Round(100 * (key - math.Floor(key)))); {
	case cents > 50:
		whole, detuning = whole+1, "-"+strconv.Itoa(100-cents)
	case cents == 50:
		detuning = "+"
	case cents > 0:
		detuning = "+" + strconv.Itoa(cents)
	}
	class := (whole%12 + 12) % 12
	return strconv.Itoa((whole-class)/12-1) + pitchClasses[class] + detuning
}
