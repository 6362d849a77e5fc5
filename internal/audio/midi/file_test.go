package midi

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func file(format, division uint16, tracks ...string) []byte {
	data := []byte("MThd\x00\x00\x00\x06")
	for _, n := range []uint16{format, uint16(len(tracks)), division} {
		data = binary.BigEndian.AppendUint16(data, n)
	}
	for _, track := range tracks {
		body, _ := hex.DecodeString(strings.ReplaceAll(track, " ", ""))
		data = append(binary.BigEndian.AppendUint32(append(data, "MTrk"...), uint32(len(body))), body...)
	}
	return data
}

var twoTracks = file(1, 96, "00 ff5103 07a120 60 ff5103 03d090 00 ff2f00", "00 903c64 60 4050 00 f0027ff7 60 3c00 30 c105 30 ff2f00")

func TestTimesFollowTheTempo(t *testing.T) {
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"two tracks":     {twoTracks, "0:90.0 0.5:90.0 0.75:90.0 0.875:c0.1 1"},
		"in a RIFF file": {slices.Concat([]byte("RIFF....RMIDdata...."), twoTracks), "0:90.0 0.5:90.0 0.75:90.0 0.875:c0.1 1"},
		"in frames":      {file(0, 0xe728, "00 ff5103 03d090 8768 923c64"), "1:90.2 1"},
	} {
		song, err := Parse(c.data)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := ""
		for _, m := range song.Messages {
			if m.Kind != TempoChanges {
				got += fmt.Sprintf("%g:%x.%d ", m.Seconds, m.Kind, m.Channel)
			}
		}
		if got += fmt.Sprint(song.Seconds); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestDamageIsNamedWithItsPlace(t *testing.T) {
	for want, data := range map[string][]byte{
		"no MIDI file":                          []byte("RIFF....WAVE"),
		"format 2":                              file(2, 96, "", ""),
		"track 1, at byte 23: an event has no":  file(0, 96, "00 3c64"),
		"track 1, at byte 26: a value is above": file(0, 96, "00 903c90"),
		"ends within an event":                  file(0, 96, "00 ff0105 41"),
		"a beat no length":                      file(0, 96, "00 ff5103 000000"),
		"a tick no length":                      file(0, 0, ""),
	} {
		if _, err := Parse(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestACutFileIsRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if _, err := Parse(twoTracks[:rapid.IntRange(0, len(twoTracks)-1).Draw(t, "length")]); err == nil {
			t.Fatal("it is accepted")
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(twoTracks)
	f.Fuzz(func(t *testing.T, data []byte) {
		song, err := Parse(data)
		if err != nil {
			return
		}
		last := 0.0
		for _, m := range song.Messages {
			if !(m.Seconds >= last && m.Seconds <= song.Seconds) {
				t.Fatalf("a message at %g s follows one at %g s, in a song of %g s", m.Seconds, last, song.Seconds)
			}
			last = m.Seconds
		}
	})
}
