package text_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		`printf_i "%d and %d", 1, 1`:                         "no value for %d",
		`printf_i "%f", 1, "oboe"`:                           `%f needs a number, but is given the string "oboe"`,
		`prints "%999999999d", 1`:                            "no usable format",
		`print strtod("1,5")`:                                `"1,5" is not a number`,
		"S1 = \"ab\"\nagain:\nS1 strcat S1, S1\nigoto again": "too long",
	} {
		piecetest.Refused(t, body, "i1 0 .1 7", pattern)
	}
}

// These go beyond Csound, so the conformance cases cannot hold them.
func TestPrinted(t *testing.T) {
	for body, want := range map[string]string{
		`prints "%d and %d", 1`:                        "1 and 1",
		`prints "%d", "oboe"`:                          "oboe",
		"Sname = p4\nprints Sname":                     "soundin.7",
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

func TestWidgetsAndClocksRest(t *testing.T) {
	const (
		slider = "gkvalue, gihandle FLslider \"a\", 20, 99, 0, 5, -1, 200, 20, 0, 0\n"
		show   = "\nprintks2 \"%.10g \", "
	)
	for orchestra, want := range map[string]string{
		slider + "instr 1" + show + "gkvalue\nendin":                                                 "20 ",
		slider + "FLsetVal_i 33, gihandle\ninstr 1" + show + "gkvalue\nendin":                        "33 ",
		slider + "instr 1\nFLsetVal timeinstk() == 3, 7, gihandle" + show + "gkvalue\nendin":         "20 7 ",
		"kx, ky, ix, iy FLjoy \"a\", 1, 2, 3, 4\nFLsetVal_i 50, ix" + show + "kx + ky":               "53 ",
		"kon, ihandle FLbutton \"a\", 1, 5, 2" + show + "kon":                                        "5 ",
		"kkey, kdown sensekey" + show + "kkey + kdown":                                               "-1 ",
		"kx, ky xyin .1, 0, 9, 0, 9, 3, 4" + show + "10 * kx + ky":                                   "34 ",
		"setctrl 2, 60, 1\nsetctrl 2, 99, 3" + show + "control(2) + control(1)":                      "60 ",
		"isecond, inano date\nprints \"%.1f %d %.1f \", isecond, inano, rtclock:i()\nprints dates()": "1000000001.5 500000000 1.5 Sun Sep  9 01:46:41 2001\n",
	} {
		if got := piecetest.Run(t, orchestra, "i1 1.5 .1").Printed; got != want {
			t.Errorf("%s\nprinted %q, want %q", orchestra, got, want)
		}
	}
}
