package sf2_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/audio/sf2"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func smallFont(sample, pan int) []byte {
	return piecetest.SoundFont(
		[]piecetest.FontSample{{Points: []float64{0, 1, -1}, Rate: 8000, Key: 60}, {Points: []float64{1}, Rate: 22050, Key: 72, LoopEnd: 1}},
		[]piecetest.FontLayers{{Name: "Bell", Zones: []piecetest.FontZone{{17: pan, 48: 30}, {43: 10 | 20<<8, 48: 60, 53: sample}}}},
		[]piecetest.FontLayers{{Name: "Late", Bank: 1, Zones: []piecetest.FontZone{{41: 0}}}, {Name: "Early", Program: 9}})
}

func TestReadGivesWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		sample, pan := rapid.IntRange(0, 1).Draw(r, "sample"), rapid.IntRange(-500, 500).Draw(r, "pan")
		font, err := sf2.Read(bytes.NewReader(smallFont(sample, pan)))
		if err != nil {
			r.Fatal(err)
		}
		if want := (sf2.Sample{Start: 49, End: 50, LoopStart: 49, LoopEnd: 50, Rate: 22050, Key: 72}); font.Samples[1] != want {
			r.Errorf("the second sample is %+v, want %+v", font.Samples[1], want)
		}
		if want := []int16{0, 32767, -32767}; !slices.Equal(font.Data[:3], want) {
			r.Errorf("the points are %v, want %v", font.Data[:3], want)
		}
		if font.Presets[0].Name != "Early" || font.Presets[0].Program != 9 || font.Presets[1].Bank != 1 {
			r.Errorf("the presets are %+v, want them by bank", font.Presets)
		}
		bell := font.Instruments[0]
		zone := bell.Zones[0].Over(&bell.Global)
		if zone.Link != sample || zone.Amount(sf2.Pan, 999) != pan || zone.Amount(sf2.Attenuation, 0) != 60 || zone.Has(sf2.RootKey) {
			r.Errorf("the zone is %+v, want sample %d at pan %d with its own attenuation", zone, sample, pan)
		}
		if key := rapid.IntRange(0, 30).Draw(r, "key"); zone.Covers(sf2.KeyRange, key) != (key >= 10 && key <= 20) {
			r.Errorf("the keys 10 to 20 are wrong about %d", key)
		}
	})
}

func TestReadSaysWhatIsWrong(t *testing.T) {
	good := smallFont(0, 0)
	changed := func(chunk string, offset int, value byte) []byte {
		data := slices.Clone(good)
		data[bytes.Index(data, []byte(chunk))+offset] = value
		return data
	}
	for want, data := range map[string][]byte{
		"not a SoundFont":                             piecetest.WAV(8000, []float64{0}),
		`"shdr" at byte`:                              good[:len(good)-9],
		`"pbag" is missing`:                           changed("pbag", 0, 'x'),
		`instrument "Bell" plays number 2, of 2`:      smallFont(2, 0),
		`instrument "Bell" has the zones 7 to 2`:      changed("Bell", 20, 7),
		`preset "Late" has the generators 99 to 1`:    changed("pbag", 8, 99),
		`sample "sample" is compressed, as in an SF3`: changed("shdr", 8+44, 0x11),
	} {
		if _, err := sf2.Read(bytes.NewReader(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(smallFont(1, -200))
	f.Fuzz(func(t *testing.T, data []byte) {
		font, err := sf2.Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		check := func(layers sf2.Layers, targets int) {
			for _, zone := range layers.Zones {
				if zone.Link < 0 || zone.Link >= targets {
					t.Errorf("%q links to %d, of %d", layers.Name, zone.Link, targets)
				}
			}
		}
		for _, preset := range font.Presets {
			check(preset.Layers, len(font.Instruments))
		}
		for _, instrument := range font.Instruments {
			check(instrument, len(font.Samples))
		}
	})
}
