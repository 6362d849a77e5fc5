package conformance

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/command/reference"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// testCase is one entry of the table; see testdata/README.md.
type testCase struct {
	name, orchestra, score     string
	header                     piecetest.Header
	seconds, tolerance, within float64
	because, differs, unlike   string
	draws                      string
	family                     string // the file of a case, or the family of an example's opcode
	isExample                  bool
}

const examplePrefix = "example "

// exact is the residual, in dB, at which samples count as Csound's.
const exact = -120

func newCase(name string) testCase {
	c := testCase{name: name, header: piecetest.DefaultHeader, seconds: 0.25, tolerance: exact, within: 3}
	if strings.HasPrefix(name, examplePrefix) {
		c.seconds = 1
	}
	return c
}

var note = regexp.MustCompile(`(?m)^\s*i`)

func (c testCase) fullScore() string {
	if note.MatchString(c.score) {
		return c.score
	}
	return fmt.Sprintf("i1 0 %g\n%s", c.seconds, c.score)
}

// set applies a line of settings, and reports whether it is one.
func (c *testCase) set(line string) (known bool, err error) {
	key, value, _ := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	numbers := map[string]*float64{
		"sr": &c.header.SR, "0dbfs": &c.header.ZeroDBFS, "seconds": &c.seconds, "tolerance": &c.tolerance, "within": &c.within,
	}
	counts := map[string]*int{"ksmps": &c.header.Ksmps, "channels": &c.header.Channels}
	reasons := map[string]*string{"draws": &c.draws, "because": &c.because, "differs": &c.differs, "unlike": &c.unlike}
	switch {
	case numbers[key] != nil:
		*numbers[key], err = strconv.ParseFloat(value, 64)
	case counts[key] != nil:
		*counts[key], err = strconv.Atoi(value)
	case reasons[key] != nil:
		*reasons[key] = value
	case key == "score":
		c.score += value + "\n"
	default:
		return false, nil
	}
	return true, err
}

// readCases returns the cases of each file, by the file's name.
func readCases(t *testing.T) map[string][]testCase {
	paths, _ := filepath.Glob("testdata/*.txt")
	files := map[string][]testCase{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		family := strings.TrimSuffix(filepath.Base(path), ".txt")
		for _, text := range strings.Split("\n"+string(data), "\n=== ")[1:] {
			name, rest, _ := strings.Cut(text, "\n")
			c := newCase(strings.TrimSpace(name))
			for line := range strings.Lines(rest) {
				known, err := c.set(line)
				if err != nil {
					t.Fatalf("%s, case %s: %v", path, name, err)
				}
				if !known {
					break
				}
				rest = rest[len(line):]
			}
			c.family, c.orchestra = family, strings.TrimSpace(rest)
			files[family] = append(files[family], c)
		}
	}
	return files
}

// readTable returns the example of every opcode, with its settings, and the other cases.
func readTable(t *testing.T) (examples, cases []testCase) {
	opcodes, files := reference.Vocabulary(), readCases(t)
	settings := map[*builtin.Opcode]testCase{}
	for _, file := range slices.Sorted(maps.Keys(files)) {
		for _, c := range files[file] {
			name, isExample := strings.CutPrefix(c.name, examplePrefix)
			_, twice := settings[opcodes[name]]
			switch {
			case !isExample:
				cases = append(cases, c)
			case opcodes[name] == nil:
				t.Errorf("%s.txt has settings for %s, which is no opcode", file, name)
			case twice:
				t.Errorf("%s.txt has settings for %s, which has some already", file, name)
			default:
				settings[opcodes[name]] = c
			}
		}
	}
	for _, op := range opcodes.List() {
		c, given := settings[op]
		if !given {
			c = newCase(examplePrefix)
		}
		if c.name, c.family, c.orchestra, c.isExample = op.Name, op.Family, op.Example, true; op.Own {
			c.unlike = "Csound lacks this opcode"
		}
		examples = append(examples, c)
	}
	return examples, append(cases, operatorCases()...)
}

// everyCase returns the examples and then the other cases.
func everyCase(t *testing.T) []testCase {
	examples, cases := readTable(t)
	return append(examples, cases...)
}

// String returns the name by which -run picks the case.
func (c testCase) String() string {
	if c.isExample {
		return "Examples/" + c.family + "/" + c.name
	}
	return "Cases/" + c.family + "/" + c.name
}
