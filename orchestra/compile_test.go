package orchestra_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/front"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
	"github.com/fmrender/fmrender/ugens"
)

func wrap(text string) string {
	if strings.Contains(text, "instr") {
		return text + "\n"
	}
	return "instr 1\n" + text + "\nendin\n"
}

// listings pin what the planner relies on to run code wide. Temporaries show as # and their rate.
var listings = []struct{ name, text, want string }{
	{"constants fold and i-values are hoisted", "k1 init 0\na1 = k1 * (p4 + 2 * abs(-3))",
		"init k1 = copy 0; init #i = add p4 6; perf #k = mul k1 #i; perf a1 = copy #k"},
	{"sums into a global accumulate", "a1 = 1\nga = a1 + ga - p4\nga += 2\nvincr ga, a1\nga = a1 - ga",
		"perf a1 = copy 1; perf #a = sub a1 p4; perf ga = accumulate #a; perf ga = accumulate 2; perf ga = accumulate a1; perf ga = sub a1 ga"},
	{"an i-condition steers both passes", "if p4 > 1 then\nk1 = 1\nelse\nk1 = 2\nendif",
		"init #i = less 1 p4; both jumpunless #i -> 4; perf k1 = copy 1; both jump -> 5; perf k1 = copy 2"},
	{"a k-loop leaves the init pass alone", "k1 = 0\nwhile k1 < 3 do k1 += 1\nod",
		"perf k1 = copy 0; perf #k = less k1 3; perf jumpunless #k -> 5; perf k1 = add k1 1; perf jump -> 1"},
	{"a plain choice needs no jump", "k1 = 0\nk2 = k1 > 0 ? abs(k1) : 2",
		"perf k1 = copy 0; perf #k = less 0 k1; perf #k = abs k1; perf k2 = select #k #k 2"},
	{"an opcode is inlined", "opcode Gain, a, ai\nain, igain xin\nxout ain * igain\nendop\ninstr 1\na1 = 1\na2 Gain a1, .5\nendin",
		"perf a1 = copy 1; perf #a = mul a1 0.5; perf a2 = copy #a"},
	{"mutual recursion is called", "instr 1\nk1 Ping 1\nendin\nopcode Ping, k, k\nk1 xin\nxout Pong(k1)\nendop\nopcode Pong, k, k\nk1 xin\nxout Ping(k1)\nendop",
		"both k1 = call Ping 1"},
	{"the piece's opcode wins", "opcode oscili, a, kk\nxout a(0)\nendop\ninstr 1\na1 oscili 1, 2\nendin",
		"both #a = interp 0 0 0 0; perf a1 = copy #a"},
	{"a variable may share an opcode's name", "apchain init 1\nactive oscil 1, 2\napchain oscil 3, 4\nvincr apchain, active",
		"init apchain = copy 1; both active = oscil 1 2 -1 0; both apchain = oscil 3 4 -1 0; perf apchain = add apchain active"},
	{"elements are hidden calls", "kA[][] init 2, 2\nkA[0][1] += 3",
		"init kA = #init 2 2; both #k = #get kA 0 1; perf #k = add #k 3; both kA = #set #k 0 1"},
	{"a p-field may hold a string", "S1 strget p4",
		"init #i = equal p4 p4; both jumpif #i -> 5; init #S = #ptext 4; init S1 = strget #S; both jump -> 6; init S1 = strget p4"},
}

