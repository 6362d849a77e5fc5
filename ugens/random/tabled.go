package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	forms := func(from tableDraw, atInit, playing string) []builtin.Form {
		unit := func() ugens.Unit { return &tabled{from: from} }
		return []builtin.Form{
			{Signature: "ires <- " + atInit, Once: from.once},
			{Signature: "kres <- " + playing, New: unit}, {Signature: "ares <- " + playing, New: unit},
		}
	}
	builtin.Declare(builtin.Opcode{
		Name: "cuserrnd", Facts: builtin.Draws, Family: family,
		Doc: "Random numbers with a continuous distribution of one's own: it reads a table at random places, between its points.",
		Params: `
			xres: the number
			xmin, xmax: what the values 0 and 1 in the table stand for
			xfn: the table, which holds the inverse of the cumulative distribution, as GEN40 makes it`,
		Example: "irare ftgen 0, 0, 256, 5, 0.001, 256, 1\nout butterhp(cuserrnd:a(0, 0.5, irare), 20)",
		Forms:   forms(betweenPoints, "imin, imax, ifn", "kmin, kmax, kfn"),
	}, builtin.Opcode{
		Name: "duserrnd", Aliases: []string{"urd"}, Facts: builtin.Draws, Family: family,
		Doc: "Random numbers with a discrete distribution of one's own: it picks points of a table at random.",
		Params: `
			xres: the value of the point
			xfn: the table, in which a value is as frequent as it is to be likely, as GEN41 and GEN42 make it`,
		Example: "inotes ftgen 0, 0, -4, -2, 400, 400, 500, 600\nout poscil:a(0.5, samphold:k(duserrnd:k(inotes), metro(200)))",
		Forms:   forms(onPoint, "ifn", "kfn"),
	})
}

// tableDraw replaces shares, from 0 to 1, of a table's length by what it holds there.
type tableDraw func(t *ugens.Table, x []float64)

func onPoint(t *ugens.Table, x []float64) {
	for n, share := range x {
		x[n] = t.Data[int(share*float64(t.Len()))]
	}
}

func betweenPoints(t *ugens.Table, x []float64) {
	points, last := t.Data, t.Len()
	for n, share := range x {
		place := float64(share * float64(last))
		i := int(place)
		x[n] = between(points[i], points[min(i+1, last)], place-float64(i))
	}
}

// The table is the last argument. Any before it are the range.
func (from tableDraw) once(c *ugens.Init) error {
	last := len(builtin.Setup(c).Args) - 1
	table, err := c.Table(c.Float(last))
	if err != nil {
		return err
	}
	x := []float64{builtin.HostOf(c).Random().Congruence.Float()}
	if from(table, x); last > 0 {
		x[0] = between(c.Float(0), c.Float(1), x[0])
	}
	c.Set(0, x[0])
	return nil
}

type tabled struct {
	own
	from  tableDraw
	table *ugens.Table
	find  func(float64) (*ugens.Table, error) // nil where the table is fixed
}

func (u *tabled) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	u.table, u.find = nil, nil
	if last := len(builtin.Setup(c).Args) - 1; builtin.Setup(c).Kind(last) == wire.I {
		u.table, _ = c.Table(c.Float(last)) // one that is missing is looked for again, and reported, as the note plays
	}
	if u.table == nil {
		u.find = builtin.HostOf(c).AnyTable()
	}
	return nil
}

func (u *tabled) Process(b *ugens.Block) {
	out, last := b.Out(0), len(builtin.Wires(b).Args)-1
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		if hi = b.Steady(lo, last); u.find != nil {
			var err error
			if u.table, err = u.find(b.At(last, lo)); err != nil {
				b.Fail("%w", err)
				return
			}
		}
		u.stream.Fill(out[lo:hi])
		u.from(u.table, out[lo:hi])
	}
	if last > 0 {
		stretch(b)
	}
}
