package table

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

func init() {
	const options = ", ixmode=0, ixoff=0, iwgmode=0"
	const params = `
		xsig: the value
		xndx: the index; see ixmode
		ifn: the table
		iwgmode: 0 holds the index within the table, 1 wraps it round, and 2 rounds and wraps it and keeps the guard point equal to point 0` + switchedTable + indexParams
	const blank = "itable ftgen 0, 0, 64, 2, 0\n"
	once := builtin.Form{Signature: "<- isig, indx, ifn" + options, Effects: builtin.WritesTables, Once: writeOnce}
	playing := func(table string, unit func() ugens.Unit) []builtin.Form {
		return []builtin.Form{
			{Signature: "<- ksig, kndx, " + table + options, Effects: builtin.WritesTables, New: unit},
			{Signature: "<- asig, andx, " + table + options, Effects: builtin.WritesTables, New: unit},
		}
	}
	builtin.Declare(builtin.Opcode{
		Name: "tablew", Aliases: []string{"ptablew"}, Family: family, Facts: builtin.SetsPoint, Params: params, Forms: []builtin.Form{
			once, playing("ifn", ugens.New[writer])[0],
			{Signature: "<- asig, andx, ifn" + options, Effects: builtin.Records, New: ugens.New[recorder]},
		},
		Doc:     "Writes a value into the point of a table at or below an index.",
		Example: blank + "tablew oscili:a(.5, 441), phasor:a(689), itable, 1\nout oscili:a(1, 110, itable)",
	}, builtin.Opcode{
		Name: "tableiw", Aliases: []string{"ptableiw"}, Family: family, Facts: builtin.SetsPoint, Params: params, Forms: []builtin.Form{once},
		Doc:     "Writes a value into the point of a table at or below an index, at init time.",
		Example: blank + "tableiw .5, 10, itable\nout oscili:a(1, 110, itable)",
	}, builtin.Opcode{
		Name: "tablewkt", Family: family, Params: params, Forms: playing("kfn", ugens.New[switchingWriter]),
		Doc:     "Writes a value into the point at or below an index, in a table that can change as the note plays.",
		Example: blank + "ktable = itable\ntablewkt oscili:k(.5, 7), phasor:k(10), ktable, 1\nout oscili:a(1, 110, itable)",
	})
}

type writer struct {
	addressing
	guards bool
}

func (w *writer) configure(c *ugens.Init) {
	w.addressing.configure(c, 3)
	w.guards = c.Float(5) == 2
}

func (w *writer) Init(c *ugens.Init) (err error) {
	w.configure(c)
	w.table, err = builtin.HostOf(c).WritableTable(c.Float(2))
	return err
}

func writeOnce(c *ugens.Init) error {
	var w writer
	if err := w.Init(c); err != nil {
		return err
	}
	w.write(builtin.Setup(c).Args[0].Data[:1], builtin.Setup(c).Args[1].Data[:1])
	return nil
}

func (w *writer) Process(b *ugens.Block) { w.write(b.In(0), b.In(1)) }

func (w *writer) write(values, x []float64) {
	table := w.points()
	size := len(table) - 1
	for n, v := range values {
		i := w.pointAt(x[n], size)
		if table[i] = v; w.guards && i == 0 {
			table[size] = v
		}
	}
}

func (w *writer) pointAt(x float64, size int) int {
	i, past := w.Locate(x, size)
	if w.guards && past >= 0.5 {
		return (i + 1) % size
	}
	return i
}

// recorder is writer at the audio rate.
type recorder struct {
	writer
	builtin.Recorder
}

func (r *recorder) Init(c *ugens.Init) (err error) {
	r.configure(c)
	r.table, r.Recorder, err = builtin.HostOf(c).RecordableTable(c.Float(2))
	return err
}

func (r *recorder) Process(b *ugens.Block) {
	size, points := len(r.points())-1, b.Temp(0)
	for n, x := range b.In(1) {
		points[n] = float64(r.pointAt(x, size))
	}
	r.Record(b, b.In(0), points, r.guards)
}

type switchingWriter struct {
	writer
	ref tableref.Ref
}

func (w *switchingWriter) Init(c *ugens.Init) error {
	w.configure(c)
	w.ref = tableref.Writing(c, 2)
	return nil
}

func (w *switchingWriter) Process(b *ugens.Block) {
	if w.table = w.ref.At(b, 0); w.table != nil {
		w.writer.Process(b)
	}
}
