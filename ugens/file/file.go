// Package file holds the opcodes that write files, and those that read numbers, text and tables from them.
//
// A unit encodes its data wherever it plays, and the engine appends that in the order of printed text.
// Which files are open is decided by init code alone, which runs in the order of the piece.
package file

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const (
	family = "files"
	below  = "a name below the output's folder"
)

// nameOf returns the file that argument i stands for: a string, a number that strset has named, or N for stem.N.
func nameOf(c *step.Call, i int, stem string) string {
	if c.Args[i].Type.Kind == wire.S {
		return c.Text(i)
	}
	if name, known := c.Strget(c.Int(i)); known {
		return name
	}
	return stem + "." + strconv.Itoa(c.Int(i))
}

// periodsOf returns the whole control periods in argument i, a time: at least one.
func periodsOf(c *ugens.Init, i int) int { return max(step.Whole(c.Float(i)*c.KR()), 1) }

// sink is a unit's way to the file that it writes.
type sink struct {
	host builtin.Host
	file *written.File
	room []byte // what is left of a slab, whose front the engine may still hold
}

func (s *sink) start(c *step.Call, name string, layout written.Layout) (err error) {
	s.host = c.Host
	if s.file, err = restart(c, name, layout); err == nil {
		s.file.Writer = c.Serial()
	}
	return err
}

// buffer returns an empty slice with room for n bytes, to fill and to hand to send.
func (s *sink) buffer(n int) []byte {
	const slab, slack = 4096, 64
	if cap(s.room) < n+slack {
		s.room = make([]byte, 0, max(n+slack, slab))
	}
	return s.room
}

func (s *sink) send(data []byte) {
	s.host.Append(s.file, data)
	s.room = data[len(data):]
}

// source is a file that a unit reads from its start. It is closed by a reinit and with the note.
type source struct {
	*bufio.Reader
	name string
	file io.ReadSeekCloser
}

func (s *source) open(host builtin.Host, name string) error {
	file, err := host.Open(name)
	if err != nil {
		return err
	}
	if s.file == nil {
		host.OnEnd(s.close)
	}
	s.close()
	s.Reader, s.name, s.file = bufio.NewReader(file), name, file
	return nil
}

func (s *source) close() {
	if s.file != nil {
		_ = s.file.Close() // nothing was written, so nothing can be lost
		s.file = nil
	}
}

func cannotRead(name string, err error) error { return fmt.Errorf("cannot read %q: %w", name, err) }
