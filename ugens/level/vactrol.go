package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "vactrol", Family: family,
		Doc: "Follows a signal as the light-dependent resistor of a Buchla low-pass gate does: up fast, and down ever more slowly.",
		Params: `
			ares: the smoothed signal
			asig: the signal to follow, from 0 to 1
			iup, idown: the times of the rise and the fall in milliseconds; below 0 for 20 and 3000`,
		Example: "out vactrol(a(1 - int(phasor:k(4) * 2)), 20, 300) * poscil:a(.5, 440)",
		Forms:   []builtin.Form{{Signature: "ares <- asig, iup=-1, idown=-1", New: ugens.New[vactrol]}},
	})
}

// vactrol is a trapezoidal one-pole filter whose time shortens as its state grows.
type vactrol struct{ up, down, perMillisecond, state float64 }

func (u *vactrol) Init(c *ugens.Init) error {
	*u = vactrol{up: 20, down: 3000, perMillisecond: c.SR / (1000 * math.Pi)}
	if c.Float(1) >= 0 {
		u.up = c.Float(1)
	}
	if c.Float(2) >= 0 {
		u.down = c.Float(2)
	}
	return nil
}

func (u *vactrol) Process(b *ugens.Block) {
	out, s := b.Out(0), u.state
	for i, x := range b.In(0) {
		time := 1 + float64(u.up*(1-float64(0.999*s)))
		if x < s {
			time = 10 + float64(u.down*(1-float64(0.9*s)))
		}
		move := (x - s) / (1 + float64(max(time, 0)*u.perMillisecond))
		out[i] = s + move
		s = out[i] + move
	}
	u.state = s
}
