package pitch

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// octaveZeroHz is the base of cps2pch, which does not follow A4.
const octaveZeroHz = 1.02197503906

func init() {
	const divisions = " The two digits after the point count steps. A positive equal is the number of equal steps;" +
		" a negative one names a table of ratios."
	const (
		tuning  = " The table holds the number of grades, the ratio at which they repeat, a frequency, its key, and the ratio of each grade."
		stepped = `
			icps: the frequency in Hz
			ipch: the octave, a point and two digits of steps
			iequal: the number of equal steps, or minus the number of a table of their ratios`
		keyed = "xcps: the frequency in Hz\nxindex: the key, a whole number\nxfn: the table of the tuning"
		scale = "iscale ftgen 0, 0, 16, -2, 5, 2, 220, 57, 1, 9/8, 5/4, 3/2, 5/3\n"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "cps2pch", Family: family, Doc: "Converts octave.step to hertz in any division of the octave." + divisions,
			Params:  stepped,
			Example: "out poscil:a(0.5, cps2pch(8.11, 19))",
			Forms: []builtin.Form{{Signature: "icps <- ipch, iequal", Once: func(c *ugens.Init) error {
				return divide(c, 2, octaveZeroHz)
			}}},
		},
		builtin.Opcode{
			Name: "cpsxpch", Family: family,
			Doc:     "Converts octave.step to hertz in a scale that repeats at any ratio, where 0.00 is base Hz." + divisions,
			Params:  stepped + "\nirepeat: the ratio at which the scale repeats; 2 is an octave\nibase: the frequency of 0.00, in Hz",
			Example: "out poscil:a(0.5, cpsxpch(1.04, 13, 3, 110))",
			Forms: []builtin.Form{{Signature: "icps <- ipch, iequal, irepeat, ibase", Once: func(c *ugens.Init) error {
				return divide(c, c.Float(2), c.Float(3))
			}}},
		},
		builtin.Opcode{
			Name: "cpstuni", Family: family, Doc: "Converts a key number to hertz." + tuning,
			Params:  keyed,
			Example: scale + "out poscil:a(0.5, cpstuni(67, iscale))",
			Forms: []builtin.Form{{Signature: "icps <- iindex, ifn", Once: func(c *ugens.Init) error {
				cps, err := tune(c.Table, c.Float(1), c.Float(0))
				c.Set(0, cps)
				return err
			}}},
		},
		builtin.Opcode{
			Name: "cpstun", Family: family, Doc: "Converts a key number to hertz on each trigger, and holds the result in between." + tuning,
			Params:  keyed + "\nktrig: converts when it is not 0",
			Example: scale + "out poscil:a(0.5, cpstun(metro(9), line:k(57.1, p3, 67), iscale))",
			Forms:   []builtin.Form{{Signature: "kcps <- ktrig, kindex, kfn", New: ugens.New[tuner]}},
		},
	)
}

type tableFinder func(number float64) (*ugens.Table, error)

func tune(find tableFinder, number, key float64) (float64, error) {
	table, err := find(number)
	if err != nil {
		return 0, err
	}
	const header = 4
	t := table.Data
	if len(t) <= header || !(t[0] >= 1 && t[0] <= float64(len(t)-header)) {
		return 0, fmt.Errorf("table %g is no tuning: it needs a number of grades, an interval, a frequency, a key, and a ratio for each grade", number)
	}
	ratio, err := ratioOf(t[header:header+int(t[0])], t[1], math.Trunc(key)-math.Trunc(t[3]))
	return t[2] * ratio, err
}

// ratioOf returns the ratio of a whole step in a scale that repeats.
func ratioOf(ratios []float64, repeat, step float64) (float64, error) {
	size := float64(len(ratios))
	turns := math.Floor(step / size)
	index := step - float64(turns*size)
	if !(index >= 0 && index < size) {
		return 0, errors.New("the pitch is not a number, or its table of ratios is empty")
	}
	return ratios[int(index)] * math.Pow(repeat, turns), nil
}

type tuner struct {
	find tableFinder
	held float64
}

func (u *tuner) Init(c *ugens.Init) error {
	u.find = builtin.HostOf(c).AnyTable()
	return nil
}

func (u *tuner) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, trigger := range b.In(0) {
		if trigger != 0 {
			var err error
			if u.held, err = tune(u.find, b.At(2, i), b.At(1, i)); err != nil {
				b.Fail("%w", err)
				return
			}
		}
		out[i] = u.held
	}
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
	ratio, err := ratioOf(table.Data[:table.Len()], repeat, math.Round(100*fraction))
	c.Set(0, base*ratio*math.Pow(repeat, octave))
	return err
}
