package pitch

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "cpstmid", Family: "MIDI", Doc: "The frequency of a MIDI note's key in a tuning of one's own.",
		Params:  "icps: the frequency in Hz\nifn: a table with the number of grades, the interval at which they repeat, a frequency, its key, and a ratio for each grade",
		Example: "iscale ftgen 0, 0, 8, -2, 3, 2, 440, 0, 1, 1.25, 1.5\nout oscili:a(.3, cpstmid(iscale))",
		Forms: []builtin.Form{{Signature: "icps <- ifn", Once: func(c *ugens.Init) error {
			hertz, err := tune(c.Table, c.Float(0), builtin.HostOf(c).Key().Number)
			c.Set(0, hertz)
			return err
		}}},
	})
}
