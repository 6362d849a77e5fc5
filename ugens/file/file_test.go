package file_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestWhatCsoundCannotReadBack(t *testing.T) {
	for name, c := range map[string]struct{ write, read, want string }{
		"fouti in binary": {
			"ifile fiopen \"a\", 2\nfouti ifile, 1, 0, 1.5, -2, 3",
			"i1, i2 init 9, 9\nfini \"a\", 1, 2, i1, i2\nprints \"%g %g\", i1, i2", "3 0",
		},
		"text that starts again": {
			`fprints "a", "1, -3e1 ; 7\nword 4"`,
			"i1, i2, i3, i4 init 9, 9, 9, 9\nfini \"a\", 0, 0, i1, i2, i3, i4\nprints \"%g %g %g %g\", i1, i2, i3, i4", "1 -30 4 1",
		},
		"foutir": { // as Csound writes it
			"ifile fiopen \"a\", 0\nfoutir ifile, 0, 1, 7, 8",
			"S1, i1 readfi \"a\"\nprints \"%s\", S1", "i 1 0.000000 0.012000  7.000000 8.000000\n",
		},
		"soundouts": {
			`soundouts a(300), a(-2), "a", 4`,
			"a1[] init 2\nfin \"a\", 3, -1, a1\nprintf \"%g %g\", 1, k(a1[0]), k(a1[1])", "300 -2",
		},
		"a reinit that reads on": {
			`fprints "a", "x\ny\n"`,
			"again:\nS1, i1 readfi \"a\"\nprints \"%d%s\", i1, S1\nrireturn\nif timeinstk() == 2 then\nreinit again\nendif", "1x\n2y\n",
		},
	} {
		orchestra := "sr = 1000\nksmps = 2\ninstr 1\n" + c.write + "\nendin\ninstr 2\n" + c.read + "\nendin"
		if got := piecetest.Run(t, orchestra, "i1 0 .01\ni2 .02 .01").Printed; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestDirectory(t *testing.T) {
	body := "S1[] directory \"kit\", \".wav\"\nprints \"%d %s %s\", lenarray(S1), S1[0], S1[1]"
	out := piecetest.Run(t, body, "i1 0 .01", piecetest.File("kit/b.wav", nil), piecetest.File("kit/a.wav", nil), piecetest.File("kit/a.txt", nil))
	if want := "2 kit/a.wav kit/b.wav"; out.Printed != want {
		t.Errorf("got %q, want %q", out.Printed, want)
	}
}

func TestFilesWithoutAHeader(t *testing.T) {
	file := piecetest.File("a", []byte{0, 0x40, 0, 0xe0})
	for _, body := range []string{`out diskin2:a("a", 1, 0, 0, -1, 1)`, `out diskin:a("a", 1, 0, 0, -5)`, "it ftgen 0, 0, 4, -1, \"a\", 0, -4, 0\nout table:a(line:a(.5, 1, sr + .5), it)"} {
		if got := piecetest.Play(t, body, .001, file)[:3]; !slices.Equal(got, []float64{.5, -.25, 0}) {
			t.Errorf("%s gives %v", body, got)
		}
	}
}

// Notes that share a text and take a sound file from each other leave the same files in lock-step and wide.
func TestFilesDoNotDependOnTheMode(t *testing.T) {
	const orchestra = `instr 1, 2
		fprintks "log", "%d %d\n", p2 * 1000, timeinstk()
		fout "take", 19, poscil:a(.5, 300 + p2 * 100)
		if timeinstk() == p4 then
			turnoff
		endif
	endin
	instr 3
		out diskin2:a("take", 1)
		Sline, kline readf "log"
		printf "%s", kline, Sline
	endin`
	rapid.Check(t, func(r *rapid.T) {
		var score strings.Builder
		for range rapid.IntRange(1, 4).Draw(r, "notes") {
			fmt.Fprintf(&score, "i%d %g %g %d\n", rapid.IntRange(1, 2).Draw(r, "instr"), rapid.Float64Range(0, .02).Draw(r, "start"),
				rapid.Float64Range(.002, .02).Draw(r, "length"), rapid.IntRange(2, 40).Draw(r, "last period"))
		}
		score.WriteString("i3 .05 .05")
		threads := func(s *piecetest.Setup) { s.Settings.Engine.Threads = 3 }
		want := piecetest.Run(t, orchestra, score.String(), piecetest.Lockstep)
		if mismatch := piecetest.Mismatch(want, piecetest.Run(t, orchestra, score.String(), threads)); mismatch != "" || want.Printed == "" {
			r.Fatalf("%s\n%s", &score, mismatch)
		}
	})
}

func FuzzReaders(f *testing.F) {
	f.Add([]byte("flen: 2\nsoundend: 2\nnchnls: 1\n--END OF HEADER--\n1\n2.5\n0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		little := func(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 1 << 22 }
		for _, body := range []string{`ftload "a", 1, 1`, `ftload "a", 0, 1`, `k1, k2 readk2 "a", 8, 0`, "i1 = 0\nfini \"a\", 2, 0, i1"} {
			if _, err := piecetest.Try(body, "f1 0 8 10 1\ni1 0 .005", piecetest.File("a", data), little); strings.Contains(piecetest.Explain(err), "internal error") {
				t.Fatal(piecetest.Explain(err))
			}
		}
	})
}
