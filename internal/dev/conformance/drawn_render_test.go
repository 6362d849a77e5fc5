package conformance

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// seconds is the length of a draw's note. Envelopes need all of their example's.
func (c *exampleCall) seconds() float64 {
	if c.op.Family == "envelopes" {
		return c.settings.seconds
	}
	return c.settings.seconds / 5
}

// periods is how long a draw is heard: its note, and a quarter more for a release.
func (c *exampleCall) periods() int {
	return int(1.25 * c.seconds() * c.settings.header.SR / float64(c.settings.header.Ksmps))
}

func (c *exampleCall) frames() int { return c.periods() * c.settings.header.Ksmps }

func (c *exampleCall) files() map[string][]byte {
	return testCase{orchestra: c.op.Example, score: c.settings.score}.sounds()
}

// piece is the same for opcodes whose draws can be notes of one piece.
func (c *exampleCall) piece() string {
	return fmt.Sprint(c.settings.header, c.header, c.settings.score)
}

// ours renders a draw alone.
func (d draw) ours() ([]float64, error) {
	orchestra := d.header + "\ninstr 1\n" + d.body(d.periods()) + "\nendin"
	score := fmt.Sprintf("%s%si1 0 %g\ne %g", drawnTables, d.settings.score, d.seconds(), 1.25*d.seconds())
	out, err := piecetest.Try(orchestra, score, piecetest.BlockTiming, func(s *piecetest.Setup) {
		s.Header, s.Settings.Engine.SharedRandom, s.Settings.Engine.Threads = d.settings.header, true, 1
		s.Settings.Engine.Limits.Memory = 1 << 27
		for name, data := range d.files() {
			piecetest.File(name, data)(s)
		}
	})
	if err != nil {
		return nil, err
	}
	heard := make([]float64, d.frames())
	copy(heard, out.Channels[0])
	return heard, nil
}

// theirs has Csound play draws that share a piece, one after another. It returns nil for each that
// Csound refuses or dies of, and starts it again for those after a death.
func (c Csound) theirs(t *testing.T, draws []draw) (sounds [][]float64) {
	for len(draws) > 0 {
		samples, said := c.playInTurn(t, draws)
		channels := draws[0].settings.header.Channels
		for i := 0; len(draws) > 0; i++ {
			d := draws[0]
			_, news, started := strings.Cut(said, fmt.Sprintf("<draw %d>", i))
			news, _, _ = strings.Cut(news, "<draw")
			var sound []float64
			size := 8 * channels * d.frames()
			if len(samples) >= size && started && !strings.Contains(news, " ERROR") {
				sound = make([]float64, d.frames())
				for n := range sound {
					sound[n] = math.Float64frombits(binary.NativeEndian.Uint64(samples[8*channels*n:]))
				}
			}
			if sounds, draws = append(sounds, sound), draws[1:]; len(samples) < size {
				break
			}
			samples = samples[size:]
		}
	}
	return sounds
}

// playInTurn returns raw samples, as far as Csound got. Each draw is compiled by itself, so that a form
// which Csound lacks spoils no other.
func (c Csound) playInTurn(t *testing.T, draws []draw) (samples []byte, said string) {
	dir, header := t.TempDir(), draws[0].settings.header
	defer os.RemoveAll(dir)
	var orchestra, score strings.Builder
	files, frames := map[string][]byte{}, 0
	for i, d := range draws {
		fmt.Fprintf(&orchestra, "icompiled compilestr {{\ninstr %d\nprints \"<draw %d> \"\n%s\nendin\n}}\n", i+2, i, d.body(d.periods()))
		fmt.Fprintf(&score, "i%d %.9f %g\n", i+2, float64(frames)/header.SR, d.seconds())
		frames += d.frames()
		for name, data := range d.files() {
			files[name] = data
		}
	}
	files["test.csd"] = []byte(header.CSD(draws[0].header+"\n"+orchestra.String()+"instr 1\nendin",
		fmt.Sprintf("%s%s%se %.9f", drawnTables, draws[0].settings.score, &score, float64(frames)/header.SR+.01)))
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Second)
	defer cancel()
	// A crash or a hang shows as samples that are missing. The buffer is short, to lose few before it.
	said, _ = c.Render(ctx, dir, "sound.raw", "-h", "-b512", "test.csd")
	if ctx.Err() != nil {
		t.Logf("Csound hangs at %s", draws[max(strings.Count(said, "<draw ")-1, 0)])
	}
	samples, _ = os.ReadFile(filepath.Join(dir, "sound.raw"))
	if last := strings.LastIndex(said, "<draw "); last >= 0 {
		// What was still in the buffer is the silent end of the draw before the last.
		var index, reached int
		_, _ = fmt.Sscanf(said[last:], "<draw %d", &index)
		for _, d := range draws[:index] {
			reached += 8 * header.Channels * d.frames()
		}
		samples = append(samples, make([]byte, max(0, reached-len(samples)))...)
	}
	return samples, said
}
