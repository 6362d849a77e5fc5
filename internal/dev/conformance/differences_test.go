package conformance

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/command/reference"
)

var update = flag.Bool("update", false, "rewrite docs/differences.md")

func TestEveryLooseningHasItsReason(t *testing.T) {
	for _, c := range everyCase(t) {
		switch loosened := c.tolerance > exact; {
		case loosened && c.because == "":
			t.Errorf("%s has a tolerance of %g dB, and no because", c, c.tolerance)
		case !loosened && c.because != "":
			t.Errorf("%s has a because, and no looser tolerance", c)
		case loosened && (c.unlike != "" || c.differs != "" && !c.exactWhenShared()):
			t.Errorf("%s has a tolerance that nothing is held to", c)
		case c.differs == "" && (c.draws != "" || c.within != newCase("").within):
			t.Errorf("%s has draws or within, and no differs", c)
		}
	}
}

func TestDifferencesAreCurrent(t *testing.T) {
	const path = "../../../docs/differences.md"
	want := differencesPage(everyCase(t)) + missingSection(t)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Error("docs/differences.md is stale; run: go test ./internal/dev/conformance -run DifferencesAreCurrent -update")
	}
}

const differencesText = `# Where opcodes differ from Csound's

<!-- Generated from internal/dev/conformance/testdata: go test ./internal/dev/conformance -run DifferencesAreCurrent -update -->

The example of every opcode, and further cases for its modes, are rendered with block timing and held against Csound 6.18.
A case must give Csound's samples with a residual of at most %d dB, unless it is listed here. The residual is the energy of
the difference over that of Csound's sound. Words in brackets name the cases of an opcode whose plain example is not in that row.
The last table has the [missing](#missing) opcodes. [For Csound users](csound.md#what-differs) has the differences of notes and time.

## Nearly the same samples

| Opcodes | Greatest residual | Why |
|---|---|---|
%s
## The same samples with ` + "`--as-csound`" + `

Without that flag these draw other random numbers than Csound's, and only their spectra are compared.

%s

## Alike in spectrum

The samples differ. The octave spectra of the whole sound are at most this far apart on average.

| Opcodes | Distance | Why |
|---|---|---|
%s
## Not compared

| Opcodes | Why |
|---|---|
%s`

func differencesPage(cases []testCase) string {
	near, alike, unlike := rows{}, rows{}, rows{}
	var shared []testCase
	for _, c := range cases {
		if op := vocabulary()[c.subject()]; op != nil && op.Own {
			continue
		}
		if c.tolerance > exact {
			near.add(c, fmt.Sprintf("%g dB | %s", c.tolerance, sentence(c.because)))
		}
		switch {
		case c.unlike != "":
			unlike.add(c, sentence(c.unlike))
		case c.exactWhenShared():
			shared = append(shared, c)
		case c.differs != "":
			alike.add(c, strings.TrimSpace(fmt.Sprintf("%g dB | %s %s", c.within, sentence(c.differs), sentence(c.draws))))
		}
	}
	return fmt.Sprintf(differencesText, exact, near, subjects(shared)+".", alike, unlike)
}

// missingSection lists the opcodes that the compiler knows only by name, under what it says of them.
func missingSection(t *testing.T) string {
	text, err := os.ReadFile("../../../orchestra/csound_opcodes.txt")
	if err != nil {
		t.Fatal(err)
	}
	var reasons []string
	reasonOf, known := map[string]string{}, reference.Vocabulary()
	for _, part := range strings.Split("\n"+string(text), "\n> ")[1:] {
		reason, names, _ := strings.Cut(part, "\n")
		reasons = append(reasons, reason)
		for name := range strings.FieldsSeq(names) {
			reasonOf[name] = reason
		}
	}
	section := "\n## Missing\n\n| Opcodes | Each |\n|---|---|\n"
	for _, reason := range reasons {
		missing := slices.DeleteFunc(slices.Sorted(maps.Keys(reasonOf)), func(name string) bool { return reasonOf[name] != reason || known[name] != nil })
		if len(missing) > 0 {
			section += fmt.Sprintf("| `%s` | %s. |\n", strings.Join(missing, "`, `"), reason)
		}
	}
	return section
}

// subject returns the opcode that a case is named after.
func (c testCase) subject() string {
	name, _, _ := strings.Cut(c.name, "/")
	return name
}

// rows gathers cases by the cells that follow their names.
type rows map[string][]testCase

func (r rows) add(c testCase, cells string) { r[cells] = append(r[cells], c) }

func (r rows) String() string {
	var lines []string
	for cells, cases := range r {
		lines = append(lines, fmt.Sprintf("| %s | %s |\n", subjects(cases), cells))
	}
	slices.SortFunc(lines, func(a, b string) int { return strings.Compare(strings.ToLower(a)+a, strings.ToLower(b)+b) })
	return strings.Join(lines, "")
}

// subjects names each opcode once, with its cases unless one of them is plain.
func subjects(cases []testCase) string {
	modes := map[string][]string{}
	for _, c := range cases {
		_, mode, _ := strings.Cut(c.name, "/")
		modes[c.subject()] = append(modes[c.subject()], strings.ReplaceAll(mode, "-", " "))
	}
	var names []string
	for _, subject := range slices.Sorted(maps.Keys(modes)) {
		name := strings.ReplaceAll(subject, "-", " ")
		if vocabulary()[subject] != nil {
			name = "`" + subject + "`"
		}
		if !slices.Contains(modes[subject], "") {
			name += " (" + strings.Join(modes[subject], ", ") + ")"
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

// sentence gives a reason its full stop, and its capital unless it starts with an opcode.
func sentence(reason string) string {
	if reason == "" {
		return ""
	}
	if first := word.FindString(reason); vocabulary()[first] == nil || first == "in" || first == "a" {
		reason = strings.ToUpper(reason[:1]) + reason[1:]
	}
	return strings.ReplaceAll(strings.TrimSuffix(reason, "."), "|", `\|`) + "."
}
