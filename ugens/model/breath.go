package model

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

// The arguments that the wind instruments share.
const (
	windAmp = iota
	windFreq
	windEmbouchure
	windAttack
	windRelease
	windNoise
	windVibratoHz
	windVibratoDepth
	windTable
	windLowest
)

const breathParams = playedParams + vibratoParams + lowestParam + `
	idetk: the seconds taken to stop blowing
	kngain: the noise in the breath, as a fraction of its pressure; from 0 to 0.5
	kvamp: the depth of the vibrato, as a fraction of the pressure`

// breath is what a player adds to a steady pressure: turbulence, vibrato and the release.
type breath struct {
	sr, fullScale float64
	frame         int
	releaseAt     int // the frame on which the player stops blowing
	releaseFrames float64

	noise   chance.Stream
	vibrato voicing.Wave
}

// start plans a note whose release begins lead periods before its end.
func (p *breath) start(c *ugens.Init, lead float64) error {
	*p = breath{
		sr: c.SR, fullScale: c.ZeroDBFS, noise: builtin.HostOf(c).Random().Stream(chance.Lehmers),
		releaseAt: framesBeforeEnd(c, lead), releaseFrames: max(c.Float(windRelease)*c.SR, 1),
	}
	return p.vibrato.Open(c, c.Float(windTable))
}

// goOn is start for a note that keeps the sound of the one before. A tie or a reinit keeps the breath too.
func (p *breath) goOn(c *ugens.Init, lead float64) error {
	if host := builtin.HostOf(c); host.Tied() || host.Reiniting() {
		return nil
	}
	return p.start(c, lead)
}

// shape fills factors with the numbers by which the pressure is multiplied during b.
// If compound, the vibrato scales the turbulence too.
func (p *breath) shape(factors []float64, b *ugens.Block, compound bool) {
	p.vibrato.Play(factors, scan.Signal(b, windVibratoHz), 1/p.sr, scan.Signal(b, windVibratoDepth))
	for i, noise := range b.In(windNoise) {
		rough := 1 + float64(noise*p.noise.Signed())
		if compound {
			factors[i] = float64(factors[i] * rough)
		}
		factors[i] += rough
	}
}

// released returns what is left of level at sample i of this call, if the release takes fall from it.
func (p *breath) released(i int, level, fall float64) float64 {
	if p.frame+i < p.releaseAt {
		return level
	}
	return max(level-fall*float64(p.frame+i-p.releaseAt+1)/p.releaseFrames, 0)
}
