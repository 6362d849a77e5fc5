package score

import (
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// bellIsFour numbers the named instrument as Csound does in the orchestra of these tests.
var bellIsFour = front.ScoreOptions{Instruments: func(string) float64 { return 4 }}

func parse(text string, opts front.ScoreOptions) (*ir.Score, source.Diagnostics) {
	return parseSpan(source.Whole("t", strings.ReplaceAll(text, "|", "\n")+"\n"), source.Env{}, opts)
}

func formatted(s *ir.Score) string {
	var text strings.Builder
	_ = format(&text, s)
	return text.String()
}

// listing returns the statements of s with | between them.
func listing(s *ir.Score) string {
	lines := strings.Split(formatted(s), "\n")
	return strings.Join(slices.DeleteFunc(lines[:len(lines)-2], func(line string) bool { return line[0] == 'C' }), "|")
}

func TestFormatIsTidy(t *testing.T) {
	for text, want := range map[string]string{
		"t0 100|i1 7 1 [.1*3] [1/3]": "i 1 4.2 0.6 0.3 0.3333333333333333\ne\n",
		"i1 0 1 5|i1 1 1 !":          "C 0 ; a short note takes no fields from a longer one\ni 1 0 1 5\ni 1 1 1\ne\n",
	} {
		if s, _ := parse(text, front.ScoreOptions{}); formatted(s) != want {
			t.Errorf("%s gives\n%s", text, formatted(s))
		}
	}
}

// The values are those that Csound 6.18 plays.
func TestSloppyFieldsPlay(t *testing.T) {
	for line, want := range map[string]string{
		"i1 ^+-1 1 3": "i 1 1 1 3", "i1 ^++1 1 3": "i 1 3 1 3", "i1 ^--1 1 3": "i 1 2 1 3", "i1 ^+1-1 1 3": "i 1 2 1 3",
		"i1 0 1 +-4": "i 1 0 1 -4", "i1 0 1 3 « 4": "i 1 0 1 3", "i1 0 1 3“4": "i 1 0 1 3",
	} {
		s, said := parse("i2 2 1|"+line, front.ScoreOptions{})
		if said.Failed() || !slices.Contains(strings.Split(listing(s), "|"), want) {
			t.Errorf("%s gives %s, %v; want %s", line, listing(s), said, want)
		}
	}
}

// sameListing compares word by word, numbers to nine digits.
func sameListing(a, b string) bool {
	words := func(listing string) []string { return strings.Fields(strings.ReplaceAll(listing, "|", " | ")) }
	return slices.EqualFunc(words(a), words(b), func(a, b string) bool {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return a == b || errX == nil && errY == nil && math.Abs(x-y) <= 1e-9*max(1, math.Abs(x))
	})
}

type acceptedScore struct {
	text, events string
	warns        bool
}

func acceptedScores(t testing.TB) (scores []acceptedScore) {
	data, err := os.ReadFile("testdata/accepted.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.SplitSeq(string(data), "\n") {
		if text, events, found := strings.Cut(line, " => "); found && !strings.HasPrefix(line, "# ") {
			events, warns := strings.CutPrefix(events, "? ")
			scores = append(scores, acceptedScore{text, events, warns})
		}
	}
	return scores
}

func TestAccepted(t *testing.T) {
	// Csound trips over these.
	ours := []acceptedScore{
		{`i "Bell" 0 1 1 np4|i "Bell" 1 1 <|i "Bell" 2 1 3`, `i "Bell" 0 1 1 2|i "Bell" 1 1 2 3|i "Bell" 2 1 3 0`, false},
		{"m a|i1 0 1|s|i2 5 1|n a", "i 1 0 1|s|i 1 0 1|i 2 5 1", false},
		{"{ [1+1] A i1 $A 1 $A.5 }", "i 1 0 1 5|i 1 1 1 15", false},
		{"i1 0 1 z [-(2)] $M_LN2", "i 1 0 1 8e11 -2 0.6931471806", false},
		{"i think|by me|i1 0 1|for you|instr 1|no more|i1 -1 3", "i 1 0 2|i 1 0 1", true},
		{`i1 0 1 "a\"b"|i . +|i`, `i 1 0 1 "a\"b"|i 1 1 1 "a\"b"|i 1 2 1 "a\"b"`, false},
		{"t0 30|t0 120|d1 2 0", "d 1 1 0", true},
	}
	for _, c := range append(acceptedScores(t), ours...) {
		got, said := parse(c.text, bellIsFour)
		if !sameListing(listing(got), c.events) || said.Failed() || c.warns != (len(said) > 0) {
			t.Errorf("%s\n got %s\nwant %s\nsaid %q", c.text, listing(got), c.events, said.Error())
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"i1 0 0,5":                          "t:1:7: error.*decimal comma",
		"i1 0 1|e 2,5":                      "t:2:4: error.*decimal comma",
		"i1 0 1 −3":                         "typographic minus",
		"i “Bell” 0 1":                      "typographic quote",
		"i Bell 0 1":                        `write i "Bell"`,
		`i1 "a" 1`:                          "p2.*must be a number",
		"i1 0 1e999":                        "too large",
		"i1 0 [1 2]":                        "t:1:9: error.*missing",
		"{ 2 COUNT|i1 $COUNT [$COUNT+]|}":   "t:2:19: error",
		"{ 2 COUNT|i1 0 [$CONT]|}":          `did you mean "COUNT"`,
		"#define D #[1/0]#|i1 0 $D":         "t:1:12: error.*zero.*t:2:6: note",
		"i1 0 [(1]":                         "never closed",
		"i1 0 [" + strings.Repeat("(", 1e5): "too deep",
		"{ 2|i1 0 1":                        "t:1:1.*never closed",
		"}":                                 "closes no loop",
		"r0|i1 0 1":                         "count of 1 or more",
		"m a|i1 0 1|n a":                    "for ever",
		"i1 0 1 np4|i1 1 1 pp4":             "circle",
		"i1 0 1 -1|i1 1 1 (|i1 2 1 4":       "t:2:1.*exponential",
		"{ 100000 A|{ 100000 B|i1 0 1|}|}":  "t:2:1.*too many.*limit",
		"i1 0 0,5|i1 0 [+]|i1 0 1,5":        "t:1:7.*t:2:8.*t:3:7",
	} {
		_, said := parse(text, front.ScoreOptions{})
		var got string
		for _, d := range said {
			got += d.Render(false)
		}
		if !said.Failed() || !regexp.MustCompile("(?s)"+want).MatchString(got) {
			t.Errorf("%.50s gives\n%swant /%s/", text, got, want)
		}
	}
}

func TestLimitFollowsOptions(t *testing.T) {
	for _, text := range []string{"{ 6|i1 0 1|i2 0 1|}", "r12|s", "i1 0 1 1 2 3 4 5 6 7 8 9"} {
		if _, said := parse(text, front.ScoreOptions{MaxEvents: 11}); !said.Failed() {
			t.Errorf("%s passes a limit of 11", text)
		}
		if _, said := parse(text, front.ScoreOptions{MaxEvents: 12}); said.Failed() {
			t.Errorf("%s at a limit of 12: %v", text, said)
		}
	}
}

func TestTempoOption(t *testing.T) {
	got, _ := parse("t0 30|i1 2 2|s|i1 2 2|e 6", front.ScoreOptions{Tempo: 120})
	if want := "i 1 1 1|s|i 1 1 1|f 0 3"; listing(got) != want {
		t.Errorf("got %s, want %s", listing(got), want)
	}
}

func TestClockSeedCanBeRepeated(t *testing.T) {
	first, _ := parse("y|i1 0 [~]", front.ScoreOptions{})
	again, _ := parse("y|i1 0 [~]", front.ScoreOptions{Seed: first.Seed})
	if first.Seed == 0 || listing(first) != listing(again) {
		t.Errorf("seed %d gives %s, then %s", first.Seed, listing(first), listing(again))
	}
}

func TestParseLines(t *testing.T) {
	events, err := parseLines("i 2 1 1 \"x\" ; late\ni 1 0 [1/4]\ni . +\ne 0 3")
	want := `i 2 1 1 "x"|i 1 0 0.25|i 1 0.25 0.25|e 0 3 0`
	if got := listing(&ir.Score{Sections: []ir.Section{{Events: events}}}); err != nil || got != want {
		t.Errorf("got %s, %v, want %s", got, err, want)
	}
	if _, err := parseLines("i 1 0 0,5"); err == nil || !strings.Contains(err.Error(), `"i 1 0 0,5"`) {
		t.Errorf("got %v, want an error that quotes the line", err)
	}
}

// drawScore makes a score of one section that uses carries, ramps, references and a tempo curve.
func drawScore(t *rapid.T) string {
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "field") }
	lines := []string{pick("", "t 0 90", "t 0 60 5 180 5 40 9 70"), pick("", "f0 2", "f1 1 8 10 1", "b 1", "v 2"), "i1 0 1 5 1", "i2 0 2 7 2"}
	for n := range rapid.IntRange(0, 40).Draw(t, "notes") {
		fields := []string{
			"i" + pick("1", "2", "."), pick(".", "1", "2.5", "7", "+", "^+1"), pick(".", "1", "0.25", "[3/2]"),
			pick("3", "8", ".", "<"), pick(strconv.Itoa(n), ".", "np4", "pp4"),
		}
		lines = append(lines, strings.Join(fields[:rapid.IntRange(2, 5).Draw(t, "fields")], " "))
	}
	return strings.Join(append(lines, "i1 999 1 1 1", "i2 999 1 2 2"), "|")
}

