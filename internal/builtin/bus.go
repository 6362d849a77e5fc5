package builtin

import (
	"github.com/fmrender/fmrender/ugens"
)

// Access says what a unit does with a bus or a cell.
type Access uint8

// The kinds of access.
const (
	Reads  Access = 1 << iota
	Adds          // audio buses only
	Writes        // replaces every frame
	Clears        // replaces every frame with zero
	// Sometimes marks an access that does not happen in every period, as when a control signal picks the bus or the cell.
	Sometimes
)

// Space is a set of buses or cells.
type Space uint8

// The spaces. Output and Input have audio buses only, numbered from 0.
const (
	Output Space = iota
	Input
	Zak
	Channel // by name
	MIDI    // the state of its channels, as the distance from rest; see midi.Slot
	Nested  // the output channels of the instrument that the asking one plays through subinstr
	Global  // the orchestra's global variables
)

// Address names a bus or a cell.
type Address struct {
	Space Space
	Index int
	Name  string
}

// BusHost reaches the audio buses and control cells that notes share. It needs UsesBus.
type BusHost interface {
	// Port opens an audio bus for the rest of the note.
	Port(Address, Access) Port
	// Cell opens a control value for the rest of the note. With no access it serves init time only.
	Cell(Address, Access) Cell
	// Between returns the one period that a bus holds between periods, to read and change now. It serves
	// the init pass that starts a note, which it makes wait for the notes that use the bus.
	Between(Address) []float64
	// Exclusive declares that the unit may open further ports and cells as it plays.
	// The whole piece then runs period by period while the note lasts.
	Exclusive()
}

// Port is a unit's way to an audio bus. Slices have a value for each frame of the block.
type Port interface {
	Read(b *ugens.Block, dst []float64)
	Add(b *ugens.Block, x []float64)
	Write(b *ugens.Block, x []float64)
	Clear(b *ugens.Block)
}

// Cell is a unit's way to a shared control value.
type Cell interface {
	// Read gives the value in each period of the block.
	Read(b *ugens.Block, dst []float64)
	// Write gives it a value in each period of the block.
	Write(b *ugens.Block, x []float64)
	// Value and Set serve init time and Stepped units. A Stepped unit that Writes plays in step with the scheduler.
	Value() float64
	Set(float64)
}
