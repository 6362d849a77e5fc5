package granular

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

// mark is the peak of energy in one period, with the distances to its neighbours, in frames of the recording.
type mark struct {
	position, before, after float64
	voiced                  bool
}

// marks finds the pitch marks of a recording, in order. Each lies one tracked period after the
// last, drawn toward the place where the energy of a period is centred. Jumping to the largest
// sample instead would make the periods of the output uneven.
type marks struct {
	source  *recording.Recording
	pitch   *recording.Pitch
	longest float64 // no two marks are further apart
	span    []float64
	current mark
	next    mark // without its after
}

// pull is the share of the way to the centre of energy that a mark moves, if that centre is sharp.
const pull = 0.2

func (m *marks) init(c *ugens.Init, source *recording.Recording, minHz, maxHz float64) (err error) {
	*m = marks{source: source}
	if m.pitch, err = recording.NewPitch(source, minHz, maxHz, c.ZeroDBFS); err != nil {
		return err
	}
	m.longest = 1.5 * source.Rate * max(1/cmp.Or(minHz, f0.DefaultMinHz), noiseGrain)
	m.span, err = c.Alloc(2*m.longest+4, "the pitch marks")
	return err
}

// nearest returns the mark closest to a position, which never moves back.
func (m *marks) nearest(position float64) mark {
	for position >= m.current.position+m.current.after/2 && m.current.position <= float64(m.source.Frames) {
		m.advance()
	}
	if m.current.position > float64(m.source.Frames) {
		return mark{}
	}
	return m.current
}

func (m *marks) advance() {
	m.current = m.next
	from, stride := m.current.position, max(noiseGrain/2*m.source.Rate, 1)
	if m.current.voiced {
		stride = m.current.before
	}
	period := min(m.pitch.Period(from+stride/2), m.longest/1.5)
	switch {
	case period == 0:
		m.next = mark{position: from + stride, before: stride}
	case m.current.voiced:
		offset, sharpness := m.centreOfEnergy(from+period, period)
		m.next = mark{position: from + period + float64(pull*sharpness*offset), before: period, voiced: true}
	default:
		offset, _ := m.centreOfEnergy(from+period/2, period)
		m.next = mark{position: from + max(period/2+offset, 1), before: period, voiced: true}
	}
	if m.current.after = m.next.position - from; m.current.voiced && m.next.voiced {
		m.next.before = m.current.after
	}
}

// centreOfEnergy returns how far from a position the energy peaks, within half a period, and how
// clearly, from 0 to 1. They are the phase and the strength of the fundamental of the squared sound.
func (m *marks) centreOfEnergy(position, period float64) (offset, sharpness float64) {
	first := math.Ceil(position - period)
	span := m.span[:int(position+period-first)+1]
	turnSin, turnCos := math.Sincos(math.Pi / period)
	var total, re, im float64
	for channel := range m.source.Channels {
		m.source.Read(span, channel, int64(first))
		sin, cos := math.Sincos(math.Pi * (first - position) / period)
		for _, x := range span {
			energy := float64(x * x * (1 + cos))
			total, re, im = total+energy, re+float64(energy*(float64(cos*cos)-float64(sin*sin))), im+float64(energy*2*sin*cos)
			sin, cos = float64(sin*turnCos)+float64(cos*turnSin), float64(cos*turnCos)-float64(sin*turnSin)
		}
	}
	if !(total > 0 && total <= math.MaxFloat64) {
		return 0, 0
	}
	return math.Atan2(im, re) / (2 * math.Pi) * period, math.Hypot(re, im) / total
}
