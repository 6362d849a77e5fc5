package vector

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

// layout says where the arguments of an opcode on frames lie; none marks one that it lacks.
type layout struct{ index, table, interpolates, normalised, values int }

const none = -1

func init() {
	const params = `
		xndx: the number of the vector, from 0; it wraps round
		xfn: the table: vectors one after another, each with an element for each variable
		xinterp: if not 0, a fraction of the index mixes a vector with the next
		ixmode: if not 0, the index runs from 0 to 1 over the whole table
		xout: the variables that take the elements
		xin: the elements to write`
	const pairs = "ipairs ftgen 0, 0, 8, -2, 220, .4, 330, .1, 275, .3, 440, .2\n"
	indices := map[string]string{"i": "2.5", "k": "phasor:k(2) * 4", "a": "phasor:a(2) * 4"}
	for rate, index := range indices {
		control, when := strings.Replace(rate, "a", "k", 1), map[string]string{"i": "at init time", "k": "in each period", "a": "at each sample"}[rate]
		read := func(name, doc, args, call string, l layout) {
			builtin.Declare(builtin.Opcode{
				Name: name + rate, Family: family, Doc: "Reads one of the vectors in a table into variables, " + when + doc, Params: params,
				Example: pairs + fmt.Sprintf("%[1]shz init 0\n%[1]samp init 0\n%[2]s%[1]s %[3]s, %[4]s, %[1]shz, %[1]samp\nout poscil:a(%[1]samp, %[1]shz)", rate, name, index, call),
				Forms:   l.forms(rate+"ndx, "+args+", "+rate+"out...", builtin.AssignsRest),
			})
		}
		write := func(name, args, call string, l layout) {
			builtin.Declare(builtin.Opcode{
				Name: name + rate, Family: family, Doc: "Writes values as one of the vectors in a table, " + when + ".", Params: params,
				Example: pairs + fmt.Sprintf("%[1]shz = 550\n%[1]samp = .25\n%[2]s%[1]s %[3]s, %[4]s, %[1]shz, %[1]samp\n", rate, name, index, call) +
					"out poscil:a(table:k(5, ipairs), table:k(4, ipairs))",
				Forms: l.forms(rate+"ndx, "+args+", "+rate+"in...", builtin.WritesTables),
			})
		}
		read("vtable", ", with or without interpolation.", control+"fn, "+control+"interp, ixmode", "ipairs, 1, 0", layout{0, 1, 2, 3, 4})
		read("vtab", ".", "ifn", "ipairs", layout{0, 1, none, none, 2})
		write("vtablew", control+"fn, ixmode", "ipairs, 0", layout{0, 1, none, 2, 3})
		write("vtabw", "ifn", "ipairs", layout{0, 1, none, none, 2})
	}
	builtin.Declare(builtin.Opcode{
		Name: "vtable1k", Family: family, Doc: "Reads the first points of a table into variables, in each period.", Params: params,
		Example: pairs + "khz init 0\nkamp init 0\nvtable1k ipairs, khz, kamp\nout poscil:a(kamp, khz)",
		Forms:   layout{none, 0, none, none, 1}.forms("kfn, kout...", builtin.AssignsRest),
	})
}

// forms returns the form that reads, for AssignsRest, or writes, for WritesTables. The first argument gives its rate.
func (l layout) forms(args string, effect builtin.Effects) []builtin.Form {
	form, writes := builtin.Form{Signature: "<- " + args, Effects: effect}, effect == builtin.WritesTables
	if args[0] == 'i' {
		form.Once = func(c *ugens.Init) error { return (&frames{layout: l, writes: writes}).once(c) }
	} else {
		form.New = func() ugens.Unit { return &frames{layout: l, writes: writes} }
	}
	return []builtin.Form{form}
}

// frames reads or writes a table that holds vectors of one width.
type frames struct {
	layout
	writes, scaled bool
	width          int
	ref            tableref.Ref
}

func (u *frames) configure(c *ugens.Init) {
	u.scaled = u.normalised != none && c.Float(u.normalised) != 0
	if u.width = len(builtin.Setup(c).Results); u.writes {
		u.width = len(builtin.Setup(c).Args) - u.values
	}
}

func (u *frames) Init(c *ugens.Init) error {
	if u.configure(c); u.writes {
		u.ref = tableref.Writing(c, u.table)
	} else {
		u.ref = tableref.Reading(c, u.table)
	}
	return nil
}

func (u *frames) count(t *ugens.Table) (int, error) {
	if u.width < 1 || u.width > t.Len() {
		return 0, fmt.Errorf("table %d, with %d points, holds no vector of %d", t.Number, t.Len(), u.width)
	}
	return t.Len() / u.width, nil
}

// locate returns the first points of the vector at x and of the next, and the way from one to the other.
func (u *frames) locate(x float64, count int) (this, next int, past float64) {
	if u.scaled {
		x *= float64(count)
	}
	whole := math.Floor(x)
	this = simd.Modulo(step.Whole(whole), count)
	if next = this + 1; next == count {
		next = 0
	}
	return this * u.width, next * u.width, x - whole
}

func (u *frames) once(c *ugens.Init) error {
	get := c.Table
	if u.configure(c); u.writes {
		get = builtin.HostOf(c).WritableTable
	}
	t, err := get(c.Float(u.table))
	if err != nil {
		return err
	}
	count, err := u.count(t)
	if err != nil {
		return err
	}
	this, next, past := u.locate(c.Float(u.index), count)
	for e := range u.width {
		switch v := t.Data[this+e]; {
		case u.writes:
			t.Data[this+e] = c.Float(u.values + e)
		case u.interpolates != none && c.Float(u.interpolates) != 0:
			c.Set(e, v+float64((t.Data[next+e]-v)*past))
		default:
			c.Set(e, v)
		}
	}
	return nil
}

func (u *frames) Process(b *ugens.Block) {
	t := u.ref.At(b, 0)
	if t == nil {
		return
	}
	count, err := u.count(t)
	if err != nil {
		b.Fail("%w", err)
		return
	}
	mixes, starts, nexts, pasts := u.interpolates != none && b.At(u.interpolates, 0) != 0, b.Temp(0), b.Temp(1), b.Temp(2)
	if u.index == none {
		clear(starts)
	} else {
		for i, x := range b.In(u.index) {
			this, next, past := u.locate(x, count)
			starts[i], nexts[i], pasts[i] = float64(this), float64(next), past
		}
	}
	for e := range u.width {
		column := t.Data[e:]
		if u.writes {
			for i, v := range b.In(u.values + e) {
				column[int(starts[i])] = v
			}
			continue
		}
		out := b.Out(e)
		for i := range out {
			if out[i] = column[int(starts[i])]; mixes {
				out[i] += float64((column[int(nexts[i])] - out[i]) * pasts[i])
			}
		}
	}
}
