package pitch

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/ugens"
)

// octaveZeroHz is the base of cps2pch, which does not follow A4.
const octaveZeroHz = 1.02197503906

func init() {
	const divisions = " The two digits after the point count steps. A positive equal is the number of equal steps;" +
		" a negative one names a table of ratios."
	ugens.Declare(
		ugens.Opcode{
			Name: "cps2pch", Family: family, Doc: "Converts octave.step to hertz in any division of the octave." + divisions,
			Example: "out poscil:a(0.5, cps2pch(8.11, 19))",
			Forms: []ugens.Form{{Signature: "icps <- ipch, iequal", Once: func(c *ugens.Init) error {
				return divide(c, 2, octaveZeroHz)
			}}},
		},
		ugens.Opcode{
			Name: "cpsxpch", Family: family,
			Doc:     "Converts octave.step to hertz in a scale that repeats at any ratio, where 0.00 is base Hz." + divisions,
			Example: "out poscil:a(0.5, cpsxpch(1.04, 13, 3, 110))",
			Forms: []ugens.Form{{Signature: "icps <- ipch, iequal, irepeat, ibase", Once: func(c *ugens.Init) error {
				return divide(c, c.Float(2), c.Float(3))
			}}},
		},
	)
}

func divide(c *ugens.Init, repeat, base float64) error {
	octave, fraction := math.Modf(c.Float(0))
	equal := c.Float(1)
	switch {
	case equal > 0:
		c.Set(0, base*math.Pow(repeat, octave+100*fraction/equal))
		return nil
	case equal == 0:
		return errors.New("iequal is 0: give a number of steps, or minus the number of a table of ratios")
	}
	table, err := c.Table(-equal)
	if err != nil {
		return err
	}
	step, size := math.Round(100*fraction), float64(table.Len())
	turns := math.Floor(step / size)
	index := step - float64(turns*size)
	if !(index >= 0 && index < size) {
		return errors.New("the pitch is not a number, or its table of ratios is empty")
	}
	c.Set(0, base*table.Data[int(index)]*math.Pow(repeat, octave+turns))
	return nil
}