func TestListings(t *testing.T) {
	noise := regexp.MustCompile(`(?m)^\d+ |(#[ikaS])\d+`)
	for _, c := range listings {
		program, diagnostics := compile(wrap(c.text), front.OrchestraOptions{})
		if program == nil {
			t.Errorf("%s: %v", c.name, diagnostics)
			continue
		}
		got := strings.ReplaceAll(strings.TrimSpace(noise.ReplaceAllString(program.Instruments[1].String(), "$1")), "\n", "; ")
		if got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

// The expected values are Csound's, but for the header that it cannot work out.
func TestHeader(t *testing.T) {
	for _, c := range []struct {
		text  string
		opts  front.OrchestraOptions
		sr    float64
		ksmps int
	}{
		{"", front.OrchestraOptions{}, 44100, 10},
		{"sr = 20000", front.OrchestraOptions{}, 20000, 5},
		{"kr = 441", front.OrchestraOptions{}, 44100, 100},
		{"kr = 1000\nksmps = 8", front.OrchestraOptions{}, 8000, 8},
		{"sr = 22050\ninstr 1\nendin\nsr = 48000\nksmps = 2^4", front.OrchestraOptions{}, 48000, 16},
		{"sr = 22050\nkr = sr / 10", front.OrchestraOptions{}, 22050, 10},
		{"sr = 44100\nksmps = 32", front.OrchestraOptions{SR: 48000, KR: 480}, 48000, 100},
		{"sr = 44100\nkr = 4410", front.OrchestraOptions{Ksmps: 1}, 44100, 1},
	} {
		program, diagnostics := compile("nchnls = 2\n"+c.text, c.opts)
		want := ugens.Header{SR: c.sr, Ksmps: c.ksmps, Channels: 2, InputChannels: 2, ZeroDBFS: 32768, A4: 440}
		if program == nil || program.Header != want {
			t.Errorf("%q with %+v: got %+v, %v", c.text, c.opts, program, diagnostics)
		}
	}
}

func TestInliningIsBounded(t *testing.T) {
	text := "opcode Level0, k, k\nk1 xin\nxout k1 + 1\nendop\n"
	for n := 1; n <= 40; n++ {
		text += fmt.Sprintf("opcode Level%d, k, k\nk1 xin\nxout Level%d(Level%[2]d(k1))\nendop\n", n, n-1)
	}
	program, diagnostics := compile(text+"instr 1\nk1 Level40 0\nendin\n", front.OrchestraOptions{})
	if program == nil || len(program.Instruments[1].Code) > 25_000 {
		t.Fatalf("2^40 additions did not compile to a short body: %v", diagnostics)
	}
}

// term is an expression with its value, and the precedence of its outermost operator.
type term struct {
	text  string
	value float64
	level int
}

func (x term) atLeast(level int) string {
	if x.level < level {
		return "(" + x.text + ")"
	}
	return x.text
}

func terms(depth int) *rapid.Generator[term] {
	const signed, atomic = 4, 5
	return rapid.Custom(func(t *rapid.T) term {
		shape := rapid.IntRange(0, 7).Draw(t, "shape")
		if depth == 0 || shape == 0 {
			return rapid.SampledFrom([]term{{"2", 2, atomic}, {".5", .5, atomic}, {"ix", 3, atomic}, {"kx", -1.5, atomic}, {"p4", 7, atomic}}).Draw(t, "atom")
		}
		x, y := terms(depth-1).Draw(t, "x"), terms(depth-1).Draw(t, "y")
		infix := func(sign string, level int, value float64) term {
			return term{x.atLeast(level) + sign + y.atLeast(level+1), value, level}
		}
		switch {
		case shape == 1:
			return infix("+", 1, x.value+y.value)
		case shape == 2:
			return infix(" - ", 1, x.value-y.value)
		case shape == 3:
			return infix("*", 2, x.value*y.value)
		case shape == 4 && y.value != 0:
			return infix(" / ", 2, x.value/y.value)
		case shape == 5 && y.value != 0:
			return infix("%", 2, math.Mod(x.value, y.value))
		case shape == 6:
			return term{x.atLeast(1) + " > " + y.atLeast(1) + " ? " + x.atLeast(1) + " : " + y.text, max(x.value, y.value), 0}
		}
		return term{"-" + x.atLeast(signed), -x.value, signed}
	})
}

func TestExpressionsAgreeWithGo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := terms(4).Draw(t, "expression")
		out, err := piecetest.Try("ix = 3\nkx = -1.5\na1 = "+e.text+"\nout a1", "i1 0 .001 7")
		if err != nil {
			t.Fatalf("%s: %v", e.text, err)
		}
		if got := out.Channels[0][0]; got != e.value {
			t.Fatalf("%s = %v, want %v", e.text, got, e.value)
		}
	})
}

// BenchmarkCompile compiles an orchestra of 1,000 lines.
func BenchmarkCompile(b *testing.B) {
	var text strings.Builder
	for n := 1; n <= 100; n++ {
		fmt.Fprintf(&text, `instr %d
  ihz = cpspch(p5)
  kenv linseg 0, p3 * .1, p4, p3 * .8, p4 / 2, p3 * .1, 0
  kvib oscil ihz * .01, 5, 1
  if p6 > 0 goto plain
  a1 oscili kenv, ihz + kvib, 1
plain:
  a2 tone a1, 2000
  outs a2 * p7, a2 * (1 - p7)
endin
`, n)
	}
	opts := front.OrchestraOptions{Opcodes: builtin.All()}
	for b.Loop() {
		if program, diagnostics := compile(text.String(), opts); program == nil {
			b.Fatal(diagnostics)
		}
	}
}
