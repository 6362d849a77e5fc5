package model

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "dripwater", Family: family, Facts: builtin.Draws,
		Doc: "Drops of water: each rings one of three resonances, whose pitch then rises.",
		Params: particleParams + `
			kamp: the force, from 0 to 0dbfs; only its first value counts
			imaxshake: more force, as a fraction of 0dbfs
			inum: the drops in 32768 samples; 0 for 10
			idamp: how long the dripping lasts, below 2: a sample keeps 0.996 + 0.002 idamp of its energy
			ifreq1: the middle of the drops' pitches in Hz; 0 for 600
			ifreq, ifreq2: no lasting effect, as in Csound`,
		Example: "out dripwater(.3, .01, 10, 1.9)",
		Forms:   form(jingleSignature, ugens.New[drips]),
	})
}

// bubble is a resonance whose pitch rises for as long as it is heard.
type bubble struct {
	resonator
	frequency, gain float64
}

type drips struct {
	particles
	bubbles       [3]bubble
	centre, scale float64
	sum           [2]float64
}

const bubbleRadius = 0.9985

func (u *drips) Init(c *ugens.Init) error {
	*u = drips{centre: orElse(c, shakeHz+1, 600) / c.SR, scale: -4 * c.ZeroDBFS}
	u.shake(c, 10, 0.996)
	for j, hz := range [...]float64{450, 600, 750} {
		u.bubbles[j] = bubble{frequency: hz / c.SR, gain: crowding(10)}
	}
	return nil
}

func (u *drips) Process(b *ugens.Block) {
	u.strike(b)
	out := b.Out(0)
	for i := range out {
		if u.decay(); u.collides(32768) {
			j := min(u.random.Next()%4, 2)
			u.level, u.bubbles[j].frequency = u.energy, u.centre*(3+float64(j)+u.random.Signed())/4
			gain := u.random.Signed()
			u.bubbles[j].gain = max(gain, -gain)
		}
		x, sum := float64(0.95*u.noise(0.95)), 0.0
		for j := range u.bubbles {
			v := &u.bubbles[j]
			if v.gain *= bubbleRadius; v.gain > 0.001 {
				v.frequency *= 1.0001
				v.tune(v.frequency, bubbleRadius)
			}
			sum += float64(v.gain * v.step(float64(x*v.gain)))
		}
		out[i], u.sum = u.scale*(sum-u.sum[1]), [2]float64{sum, u.sum[0]}
	}
}
