package osc

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "lorenz", Family: family,
		Doc: "Follows the Lorenz system from ix, iy, iz, in Euler steps of kh: as in Csound, iskip of them " +
			"for the first sample of a control period, and one for each other. " +
			"It is chaotic about ks = 10, kr = 28, kb = 8/3.",
		Params: `
			ax, ay, az: the coordinates, some tens at most
			ks: the Prandtl number, sigma
			kr: the Rayleigh number, rho
			kb: the shape of the cell, beta
			kh: the length of a step in the system's own time; about 0.001 to 0.01
			ix, iy, iz: the starting point
			iskip: the steps taken for the first sample of a control period, from 1 to 10000
			iskipinit: unless 0, the path goes on from the note before`,
		Resumes: "iskipinit",
		Example: "ax, ay, az lorenz 10, 28, 2.667, 0.003, 0.6, 0.6, 0.6, 4\nout ax / 40",
		Forms: []builtin.Form{{
			Signature: "ax, ay, az <- ks, kr, kb, kh, ix, iy, iz, iskip, iskipinit=0", New: ugens.New[lorenz],
		}},
	})
}

const mostLorenzSteps = 10_000

// lorenz is x′ = s (y - x), y′ = x (r - z) - y, z′ = x y - b z.
type lorenz struct {
	x, y, z float64
	steps   int
}

func (u *lorenz) Init(c *ugens.Init) error {
	if !(c.Float(7) <= mostLorenzSteps) {
		return fmt.Errorf("iskip is %g, but can be at most %d", c.Float(7), mostLorenzSteps)
	}
	if u.steps = int(max(c.Float(7), 1)); c.Float(8) == 0 {
		u.x, u.y, u.z = c.Float(4), c.Float(5), c.Float(6)
	}
	return nil
}

func (u *lorenz) Process(b *ugens.Block) {
	xs, ys, zs := b.Out(0), b.Out(1), b.Out(2)
	sigma, rho, beta, step := b.In(0), b.In(1), b.In(2), b.In(3)
	x, y, z := u.x, u.y, u.z
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		for n, steps := lo, u.steps; n < hi; n, steps = n+1, 1 {
			h := step[n]
			for range steps {
				x, y, z = x+float64(h*sigma[n]*(y-x)),
					y+float64(h*(float64(x*(rho[n]-z))-y)),
					z+float64(h*(float64(x*y)-float64(beta[n]*z)))
			}
			xs[n], ys[n], zs[n] = x, y, z
		}
	}
	u.x, u.y, u.z = x, y, z
}
