package process

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dsp/f0"
)

func wrap(orchestra string) []byte {
	return []byte("; Summary.\n; More.\n<CsoundSynthesizer>\n<CsInstruments>\n" + orchestra + "\n</CsInstruments>\n<CsScore>\ni1 0 1\ne\n</CsScore>\n</CsoundSynthesizer>\n")
}

func TestValues(t *testing.T) {
	for _, c := range []struct{ declaration, given, want string }{
		{"@number -2..2", "-1.5", "#(-1.5)#"},
		{"@number 0..2", "3", "from 0 to 2"},
		{"@number 0..2", "nan", "no number"},
		{"@number 0..2", "1,5", "no number"},
		{"@number 0..2", "0:0,1:1", "cannot change in time"},
		{"@whole 0..9", "1.5", "whole number"},
		{"@curve 0..2", "0:0,2:1.5", "#linseg:k(0, 2, 1.5)#"},
		{"@curve 0..2", "1:2, 1.1:0", "#linseg:k(2, 1, 2, 0.1, 0)#"},
		{"@curve 0..2", "0:0,0:1", "must rise"},
		{"@curve 0..2", "0:0,1", "no point of a curve"},
		{"@curve 0..2", "0:0,1:3", "from 0 to 2"},
		{"@curve 0..2", "1:2", "two points"},
		{"@curve ratio 0..9", "1:4", "#0.25#"},
		{"@curve ratio 0..9", "1:0", "from 0 to 9"},
		{"@curve ratio 0..9", "0:1:2,3:2", "#linseg:k(0.5, 3, 2)#"},
		{"@curve hz 0..900", "0:A3,1:a4", "#linseg:k(220, 1, 440)#"},
		{"@number hz 0..900", "H2", "neither hertz nor a note name"},
		{"@choice 1,2,4", "4", "#4#"},
		{"@choice up,down,both", "both", "#2#"},
		{"@choice up,down", "1", "one of up, down"},
		{"@switch", "false", "#0#"},
		{"@switch", "maybe", "takes no value"},
		{"@curve 0..2\n#define OFF #0# ; @word my-x off", "off", "OFF #1#"},
		{"@curve 0..2\n#define OFF #1# ; @word my-x off", "2", "OFF #0#"},
		{"@curve 0..2\n#define OFF #0# ; @word my-x off", "of", "neither a number nor off"},
		{"@file", "a b.wav", `#"a b.wav"#`},
		{"@file", "a#b.wav", "cannot name a file"},
	} {
		in, err := Parse("x.csd", wrap("#define MY_X #1# ; "+c.declaration+" some help"))
		if err != nil {
			t.Fatal(err)
		}
		err = in.parameter("my-x").Set(c.given)
		got := in.Text()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s set to %s gives %q, want %q", c.declaration, c.given, got, c.want)
		}
	}
}

func TestFaultyDeclarationsNameTheirPlace(t *testing.T) {
	for line, want := range map[string]string{
		"#define X #1# ; @numbr 0..1":                            "x.csd:5:17: there is no declaration @numbr",
		"#define X #1# ; @curve help":                            "needs a range",
		"#define X #0# ; @word y off":                            "needs a numeric parameter --y",
		"#define X #5# ; @number 0..1":                           "the default, 5, is not allowed",
		"#define X #2# ; @choice a,b":                            "the default, 2, is not allowed",
		"#define X #1# ; @choice a, b":                           "without spaces",
		"#define X #1# ; @whole 0..1\n#define x #1# ; @file":     "x.csd:6:17: the parameter --x is declared twice",
		"#define X #1# ; @latency\n#define Y #1# ; @latency too": "@latency is declared twice",
	} {
		if _, err := Parse("x.csd", wrap(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", line, err, want)
		}
	}
}

func TestNoteNames(t *testing.T) {
	for name, want := range map[string]float64{"C4": 261.6256, "F#2": 92.4986, "fs2": 92.4986, "Bb3": 233.0819, "bb3": 233.0819, "A0": 27.5, "B-1": 15.4339} {
		if got, err := f0.ParsePitch(name); err != nil || math.Abs(got-want) > 1e-4 {
			t.Errorf("%s is %g (%v), want %g", name, got, err, want)
		}
	}
}

func TestShownPieceHasTheValueAsItsDefault(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := format(rapid.Float64Range(-4, 4).Draw(t, "value"))
		in, err := Load("dfm")
		if err == nil {
			err = in.parameter("level-to-ratio").Set(value)
		}
		if err == nil {
			in, err = Parse("again.csd", []byte(in.Text()))
		}
		if err != nil || in.parameter("level-to-ratio").String() != value {
			t.Fatalf("%s did not come back: %v", value, err)
		}
	})
}

func FuzzDeclarations(f *testing.F) {
	f.Add("#define X #1# ; @curve ratio 0..2 help", "0:1:2,1:2")
	f.Add("#define X #0# ; @choice a,b\n#define Y #$X# ; @length", "b")
	f.Add("#define X #1# ; @number hz 0..999", "C#4")
	f.Fuzz(func(t *testing.T, orchestra, value string) {
		in, err := Parse("x.csd", wrap(orchestra))
		if err != nil {
			return
		}
		lines := strings.Count(in.Text(), "\n")
		for _, p := range in.Parameters {
			_ = p.Set(value) // a refused value must do no harm either
		}
		again, err := Parse("x.csd", []byte(in.Text()))
		if lines += strings.Count(in.guide.statement(), "\n"); strings.Count(in.Text(), "\n") != lines || err == nil && len(again.Parameters) != len(in.Parameters) {
			t.Errorf("the value %q changed the shape of the piece", value)
		}
	})
}
