// Package midi reads Standard MIDI Files, and numbers the state of a MIDI channel. The reader is our
// own, since no well-kept library was to be had that gives the place of a fault.
package midi

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// The kinds of channel message, as the high bits of their status.
const (
	NoteOff      = 0x80
	NoteOn       = 0x90
	KeyPressure  = 0xa0
	Control      = 0xb0
	ProgramSet   = 0xc0
	Pressure     = 0xd0
	PitchBend    = 0xe0
	TempoChanges = 0xf0 // no channel message: Tempo is set
)

// Message is one event of a song.
type Message struct {
	Seconds       float64
	Kind, Channel byte // Channel counts from 0
	Data          [2]byte
	Tempo         float64 // beats a minute
	tick          int64
}

// Song is the tracks of a file, merged.
type Song struct {
	Messages []Message // in order
	Seconds  float64   // up to the end of the longest track
}

// IsFile reports whether data begins as a MIDI file does, plain or in a RIFF wrapper.
func IsFile(data []byte) bool {
	return bytes.HasPrefix(data, []byte("MThd")) || len(data) >= 12 && string(data[:4]) == "RIFF" && string(data[8:12]) == "RMID"
}

// Parse reads a file of format 0 or 1.
func Parse(data []byte) (*Song, error) {
	const reach = 256 // a RIFF or MacBinary header may come first
	at := bytes.Index(data[:min(len(data), reach)], []byte("MThd"))
	if at < 0 {
		return nil, errors.New("it is no MIDI file: it does not start with MThd")
	}
	header, at, err := chunk(data, at)
	if err != nil || len(header) < 6 {
		return nil, cmp.Or(err, errors.New("its header is too short"))
	}
	format, tracks, division := binary.BigEndian.Uint16(header), int(binary.BigEndian.Uint16(header[2:])), binary.BigEndian.Uint16(header[4:])
	if format > 1 && tracks > 1 {
		return nil, fmt.Errorf("it has format %d, which holds separate songs; save one of them in format 0 or 1", format)
	}
	var song Song
	var end int64
	for track := 1; track <= tracks; {
		if at >= len(data) {
			return nil, fmt.Errorf("it is cut off: it has %d of its %d tracks", track-1, tracks)
		}
		body, next, err := chunk(data, at)
		if err != nil {
			return nil, fmt.Errorf("track %d: %w", track, err)
		}
		if string(data[at:at+4]) == "MTrk" {
			r := trackReader{data: body}
			if song.Messages, err = r.read(song.Messages); err != nil {
				return nil, fmt.Errorf("track %d, at byte %d: %w", track, next-len(body)+r.at, err)
			}
			end, track = max(end, r.tick), track+1
		}
		at = next
	}
	slices.SortStableFunc(song.Messages, func(a, b Message) int { return cmp.Compare(a.tick, b.tick) })
	return &song, song.time(division, end)
}

// chunk returns the body of the chunk at an offset, and where the next one starts.
func chunk(data []byte, at int) (body []byte, next int, err error) {
	const head = 8
	if len(data)-at < head {
		return nil, 0, fmt.Errorf("the file is cut off at byte %d", len(data))
	}
	size := int64(binary.BigEndian.Uint32(data[at+4:]))
	if left := int64(len(data) - at - head); size > left {
		return nil, 0, fmt.Errorf("the file is cut off: the part at byte %d has %d of its %d bytes", at, left, size)
	}
	next = at + head + int(size)
	return data[at+head : next], next, nil
}

// time turns ticks into seconds. The division is ticks a beat or, if negative, frames a second and ticks a frame.
func (s *Song) time(division uint16, end int64) error {
	perBeat, perSecond := float64(division), float64(division)*DefaultTempo/60
	if frames := -float64(int8(division >> 8)); frames > 0 {
		if frames == 29 {
			frames = 30000.0 / 1001
		}
		perBeat, perSecond = 0, frames*float64(division&0xff)
	}
	if perSecond == 0 {
		return errors.New("its header gives a tick no length")
	}
	var fromTick int64
	var from float64
	for i := range s.Messages {
		m := &s.Messages[i]
		if m.Seconds = from + float64(m.tick-fromTick)/perSecond; m.Kind == TempoChanges && perBeat > 0 {
			from, fromTick, perSecond = m.Seconds, m.tick, perBeat*m.Tempo/60
		}
	}
	s.Seconds = from + float64(end-fromTick)/perSecond
	return nil
}

type trackReader struct {
	data   []byte
	at     int
	tick   int64
	status byte // the running one
}

var errShort = errors.New("the track ends within an event")

func (r *trackReader) take(n int64) ([]byte, error) {
	if n > int64(len(r.data)-r.at) {
		return nil, errShort
	}
	r.at += int(n)
	return r.data[r.at-int(n) : r.at], nil
}

// quantity reads a number of up to four bytes, each of which gives seven bits.
func (r *trackReader) quantity() (n int64, err error) {
	for range 4 {
		b, err := r.take(1)
		if err != nil {
			return 0, err
		}
		if n = n<<7 | int64(b[0]&0x7f); b[0] < 0x80 {
			return n, nil
		}
	}
	return 0, errors.New("a time or a length has more than four bytes")
}

func (r *trackReader) read(messages []Message) ([]Message, error) {
	for r.at < len(r.data) {
		delay, err := r.quantity()
		if err != nil || r.at == len(r.data) {
			return nil, cmp.Or(err, errShort)
		}
		r.tick += delay
		var m Message
		var ended bool
		if r.data[r.at] >= 0xf0 {
			m, ended, err = r.system()
		} else {
			m, err = r.channel()
		}
		switch m.tick = r.tick; {
		case err != nil || ended:
			return messages, err
		case m.Kind != 0:
			messages = append(messages, m)
		}
	}
	return messages, nil
}

func (r *trackReader) channel() (Message, error) {
	if r.data[r.at] >= 0x80 {
		r.status = r.data[r.at]
		r.at++
	}
	m, size := Message{Kind: r.status & 0xf0, Channel: r.status & 0x0f}, int64(2)
	switch m.Kind {
	case 0:
		return m, errors.New("an event has no status")
	case ProgramSet, Pressure:
		size = 1
	}
	data, err := r.take(size)
	if copy(m.Data[:], data); m.Data[0]|m.Data[1] >= 0x80 {
		return m, errors.New("a value is above 127")
	}
	return m, err
}

// system reads a meta event or a system-exclusive one. Only a tempo gives a message.
func (r *trackReader) system() (m Message, ended bool, err error) {
	const meta, exclusive, escape, endOfTrack, setTempo = 0xff, 0xf0, 0xf7, 0x2f, 0x51
	status, head := r.data[r.at], int64(1)
	if status == meta {
		head = 2
	} else if status != exclusive && status != escape {
		return m, false, fmt.Errorf("the status %#x belongs in no file", status)
	}
	kind, err := r.take(head)
	if err != nil {
		return m, false, err
	}
	size, err := r.quantity()
	if err != nil {
		return m, false, err
	}
	body, err := r.take(size)
	if err != nil || status != meta {
		return m, false, err
	}
	if kind[1] == setTempo && len(body) >= 3 {
		micros := int(body[0])<<16 | int(body[1])<<8 | int(body[2])
		if micros == 0 {
			return m, false, errors.New("a tempo gives a beat no length")
		}
		m = Message{Kind: TempoChanges, Tempo: 60e6 / float64(micros)}
	}
	return m, kind[1] == endOfTrack, nil
}
