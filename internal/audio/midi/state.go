package midi

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Channels is how many there are.
const Channels = 16

// DefaultTempo holds until a file sets another, in beats a minute.
const DefaultTempo = 120

// Slot is one value in the state of a channel. The controllers come first, by their number.
type Slot int

// The slots. Those of a whole song belong to its first channel.
const (
	KeyPressures Slot = 128 // one for each key
	Routes       Slot = 256 // one for each program: its instrument, -1 for none, or 0 for that of its own number
	Route        Slot = 384 + iota - 2
	Aftertouch
	Bend      // from -1 to 1
	BendRange // in semitones
	Program   // from 1, or 0 before the first
	Tempo
	Playing // 1 until the song ends
	Slots
)

// The controllers that mean something to the player.
const (
	DataEntry     Slot = 6
	Sustain       Slot = 64
	ParameterLow  Slot = 100
	ParameterHigh Slot = 101
	Reset         Slot = 121
	AllNotesOff   Slot = 123
)

// Resting returns the value of a slot before any message.
func (s Slot) Resting() float64 {
	const volume, balance, pan, expression = 7, 8, 10, 11
	switch {
	case s == volume, s == expression, s == Aftertouch, s >= KeyPressures && s < Routes:
		return 127
	case s == balance, s == pan:
		return 64
	case s == BendRange:
		return 2
	case s == Tempo:
		return DefaultTempo
	}
	return 0
}

// Index numbers a slot of a channel, from 0, among those of all channels.
func (s Slot) Index(channel int) int { return channel*int(Slots) + int(s) }

// Key is what started a note.
type Key struct {
	Channel          int // from 1; 0 for a note of the score
	Number, Velocity float64
}

// Octave returns a key, which may have a fraction, as a decimal octave with middle C at 8.
func Octave(key float64) float64 { return key/12 + 3 }

// PitchClass returns a key as octave.pitch-class.
func PitchClass(key float64) float64 {
	whole, fraction := math.Modf(Octave(key))
	return whole + float64(fraction*0.12)
}

// Hertz returns the frequency of a key, rounded down to one of 8192 steps an octave as in Csound.
func Hertz(key, a4 float64) float64 {
	const steps, octaveOfA = 8192, 8.75
	return a4 * simd.Exp2Of(math.Trunc(Octave(key)*steps)/steps-octaveOfA)
}
