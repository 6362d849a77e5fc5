package file

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		line     = "Sline: the line, with its line end"
		numbered = line + "; empty at the end of the file\nxnumber: the number of the line, from 1; -1 at the end of the file\nTname: the file, or N for input.N"
		verse    = "fprints \"verse.txt\", \"one\\ntwo\\n\"\nficlose \"verse.txt\"\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "readf", Family: family, Params: numbered,
		Doc:     "Reads a line of text from a file in each period.",
		Example: verse + "if timeinstk() < 4 then\n  Sline, knumber readf \"verse.txt\"\n  printf \"%s\", knumber, Sline\nendif",
		Forms:   []builtin.Form{{Signature: "Sline, knumber <- Tname", New: ugens.New[readf]}},
	}, builtin.Opcode{
		Name: "readfi", Family: family, Params: numbered,
		Doc:     "Reads the next line of text from a file each time that the init pass, a loop in it or a reinit comes by. After the end it starts again.",
		Example: verse + "Sline, inumber readfi \"verse.txt\"\nprints \"%d: %s\", inumber, Sline",
		Forms:   []builtin.Form{{Signature: "Sline, inumber <- Tname", New: ugens.New[readfi]}},
	}, builtin.Opcode{
		Name: "readks", Family: family,
		Doc:     "Reads lines of text from a file at a steady pace. The note fails if none is left.",
		Params:  line + "\nTname: the file, or N for readk.N\niperiod: seconds from one line to the next, rounded down to control periods; 0 for every period",
		Example: verse + "Sline readks \"verse.txt\", 0.6\nprintf \"%s\", metro(1.6), Sline",
		Forms:   []builtin.Form{{Signature: "Sline <- Tname, iperiod", New: ugens.New[readks]}},
	}, builtin.Opcode{
		Name: "directory", Family: family,
		Doc: "Lists a folder when the note starts, sorted by name. It is looked for as a sound file is, and holds none of the files that this render writes.",
		Params: `
			Spaths: the folder's name, a slash and each name in it
			Sfolder: the folder
			Sextension: keeps only the names with this extension, written with its dot`,
		Example: "Spaths[] directory \".\", \".flac\"\nprints \"%d FLAC files\\n\", lenarray(Spaths)",
		Forms:   []builtin.Form{step.Once("Spaths[] <- Sfolder", 0, directory), step.Once("Spaths[] <- Sfolder, Sextension", 0, directory)},
	})
}

// lines reads a text into result 0.
type lines struct {
	source
	call   step.Call
	number int // of the latest line, or -1 after the last
}

func (l *lines) Init(c *ugens.Init) error { return l.begin(l.call.Start(c), "input") }

func (l *lines) begin(c *step.Call, stem string) error {
	l.number = 0
	return l.open(c.Host, nameOf(c, 0, stem))
}

func (l *lines) next(c *step.Call) error {
	var line []byte
	err := bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		part, err = l.ReadSlice('\n')
		if line = append(line, part...); len(line) > printf.MaxLength {
			return cannotRead(l.name, printf.ErrTooLong)
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return cannotRead(l.name, err)
	}
	if l.number++; len(line) == 0 {
		l.number = -1
	}
	if c.Result().Text = string(line); len(c.Results) > 1 {
		c.Set(1, float64(l.number))
	}
	return c.Keeps(len(line), "the line")
}

type readf struct{ lines }

func (r *readf) Process(b *ugens.Block) { r.call.Play(b, r.next) }

type readfi struct{ lines }

func (r *readfi) Init(init *ugens.Init) error {
	c := r.call.Start(init)
	if r.file == nil || r.number < 0 || r.name != nameOf(c, 0, "input") {
		if err := r.begin(c, "input"); err != nil {
			return err
		}
	}
	return r.next(c)
}

func (*readfi) Process(*ugens.Block) {}

type readks struct {
	lines
	every, left int
}

func (r *readks) Init(c *ugens.Init) error {
	r.every, r.left = periodsOf(c, 1), 0
	return r.begin(r.call.Start(c), "readk")
}

func (r *readks) Process(b *ugens.Block) {
	r.call.Play(b, func(c *step.Call) error {
		if r.left--; r.left >= 0 {
			return nil
		}
		r.left = r.every - 1
		err := r.next(c)
		if err == nil && r.number < 0 {
			err = fmt.Errorf("%q has no more lines", r.name)
		}
		return err
	})
}

func directory(c *step.Call) error {
	names, err := c.List(c.Text(0))
	if err != nil {
		return err
	}
	if len(c.Args) > 1 && c.Text(1) != "" {
		names = slices.DeleteFunc(names, func(name string) bool { return path.Ext(name) != c.Text(1) })
	}
	bytes := 0
	for i, name := range names {
		names[i] = c.Text(0) + "/" + name
		bytes += len(names[i])
	}
	paths := &c.Result().Array
	paths.Dims, paths.Strings = []int{len(names)}, names
	return c.Keeps(bytes, "the list of files")
}
