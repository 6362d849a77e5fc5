package fm

import (
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

// The arguments of the four-operator instruments.
const (
	quartetAmp = iota
	quartetHz
	quartetFirst // kc1
	quartetSecond
	quartetDepth
	quartetRate
	quartetTables
	quartetVibrato = quartetTables + 4
	quartetSustain = quartetVibrato + 1
)

// stage is the setting of one operator.
type stage struct {
	ratio                  float64 // of the frequency to the pitch
	gain                   float64
	attack, decay, sustain float64 // see voicing.NewEnvelope
}

// down returns the gain so many steps of 0.6 dB below 1, which is how the TX81Z sets a level.
func down(steps int) float64 {
	gain := 1.0
	for range steps {
		gain *= 0.933033
	}
	return gain
}

// operator is a wave under an envelope. As a modulator, its output is in cycles.
type operator struct {
	voicing.Wave
	envelope     voicing.Envelope
	scale, gain  float64 // scale is the cycles in a sample for a pitch of 1 Hz
	y1, y2, back float64 // its last outputs, and what they add to its phase
}

// quartet is four operators and a vibrato. The instruments differ in their settings and in how they join them.
type quartet struct {
	operators     [4]operator
	vibrato       voicing.Wave
	sr, fullScale float64
}

func (q *quartet) start(c *ugens.Init, stages [4]stage) error {
	*q = quartet{sr: c.SR, fullScale: c.ZeroDBFS}
	for i, s := range stages {
		o := &q.operators[i]
		o.envelope, o.scale, o.gain = voicing.NewEnvelope(c.SR, s.attack, s.decay, s.sustain), s.ratio/c.SR, s.gain
		if err := o.Open(c, c.Float(quartetTables+i)); err != nil {
			return err
		}
	}
	return q.vibrato.Open(c, c.Float(quartetVibrato))
}

// The temporary buffers of a quartet. Its instruments use those from spare on.
const (
	tempLevel = iota
	tempSwing
	tempFade
	tempWeight
	spare
)

// swing returns 1 plus the vibrato times share.
func (q *quartet) swing(b *ugens.Block, share float64) []float64 {
	factors := b.Temp(tempSwing)
	q.vibrato.Play(factors, scan.Signal(b, quartetRate), 1/q.sr, scan.Signal(b, quartetDepth))
	simd.MulConst(factors, factors, share)
	simd.AddConst(factors, factors, 1)
	return factors
}

// pitch returns the pitch under that swing.
func (q *quartet) pitch(b *ugens.Block, share float64) []float64 {
	hz := q.swing(b, share)
	scan.Amplify(b, hz, quartetHz)
	return hz
}

// crossfade returns kc2 / 2, or else 1 less that. It lasts until the next call.
func crossfade(b *ugens.Block, rest bool) []float64 {
	second := scan.Signal(b, quartetSecond)
	share := b.Temp(tempFade)[:len(second)]
	if simd.MulConst(share, second, 0.5); rest {
		simd.ConstSub(share, share, 1)
	}
	return share
}

// levels returns the envelope of operator i times its gain, the amplitude and a weight.
func (q *quartet) levels(b *ugens.Block, i int, weight []float64) []float64 {
	amp := product(b.Temp(tempWeight), scan.Signal(b, quartetAmp), weight)
	simd.DivConst(amp, amp, q.fullScale)
	return q.operators[i].levels(b, amp)
}

func (o *operator) levels(b *ugens.Block, weight []float64) []float64 {
	levels := b.Temp(tempLevel)
	o.envelope.Fill(levels)
	simd.MulConst(levels, levels, o.gain)
	return product(levels, levels, weight)
}

// play fills dst with the operator at a pitch, with its phase shifted unless shift is nil.
func (o *operator) play(dst, hz, shift, levels []float64) {
	if o.Phases(dst, hz, o.scale); shift != nil {
		simd.Add(dst, dst, shift)
	}
	o.Read(dst, levels)
}

// feedBack is play with the phase shifted by amount (y[n-1] - y[n-3]).
func (o *operator) feedBack(dst, hz, levels []float64, amount float64) {
	o.Phases(dst, hz, o.scale)
	index, table, size, y1, y2, back := o.Index(), o.Table.Data, o.Size(), o.y1, o.y2, o.back
	amount *= size // back counts points, which keeps the way from one sample to the next short
	for i, phase := range dst {
		var y float64
		if place := float64(phase*size) + back; place >= 0 && place < size {
			point := int(place)
			y = float64(levels[i]*table[point]) + float64(levels[i]*(table[point+1]-table[point])*(place-float64(point)))
		} else {
			y = float64(levels[i] * index.LineAt(table, place/size))
		}
		dst[i], y1, y2, back = y, y, y1, float64(amount*(y-y2))
	}
	o.y1, o.y2, o.back = y1, y2, back
}
