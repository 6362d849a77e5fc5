package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "planet", Family: family,
		Doc: "Follows a planet round two fixed stars on the z axis. A close pass can throw it out for good.",
		Params: `
			ax, ay, az: the planet's position
			kmass1, kmass2: the masses of the stars, at z = ksep / 2 and -ksep / 2; about 1
			ksep: the distance between the stars
			ix, iy, iz: the starting position
			ivx, ivy, ivz: the starting velocity
			idelta: the time that passes in a sample, which sets the pitch; about 0.001 to 0.1
			ifriction: the velocity lost in a sample, in parts of 10000
			iskip: unless 0, the orbit goes on from the note before`,
		Resumes: "iskip",
		Example: "ax, ay, az planet .5, .35, 2.2, 0, .1, 0, .5, .6, -.1, .1, 0.1\nout ax / 10",
		Forms: []builtin.Form{{
			Signature: "ax, ay, az <- kmass1, kmass2, ksep, ix, iy, iz, ivx, ivy, ivz, idelta, ifriction=0, iskip=0", New: ugens.New[planet],
		}},
	})
}

// planet is pulled towards each star by m r / (r² + 1)^(3/2), which stays finite at the star.
type planet struct {
	place, velocity [3]float64
	step, kept      float64
}

func (p *planet) Init(c *ugens.Init) error {
	if c.Float(11) == 0 || p.kept == 0 {
		for axis := range p.place {
			p.place[axis], p.velocity[axis] = c.Float(3+axis), c.Float(6+axis)
		}
	}
	p.step, p.kept = c.Float(9), 1-c.Float(10)/10000
	return nil
}

func (p *planet) Process(b *ugens.Block) {
	xs, ys, zs, first, second := b.Out(0), b.Out(1), b.Out(2), b.In(0), b.In(1)
	x, y, z, vx, vy, vz := p.place[0], p.place[1], p.place[2], p.velocity[0], p.velocity[1], p.velocity[2]
	for i, apart := range b.In(2) {
		z1, z2, softened := z-apart/2, z+apart/2, float64(x*x)+float64(y*y)+1
		square1, square2 := softened+float64(z1*z1), softened+float64(z2*z2)
		pull1, pull2 := p.step*first[i]/(square1*math.Sqrt(square1)), p.step*second[i]/(square2*math.Sqrt(square2))
		vx = float64(p.kept*vx) - float64((pull1+pull2)*x)
		vy = float64(p.kept*vy) - float64((pull1+pull2)*y)
		vz = float64(p.kept*vz) - (float64(pull1*z1) + float64(pull2*z2))
		x, y, z = x+float64(p.step*vx), y+float64(p.step*vy), z+float64(p.step*vz)
		xs[i], ys[i], zs[i] = x, y, z
	}
	p.place, p.velocity = [3]float64{x, y, z}, [3]float64{vx, vy, vz}
}
