package piece

import (
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/scores"
)

// bankName is the piece that plays a MIDI file which comes alone.
const bankName = "midi/bank.csd"

// bankTail is how long that rings on after the song, in seconds.
const bankTail = 2

// maxSongSize bounds a MIDI file. A million notes take about 8 MB.
const maxSongSize = 1 << 27

// isSong reports whether the file at path is a MIDI file, by its name or its first bytes.
func (f *Files) isSong(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".mid", ".midi", ".smf", ".kar", ".rmi":
		return true
	case ".csd", ".orc", ".sco":
		return false
	}
	if !f.isFile(path) {
		return false
	}
	file, err := f.open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 12))
	return midi.IsFile(head)
}

// useBank makes the built-in bank the text of a piece that has only a song.
func (p *Piece) useBank() source.Diagnostics {
	text, err := fs.ReadFile(scores.Files(), bankName)
	if err != nil {
		return source.Diagnose(err)
	}
	said := p.split(&source.File{Name: "bank.csd", Text: string(text)})
	p.Name, p.ringsOn = p.Song, bankTail
	return said
}

// song reads the MIDI file with that name, which the piece may hold or have beside it.
func (s search) song(name string) (*midi.Song, error) {
	file, err := s.sound(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSongSize+1))
	if err != nil {
		return nil, cannotRead(name, err)
	}
	if len(data) > maxSongSize {
		return nil, fmt.Errorf("%s is too large for a MIDI file", name)
	}
	song, err := midi.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("cannot play %s: %w", name, err)
	}
	return song, nil
}
