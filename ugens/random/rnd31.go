package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/minimal"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "rnd31", Family: family,
		Doc: "31-bit random numbers from -scl to scl, spread evenly or leaning to small or large magnitudes.",
		Params: `
			xres: the number
			xscl: its greatest magnitude
			xrpow: above 1 favours small magnitudes, and below -1 large ones; 0, 1 and -1 spread them evenly
			iseed: from 1 to 2^31 - 2 picks a sequence; 0 gives each run a new one, or at init time goes on with the last`,
		Example: "out rnd31:a(0.5, 3, 1)",
		Forms: []builtin.Form{
			{Signature: "ires <- iscl, irpow, iseed=0", Once: func(c *ugens.Init) error {
				state := (*minimal.State)(&builtin.HostOf(c).Random().Minimal)
				if *state == 0 || c.Float(2) >= 0.5 {
					*state = minimal.Seeded(c, c.Float(2))
				}
				c.Set(0, state.Skewed(c.Float(1))*c.Float(0))
				return nil
			}},
			{Signature: "kres <- kscl, krpow, iseed=0", New: ugens.New[rnd31]},
			{Signature: "ares <- kscl, krpow, iseed=0", New: ugens.New[rnd31]},
		},
	})
}

type rnd31 struct{ state minimal.State }

func (u *rnd31) Init(c *ugens.Init) error {
	u.state = minimal.Seeded(c, c.Float(2))
	return nil
}

func (u *rnd31) Process(b *ugens.Block) {
	out, state := b.Out(0), u.state
	for i, power := range b.In(1) {
		out[i] = state.Skewed(power)
	}
	u.state = state
	amplify(b, 0, 0)
}
