package soundfont

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/sf2"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	headroom  = 0.3 // the gain of a layer without attenuation
	maxLayers = 256
)

// layer is a sample that a note plays, and how.
type layer struct {
	zone   *sf2.Zone // without the instrument's defaults, which Csound ignores for offsets and envelopes
	loops  bool
	sample *sf2.Sample
	step   float64    // points a sample, for each unit of the frequency argument
	gains  [2]float64 // by channel
}

// note says which layers to pick, and how to tune and place them.
type note struct {
	font          *font
	key, velocity int
	sr            float64
	inHertz       bool // the frequency argument is no factor
	stereo        bool
}

func noteOf(c *ugens.Init, flag int) note {
	midi := func(x float64) int {
		if x > -1 && x < 256 {
			return int(x)
		}
		return -1
	}
	return note{velocity: midi(c.Float(0)), key: midi(c.Float(1)), sr: c.SR, inHertz: c.Float(flag) != 0}
}

func (n *note) within(z *sf2.Zone) bool {
	return z.Covers(sf2.KeyRange, n.key) && z.Covers(sf2.VelocityRange, n.velocity)
}

// presetLayers appends the layers of the preset with a number. It pans them with equal power.
func (n *note) presetLayers(c *ugens.Init, layers []layer, number float64) (_ []layer, err error) {
	var preset *sf2.Preset
	if n.font, preset, err = presetOf(c, number); err != nil {
		return nil, err
	}
	for i, zone := range preset.Zones {
		if i == 0 { // Csound gives the defaults to the first zone alone
			zone = zone.Over(&preset.Global)
		}
		if n.within(&zone) {
			if layers, err = n.instrumentLayers(layers, zone.Link, &zone, math.Sqrt); err != nil {
				return nil, err
			}
		}
	}
	return layers, nil
}

// instrumentLayers appends the layers of an instrument. The tuning, level and pan of outer add to theirs.
func (n *note) instrumentLayers(layers []layer, index int, outer *sf2.Zone, law func(float64) float64) ([]layer, error) {
	instrument := &n.font.Instruments[index]
	for i := range instrument.Zones {
		own := &instrument.Zones[i]
		if !n.within(own) {
			continue
		}
		if len(layers) == maxLayers {
			return nil, fmt.Errorf("%q has more than %d samples for one note", n.font.name, maxLayers)
		}
		zone, sample := own.Over(&instrument.Global), &n.font.Samples[own.Link]
		sum := func(g sf2.Generator) float64 { return float64(zone.Amount(g, 0) + outer.Amount(g, 0)) }
		root := zone.Amount(sf2.RootKey, -1)
		if root < 0 {
			root = sample.Key
		}
		semitones, speed := sum(sf2.CoarseTune)+sum(sf2.FineTune)/100, sample.Rate/n.sr
		if n.inHertz {
			semitones, speed = semitones+float64(69-root), speed/440
		} else {
			semitones += float64((n.key-root)*zone.Amount(sf2.ScaleTuning, 100)) / 100
		}
		gain := headroom * simd.Exp2Of(-sum(sf2.Attenuation)/60)
		l := layer{zone: own, sample: sample, loops: zone.Amount(sf2.SampleModes, 0)&1 != 0, step: speed * simd.Exp2Of(semitones/12), gains: [2]float64{gain}}
		if right := min(max(sum(sf2.Pan)/1000+0.5, 0), 1); n.stereo {
			l.gains = [2]float64{gain * law(1-right), gain * law(right)}
		}
		layers = append(layers, l)
	}
	return layers, nil
}

// place returns a place of the sample, moved by the zone's fine and coarse offsets.
func (l *layer) place(point int64, fine, coarse sf2.Generator) float64 {
	return float64(point + int64(l.zone.Amount(fine, 0)) + 32768*int64(l.zone.Amount(coarse, 0)))
}

// mix adds x, a stretch of the layer that starts at sample lo, to the results.
func (l *layer) mix(b *ugens.Block, x []float64, lo int) {
	for channel, gain := range l.gains {
		if gain != 0 {
			simd.AddScaled(b.Out(channel)[lo:][:len(x)], x, gain)
		}
	}
}
