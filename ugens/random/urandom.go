package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const args = " <- imin=-1, imax=1"
	builtin.Declare(builtin.Opcode{
		Name: "urandom", Family: family,
		Doc: "Random numbers, spread evenly from min to max, that are new on each run whatever the piece's seed. --seed repeats them.",
		Params: `
			xres: the number
			imin, imax: the ends of its range`,
		Example: "out urandom:a(-0.3, 0.3)",
		Forms: []builtin.Form{
			{Signature: "ires" + args, Once: func(c *ugens.Init) error {
				stream := chance.NewStream(builtin.HostOf(c).Random().ClockFork())
				c.Set(0, between(c.Float(0), c.Float(1), stream.Float()))
				return nil
			}},
			{Signature: "kres" + args, New: ugens.New[urandom]}, {Signature: "ares" + args, New: ugens.New[urandom]},
		},
	})
}

type urandom struct{ stream chance.Stream }

func (u *urandom) Init(c *ugens.Init) error {
	u.stream = chance.NewStream(builtin.HostOf(c).Random().ClockFork())
	return nil
}

func (u *urandom) Process(b *ugens.Block) {
	u.stream.Fill(b.Out(0))
	stretch(b)
}
