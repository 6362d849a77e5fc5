package file

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "fiopen", Family: family,
		Doc: "Opens a file until ficlose or the end of the piece, so that one note after another can add to it or read on. An open file keeps its handle.",
		Params: `
			ihandle: the number of the open file, from 0
			Tname: the file, or its strset number; for writing, ` + below + `
			imode: 0 or 2 to write, 1 or 3 to read`,
		Example: "ifile fiopen \"notes.txt\", 0\nfouti ifile, 0, 0, p3\nprint ifile",
		Forms:   []builtin.Form{step.Once("ihandle <- Tname, imode", builtin.UsesFiles, fiopen)},
	}, builtin.Opcode{
		Name: "ficlose", Family: family,
		Doc:     "Closes a file, so that the next note to use it starts it anew. Notes that are writing to it go on.",
		Params:  "Tname: the name of the file, or its handle from fiopen",
		Example: "fprints \"word.txt\", \"closed\\n\"\nficlose \"word.txt\"\nSline, iline readfi \"word.txt\"\nprints \"%s\", Sline",
		Forms:   []builtin.Form{step.Once("<- Tname", builtin.UsesFiles, ficlose)},
	})
}

// shared is a file that several notes may have open.
type shared struct {
	name    string
	handle  int           // from fiopen, or -1
	file    *written.File // if it is open for writing
	holders []int64       // the serials of the notes that have opened it
	numbers *numbers      // if fini reads it
}

// desk holds the open files of a render.
type desk struct {
	byName   map[string]*shared
	byHandle []*shared // nil where one is closed
}

func deskOf(host builtin.Host) *desk {
	d, _ := host.Shared("open files", func() (any, error) { return &desk{byName: map[string]*shared{}}, nil })
	return d.(*desk)
}

func (d *desk) named(name string) (*shared, error) {
	key := written.Clean(name)
	if d.byName[key] == nil {
		if len(d.byName) == written.MaxFiles {
			return nil, fmt.Errorf("cannot open %q: a piece may use at most %d files in this way", name, written.MaxFiles)
		}
		d.byName[key] = &shared{name: name, handle: -1}
	}
	return d.byName[key], nil
}

// sharedOf returns the file that argument i stands for: a name, a handle, or else a strset number.
func sharedOf(c *step.Call, i int) (*shared, error) {
	d := deskOf(c.Host)
	if c.Args[i].Type.Kind == wire.S {
		return d.named(c.Text(i))
	}
	n := c.Int(i)
	if n >= 0 && n < len(d.byHandle) && d.byHandle[n] != nil {
		return d.byHandle[n], nil
	}
	if name, known := c.Strget(n); known {
		return d.named(name)
	}
	return nil, fmt.Errorf("%g is not the handle of an open file; get one from fiopen", c.Float(i))
}

// restart begins a file anew. A reader that shares it will start again too.
func restart(c *step.Call, name string, layout written.Layout) (*written.File, error) {
	if s := deskOf(c.Host).byName[written.Clean(name)]; s != nil {
		s.file, s.numbers = nil, nil
	}
	return c.StartFile(name, layout)
}

// join returns the file to add to. As in Csound it starts anew, unless fiopen or a note that still sounds holds it open.
func (s *shared) join(c *step.Call) (_ *written.File, err error) {
	if s.handle < 0 {
		for len(s.holders) > 0 && !c.Sounds(s.holders[len(s.holders)-1]) {
			s.holders = s.holders[:len(s.holders)-1]
		}
		if len(s.holders) == 0 {
			s.file = nil
		}
		if len(s.holders) == 0 || s.holders[len(s.holders)-1] != c.Serial() {
			s.holders = append(s.holders, c.Serial())
		}
	} else if s.file == nil {
		return nil, fmt.Errorf("%q is not open for writing", s.name)
	}
	if s.file == nil {
		s.file, err = restart(c, s.name, written.Layout{})
	}
	return s.file, err
}

func joinArgument(c *step.Call, i int) (*written.File, error) {
	s, err := sharedOf(c, i)
	if err != nil {
		return nil, err
	}
	return s.join(c)
}

func fiopen(c *step.Call) error {
	mode, d := c.Int(1), deskOf(c.Host)
	if mode < 0 || mode > 3 {
		return fmt.Errorf("imode must be 0, 1, 2 or 3, not %g", c.Float(1))
	}
	s, err := d.named(nameOf(c, 0, "fout"))
	if err != nil {
		return err
	}
	if s.handle < 0 {
		if mode%2 == 0 {
			_, err = s.join(c)
		} else {
			s.numbers, err = loadNumbers(c, s.name)
		}
		if err != nil {
			return err
		}
		for s.handle = 0; s.handle < len(d.byHandle) && d.byHandle[s.handle] != nil; {
			s.handle++
		}
		if s.handle == len(d.byHandle) {
			d.byHandle = append(d.byHandle, nil)
		}
		d.byHandle[s.handle] = s
	}
	c.Set(0, float64(s.handle))
	return nil
}

func ficlose(c *step.Call) error {
	s, err := sharedOf(c, 0)
	if err != nil {
		return err
	}
	if s.handle >= 0 {
		deskOf(c.Host).byHandle[s.handle] = nil
	}
	*s = shared{name: s.name, handle: -1}
	return nil
}
