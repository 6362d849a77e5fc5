package source

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var library = map[string]string{
	"a.inc": "#define A #7#\nfrom a\n", "self": "#include \"self\"\n",
	"guarded": "#ifndef G\n#define G ##\n#include \"guarded\"\nonce\n#end\n",
}

var testEnv = Env{
	Macros: map[string]string{"GIVEN": "42"},
	Include: func(name string, _ *File) (*File, error) {
		if text, ok := library[name]; ok {
			return &File{Name: name, Text: text}, nil
		}
		return nil, fs.ErrNotExist
	},
}

// words joins the words of each line with one space, and the lines that have any with "|".
func words(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 0 {
			lines = append(lines, strings.Join(fields, " "))
		}
	}
	return strings.Join(lines, "|")
}

var expansions = map[string]string{
	"#line 3\na\n#source 2\nb\n#exit\nc":                     "a|b",
	"a ; b\nc // d\ne /* f\ng */ h":                          "a|c|e h",
	"a \\ ; why\n b\nc ; \\\nd":                              "a b|c|d",
	`"a;b" "c\"//" {{ ; $X }}`:                               `"a;b" "c\"//" {{ ; $X }}`,
	"\"a\\\nb\"":                                             `"ab"`,
	"#define A #5#\n$A $A.0 $A..5 \"$A $B\"":                 `5 50 5.5 "5 $B"`,
	"# define A ; five\n #5#\n$A":                            "5",
	"#define A(x' y) #$x+$y#\n$A((1+2)*3'$A.(4#5))":          "(1+2)*3+4+5",
	"#define A(x'y) #$x$y#\n#define B(x) #$A($x'$x)#\n$B(4)": "44",
	"#define S(s) #$s#\n$S(\"it's :)\")":                     `"it's :)"`,
	"#define A #1#\n#define B #$A#\n#define A #2#\n$B":       "2",
	"#ifdef GIVEN\n$GIVEN\n#else\n$NONE\n#endif":             "42",
	"#ifdef X\n#ifndef Y\na\n#else\nb\n#end\n#else\nc\n#end": "c",
	"#define A ##\n#undef A\n#ifndef A\ngone\n#end":          "gone",
	"#include \"a.inc\"\n$A":                                 "from a|7",
	"#define N #a#\n#includestr \"$N..inc\"":                 "from a",
	"#include |guarded|":                                     "once",
	"$M_PI_2 @4 @5 @@3 @@4 @@5 ix # iy":                      "1.57079632679489661923 8 8 5 5 9 ix # iy",
}

func TestExpand(t *testing.T) {
	for text, want := range expansions {
		got, said := Expand(Whole("t", text), Orchestra, testEnv)
		if len(said) > 0 || words(got.Content) != want {
			t.Errorf("%q gives %q (%v), want %q", text, words(got.Content), said, want)
		}
	}
}

func TestExpandErrors(t *testing.T) {
	bomb := "#define M0 #1+#\n"
	for n := 1; n < 40; n++ {
		bomb += fmt.Sprintf("#define M%d #$M%d $M%[2]d#\n", n, n-1)
	}
	for text, want := range map[string]string{
		"#define FREQ #1#\n $FRQ":      `t:2:2: error: no macro named "FRQ".*did you mean "FREQ"`,
		"#define A #$A#\n$A":           "calls itself.*t:2:1: note",
		bomb + "$M39":                  "t:41:1: error: macros and includes expand to too much",
		`#include "self"`:              "self:1:10: error.*includes itself",
		`#include "absent"`:            "absent.*does not exist",
		"#include “a.inc”":             "typographic quote",
		"#define A(x'y) #$x#\n$A(1,2)": `write \$A\(x'y\)`,
		"#define A 5\n":                "between two # signs",
		"#define A #5\n":               "closing #",
		"#ifdef A\n":                   "t:1:1.*never closed",
		"#end\n":                       "no #ifdef",
		"a\n/* b":                      "t:2:1.*never closed",
	} {
		_, said := Expand(Whole("t", text), Orchestra, testEnv)
		wantError(t, said, want)
	}
}

func TestPositionsThroughMacros(t *testing.T) {
	got, _ := Expand(Whole("t", "#define M(x) #body $x#\n/* */ $M(arg) \\\n tail $GIVEN\n#include \"a.inc\""), Orchestra, testEnv)
	for word, want := range map[string]string{
		"body": "t:1:15 t:2:7", "arg": "t:2:10 t:2:7", "tail": "t:3:2 t:3:2", "42": "t:3:7 t:3:7", "from": "a.inc:2:1 a.inc:2:1",
	} {
		at := strings.Index(got.Content, word)
		if places := fmt.Sprint(got.Pos(at), got.CallSite(at)); places != want {
			t.Errorf("%s comes from %s, want %s", word, places, want)
		}
	}
}

func TestEveryByteKeepsItsPosition(t *testing.T) {
	pieces := []string{
		"a", "b1 ", "\n", "; c\n", "/* d\n*/", "\\\n", `"e;"`, "{{f}}", "$A ", "$B(g'h)", "\n#include \"a.inc\"\n",
		"\n#ifdef A\ni\n#else\nj\n#end\n",
	}
	rapid.Check(t, func(t *rapid.T) {
		text := "#define A #x y#\n#define B(p'q) #$q $A $p#\n" + strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "text"), "")
		got, said := Expand(Whole("t", text), Orchestra, testEnv)
		if len(said) > 0 {
			t.Fatal(said)
		}
		for i, c := range []byte(got.Content) {
			if pos := got.Pos(i); c != ' ' && pos.File.Text[pos.Offset] != c {
				t.Fatalf("byte %d of %q is said to come from %v", i, got.Content, pos)
			}
		}
	})
}

func FuzzExpand(f *testing.F) {
	for text := range expansions {
		f.Add(text, false)
	}
	f.Fuzz(func(t *testing.T, text string, score bool) {
		dialect := Orchestra
		if score {
			dialect = Score
		}
		got, said := Expand(Whole("t", text), dialect, testEnv)
		for _, at := range []int{0, len(got.Content) / 2, len(got.Content)} {
			if pos := got.Pos(at); pos.File == nil || pos.Offset < 0 || pos.Offset > len(pos.File.Text) {
				t.Fatalf("byte %d has no place: %+v", at, pos)
			}
		}
		wantPrintable(t, said)
	})
}
