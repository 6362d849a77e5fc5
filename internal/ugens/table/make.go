package table

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/ugens"
	"github.com/fmrender/fmrender/internal/ugens/gen"
)

func init() {
	forms := func(once func(*ugens.Init) error) []ugens.Form {
		const head = "ires <- ifn, itime, isize, Tgen, "
		return []ugens.Form{
			{Signature: head + "Tfirst, iarg...", Effects: ugens.WritesTables, Once: once},
			{Signature: head + "iargs[]", Effects: ugens.WritesTables, Once: once},
		}
	}
	const play = " 0, 0, 1024, 10, 1, 0, .3\nout oscili:a(.5, 220, iwave)"
	ugens.Declare(ugens.Opcode{
		Name: "ftgen", Family: family, Forms: forms(func(c *ugens.Init) error { return generate(c, false) }),
		Doc:     "Makes a table as an f statement does, at once whatever itime, and returns its number. With ifn = 0 it picks a free number.",
		Example: "iwave ftgen" + play,
	}, ugens.Opcode{
		Name: "ftgentmp", Family: family, Forms: forms(func(c *ugens.Init) error { return generate(c, c.Float(0) == 0) }),
		Doc:     "ftgen for a table that is freed when the note ends, if ifn is 0.",
		Example: "iwave ftgentmp" + play,
	}, ugens.Opcode{
		Name: "ftgenonce", Family: family, Forms: forms(generateOnce),
		Doc:     "ftgen that makes one table for all notes that give the same arguments.",
		Example: "iwave ftgenonce" + play,
	}, ugens.Opcode{
		Name: "ftfree", Family: family,
		Doc:     "Frees a table: at once if iwhen is 0, and otherwise when the note ends.",
		Example: "iwave ftgen" + play + "\nftfree iwave, 1",
		Forms: []ugens.Form{{Signature: "<- ifn, iwhen", Effects: ugens.WritesTables, Once: func(c *ugens.Init) error {
			if number := c.Float(0); !(number >= 1 && number <= math.MaxInt32) {
				return fmt.Errorf("%g cannot be the number of a table", number)
			}
			return c.FreeTable(int(c.Float(0)), c.Float(1) != 0)
		}}},
	})
}

// fieldsOf returns the arguments as the fields of an f statement.
func fieldsOf(c *ugens.Init) ugens.Fields {
	var f ugens.Fields
	for i, arg := range c.Args {
		switch {
		case arg.Type.Array:
			f.P = append(f.P, arg.Object.Array.Numbers...)
		case arg.Type.Kind == ugens.S:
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
		return c.FreeTable(int(-number), false)
	}
	t, err := gen.Build(c.Host, fieldsOf(c))
	if err != nil {
		return err
	}
	number, err := c.PutTable(t, temporary)
	c.Set(0, float64(number))
	return err
}

func generateOnce(c *ugens.Init) error {
	// The number is filled in outside Shared, since a routine may need Shared itself. Notes that
	// write tables never run side by side.
	kept, err := c.Shared(fmt.Sprint("ftgenonce", fieldsOf(c)), func() (any, error) { return new(float64), nil })
	if err != nil {
		return err
	}
	number := kept.(*float64)
	if *number == 0 {
		if err := generate(c, false); err != nil {
			return err
		}
		*number = c.Results[0].Data[0]
	}
	c.Set(0, *number)
	return nil
}
