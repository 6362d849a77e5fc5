package engine

import (
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
)

// keyboard is the scheduler's place in the MIDI song. The state of the channels lies in cells, so
// voices read it through taps and stay wide.
type keyboard struct {
	next   int
	over   bool
	down   [midi.Channels][]pressed // in the order that they were struck
	chosen [midi.Channels]bool      // a registered parameter takes the data entry
	cells  map[int]*mix.Cell
}

// pressed is a note that its key or the pedal holds.
type pressed struct {
	key       byte
	note      *note
	sustained bool
}

// channelState is the cells of one MIDI channel. Each holds the distance of its slot from rest.
type channelState struct {
	e       *engine
	channel int
}

func (c channelState) cell(slot midi.Slot) *mix.Cell {
	k, index := &c.e.keyboard, slot.Index(c.channel)
	if k.cells[index] == nil {
		k.cells[index], _ = c.e.world.Board.Cell(builtin.Address{Space: builtin.MIDI, Index: index})
	}
	return k.cells[index]
}

func (c channelState) get(slot midi.Slot) float64    { return c.cell(slot).Value + slot.Resting() }
func (c channelState) set(slot midi.Slot, x float64) { c.cell(slot).Value = x - slot.Resting() }

// songEnd returns the frame on which the song ends.
func (e *engine) songEnd() int64 { return e.frames(e.MIDI.Song.Seconds) }

// openSong lets the song be heard before the first statement runs.
func (e *engine) openSong() {
	if e.MIDI.Song == nil {
		return
	}
	e.keyboard.cells = map[int]*mix.Cell{}
	channelState{e, 0}.set(midi.Playing, 1)
	if e.MIDI.Ends { // as in Csound, after one more period
		e.last = min(e.last, e.songEnd()+e.ksmps)
	}
	e.world.Song, e.world.FrameOf = e.MIDI.Song, frameOf(e.world.SR, e.ksmps, e.BlockTiming)
	if e.lacksScore() {
		e.wake = e.songEnd() + e.ksmps // the releases of its last notes are known by then
	}
}

// followSong carries out the song up to horizon.
func (e *engine) followSong(horizon int64) error {
	k, song := &e.keyboard, e.MIDI.Song
	for ; k.next < len(song.Messages) && !e.world.Halted.Load(); k.next++ {
		m := &song.Messages[k.next]
		at := e.frames(m.Seconds)
		if at >= min(horizon, e.last) {
			e.due = min(e.due, at)
			return nil
		}
		if err := e.hear(m, max(at, e.frame)); err != nil {
			if err = e.drop(nil, voice.Placed(e.MIDI.Pos, err)); err != nil {
				return err
			}
		}
	}
	switch end := e.songEnd(); {
	case k.over:
	case end >= horizon:
		e.due = min(e.due, end)
	default:
		k.over = true
		channelState{e, 0}.set(midi.Playing, 0)
		for channel := range k.down {
			if e.lacksScore() { // the piece ends with the song, so keys that are still down must not be cut off
				e.lift(channel, max(end, e.frame), func(*pressed) bool { return true })
			}
		}
	}
	return nil
}

func (e *engine) hear(m *midi.Message, at int64) error {
	channel, first, second := int(m.Channel), m.Data[0], float64(m.Data[1])
	state := channelState{e, channel}
	switch m.Kind {
	case midi.NoteOn, midi.NoteOff:
		if m.Kind == midi.NoteOn && second > 0 {
			return e.press(state, midi.Key{Channel: channel + 1, Number: float64(first), Velocity: second}, at)
		}
		down := e.keyboard.down[channel]
		if i := slices.IndexFunc(down, func(p pressed) bool { return p.key == first && !p.sustained }); i >= 0 {
			down[i].sustained = true
		}
	case midi.KeyPressure:
		state.set(midi.KeyPressures+midi.Slot(first), second)
	case midi.Control:
		e.control(state, midi.Slot(first), second, at)
	case midi.ProgramSet:
		state.set(midi.Program, float64(first)+1)
		if number := state.get(midi.Routes + midi.Slot(first)); number > 0 && e.instruments[int(number)] != nil {
			state.set(midi.Route, number)
		} else if number == 0 && e.instruments[int(first)+1] != nil && state.get(midi.Route) >= 0 {
			state.set(midi.Route, float64(first)+1)
		}
	case midi.Pressure:
		state.set(midi.Aftertouch, float64(first))
	case midi.PitchBend:
		state.set(midi.Bend, (second*128+float64(first))/8192-1)
	case midi.TempoChanges:
		state.set(midi.Tempo, m.Tempo)
	}
	if state.get(midi.Sustain) == 0 {
		e.lift(channel, at, func(p *pressed) bool { return p.sustained })
	}
	return nil
}

