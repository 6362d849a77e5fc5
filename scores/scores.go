// Package scores holds the pieces that come with fmrender.
package scores

import (
	"embed"
	"io/fs"
)

//go:embed process examples midi
var files embed.FS

// Files returns the pieces: process/NAME.csd, the instruments of the process command; midi/bank.csd, which plays a MIDI file that comes alone; and
// examples/TECHNIQUE/NAME.csd.
func Files() fs.FS { return files }
