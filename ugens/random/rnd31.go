package random

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "rnd31", Family: family,
		Doc: "31-bit random numbers from -scl to scl. A pow above 1 favours small magnitudes and one below -1 large ones; " +
			"0 spreads them evenly. Without a seed of 1 or more, each run gets a new sequence.",
		Example: "out rnd31:a(0.5, 3, 1)",
		Forms: []builtin.Form{
			{Signature: "ires <- iscl, irpow, iseed=0", Once: func(c *ugens.Init) error {
				state := &builtin.HostOf(c).Random().Minimal
				if *state == 0 || c.Float(2) >= 0.5 {
					*state = seed31(c)
				}
				*state = minimal(*state)
				c.Set(0, skew(*state, c.Float(1))*c.Float(0))
				return nil
			}},
			{Signature: "kres <- kscl, krpow, iseed=0", New: ugens.New[rnd31]},
			{Signature: "ares <- kscl, krpow, iseed=0", New: ugens.New[rnd31]},
		},
	})
}

func seed31(c *ugens.Init) uint32 {
	var seed uint64
	if given := c.Float(2); given >= 0.5 {
		seed = uint64(min(given+0.5, 1<<62)) - 1
	} else {
		seed = builtin.HostOf(c).Random().ClockFork()
	}
	return minimal(minimal(1 + uint32(seed%(modulus-1))))
}

// skew turns a state into a number x from -1 to 1, and bends its magnitude to x^power or, for a
// negative power, to 1 - (1 - x)^-power.
func skew(state uint32, power float64) float64 {
	x := float64(int64(state)-(1<<30-1)) / 1073741823.015625
	switch {
	case power == 0 || math.Abs(power) == 1:
		return x
	case power > 0:
		return math.Copysign(math.Pow(math.Abs(x), power), x)
	}
	return math.Copysign(1-math.Pow(1-math.Abs(x), -power), x)
}

type rnd31 struct{ state uint32 }

func (u *rnd31) Init(c *ugens.Init) error {
	u.state = seed31(c)
	return nil
}

func (u *rnd31) Process(b *ugens.Block) {
	out, state := b.Out(0), u.state
	for i, power := range b.In(1) {
		state = minimal(state)
		out[i] = skew(state, power)
	}
	u.state = state
	amplify(b, 0, 0)
}
