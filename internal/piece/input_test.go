package piece

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/settings"
)

func playInput(ctx context.Context, body, input string, stream io.Reader, sound []byte) error {
	p, _ := OpenFS(folder("p.orc", "instr 1\n"+body+"\nendin\n", "p.sco", "i1 0 .2", "bad.wav", string(sound)), "p.orc")
	s := settings.Settings{Input: input}
	c, said := p.Compile(s, nil)
	if c == nil {
		return said
	}
	_, err := c.Play(ctx, s, Hooks{Stream: stream}, func([][]float64) error { return nil })
	return err
}

// blockedReader cancels the render from inside a read that lasts until the test ends.
type blockedReader struct {
	cancel func()
	end    <-chan struct{}
}

func (r blockedReader) Read([]byte) (int, error) {
	r.cancel()
	<-r.end
	return 0, io.EOF
}

func TestCancellingEndsABlockedInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := playInput(ctx, "out inch:a(1)", "-", blockedReader{cancel, t.Context().Done()}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestNaNInASoundBlamesTheSound(t *testing.T) {
	var file bytes.Buffer
	x := soundfile.Buffers(1, 1000)
	x[0][800] = math.NaN()
	w, _ := soundfile.NewWriter(&file, soundfile.Format{Rate: 8000, Channels: 1, Encoding: soundfile.Float64})
	if err := errors.Join(w.Write(x), w.Close()); err != nil {
		t.Fatal(err)
	}
	for _, body := range []string{"out inch:a(1)", `out diskin2:a("bad.wav")`, `i1 ftgen 0, 0, 0, 1, "bad.wav", 0, 0, 0`} {
		said := fmt.Sprint(playInput(t.Context(), body, "bad.wav", nil, file.Bytes()))
		if !strings.Contains(said, "bad.wav") || !strings.Contains(said, "holds NaN, which is no sound, at 0.100 s") {
			t.Errorf("%s: got %s", body, said)
		}
	}
}
