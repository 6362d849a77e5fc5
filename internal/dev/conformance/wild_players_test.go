package conformance

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// playerCalls are sound calls of opcodes that refuse nearly any call whose arguments are all wild. Each argument is
// led by its rate. Table 1 is tiny, and 2 is in stereo.
var playerCalls = []string{
	"a1, a2 partikkel k900 k1 i1 a0 k1 i1 i1 i1 k.5 k.5 k2 k1 i1 k99 k.3 i1 i1 a.1 i1 k1 i1 k99 k3 k.5 i1 k0 k1 k1 k2 k1 i1 a0 a0 a0 a0 k1 k1 k1 k1 i3 i1 i1",
	"a1 grain2 k99 k9 k.001 i3 k1 i1 i0 i1 i0", "a1 grain3 k99 k0 k9 k.1 k.001 k3000 i9 k1 i1 k0 k0 i1 i0",
	"a1 granule k1 i3 i1 i0 i0 i1 i2 i0 i.001 i1 k.0001 i9 k.001 i9 i9 i9 i.5 i1 i1.3 i1 i1 i1",
	"a1 fog k1 k3000 k1 a0 k0 k1 k.0001 k.001 k.0001 i9 i1 i1 i1 i0 i0 i0",
	"a1 syncloop k1 k3000 k1 k.001 k1 k0 k.0002 i1 i1 i3 i0 i0", `a1, a2 diskgrain "stereo.wav" k1 k3000 k1 k.001 k1 i1 i3 i.01 i0`,
	"a1, a2 sndwarpst k1 k1 k1 i2 i0 i20 i5 i2 i1 i0", "a1 bbcutm a1 i9000 i8 i4 i2 i2 i2 i.5 i1",
	"a1 harmon a1 k2000 k.1 k1 k2 i0 i200 i.001", "a1 harmon2 a1 k11 k1 k2 i0 i7 i1",
	"a1, a2 flooper k1 k1 i0 i.001 i.0005 i2", "a1 flooper2 k1 k1 k0 k.0003 k.0001 i1 i0 i0 i1 i0", "a1, a2 flooper2 k1 k1 k0 k.001 k.0003 i2 i0 i2 i1 i0",
	"a1, k1 sndloop a1 k1 k1 i.001 i.0005", "a1 lphasor k1 i0 i9 i3 i0 i0", "a1 lposcil3 k1 k1 k0 k9 i1 i0", "a1, a2 lposcilsa a1 k1 k0 k9 i2 i0",
	"a1, a2 loscilx k1 k1 i2 i4 i1 i0 i3 i2 i9", "a1, a2 loscil3phs k1 k1 i1 i1 i1 i2 i9 i1 i2 i9",
	"a1, a2 sfplay3 i99 i60 k1 k1 i1 i0 i0 i2", "a1 sfinstrm i99 i60 k1 k1 i1 i0 i0 i0 i1", "a1, a2 sflooper i99 i60 k1 k1 i1 k0 k.001 k.0003 i0 i2 i1 i0 i0",
}

// TestWildPlayers makes one or two arguments of each call wild. The call may be refused, but must not crash or hang.
func TestWildPlayers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	files := []piecetest.Option{littleMemory, piecetest.File("stereo.wav", piecetest.WAV(22050, sung(100, 9), sung(100, 7))), piecetest.File("example.sf2", soundFiles["example.sf2"])}
	for _, call := range playerCalls {
		fields := strings.Fields(strings.ReplaceAll(call, ", ", ","))
		for try := range 25 {
			first, second := random.IntN(len(fields)-2), random.IntN(2*len(fields))
			var body strings.Builder
			if strings.HasPrefix(fields[1], "sf") {
				body.WriteString("sfpassign 0, sfload(\"example.sf2\")\n")
			}
			args := fields[2:]
			names := make([]string, len(args))
			for i, arg := range args {
				if names[i] = arg; arg[0] == '"' {
					continue
				}
				value := arg[1:]
				if try > 0 && (i == first || i == second) {
					value = wildValues[random.IntN(len(wildValues))]
				}
				names[i] = fmt.Sprintf("%cwild%d", arg[0], i)
				fmt.Fprintf(&body, "%s init %s\n", names[i], value)
			}
			fmt.Fprintf(&body, "%s %s %s\nout a1", fields[0], fields[1], strings.Join(names, ", "))
			_, err := piecetest.Try(body.String(), "f1 0 17 7 0.1 16 1\nf2 0 0 1 \"stereo.wav\" 0 0 0\ni1 0.0001 0.004", files...)
			if err != nil && (try == 0 || strings.Contains(piecetest.Explain(err), "internal error")) {
				t.Errorf("%s\n%s", &body, piecetest.Explain(err))
			}
		}
	}
}
