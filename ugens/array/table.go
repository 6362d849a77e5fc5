package array

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(
		builtin.Opcode{
			Name: "copyf2array", Aliases: []string{"copy2ttab"}, Family: family,
			Doc: "Copies a table into an array, as far as both reach. An array without a size takes that of the table.",
			Params: `
				xarr: the array to fill
				xfn: the number of the table`,
			Example: "itable ftgen 0, 0, 4, -2, 3, 1, 4, 1\nivalues[] init 4\ncopyf2array ivalues, itable\nprintarray ivalues",
			Forms:   transfers("<- iarr[], ifn", "<- karr[], kfn", 1, builtin.Updates, fromTable),
		},
		builtin.Opcode{
			Name: "copya2ftab", Aliases: []string{"copy2ftab"}, Family: family,
			Doc: "Copies an array into a table, from the point ioffset on, as far as both reach.",
			Params: `
				xarr: the numbers to copy
				xfn: the number of the table
				xoffset: the first point to write, from 0`,
			Example: "itable ftgen 0, 0, 4, -2, 0\ncopya2ftab fillarray(0, 1, 0, -1), itable\nout oscili:a(0.3, 220, itable)",
			Forms:   transfers("<- iarr[], ifn, ioffset=0", "<- karr[], kfn, koffset=0", 1, builtin.WritesTables, toTable),
		},
		builtin.Opcode{
			Name: "tab2array", Family: family,
			Doc: "Makes an array of every istep-th point of a table from istart up to iend, where 0 is the table's end.",
			Params: `
				xres: the points that are taken
				ifn: the number of the table
				xstart: the first point, from 0
				xend: the first point to leave out; 0 for the end
				xstep: the distance from one point to the next, 1 or more`,
			Example: "itable ftgen 0, 0, 4, -2, 3, 1, 4, 1\nivalues[] tab2array itable, 1, 3\nprintarray ivalues",
			Forms:   transfers("ires[] <- ifn, istart=0, iend=0, istep=1", "kres[] <- ifn, kstart=0, kend=0, kstep=1", 0, 0, tableSection),
		},
	)
}

// transfer moves numbers between an array and the table that one of its arguments names.
type transfer struct {
	call   step.Call
	number int // the argument that names the table
	writes bool
	move   func(*step.Call, *ugens.Table) error
	table  *ugens.Table                        // if the number is an i-value
	find   func(float64) (*ugens.Table, error) // otherwise
}

func transfers(atInit, playing string, number int, effects builtin.Effects, move func(*step.Call, *ugens.Table) error) []builtin.Form {
	create := func() ugens.Unit {
		return &transfer{number: number, writes: effects&builtin.WritesTables != 0, move: move}
	}
	return []builtin.Form{
		{Signature: atInit, Effects: effects, Once: func(c *ugens.Init) error { return create().Init(c) }},
		{Signature: playing, Effects: effects, New: create},
	}
}

func (u *transfer) Init(c *ugens.Init) (err error) {
	u.call.Start(c)
	switch number := c.Float(u.number); {
	case builtin.Setup(c).Kind(u.number) == wire.K:
		u.find = builtin.HostOf(c).AnyTable()
		_ = u.step(&u.call) // the number may get its value only as the note plays
		return nil
	case u.writes:
		u.table, err = builtin.HostOf(c).WritableTable(number)
	default:
		u.table, err = c.Table(number)
	}
	if err != nil {
		return err
	}
	return u.step(&u.call)
}

func (u *transfer) step(c *step.Call) (err error) {
	if u.find != nil {
		if u.table, err = u.find(c.Float(u.number)); err != nil {
			return err
		}
	}
	return u.move(c, u.table)
}

func (u *transfer) Process(b *ugens.Block) { u.call.Play(b, u.step) }

func fromTable(c *step.Call, t *ugens.Table) (err error) {
	a := &c.Result().Array
	if len(a.Dims) == 0 {
		if a, err = resize(c, t.Len()); err != nil {
			return err
		}
	}
	copy(a.Numbers, t.Data[:t.Len()])
	return nil
}

func toTable(c *step.Call, t *ugens.Table) error {
	offset := c.Int(2)
	if offset < 0 || offset >= t.Len() {
		return fmt.Errorf("offset %g is outside table %d, which has %d points", c.Float(2), t.Number, t.Len())
	}
	copy(t.Data[offset:t.Len()], c.Array(0).Numbers)
	return nil
}

func tableSection(c *step.Call, t *ugens.Table) error {
	start, end, stride := c.Int(1), c.Int(2), c.Int(3)
	if end <= 0 || end > t.Len() {
		end = t.Len()
	}
	if !c.Playing && c.Args[3].Type.Kind == wire.K {
		stride = max(stride, 1) // a control signal has no value yet
	}
	if start < 0 || start > end || stride < 1 {
		return fmt.Errorf("points %d to %d in steps of %d are no part of table %d", start, end, stride, t.Number)
	}
	a, err := resize(c, (end-start+stride-1)/stride)
	if err != nil || sizing(c) {
		return err
	}
	for i := range a.Numbers {
		a.Numbers[i] = t.Data[start+i*stride]
	}
	return nil
}
