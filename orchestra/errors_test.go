package orchestra_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
	_ "github.com/fmrender/fmrender/ugens/all"
)

func compile(text string, opts front.OrchestraOptions) (*ir.Program, source.Diagnostics) {
	return front.CompileOrchestra(source.Whole("test.orc", text), source.Env{}, opts)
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
			_, diagnostics := compile(text, front.OrchestraOptions{})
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
		_, diagnostics := compile("instr 1\n"+statement+"\nendin\n", front.OrchestraOptions{})
		if !strings.Contains(diagnostics.Error(), want) {
			t.Errorf("%.20s: got %q, want %q", statement, diagnostics.Error(), want)
		}
	}
}

func TestErrorInMacroNamesItsUse(t *testing.T) {
	_, diagnostics := compile("#define TONE #oscli(1, 440)#\ninstr 1\nout $TONE\nendin\n", front.OrchestraOptions{})
	if len(diagnostics) != 1 || len(diagnostics[0].Notes) != 1 {
		t.Fatalf("got %v", diagnostics)
	}
	if at, use := diagnostics[0].Pos.String(), diagnostics[0].Notes[0].Pos.String(); at != "test.orc:1:15" || use != "test.orc:3:5" {
		t.Errorf("the error is at %s and its use at %s", at, use)
	}
}

func FuzzCompile(f *testing.F) {
	for _, text := range samples(f) {
		f.Add(text)
	}
	for _, c := range listings {
		f.Add(wrap(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) { checkCompile(t, text) })
}

// Random statements reach deeper into the checker than random bytes do.
func TestAnyStatementCompilesOrFails(t *testing.T) {
	const prelude = `opcode Own, k[], k[]So
kin[], Sin, iin xin
xout kin
endop
instr 1
i1 = 1
k1 = 1
a1 = 1
S1 = "a"
iA[] init 2
kA[] init 2
aA[] init 2
SA[] init 2
top:
`
	pick := func(words string) *rapid.Generator[string] { return rapid.SampledFrom(strings.Split(words, " ")) }
	results := pick("   i1 k1 a1 S1 f1 ga gkA[] p4 iA kA aA SA kA[k1] aA[0] a1[0] anew[0] SA[k1] iA[0][1] inew[] k1,k2 sr")
	verbs := pick("= = = = += init init i k a xin xout passign pset vincr clear loop_lt timout cngoto goto reinit setksmps " +
		"if while oscil abs pow sum Own fillarray trim copyf2array trigseq print printk deltap delayw strcpy diskin2")
	operands := pick(`1 -1 "s" i1 k1 a1 S1 ga p4 iA kA aA SA kA[0] aA[k1] SA[0] a1[1] top ksmps pcount()`)
	var value func(t *rapid.T, depth int) string
	value = func(t *rapid.T, depth int) string {
		if depth == 0 {
			return operands.Draw(t, "operand")
		}
		pattern := pick("X X X X+Y X>Y X&Y !X (X?Y:X) X[Y] F(X) F(X,Y) F:k(X) F:i[](X) F()").Draw(t, "pattern")
		return strings.NewReplacer("X", value(t, depth-1), "Y", value(t, depth-1), "F", verbs.Draw(t, "function")).Replace(pattern)
	}
	rapid.Check(t, func(t *rapid.T) {
		args := make([]string, rapid.IntRange(0, 4).Draw(t, "count"))
		for i := range args {
			args[i] = value(t, rapid.IntRange(0, 2).Draw(t, "depth"))
		}
		words := []string{results.Draw(t, "results"), verbs.Draw(t, "verb"), strings.Join(args, ", "), pick("     then do goto").Draw(t, "tail")}
		checkCompile(t, prelude+strings.Join(words, " ")+"\nendin\n")
	})
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Fatalf(format string, args ...any)
}

// checkCompile wants a sound program or an error with a place.
func checkCompile(t failer, text string) {
	program, diagnostics := compile(text, front.OrchestraOptions{})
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
}

func checkOperands(t failer, program *ir.Program, body *ir.Body) {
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
