package soundfile

import (
	"bytes"
	"os"
	"strings"
	"testing"
)

func TestVorbisIsReadAsSoxReadsIt(t *testing.T) {
	for _, c := range []struct {
		rate, channels, frames int
		quality                string
	}{{44100, 2, 150001, "3"}, {44100, 2, 300, "10"}, {8000, 1, 50000, "-1"}, {48000, 4, 30000, "2"}} {
		x := chirps(c.channels, c.frames)
		for _, channel := range x {
			for i := range channel {
				channel[i] *= 0.5 * float64(i/7000%2^1) // gaps bring short blocks and silent ones
			}
		}
		path := t.TempDir() + "/x"
		must(t, os.WriteFile(path+".wav", encoded(t, Format{Rate: c.rate, Encoding: Int16}, x), 0o644))
		tool(t, "sox", path+".wav", "-C", c.quality, path+".ogg")
		data, err := os.ReadFile(path + ".ogg")
		must(t, err)
		r, got := decoded(t, data)
		if r.Frames != int64(c.frames) || r.Rate != c.rate || r.Warning != "" {
			t.Fatalf("%v is read as %+v", c, r)
		}
		if d := distance(got, asSoxReads(t, path+".ogg", c.channels)); d > 0x1p-15 { // sox decodes to 16 bits
			t.Errorf("%v: %g from what sox reads", c, d)
		}
		checkSeeks(t, r, got)
		data[len(data)-9]++
		if short, err := NewReader(bytes.NewReader(data)); err != nil || short.Frames >= r.Frames || !strings.Contains(short.Warning, "damaged") {
			t.Errorf("%v with a damaged last page is read as %+v (%v)", c, short, err)
		}
	}
}
