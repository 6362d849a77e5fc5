package table

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// property reads one fact from a table.
type property func(c *ugens.Init, t *ugens.Table) float64

func length(_ *ugens.Init, t *ugens.Table) float64 { return float64(t.Len()) }

func init() {
	declare := func(name, unit, doc string, forms ...builtin.Form) {
		builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Forms: forms, Params: "xres: " + unit + "\nxfn: the table",
			Example: exampleWave + "ivalue = " + name + "(iwave)\nprint ivalue"})
	}
	declare("ftlen", "the number of points", "The number of points in a table, without its guard point.", describe(length))
	declare("tableng", "the number of points; as the note plays, 0 for a missing table", "The number of points in a table, also for a table number that changes as the note plays.", describe(length),
		builtin.Form{Signature: "kres <- kfn", New: func() ugens.Unit { return &watcher{fact: length} }})
	declare("nsamp", "the number of frames", "The number of frames that GEN01 loaded into a table; 0 for other tables.",
		describe(func(_ *ugens.Init, t *ugens.Table) float64 { return float64(t.Frames) }))
	declare("ftchnls", "the number of channels, from 1", "The number of channels in a table.",
		describe(func(_ *ugens.Init, t *ugens.Table) float64 { return float64(max(t.Channels, 1)) }))
	declare("ftsr", "the rate in Hz", "The sample rate of the file that GEN01 loaded into a table; sr for other tables.",
		describe(func(c *ugens.Init, t *ugens.Table) float64 {
			if t.SampleRate == 0 {
				return c.SR
			}
			return t.SampleRate
		}))
	declare("ftcps", "the frequency in Hz", "The frequency of the root key of the file that GEN01 loaded into a table, or 0.",
		describe(func(_ *ugens.Init, t *ugens.Table) float64 { return t.BaseHz }))
	declare("ftlptim", "the time in seconds", "The time in seconds at which the sustain loop of a table's sound starts, or 0.",
		describe(func(c *ugens.Init, t *ugens.Table) float64 { return float64(t.Sustain.Start) / c.SR }))
	exists := func(*ugens.Init, *ugens.Table) float64 { return 1 }
	declare("ftexists", "1 or 0", "1 if there is a table with this number, and otherwise 0.",
		builtin.Form{Signature: "ires <- ifn", Once: func(c *ugens.Init) error {
			if _, err := builtin.HostOf(c).TableForLater(c.Float(0)); err != nil {
				c.Set(0, 0)
			} else {
				c.Set(0, 1)
			}
			return nil
		}}, builtin.Form{Signature: "kres <- kfn", New: func() ugens.Unit { return &watcher{fact: exists} }})
}

// describe makes the form that gives a property at init time.
func describe(fact property) builtin.Form {
	return builtin.Form{Signature: "ires <- ifn", Once: func(c *ugens.Init) error {
		t, err := builtin.HostOf(c).TableForLater(c.Float(0))
		if err == nil {
			c.Set(0, fact(c, t))
		}
		return err
	}}
}

// watcher gives a property, one that needs no Init, in every period: 0 if the table is missing.
type watcher struct {
	fact property
	find func(number float64) (*ugens.Table, error)
}

func (w *watcher) Init(c *ugens.Init) error {
	w.find = builtin.HostOf(c).AnyTable()
	return nil
}

func (w *watcher) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, number := range b.In(0) {
		out[i] = 0
		if t, err := w.find(number); err == nil {
			out[i] = w.fact(nil, t)
		}
	}
}
