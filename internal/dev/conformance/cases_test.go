package conformance

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// testCase is one entry of the table; see testdata/README.md.
type testCase struct {
	name, orchestra, score     string
	header                     piecetest.Header
	seconds, tolerance, within float64
	because, differs, unlike   string
	draws                      string
}

const examplePrefix = "example "

func newCase(name string) testCase {
	c := testCase{name: name, header: piecetest.DefaultHeader, seconds: 0.25, tolerance: -120, within: 3}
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
			c.orchestra = strings.TrimSpace(rest)
			files[family] = append(files[family], c)
		}
	}
	return files
}
