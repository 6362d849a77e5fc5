package text_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		`printf_i "%d and %d", 1, 1`:                         "no value for %d",
		`prints "%f", "oboe"`:                                `%f needs a number, but is given the string "oboe"`,
		`prints "%999999999d", 1`:                            "no usable format",
		`print strtod("1,5")`:                                `"1,5" is not a number`,
		"Sname = p4\nputs Sname, 1":                          "p4 is the number 7, but a string",
		"S1 = \"ab\"\nagain:\nS1 strcat S1, S1\nigoto again": "too long",
	} {
		piecetest.Refused(t, body, "i1 0 .1 7", pattern)
	}
}

// These go beyond Csound, so the conformance cases cannot hold them.
func TestPrinted(t *testing.T) {
	for body, want := range map[string]string{
		`prints "%d and %d", 1`:                        "1 and 1",
		`prints "a~b^c 100%"`:                          "a~b^c 100%",
		"izero = 0\nprints \"%5.2f\", -1 / izero":      " -inf",
		"print p3 * 2":                                 "instr 1:  p3 * 2 = 0.200\n",
		"S1 = \"b\"\nputs S1 > \"a\" ? S1 : \"no\", 1": "b\n",
		"p4 = 3\nprintks2 \"%d\", p(k(4))":             "7",
	} {
		if got := piecetest.Run(t, body, "i1 0 .1 7").Printed; got != want {
			t.Errorf("%s: printed %q, want %q", body, got, want)
		}
	}
}
