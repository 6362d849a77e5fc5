package table

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		xres, xsig: the value
		xndx: the index, which is rounded; outside the table it is an error
		ifn: the table
		ixmode: 0 if the index counts points, and otherwise it runs from 0 to 1 over the table`
	const notes = "inotes ftgen 0, 0, 4, -2, 220, 275, 330, 440\n"
	builtin.Declare(builtin.Opcode{
		Name: "tab", Family: family, Params: params,
		Doc:     "Reads the point of a table nearest to an index.",
		Example: notes + "out oscili:a(.5, tab:k(3 * phasor:k(2), inotes))",
		Forms: []builtin.Form{
			{Signature: "kres <- kndx, ifn, ixmode=0", New: ugens.New[controlTab]},
			{Signature: "ares <- xndx, ifn, ixmode=0", New: ugens.New[tab]},
		},
	}, builtin.Opcode{
		Name: "tab_i", Family: family, Facts: builtin.GetsPoint, Params: params,
		Doc:     "Reads the point of a table nearest to an index, at init time.",
		Example: notes + "out oscili:a(.5, tab_i(2, inotes))",
		Forms: []builtin.Form{{Signature: "ires <- indx, ifn, ixmode=0", Once: func(c *ugens.Init) error {
			var t tab
			if err := t.Init(c); err != nil {
				return err
			}
			return t.readOnce(c)
		}}},
	}, builtin.Opcode{
		Name: "tabw", Family: family, Params: params,
		Doc:     "Writes the point of a table nearest to an index.",
		Example: notes + "tabw line:k(220, 1, 440), 1, inotes\nout oscili:a(.5, tab:k(1, inotes))",
		Forms: []builtin.Form{
			{Signature: "<- ksig, kndx, ifn, ixmode=0", Effects: builtin.WritesTables, New: ugens.New[tabw]},
			{Signature: "<- asig, andx, ifn, ixmode=0", Effects: builtin.Records, New: ugens.New[tabRecorder]},
		},
	}, builtin.Opcode{
		Name: "tabw_i", Family: family, Facts: builtin.SetsPoint, Params: params,
		Doc:     "Writes the point of a table nearest to an index, at init time.",
		Example: notes + "tabw_i 550, 2, inotes\nout oscili:a(.5, tab_i(2, inotes))",
		Forms: []builtin.Form{{Signature: "<- isig, indx, ifn, ixmode=0", Effects: builtin.WritesTables, Once: func(c *ugens.Init) error {
			var t tabw
			if err := t.Init(c); err != nil {
				return err
			}
			point, err := t.point(c.Float(1))
			*point = c.Float(0)
			return err
		}}},
	})
}

type tab struct {
	table      *ugens.Table
	normalised bool
}

func (t *tab) Init(c *ugens.Init) (err error) {
	t.normalised = c.Float(2) != 0
	t.table, err = c.Table(c.Float(1))
	return err
}

func (t *tab) readOnce(c *ugens.Init) error {
	point, err := t.point(c.Float(0))
	c.Set(0, *point)
	return err
}

// point returns the point at x. With an error it returns a spare one.
func (t *tab) point(x float64) (*float64, error) {
	i, err := t.locate(x)
	if err != nil {
		return new(float64), err
	}
	return &t.table.Data[i], nil
}

// locate returns the index of the point nearest to x, which may be the guard point.
func (t *tab) locate(x float64) (int, error) {
	size := float64(t.table.Len())
	if t.normalised {
		x *= size
	}
	if x = math.RoundToEven(x); !(x >= 0 && x <= size) {
		return 0, fmt.Errorf("index %g is outside table %d, which has %g points", x, t.table.Number, size)
	}
	return int(x), nil
}

func (t *tab) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, x := range b.In(0) {
		point, err := t.point(x)
		if err != nil {
			b.Fail("%w", err)
			return
		}
		out[i] = *point
	}
}

// controlTab is to tab as controlReader is to reader.
type controlTab struct {
	tab
	fixed builtin.Cell
}

func (t *controlTab) Init(c *ugens.Init) error {
	if t.fixed = nil; c.Float(2) == 0 {
		t.fixed = fixedPoint(c, math.RoundToEven(c.Float(0)))
	}
	if t.fixed != nil {
		return nil
	}
	return t.tab.Init(c)
}

func (t *controlTab) Process(b *ugens.Block) {
	if t.fixed != nil {
		t.fixed.Read(b, b.Out(0))
	} else {
		t.tab.Process(b)
	}
}

type tabw struct{ tab }

func (t *tabw) Init(c *ugens.Init) (err error) {
	t.normalised = c.Float(3) != 0
	t.table, err = builtin.HostOf(c).WritableTable(c.Float(2))
	return err
}

func (t *tabw) Process(b *ugens.Block) {
	values := b.In(0)
	for i, x := range b.In(1) {
		point, err := t.point(x)
		if err != nil {
			b.Fail("%w", err)
			return
		}
		*point = values[i]
	}
}

// tabRecorder is tabw at the audio rate.
type tabRecorder struct {
	tab
	recorder builtin.Recorder
}

func (t *tabRecorder) Init(c *ugens.Init) (err error) {
	t.normalised = c.Float(3) != 0
	t.table, t.recorder, err = builtin.HostOf(c).RecordableTable(c.Float(2))
	return err
}

func (t *tabRecorder) Process(b *ugens.Block) {
	points := b.Temp(0)
	for i, x := range b.In(1) {
		point, err := t.locate(x)
		if points[i] = float64(point); err != nil {
			b.Fail("%w", err)
			points = points[:i]
			break
		}
	}
	t.recorder.Record(b, b.In(0), points, false)
}
