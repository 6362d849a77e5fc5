package file

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		common    = ", or N for ftsave.N\niflag: 0 for Csound's binary form, and else its text form, with six decimals\nifn: the tables, in the order of the file"
		trigger   = "\nktrig: acts in each period in which this is not 0"
		made      = "iwave ftgen 0, 0, 1024, 10, 1, 0.5, 0.3\n"
		plays     = "\nout oscili:a(0.3, 220, iwave)"
		saved     = made + "ftsave \"wave.txt\", 1, iwave\nicopy ftgen 0, 0, 1024, 10, 1\n"
		copied    = "\nout poscil:a(0.3, 220, icopy)"
		triggered = "<- Tname, ktrig, iflag, ifn..."
		saves     = builtin.UsesFiles | builtin.Conducts
	)
	once := func(effects builtin.Effects, act func(*tableFile, *step.Call) error) []builtin.Form {
		return []builtin.Form{{Signature: "<- Tname, iflag, ifn...", Effects: effects, Once: func(c *ugens.Init) error {
			t := &tableFile{flag: 1}
			if err := t.Init(c); err != nil {
				return err
			}
			return act(t, &t.call)
		}}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "ftsave", Family: family, Params: "Tname: " + below + common,
		Doc:     "Saves tables to a file when the note starts.",
		Example: made + `ftsave "wave.txt", 1, iwave` + plays,
		Forms:   once(builtin.UsesFiles, (*tableFile).save),
	}, builtin.Opcode{
		Name: "ftsavek", Family: family, Params: "Tname: " + below + common + trigger,
		Doc:     "Saves tables to a file on a trigger, in place of what it held.",
		Example: made + `ftsavek "wave.txt", metro(2), 1, iwave` + plays,
		Forms:   []builtin.Form{{Signature: triggered, Effects: saves, New: func() ugens.Unit { return &tableFile{act: (*tableFile).save, flag: 2} }}},
	}, builtin.Opcode{
		Name: "ftload", Family: family, Params: "Tname: the file" + common,
		Doc:     "Fills tables that exist from a file of ftsave when the note starts. They take the sizes in the file.",
		Example: saved + `ftload "wave.txt", 1, icopy` + copied,
		Forms:   once(builtin.WritesTables, (*tableFile).load),
	}, builtin.Opcode{
		Name: "ftloadk", Family: family, Params: "Tname: the file" + common + trigger,
		Doc:     "Fills tables that exist from a file of ftsave on a trigger. They take the sizes in the file.",
		Example: saved + `ftloadk "wave.txt", timeinstk() == 100 ? 1 : 0, 1, icopy` + copied,
		Forms:   []builtin.Form{{Signature: triggered, Effects: builtin.WritesTables, New: ugens.New[ftloadk]}},
	}, builtin.Opcode{
		Name: "ftaudio", Family: family,
		Doc: "Writes a table to a sound file, when the note starts or on a trigger. With a header, a value of 1 is full scale.",
		Params: "xdone: 1 when the file has been written, and 0 in any other period\nxfn: the table; one from a sound file keeps its channels\nSname: " + below +
			"\nxformat: " + formatCodes + "\nxfrom, xto: the first point and the one after the last; 0 for the table's own" + trigger +
			"\nisync: whether Csound would write in the background; here the file is always whole at once",
		Example: made + `idone ftaudio iwave, "wave.wav", 16` + plays,
		Forms: []builtin.Form{
			step.Once("idone <- ifn, Sname, iformat, ifrom=0, ito=0", builtin.UsesFiles, func(c *step.Call) error { return saveSound(c, c.Table, 0, 3) }),
			{Signature: "kdone <- ktrig, kfn, Sname, kformat, isync=1, kfrom=0, kto=0", Effects: saves, New: ugens.New[ftaudio]},
		},
	})
}

// tableFile saves or loads the tables that follow its flag.
type tableFile struct {
	act    func(*tableFile, *step.Call) error // on a trigger
	flag   int                                // the argument
	call   step.Call
	name   string
	tables []*ugens.Table
}

