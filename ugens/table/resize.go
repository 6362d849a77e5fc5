package table

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		doc    = "Cuts a table short or lengthens it with zeros, "
		params = "xres: 0\nxfn: the table\nxlast: the index of its new last point, from 0, so that it has one point more than that"
		ramp   = "iramp ftgen 0, 0, 64, 7, 0, 64, 1\n"
		play   = "\nout poscil:a(table:k(phasor:k(2) * 20, iramp), 10 * tableng:k(iramp))"
	)
	builtin.Declare(builtin.Opcode{
		Name: "ftresize", Family: family, Doc: doc + "as the note plays.", Params: params,
		Example: ramp + "kdone ftresize iramp, 40" + play,
		Forms:   []builtin.Form{{Signature: "kres <- kfn, klast", Effects: builtin.WritesTables, New: ugens.New[resizer]}},
	}, builtin.Opcode{
		Name: "ftresizei", Family: family, Doc: doc + "at init time.", Params: params,
		Example: ramp + "idone ftresizei iramp, 40" + play,
		Forms: []builtin.Form{{Signature: "ires <- ifn, ilast", Effects: builtin.WritesTables, Once: func(c *ugens.Init) error {
			t, err := builtin.HostOf(c).WritableTable(c.Float(0))
			if c.Set(0, 0); err != nil {
				return err
			}
			return resize(builtin.HostOf(c), t, c.Float(1))
		}}},
	})
}

func resize(host builtin.Host, t *ugens.Table, last float64) error {
	if !(last >= 0 && last < gen.MaxPoints) || t.Number < 0 {
		return fmt.Errorf("table %d cannot end on point %g", t.Number, last)
	}
	size := int(last) + 1
	if size == t.Len() {
		return nil
	}
	// PutTable counts the points for good, but only once they exist.
	if err := host.Reserve(8*float64(size), "the table"); err != nil {
		return err
	}
	resized := *t
	resized.Data = make([]float64, size+1)
	copy(resized.Data, t.Data)
	if resized.Frames = min(t.Frames, size/max(t.Channels, 1)); resized.Frames < t.Frames {
		resized.Sustain, resized.Tail = ugens.Loop{}, ugens.Loop{}
	}
	_ = host.Reserve(-8*float64(size), "") // giving back cannot fail
	_, err := host.PutTable(&resized, false)
	return err
}

type resizer struct {
	host builtin.Host
	find func(number float64) (*ugens.Table, error)
}

func (r *resizer) Init(c *ugens.Init) error {
	r.host = builtin.HostOf(c)
	r.find = r.host.AnyTable()
	return nil
}

func (r *resizer) Process(b *ugens.Block) {
	b.Out(0)[0] = 0
	t, err := r.find(b.At(0, 0))
	if err == nil {
		err = resize(r.host, t, b.At(1, 0))
	}
	if err != nil {
		b.Fail("%w", err)
	}
}
