package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

// The arguments of the particle instruments.
const (
	shakeAmp = iota
	shakeLead
	shakeCount
	shakeDamping
	shakeExtra
	shakeHz // the first of up to three
)

const particleParams = `
	ares: the instrument
	idettack: the seconds before the end of the note at which the shaking stops`

// particles is Cook's physically informed stochastic event model (PhISEM). The energy of a shake
// decays. In each sample the objects collide with odds in proportion to their number, which adds
// that energy to the level of a quickly fading noise. Resonators then colour the noise.
type particles struct {
	random           *chance.Lehmer
	count            float64
	energy, keeps    float64 // keeps is what is left of the energy after a sample
	level, fullScale float64
	frame, stopAt    int
}

// mostEnergy bounds a shake that a damping above 1 makes grow.
const mostEnergy = 1000

func (p *particles) start(c *ugens.Init, count, keeps float64) {
	*p = particles{
		random: builtin.HostOf(c).Random().TakeLehmer(), count: count, keeps: keeps,
		stopAt: framesBeforeEnd(c, math.Trunc(c.Float(shakeLead)*c.KR())),
	}
}

// orElse returns argument i, or usual if that is 0.
func orElse(c *ugens.Init, i int, usual float64) float64 {
	if x := c.Float(i); x != 0 {
		return x
	}
	return usual
}

// decay takes the energy on by a sample.
func (p *particles) decay() {
	if p.frame == p.stopAt {
		p.energy = 0
	}
	if p.frame, p.energy = p.frame+1, p.energy*p.keeps; p.energy > mostEnergy {
		p.energy = mostEnergy
	}
}

// collides draws whether the objects meet in a sample, with odds of their number in so many.
func (p *particles) collides(among uint32) bool { return float64(p.random.Next()%among) < p.count }

// usualOdds is the number of objects at which they collide in every sample.
const usualOdds = 1025

// noise returns the next sample of the noise, which then fades by a factor.
func (p *particles) noise(fade float64) float64 {
	x := float64(p.level * p.random.Signed())
	p.level *= fade
	return x
}

// crowding is the gain that keeps the level about the same for any number of objects.
func crowding(count float64) float64 { return math.Log(max(count, 1)) / max(count, 1) }
