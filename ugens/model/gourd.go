package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// gourdKind is a particle instrument with one resonance.
type gourdKind struct {
	name, doc        string
	hz, radius, fade float64
	named, count     float64 // the usual inum, and the objects that it stands for
	keeps            float64
	usualGain, gain  float64 // the factors on crowding, for the usual inum and for any other
	unscaled         bool    // iamp is a fraction of 0dbfs already
	held             bool    // the resonator is heard once a period
}

func init() {
	const held = " As in Csound, it is heard for two samples in each control period, so it is smoothest at ksmps = 1."
	const low, high = 2 / math.Ln2, 6 / math.Ln2
	for _, kind := range []gourdKind{
		{"cabasa", "A cabasa: chains of beads that rub on a cylinder.", 3000, 0.7, 0.96, 512, 512, 0.997, 4, low, true, false},
		{"crunch", "A crunch, as of a step on gravel.", 800, 0.95, 0.95, 7, 7, 0.99806, 2, low, false, false},
		{"sekere", "A sekere: a gourd in a net of beads." + held, 5500, 0.6, 0.96, 64, 64, 0.999, 2, high, true, true},
		{"sandpaper", "A stroke of sandpaper." + held, 4500, 0.6, 0.999, 128, 128, 0.999, 0.05, high, false, true},
		{"stix", "Sticks that break." + held, 5500, 0.6, 0.96, 30, 2, 0.998, 3, high, false, true},
	} {
		level := "from 0 to 0dbfs"
		if kind.unscaled {
			level = "as a fraction of 0dbfs; at most 10 counts"
		}
		builtin.Declare(builtin.Opcode{
			Name: kind.name, Family: family, Facts: builtin.Draws, Doc: kind.doc,
			Params: particleParams + fmt.Sprintf(`
				iamp: the force of the shake, %s
				inum: the number of objects, above 1; 0 for %g
				idamp: how long the shake lasts, up to 1: a sample keeps 0.998 + 0.002 idamp of its energy; 0 for %g
				imaxshake: the share of a full shake that is added for each sample, from 0 to about 0.001`, level, kind.named, kind.keeps),
			Example: fmt.Sprintf("out %s(.5, .01, %g, .9)", kind.name, kind.named),
			Forms:   form("ares <- iamp, idettack, inum=0, idamp=0, imaxshake=0", func() ugens.Unit { return &gourd{kind: &kind} }),
		})
	}
}

// hardestShake is the most energy that a gourd holds, in full shakes.
const hardestShake = 10

type gourd struct {
	particles
	kind        *gourdKind
	body        resonator
	gain, extra float64
	heard       [2]float64 // the last samples that were heard of the body, newest first
}

func (u *gourd) Init(c *ugens.Init) error {
	kind, count, keeps := u.kind, math.Round(orElse(c, shakeCount, u.kind.named)), u.kind.keeps
	*u = gourd{kind: kind, gain: kind.gain, extra: float64(c.Ksmps) * c.Float(shakeExtra)}
	if count == kind.named {
		count, u.gain = kind.count, kind.usualGain
	}
	if damping := c.Float(shakeDamping); damping != 0 {
		keeps = 0.998 + float64(0.002*damping)
	}
	u.start(c, count, keeps)
	if u.energy = c.Float(shakeAmp); !kind.unscaled {
		u.energy /= c.ZeroDBFS
	}
	u.energy, u.gain = min(u.energy, hardestShake), u.gain*crowding(count)*c.ZeroDBFS
	u.body.tune(kind.hz/c.SR, kind.radius)
	return nil
}

func (u *gourd) Process(b *ugens.Block) {
	out, fade, held, body, heard := b.Out(0), u.kind.fade, u.kind.held, u.body, u.heard
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		if u.extra != 0 {
			u.energy = min(u.energy+u.extra, hardestShake)
		}
		sampled := body.y2
		for i := lo; i < hi; i++ {
			if u.decay(); u.collides(usualOdds) {
				u.level += float64(u.gain * u.energy)
			}
			if before := body.y1; !held {
				out[i] = body.step(u.noise(fade)) - before
				continue
			}
			body.step(u.noise(fade))
			out[i], heard = sampled-heard[1], [2]float64{sampled, heard[0]}
		}
	}
	u.body, u.heard = body, heard
}
