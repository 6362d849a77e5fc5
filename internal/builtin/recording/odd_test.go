package recording_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// statements are valid uses of the opcodes that read or transform recordings. Any number in them may be replaced.
var statements = []string{
	`ay diskin2 "in.wav", 1, 0, 1, 0, 8`, `ay loscil3 1, 1, 1, 1, 2, 10, 50, 1, 60, 90`, `ay lposcil 1, 1, 10, 50, 1, 0`,
	`ay timestretch "in.wav", 1, 1, 0, 1, 0, 0.005`, `ay sms 1, 1, 1, 1, 1, 12, 50, 0.005`, `ay psola "in.wav", 1, 1, 1, 100, 900`,
	`ay granulate2 1, "in.wav", 0.5, 1, 1, 0.01, 200, 0, 0, 0, 1`, `ay wavecycles "in.wav", 1, 0, 0, 0.5, 1, 1`,
	`ay timestretch 1, 1, 1, 0, 1, 0, 0, 1`, `ay SFM ax, 1, 1, 0.005`, `ay SFM "in.wav", 1, 1, 0`, `ay granulate 1, 1, 1, 0.01, 200, 0, 0, 0, 1, 1`,
	`ay grain 1, 100, 200, 0, 0, 0.01, 1, 1, 0.1, 0`, `ay syncgrain 1, 100, 1, 0.01, 1, 1, 1, 4`,
	`ay mp3in "in.wav", 0.01, 0, 0, 64`, `ay, az, ktime mp3scal "in.wav", 1, 1, 1, 0, 64, 4, 1, 1`, "ipeak filepeak \"in.wav\", 1\nay = ipeak",
	`ay sndwarp 1, 1, 1, 1, 0, 50, 10, 2, 1, 0`, `ay waveset ax, 2, 100`,
	`ay mincer ax, 1, 1, 1, 1, 64, 4`, `ay temposcal 0.5, 1, 1, 1, 1, 64, 4, 1, 0, 1`, `ay pvsadsyn fx, 4, 1, 0, 1`,
	`fy pvsanal ax, 64, 16, 64, 1`, `fy pvstanal 0.5, 1, 1, 1, 1, 1, 0, 64, 16, 1`, `fy pvscale fx, 1, 2, 1, 10`,
	`fy pvshift fx, 100, 0, 1, 1, 10`, `fy pvspread fx, 2, 0`, `fy pvsvoc fx, fx, 1, 1, 10`, `fy pvsblur fx, 0.01, 0.02`,
	`fy, kb[] pvstrace fx, 2, 1, 0, 0`, `fy pvsbandr fx, 1, 2, 3, 4, 1`, "fa, fb pvsifd ax, 64, 16, 1\nft partials fa, fb, 0.1, 1, 1, 9\nay tradsyn ft, 1, 1, 9, 1",
}

var number = regexp.MustCompile(` [0-9.]+`)

// An odd value may stop the piece with an error, but no unit may break on it.
func TestOddArgumentsDoNoHarm(t *testing.T) {
	x := make([]float64, 2000)
	for n := range x {
		x[n] = math.Sin(float64(n) / 20)
	}
	file, broken := piecetest.File("in.wav", piecetest.WAV(22050, x)), regexp.MustCompile(`(?i)panic|runtime error|internal`)
	odd := rapid.SampledFrom([]string{" 0", " -1", " 0.0001", " 2.5", " 1e300", " -1e300", " exp(1000)", " sqrt(-1)"})
	rapid.Check(t, func(r *rapid.T) {
		for _, statement := range rapid.SliceOfN(rapid.SampledFrom(statements), 5, 5).Draw(r, "statements") {
			statement = number.ReplaceAllStringFunc(statement, func(usual string) string {
				if rapid.IntRange(0, 4).Draw(r, "keep") < 4 {
					return usual
				}
				return odd.Draw(r, "value")
			})
			if strings.HasPrefix(statement, "fy") {
				statement += "\nay pvsynth fy"
			}
			body := "ax poscil 1, 900\nfx pvsanal ax, 64, 16, 64, 1\n" + statement + "\nout ay"
			if _, err := piecetest.Try(body, "f1 0 256 10 1\ni1 0 .02", file); err != nil && broken.MatchString(err.Error()) {
				r.Fatalf("%s: %v", statement, err)
			}
		}
	})
}