func (t *tableFile) Init(init *ugens.Init) error {
	c := t.call.Start(init)
	t.name, t.tables = nameOf(c, 0, "ftsave"), t.tables[:0]
	for i := t.flag + 1; i < len(c.Args); i++ {
		table, err := c.Table(c.Float(i))
		if err != nil {
			return err
		}
		t.tables = append(t.tables, table)
	}
	if len(t.tables) == 0 {
		return errors.New("no table is named")
	}
	return nil
}

func (t *tableFile) Process(b *ugens.Block) {
	t.call.Play(b, func(c *step.Call) error {
		if c.Float(1) == 0 {
			return nil
		}
		return t.act(t, c)
	})
}

// ftloadk replaces tables as it plays, so every note must be in step with it.
type ftloadk struct{ tableFile }

func (t *ftloadk) Init(c *ugens.Init) error {
	t.act, t.flag = (*tableFile).load, 2
	builtin.HostOf(c).Exclusive()
	return t.tableFile.Init(c)
}

// appender writes straight to a file that nothing else adds to.
type appender struct{ *written.File }

func (a appender) Write(data []byte) (int, error) { return len(data), a.Append(data) }

func (t *tableFile) save(c *step.Call) error {
	f, err := restart(c, t.name, written.Layout{})
	if err != nil {
		return err
	}
	w := bufio.NewWriter(appender{f})
	for _, table := range t.tables {
		if h := headerOf(table, c.Orchestra().SR); c.Float(t.flag) == 0 {
			writeBinaryTable(w, h, table.Data)
		} else {
			writeTextTable(w, h, table.Data)
		}
	}
	return w.Flush()
}

func (t *tableFile) load(c *step.Call) error {
	file, err := c.Open(t.name)
	if err != nil {
		return err
	}
	defer file.Close()
	r := bufio.NewReader(file)
	for _, old := range t.tables {
		if old.Number < 1 {
			return errors.New("the built-in sine cannot be replaced")
		}
		var taken float64
		h, data, err := readTable(r, c.Float(t.flag) != 0, func(points int) ([]float64, error) {
			taken = 8 * float64(points)
			return c.Alloc(float64(points), "the table")
		})
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("it ends too soon; see that iflag and the number of tables are those of ftsave")
		}
		if err != nil {
			return cannotRead(t.name, err)
		}
		_ = c.Reserve(-taken, "") // the table is counted from here on
		if _, err = c.PutTable(h.table(old, data), false); err != nil {
			return err
		}
	}
	return nil
}

// saveSound takes the table, the name and the format from argument first on, and the bounds from argument bounds on.
func saveSound(c *step.Call, find func(float64) (*ugens.Table, error), first, bounds int) error {
	table, err := find(c.Float(first))
	if err != nil {
		return err
	}
	coding, err := codingOf(c, c.Int(first+2), max(table.Channels, 1))
	if err != nil {
		return err
	}
	from, to := c.Int(bounds), c.Int(bounds+1)
	if to <= 0 || to > table.Len() {
		to = table.Len()
	}
	if from < 0 || from > to {
		return fmt.Errorf("the part to write cannot start at point %g and end at %d", c.Float(bounds), to)
	}
	f, err := restart(c, c.Text(first+1), coding.layout())
	var tile [2048]float64
	var data []byte
	for rest := table.Data[from : to-(to-from)%coding.Channels]; len(rest) > 0 && err == nil; {
		n := copy(tile[:], rest)
		if data, err = coding.append(data[:0], tile[:n], 1); err == nil {
			rest, err = rest[n:], f.Append(data)
		}
	}
	c.Set(0, 1)
	return err
}

type ftaudio struct {
	call step.Call
	find func(float64) (*ugens.Table, error)
}

func (f *ftaudio) Init(c *ugens.Init) error {
	f.find = f.call.Start(c).AnyTable()
	return nil
}

func (f *ftaudio) Process(b *ugens.Block) {
	f.call.Play(b, func(c *step.Call) error {
		if c.Set(0, 0); c.Float(0) == 0 {
			return nil
		}
		return saveSound(c, f.find, 1, 5)
	})
}
