package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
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

// breath is what a player adds to a steady pressure: the attack, turbulence and vibrato.
type breath struct {
	sr, fullScale float64
	frame         int
	attack        int // frames
	releaseAt     int // the frame on which the player stops blowing
	releaseFrames float64

	noise   chance.Stream
	vibrato *ugens.Table
	phase   float64 // in cycles
}

// start plans a note whose release begins lead seconds before its end.
func (p *breath) start(c *ugens.Init, lead float64) (err error) {
	*p = breath{
		sr: c.SR, fullScale: c.ZeroDBFS, noise: chance.NewStream(builtin.HostOf(c).Random().Fork()),
		attack: int(min(max(c.Float(windAttack), 0)*c.SR, math.MaxInt32)), releaseAt: math.MaxInt,
		releaseFrames: max(c.Float(windRelease)*c.SR, 1),
	}
	// As in Csound, the release starts a period early, and not at all if the note is too short for it.
	duration, _ := builtin.HostOf(c).P(3)
	if periods := math.Floor(math.Round(duration*c.KR())-float64(lead*c.KR())) - 1; periods >= 0 && periods < math.MaxInt32 {
		p.releaseAt = int(periods) * c.Ksmps
	}
	p.vibrato, err = c.Table(c.Float(windTable))
	return err
}

// boreLength returns the samples in one period of the lowest note, and one more.
func boreLength(c *ugens.Init) float64 {
	for _, hz := range []float64{math.Abs(c.Float(windLowest)), c.Float(windFreq)} {
		if hz > 0 {
			return max(math.Floor(c.SR/hz+1), 2)
		}
	}
	return math.Floor(c.SR/50 + 1)
}

// shape fills factors with the numbers by which the pressure is multiplied during b.
func (p *breath) shape(factors []float64, b *ugens.Block) {
	noise, hz, depth := b.In(windNoise), b.In(windVibratoHz), b.In(windVibratoDepth)
	table, size, phase, perHz := p.vibrato.Data, float64(p.vibrato.Len()), p.phase, 1/p.sr
	for i := range factors {
		if phase += float64(hz[i] * perHz); !(phase >= 0 && phase < 1) {
			if phase -= math.Floor(phase); !(phase < 1) {
				phase = 0
			}
		}
		place := float64(phase * size)
		whole := min(int(place), len(table)-2)
		wobble := delayline.Linear(table[whole], table[whole+1], place-float64(whole))
		factors[i] = 1 + float64(noise[i]*(float64(2*p.noise.Float())-1)) + float64(depth[i]*wobble)
		if left := p.attack - p.frame - i; left > 0 {
			// A reed or a jet speaks only near full pressure, so the rise is steep at first.
			x := float64(left) / float64(p.attack)
			factors[i] *= 1 - float64(x*x*x*x)
		}
	}
	p.phase = phase
}

// released returns what is left of level at sample i of this call, if the release takes fall from it.
func (p *breath) released(i int, level, fall float64) float64 {
	if p.frame+i < p.releaseAt {
		return level
	}
	return max(level-fall*float64(p.frame+i-p.releaseAt+1)/p.releaseFrames, 0)
}
