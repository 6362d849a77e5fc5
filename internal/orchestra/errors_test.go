package orchestra_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/orchestra"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/internal/ugens/all"
)

func compile(text string, opts orchestra.Options) (*orchestra.Program, source.Diagnostics) {
	return orchestra.Compile(source.Whole("test.orc", text), source.Env{}, opts)
}

func samples(t testing.TB) map[string]string {
	names, _ := filepath.Glob("testdata/*.orc")
	texts := map[string]string{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(name)] = string(data)
	}
	if len(texts) == 0 {
		t.Fatal("no files in testdata")
	}
	return texts
}

func inFull(d *source.Diagnostic) string {
	text := d.Message + " " + d.Hint
	for _, note := range d.Notes {
		text += " " + note.Message
	}
	return text
}

// In the files of testdata, exactly the lines with the mark ";! pattern" fail.
func TestMarkedLinesFail(t *testing.T) {
	for name, text := range samples(t) {
		t.Run(name, func(t *testing.T) {
			_, diagnostics := compile(text, orchestra.Options{})
			said := map[int]string{}
			for _, d := range diagnostics {
				line, _, _ := d.Pos.Locate()
				said[line] += inFull(d)
			}
			for i, line := range strings.Split(text, "\n") {
				_, pattern, marked := strings.Cut(line, ";! ")
				if got := said[i+1]; marked != (got != "") || !regexp.MustCompile(pattern).MatchString(got) {
					t.Errorf("line %d: %s\ngot: %s", i+1, line, got)
				}
			}
		})
	}
}

func TestLimitsAndUnclosedStrings(t *testing.T) {
	const n = 200_000
	for statement, want := range map[string]string{
		"ix = " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n): "nested too deep",
		"ix = " + strings.Repeat("-", n) + "1":                          "nested too deep",
		"ix = " + strings.Repeat("1 > 2 ? 1 : ", n) + "1":               "nested too deep",
		"ix = " + strings.Repeat("1 + ", n) + "1":                       "too long",
		`prints "open`:  "no closing quote",
		"prints {{open": "no closing }}",
	} {
		_, diagnostics := compile("instr 1\n"+statement+"\nendin\n", orchestra.Options{})
		if !strings.Contains(diagnostics.Error(), want) {
			t.Errorf("%.20s: got %q, want %q", statement, diagnostics.Error(), want)
		}
	}
}

func TestErrorInMacroNamesItsUse(t *testing.T) {
	_, diagnostics := compile("#define TONE #oscli(1, 440)#\ninstr 1\nout $TONE\nendin\n", orchestra.Options{})
	if len(diagnostics) != 1 || len(diagnostics[0].Notes) != 1 {
		t.Fatalf("got %v", diagnostics)
	}
	if at, use := diagnostics[0].Pos.String(), diagnostics[0].Notes[0].Pos.String(); at != "test.orc:1:15" || use != "test.orc:3:5" {
		t.Errorf("the error is at %s and its use at %s", at, use)
	}
}

// FuzzCompile wants a sound program or an error with a place, and never a panic.
func FuzzCompile(f *testing.F) {
	for _, text := range samples(f) {
		f.Add(text)
	}
	for _, c := range listings {
		f.Add(wrap(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		program, diagnostics := compile(text, orchestra.Options{})
		if (program == nil) != diagnostics.Failed() {
			t.Fatalf("program %v with diagnostics %v", program, diagnostics)
		}
		for _, d := range diagnostics {
			if d.Pos.File == nil || d.Render(false) == "" {
				t.Fatalf("%q has no place", d.Message)
			}
		}
		if program != nil {
			for _, body := range program.Instruments {
				checkOperands(t, program, body)
			}
			checkOperands(t, program, program.Setup)
		}
	})
}

func checkOperands(t *testing.T, program *orchestra.Program, body *orchestra.Body) {
	for _, op := range body.Code {
		if op.When == 0 || op.Target > len(body.Code) {
			t.Fatalf("bad operation %v", op)
		}
		for i, v := range append(op.Results[:len(op.Results):len(op.Results)], op.Args...) {
			owner := body.Vars
			if v.Global {
				owner = program.Globals
			}
			if owner[v.Index] != v || v.Const && i < len(op.Results) {
				t.Fatalf("bad operand %v in %v", v, op)
			}
		}
	}
}
