package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// jingle is one resonance. At each collision its frequency moves at random, by up to spread times itself.
type jingle struct{ hz, radius, spread, gain float64 }

// jingleKind is a particle instrument with several resonances.
type jingleKind struct {
	name, doc          string
	count, keeps, fade float64
	gain               float64
	shared             bool // the gain is divided by the number of objects
	zeros              bool // at 0 Hz and at half the sample rate
	jingles            []jingle
}

const (
	jingleSignature = "ares <- kamp, idettack, inum=0, idamp=0, imaxshake=0, ifreq=0, ifreq1=0, ifreq2=0"
	jingleParams    = particleParams + `
		kamp: the force of the shake, from 0 to 0dbfs; only its first value counts
		imaxshake: more force, as a fraction of 0dbfs
		inum: the number of objects; 0 for %g
		idamp: how long the shake lasts: a sample keeps %g + 0.002 idamp of its energy, which should stay below 1
		ifreq, ifreq1, ifreq2: the first three resonances in Hz; 0 for %g, %g and %g`
)

func init() {
	for _, kind := range []jingleKind{
		{"tambourine", "A tambourine: a shell and two kinds of cymbal.", 32, 0.9985, 0.95, 21.6 * crowding(32), true, true,
			[]jingle{{2300, 0.96, 0, 0.1}, {5600, 0.99, 0.05, 0.8}, {8100, 0.99, 0.05, 1}}},
		{"bamboo", "Wind chimes of bamboo.", 1.25, 0.9999, 0.95, 0.204 * crowding(1.25), false, false,
			[]jingle{{2800, 0.995, 0.2, 1}, {2240, 0.995, 0.2, 1}, {3360, 0.995, 0.2, 1}}},
		{"sleighbells", "A strap of sleigh bells.", 32, 0.9994, 0.97, -0.2 * crowding(32), false, true,
			[]jingle{{2500, 0.99, 0.03, 1}, {5300, 0.99, 0.03, 1}, {6500, 0.99, 0.03, 1}, {8300, 0.99, 0.03, 0.5}, {9800, 0.99, 0.03, 0.3}}},
	} {
		builtin.Declare(builtin.Opcode{
			Name: kind.name, Family: family, Facts: builtin.Draws, Doc: kind.doc,
			Params:  fmt.Sprintf(jingleParams, kind.count, kind.keeps, kind.jingles[0].hz, kind.jingles[1].hz, kind.jingles[2].hz),
			Example: "out " + kind.name + "(.5, .01)",
			Forms:   form(jingleSignature, func() ugens.Unit { return &jingles{kind: &kind} }),
		})
	}
	builtin.Declare(builtin.Opcode{
		Name: "guiro", Family: family, Facts: builtin.Draws,
		Doc: "A guiro: a stick scrapes over ten ridges, in 8040 samples.",
		Params: particleParams + `
			kamp: the level, as a fraction of 0dbfs
			inum: the roughness of a ridge, above 1; 0 for 128
			idamp, imaxshake: no effect, as in Csound
			ifreq, ifreq1: the resonances in Hz; 0 for 2500 and 4000`,
		Example: "out guiro(.8, .01)",
		Forms:   form("ares <- kamp, idettack, inum=0, idamp=0, imaxshake=0, ifreq=0, ifreq1=0", ugens.New[guiro]),
	})
}

// shake starts an instrument with the arguments of jingleSignature.
func (p *particles) shake(c *ugens.Init, count, keeps float64) {
	p.start(c, orElse(c, shakeCount, count), keeps+float64(0.002*c.Float(shakeDamping)))
	p.energy, p.fullScale = c.Float(shakeExtra), c.ZeroDBFS
}

// strike adds the first value of kamp to that energy.
func (p *particles) strike(b *ugens.Block) {
	if p.frame == 0 {
		p.energy = min(p.energy+b.At(shakeAmp, 0)/p.fullScale, hardestShake)
	}
}

// late is a signal that is heard a sample late.
type late struct{ x1, x2, x3 float64 }

// next takes a sample and returns the one before, less the one two before that if it has zeros.
func (l *late) next(x float64, zeros bool) float64 {
	y := l.x1
	if zeros {
		y -= l.x3
	}
	*l = late{x, l.x1, l.x2}
	return y
}

type jingles struct {
	particles
	kind    *jingleKind
	bodies  [5]resonator
	centres [5]float64 // in cycles a sample
	gain    float64
	sum     late
}

func (u *jingles) Init(c *ugens.Init) error {
	*u = jingles{kind: u.kind, gain: u.kind.gain * c.ZeroDBFS}
	if u.shake(c, u.kind.count, u.kind.keeps); u.kind.shared {
		u.gain /= u.count
	}
	for j, jingle := range u.kind.jingles {
		if u.centres[j] = jingle.hz / c.SR; j < 3 {
			u.centres[j] = orElse(c, shakeHz+j, jingle.hz) / c.SR
		}
		u.bodies[j].tune(u.centres[j], jingle.radius)
	}
	return nil
}

func (u *jingles) Process(b *ugens.Block) {
	u.strike(b)
	out, kind := b.Out(0), u.kind
	bodies, gains := u.bodies[:len(kind.jingles)], [len(u.bodies)]float64{}
	for j := range bodies {
		gains[j] = kind.jingles[j].gain
	}
	for i := range out {
		if u.decay(); u.collides(usualOdds) {
			u.level += float64(u.gain * u.energy)
			for j, jingle := range kind.jingles {
				if jingle.spread != 0 {
					bodies[j].tune(u.centres[j]*(1+float64(jingle.spread*u.random.Signed())), jingle.radius)
				}
			}
		}
		x, sum := u.noise(kind.fade), 0.0
		for j := range bodies {
			sum += float64(gains[j] * bodies[j].step(x))
		}
		out[i] = u.sum.next(sum, kind.zeros)
	}
}

// guiro has no shake. The stick's pressure falls from 1 to 0 over each ridge, and scales both the
// collisions and the noise.
type guiro struct {
	particles
	bodies         [2]resonator
	ridges         int
	pressure, gain float64
	sum            late
}

func (u *guiro) Init(c *ugens.Init) error {
	*u = guiro{ridges: 10, pressure: -1}
	u.start(c, orElse(c, shakeCount, 128), 1)
	u.energy, u.gain = 1, 0.68096*crowding(u.count)*c.ZeroDBFS
	for j, hz := range [...]float64{2500, 4000} {
		u.bodies[j].tune(orElse(c, shakeHz+j, hz)/c.SR, 0.97)
	}
	return nil
}

func (u *guiro) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, amp := range b.In(shakeAmp) {
		if u.ridges < 0 || u.frame == u.stopAt {
			clear(out[i:])
			return
		}
		if u.pressure -= 0.0005 + float64(0.002*u.pressure); math.Signbit(u.pressure) {
			u.pressure, u.ridges = 1, u.ridges-1
		}
		if u.decay(); u.collides(usualOdds) {
			u.level += float64(u.gain * u.pressure * u.pressure)
		}
		x := float64(u.noise(0.95) * u.pressure)
		out[i] = amp * u.sum.next(u.bodies[0].step(x)+u.bodies[1].step(x), true)
	}
}
