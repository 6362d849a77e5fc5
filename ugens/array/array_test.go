package array_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		"iA[] init 3\nprint iA[3]":                                "index 3 is outside the array, which runs from 0 to 2",
		"kA[] init 3\nprintk2 kA[line:k(0, .01, 9)]":              "is outside the array",
		"kA[] init 3\nkA[-1] = 1\nprintk2 kA[0]":                  "index -1 is outside",
		"iA[][] init 2, 2\nprint iA[1]":                           "2 dimensions, but is indexed with 1",
		"iA[] init -1":                                            "cannot be -1",
		"iA[][] init 1e9, 1e9":                                    "the array",
		"iA[] genarray 0, 1e12":                                   "limit",
		"iA[] genarray 0, 1, 0":                                   "never lead",
		"iA[] init 2\niB[] init 3\niC[] = iA + iB":                "differ in size",
		"iA[] init 2\niB[] slicearray iA, 1, 2":                   "no part of an array of 2",
		"iA[] init 0\nprint maxarray(iA)":                         "empty",
		"iA[] init 2\niB[] maparray iA, \"oscil\"":                "no built-in function",
		"iA[] init 5\nreshapearray iA, 2, 3":                      "5 elements cannot take",
		"iA[] init 3\niB[] init 2\niC[] fmax iA, iB":              "fewer than the 3",
		"iA[] init 3\niB[] cmp iA, \"<>\", 1":                     "no comparison",
		"kA[] init 3\nout shiftout(kA)":                           "one for each of the 32 frames",
		"iA[] fillarray \"absent.txt\"":                           "absent.txt",
		"a1 = 0\nprintk2 a1[32]":                                  "sample 32 is outside the period",
		"iA[] init 2\ncopya2ftab iA, ftgen(0, 0, 4, -2, 0, 1), 4": "offset 4 is outside",
	} {
		piecetest.Refused(t, body, "i1 0 .1", pattern)
	}
}

func TestGrowthCountsAgainstTheMemoryLimit(t *testing.T) {
	const big = "iA[] init 1e5\n" // 0.8 MB
	for _, body := range []string{
		big + "iB[] = iA * 2\niC[] = iB * 2", big + "iB[] sorta iA\niC[] = abs(iA)", big + "kB[] = iA\nkC[] = iA",
		"kA[] init 1\ntrim kA, timeinstk() * 1e4\nprintk2 kA[0]", "SA[] init 1\ntrim_i SA, 2e5",
		"SA[] init 999\nix = 0\nwhile ix < 999 do\nSA[ix] sprintf \"%9999d\", ix\nix += 1\nod",
		"SA[] init 999\nkx init 0\nwhile kx < 999 do\nSA[kx] sprintfk \"%9999d\", kx\nkx += 1\nod\nputs SA[kx - 1], 0",
		"S1 = \"ab\"\nwhile strlen(S1) < 1e6 do\nS1 strcat S1, S1\nod\nS2 strupper S1\nS3 strlower S1",
	} {
		_, err := piecetest.Try(body, "i1 0 .1", func(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 2 << 20 })
		if err == nil || !strings.Contains(piecetest.Explain(err), "memory limit") {
			t.Errorf("%s\ngives %v", body, err)
		}
	}
}

func TestSetcolWritesOneColumn(t *testing.T) {
	out := piecetest.Render(t, "kM[][] init 2, 4\nkA[] fillarray 3, 5\nkM setcol kA, 2\na1 = 100 * kM[0][2] + 10 * kM[1][2] + sumarray(kM)\nout a1", "i1 0 .002")
	if got := out[0][40]; got != 358 {
		t.Errorf("got %v, want 358", got)
	}
}

func TestSortSliceAndSumAgreeWithGo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.IntRange(-99, 99), 1, 12).Draw(t, "values")
		first, stride := rapid.IntRange(0, len(values)-1).Draw(t, "first"), rapid.IntRange(1, 4).Draw(t, "stride")
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", ")
		out, err := piecetest.Try(fmt.Sprintf("kA[] fillarray %s\nkB[] = slicearray(sorta(kA), %d, %d, %d) * 2\na1 = sumarray(kB)\nout a1",
			list, first, len(values)-1, stride), "i1 0 .002")
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(values)
		want := 0
		for i := first; i < len(values); i += stride {
			want += 2 * values[i]
		}
		if got := out.Channels[0][40]; got != float64(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAudioArraysFollowALocalKsmpsAndAnOddStart(t *testing.T) {
	const orchestra = `
opcode Pick, a, a[]
  setksmps 4
  ains[] xin
  xout ains[1]
endop
instr 1
  aall[] init 2
  aramp line 1, p3, 2
  aall[1] = aramp
  out Pick(aall), aramp
endin`
	out := piecetest.Render(t, orchestra, "i1 .00084 .01", piecetest.Channels(2))
	if !slices.Equal(out[0], out[1]) || slices.Max(out[0]) < 1 {
		t.Errorf("the signal changed on its way through the array:\n%v\n%v", out[0][30:70], out[1][30:70])
	}
}
