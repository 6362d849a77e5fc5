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
	next    mark
	coming  mark // without its after
}

// pull is the share of the way to the centre of energy that a mark moves, if that centre is sharp.
const pull = 0.2

func (m *marks) init(c *ugens.Init, source *recording.Recording, minHz, maxHz float64) (err error) {
	*m = marks{source: source}
	if m.pitch, err = recording.NewPitch(c, source, minHz, maxHz); err != nil {
		return err
	}
	m.longest = 1.5 * source.Rate * max(1/cmp.Or(minHz, f0.DefaultMinHz), 2*noiseGrain)
	m.span, err = c.Alloc(2*m.longest+4, "the pitch marks")
	return err
}

// onMark is how near to a mark, in periods or frames, counts as on it.
const onMark = 1e-6

// around returns the marks on both sides of a position, which never moves back. Before a run of voiced marks, from is not voiced.
func (m *marks) around(position float64) (from, to mark) {
	for position+onMark >= m.next.position && !m.ended() {
		m.advance()
	}
	if m.ended() || position+onMark < m.current.position {
		return mark{}, mark{}
	}
	return m.current, m.next
}

// nextVoiced passes over unvoiced marks up to a limit, and returns the position of the voiced one that it stops at, or infinity.
func (m *marks) nextVoiced(limit float64) float64 {
	for !m.current.voiced && m.current.position < limit && !m.ended() {
		m.advance()
	}
	if m.current.voiced && !m.ended() {
		return m.current.position
	}
	return math.Inf(1)
}

func (m *marks) ended() bool { return m.current.position > float64(m.source.Frames) }

func (m *marks) advance() {
	m.current, m.next = m.next, m.coming
	from, stride := m.next.position, max(noiseGrain/2*m.source.Rate, 1)
	if m.next.voiced {
		stride = m.next.before
	}
	period := min(m.pitch.Period(from+stride/2), m.longest/1.5)
	switch {
	case period == 0:
		m.coming = mark{position: from + stride, before: stride}
	case m.next.voiced:
		offset, sharpness := m.centreOfEnergy(from+period, period)
		m.coming = mark{position: from + period + float64(pull*sharpness*offset), before: period, voiced: true}
	default:
		offset, _ := m.centreOfEnergy(from+period/2, period)
		m.coming = mark{position: from + max(period/2+offset, 1), before: period, voiced: true}
	}
	if m.next.after = m.coming.position - from; m.next.voiced && m.coming.voiced {
		m.coming.before = m.next.after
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