// wantPlayable checks what the engine relies on.
func wantPlayable(t rapid.TB, s *ir.Score) {
	for _, section := range s.Sections {
		for i, e := range section.Events {
			if len(e.P) < 3 || !(e.P[1] >= 0) || i > 0 && e.P[1] < section.Events[i-1].P[1]*(1-1e-9) || e.Pos.File == nil {
				t.Fatalf("event %d is malformed or out of order: %v", i, e)
			}
			for field, value := range e.P {
				if math.IsNaN(value) && !isText(&e, field) {
					t.Fatalf("p%d of %v is not worked out", field+1, e.P)
				}
			}
		}
	}
}

func TestFormatReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, said := parse(drawScore(t), front.ScoreOptions{})
		if said.Failed() {
			t.Fatal(said)
		}
		wantPlayable(t, first)
		if again, said := parse(formatted(first), front.ScoreOptions{}); len(said) > 0 || listing(again) != listing(first) {
			t.Fatalf("%s\nreads back as\n%s\n%v", listing(first), listing(again), said)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, c := range acceptedScores(f) {
		f.Add(strings.ReplaceAll(c.text, "|", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, said := parseSpan(source.Whole("t", text), source.Env{}, front.ScoreOptions{MaxEvents: 2000}); !said.Failed() {
			wantPlayable(t, s)
		}
	})
}

func BenchmarkMillionNotes(b *testing.B) {
	var written strings.Builder
	for n := range 1_000_000 {
		fmt.Fprintf(&written, "i1 %g .01 .01\n", float64(n)/1000)
	}
	for name, text := range map[string]string{"written": written.String(), "looped": "{ 1000 A|{ 1000 B|i1 [$B + $A/1000] .01 .01|}|}"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, said := parse(text, front.ScoreOptions{}); len(said) > 0 {
					b.Fatal(said)
				}
			}
		})
	}
}