func (e *engine) control(state channelState, controller midi.Slot, value float64, at int64) {
	switch state.set(controller, value); {
	case controller == midi.DataEntry && state.get(midi.ParameterLow) == 0 && state.get(midi.ParameterHigh) == 0 && e.keyboard.chosen[state.channel]:
		state.set(midi.BendRange, value)
	case controller == midi.ParameterLow, controller == midi.ParameterHigh:
		e.keyboard.chosen[state.channel] = true
	case controller == midi.ParameterLow-1, controller == midi.ParameterLow-2: // an unregistered one
		e.keyboard.chosen[state.channel] = false
	case controller == midi.Reset:
		for slot := range midi.Routes {
			state.set(slot, slot.Resting())
		}
		for _, slot := range []midi.Slot{midi.Aftertouch, midi.Bend, midi.BendRange} {
			state.set(slot, slot.Resting())
		}
	case controller >= midi.AllNotesOff: // the changes of mode end all notes too
		e.lift(state.channel, at, func(*pressed) bool { return true })
	}
}

// lift ends the notes of a channel that chosen picks.
func (e *engine) lift(channel int, at int64, chosen func(*pressed) bool) {
	e.keyboard.down[channel] = slices.DeleteFunc(e.keyboard.down[channel], func(p pressed) bool {
		if !chosen(&p) {
			return false
		}
		if e.settleNote(p.note); p.note.off > at {
			e.starting.retime(p.note, at)
			e.due = min(e.due, p.note.end) // the section may be waiting for it
		}
		return true
	})
}

// press starts a note. A channel that nothing has routed plays the instrument of its own number, or else the lowest.
func (e *engine) press(state channelState, key midi.Key, at int64) error {
	number := int(state.get(midi.Route))
	if number == 0 && len(e.instruments) > 0 {
		if number = key.Channel; e.instruments[number] == nil {
			number = slices.Min(slices.Collect(maps.Keys(e.instruments)))
		}
	}
	if number <= 0 {
		return nil
	}
	fields := e.MIDI.Fields.of(key, e.world.A4, e.world.ZeroDBFS)
	fields[0], fields[1], fields[2] = float64(number), float64(at-e.offset)/e.world.SR, -1
	ev := event{kind: ir.Note, fields: builtin.Fields{P: fields}, pos: e.MIDI.Pos, origin: at, at: at, key: key}
	n, err := e.startNote(&ev)
	if n != nil {
		e.keyboard.down[state.channel] = append(e.keyboard.down[state.channel], pressed{key: byte(key.Number), note: n})
	}
	return err
}

// of returns the p-fields of a note, with the first three still to be set.
func (f KeyFields) of(key midi.Key, a4, fullScale float64) []float64 {
	const loudest = 16239 // Csound's divisor for the square of the velocity
	fields := make([]float64, max(3, f.Key, f.Hertz, f.Octave, f.PitchClass, f.Velocity, f.Amplitude))
	for _, p := range []struct {
		field int
		value float64
	}{
		{f.Key, key.Number}, {f.Hertz, midi.Hertz(key.Number, a4)}, {f.Octave, midi.Octave(key.Number)}, {f.PitchClass, midi.PitchClass(key.Number)},
		{f.Velocity, key.Velocity}, {f.Amplitude, key.Velocity * key.Velocity / loudest * fullScale},
	} {
		if p.field > 0 {
			fields[p.field-1] = p.value
		}
	}
	return fields
}
