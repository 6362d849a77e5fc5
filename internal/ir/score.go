package ir

import "github.com/fmrender/fmrender/internal/source"

// Score is a list of sections, played one after the other.
type Score struct {
	Sections []Section
	Seed     uint32 // the seed used, if a y statement asked for one from the clock; else 0
}

// Section holds events in the order that they take effect.
type Section struct {
	Events []Event
	// Length is the least length in seconds, from f0 or the time on s or e.
	// The section also lasts until its last event and its last finite note.
	Length float64
}

// Kind is the letter of a statement.
type Kind byte

// The statements that reach the engine.
const (
	Note    Kind = 'i'
	Table   Kind = 'f'
	Mute    Kind = 'q'
	Advance Kind = 'a'
	Stop    Kind = 'd'
	End     Kind = 'e' // only in lines that an instrument sends
)

// Event is one statement with carries, ramps and tempo worked out.
type Event struct {
	Kind Kind
	// P holds the p-fields from p1, at least three. p2 is in seconds from the start of the
	// section, and so is the p3 of a note or an advance. A string field is NaN.
	P []float64
	// Strings is nil, or as long as P with the text of each string field.
	// A named instrument is Strings[0], as written: "Bell", "Bell.2" or "-Bell".
	Strings []string
	Pos     source.Pos
}

// Seconds returns the length of the score. Releases and notes that instruments start may add to it.
func (s *Score) Seconds() (total float64) {
	for _, section := range s.Sections {
		end := section.Length
		for _, e := range section.Events {
			if end = max(end, e.P[1]); e.Kind == Note {
				end = max(end, e.P[1]+e.P[2])
			}
		}
		total += end
	}
	return total
}
