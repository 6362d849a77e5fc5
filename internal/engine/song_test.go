package engine_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/engine"
)

func TestKeysAreExactToTheFrame(t *testing.T) {
	on := func(seconds float64, key, velocity byte) midi.Message {
		return midi.Message{Seconds: seconds, Kind: midi.NoteOn, Data: [2]byte{key, velocity}}
	}
	pedal := func(seconds float64, value byte) midi.Message {
		return midi.Message{Seconds: seconds, Kind: midi.Control, Data: [2]byte{byte(midi.Sustain), value}}
	}
	const orchestra = "instr 1\nxtratim .01\nasig = veloc()\nout asig\nendin"
	for _, c := range []struct {
		name, score, want string
		messages          []midi.Message
	}{
		{"a key", "f0 .1", "13:1 47:0 100", []midi.Message{on(.013, 60, 1), on(.037, 60, 0)}},
		{"one key twice", "f0 .1", "3:1 5:3 31:2 52:0 100", []midi.Message{on(.003, 60, 1), on(.005, 60, 2), on(.021, 60, 0), on(.042, 60, 0)}},
		{"the pedal", "f0 .1", "3:1 65:0 100", []midi.Message{on(.003, 60, 1), pedal(.01, 127), on(.021, 60, 0), pedal(.055, 0)}},
		{"no score, and a key left down", "", "3:1 90", []midi.Message{on(.003, 60, 1)}},
	} {
		program, events := compile(t, header+orchestra, c.score)
		for _, lockstep := range []bool{false, true} {
			r := run(program, events, engine.Options{Lockstep: lockstep, MIDI: engine.MIDI{Song: &midi.Song{Messages: c.messages, Seconds: .08}}})
			if got := steps(r.channels[0]); r.err != nil || got != c.want {
				t.Errorf("%s: got %s and %v, want %s", c.name, got, r.err, c.want)
			}
		}
	}
}
