package table

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	forms := func(once func(*ugens.Init) error) []builtin.Form {
		const head = "ires <- ifn, itime, isize, Tgen, "
		return []builtin.Form{
			{Signature: head + "Tfirst, iarg...", Effects: builtin.WritesTables, Once: once},
			{Signature: head + "iargs[]", Effects: builtin.WritesTables, Once: once},
		}
	}
	const params = `
		ires: the number of the table
		ifn: the number that it is to have; 0 for a free one from 101 up. A negative one frees that table instead.
		itime: has no effect
		isize: the number of points; 0 for the routines that work it out
		Tgen: the number or the name of the GEN routine; a negative number leaves the values unscaled
		Tfirst, iarg, iargs: the arguments of the routine`
	const play = " 0, 0, 1024, 10, 1, 0, .3\nout oscili:a(.5, 220, iwave)"
	builtin.Declare(builtin.Opcode{
		Name: "ftgen", Facts: builtin.NumbersTable, Family: family, Params: params, Forms: forms(func(c *ugens.Init) error { return generate(c, false) }),
		Doc:     "Makes a table as an f statement does, at once, and returns its number.",
		Example: "iwave ftgen" + play,
	}, builtin.Opcode{
		Name: "ftgentmp", Facts: builtin.NumbersTable, Family: family, Params: params, Forms: forms(func(c *ugens.Init) error { return generate(c, c.Float(0) == 0) }),
		Doc:     "Makes a table as an f statement does. If ifn is 0, it is freed when the note ends.",
		Example: "iwave ftgentmp" + play,
	}, builtin.Opcode{
		Name: "ftgenonce", Facts: builtin.NumbersTable, Family: family, Params: params, Forms: forms(generateOnce),
		Doc:     "Makes a table as an f statement does, only once for all notes that give the same arguments.",
		Example: "iwave ftgenonce" + play,
	}, builtin.Opcode{
		Name: "ftfree", Family: family, Params: "ifn: the table\niwhen: 0 for at once, and otherwise when the note ends",
		Doc:     "Frees a table.",
		Example: "iwave ftgen" + play + "\nftfree iwave, 1",
		Forms: []builtin.Form{{Signature: "<- ifn, iwhen", Effects: builtin.WritesTables, Once: func(c *ugens.Init) error {
			if number := c.Float(0); !(number >= 1 && number <= math.MaxInt32) {
				return fmt.Errorf("%g cannot be the number of a table", number)
			}
			return builtin.HostOf(c).FreeTable(int(c.Float(0)), c.Float(1) != 0)
		}}},
	})
}

// fieldsOf returns the arguments as the fields of an f statement.
func fieldsOf(c *ugens.Init) builtin.Fields {
	f := builtin.Fields{P: make([]float64, 0, len(builtin.Setup(c).Args))}
	for i, arg := range builtin.Setup(c).Args {
		switch {
		case arg.Type.Array:
			f.P = append(f.P, arg.Object.Array.Numbers...)
		case arg.Type.Kind == wire.S:
			f.Strings = append(append(f.Strings, make([]string, i-len(f.Strings))...), c.Text(i))
			f.P = append(f.P, math.NaN())
		default:
			f.P = append(f.P, c.Float(i))
		}
	}
	if f.Strings != nil {
		f.Strings = append(f.Strings, make([]string, len(f.P)-len(f.Strings))...)
	}
	return f
}

func generate(c *ugens.Init, temporary bool) error {
	if number := c.Float(0); number <= -1 && number >= -math.MaxInt32 {
		c.Set(0, number)
		return builtin.HostOf(c).FreeTable(int(-number), false)
	}
	t, err := gen.Build(builtin.HostOf(c), fieldsOf(c))
	if err != nil {
		return err
	}
	number, err := builtin.HostOf(c).PutTable(t, temporary)
	c.Set(0, float64(number))
	return err
}

func generateOnce(c *ugens.Init) error {
	// The number is filled in outside Shared, since a routine may need Shared itself. Notes that
	// write tables never run side by side.
	kept, err := builtin.HostOf(c).Shared(fmt.Sprint("ftgenonce", fieldsOf(c)), func() (any, error) { return new(float64), nil })
	if err != nil {
		return err
	}
	number := kept.(*float64)
	if *number == 0 {
		if err := generate(c, false); err != nil {
			return err
		}
		*number = builtin.Setup(c).Results[0].Data[0]
	}
	c.Set(0, *number)
	return nil
}
