package conformance

import "github.com/fmrender/fmrender/internal/dev/piecetest"

// exampleFont has a plain instrument and one with splits, layers, offsets and envelopes, and a preset for each.
func exampleFont() []byte {
	const (
		start, end, loopStart, loopEnd                 = 0, 1, 2, 3
		pan, attack, decay, sustain                    = 17, 34, 36, 37
		instrument, keys, velocities, attenuation      = 41, 43, 44, 48
		coarse, fine, sample, loops, scaleTuning, root = 51, 52, 53, 54, 56, 58
	)
	type zones = []piecetest.FontZone
	return piecetest.SoundFont([]piecetest.FontSample{
		{Points: sung(44100, 220), Rate: 44100, Key: 57, LoopStart: 3000, LoopEnd: 7001},
		{Points: sung(22050, 330), Rate: 22050, Key: 64, LoopStart: 500, LoopEnd: 2100},
	}, []piecetest.FontLayers{
		{Name: "Plain", Zones: zones{{sample: 0, loops: 1}}},
		{Name: "Layered", Zones: zones{
			{attenuation: 30, loops: 1, fine: 13},
			{sample: 0, keys: 70 << 8, pan: -300, start: 100, loopStart: 7, loopEnd: -900, attack: -5000, decay: -3500, sustain: 9},
			{sample: 1, velocities: 64 | 127<<8, pan: 400, attenuation: 70, coarse: -5, scaleTuning: 50, root: 60, decay: -3000},
			{sample: 1, keys: 71 | 127<<8, loops: 0, end: -9000},
		}},
	}, []piecetest.FontLayers{
		{Name: "Both", Program: 2, Bank: 1, Zones: zones{
			{attenuation: 20, pan: 100}, {instrument: 1, coarse: 2, fine: -30}, {instrument: 0, keys: 62 << 8, pan: -200},
		}},
		{Name: "Voice", Program: 5, Zones: zones{{instrument: 0}}},
	})
}
