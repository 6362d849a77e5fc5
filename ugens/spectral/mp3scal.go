package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "mp3scal", Family: family,
		Doc: "Plays an MP3 file once through a phase vocoder, with its speed and its pitch set apart, and converts its sample rate. " +
			"Like mp3in, it counts the silence that the encoder added as part of the sound.",
		Params: `
			aleft, aright: the two channels; a mono file gives both
			ktime: the place in the file at the end of the period, in seconds
			Sfile: the file's name
			kspeed: seconds of the file in one of the piece, from 0; below 1 stretches
			kpitch: the ratio of transposition, up to 8
			kamp: the gain
			iskip: seconds to skip, from 0
			ifftsize: the frames of a spectrum, from 4; 0 for 2048
			idecim: how many spectra overlap, from 1; 0 for 4
			klock: if not 0, ties the phases of neighbouring bins together, which sounds less hollow
			kinterp: if 0, the file is read at whole frames, and else by linear interpolation`,
		Example: "aleft, aright, ktime mp3scal \"example.mp3\", 0.5, 1.25, 1\nout aleft - aright / 2",
		Forms: []builtin.Form{{
			Signature: "aleft, aright, ktime <- Sfile, kspeed, kpitch, kamp, iskip=0, ifftsize=0, idecim=0, klock=1, kinterp=1",
			New:       ugens.New[mp3scal],
		}},
	})
}

const mp3scalMaxPitch = 8

// mp3scal is mincer on an excerpt of a file, which it reads anew for each spectrum.
type mp3scal struct {
	vocoder  mincer
	file     recording.Slot
	excerpt  []float64
	position float64 // of the last spectrum, in frames of the file
	speed    float64 // as read for the last spectrum
	seconds  float64
}

func (m *mp3scal) Init(c *ugens.Init) error {
	v := &m.vocoder
	if err := v.init(c, 2); err != nil {
		return err
	}
	skip := c.Float(4)
	if !(skip >= 0 && skip < 1e9) {
		return fmt.Errorf("cannot skip %g seconds", skip)
	}
	const fastestRate = 48000
	reach := int(math.Ceil((float64(len(v.reader.wave))+v.reader.hop)*mp3scalMaxPitch*fastestRate/c.SR)) + 4
	if err := m.file.OpenFile(c, c.Text(0), reach); err != nil {
		return err
	}
	if m.file.Channels > 2 || m.file.Rate > fastestRate {
		return fmt.Errorf("%q has more channels or a higher rate than an MP3 file can have", m.file.Name)
	}
	m.file.KeepEncoderDelay()
	v.gain *= m.file.Gain
	v.reader.ratio, m.position, m.seconds = m.file.Rate/c.SR, math.Floor(skip*m.file.Rate)+v.reader.hop, skip
	return allocate(c, reach, &m.excerpt)
}

func (m *mp3scal) Process(b *ugens.Block) {
	left, right := &m.vocoder.channels[0].out, &m.vocoder.channels[1].out
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		for at := lo; at < hi; {
			if right.due(); left.due() && !m.addFrame(b, at) {
				return
			}
			right.send(b.Out(1)[at:hi])
			at += left.send(b.Out(0)[at:hi])
		}
		m.seconds += m.speed * float64(hi-lo) / m.vocoder.reader.sr
		b.Out(2)[k] = m.seconds
	}
	for i := range 2 {
		out := b.Out(i)
		for n, amp := range b.In(3) {
			out[n] *= m.vocoder.gain * amp
		}
	}
	m.file.Report(b)
}

func (m *mp3scal) addFrame(b *ugens.Block, at int) bool {
	r, speed, pitch := &m.vocoder.reader, b.At(1, at), b.At(2, at)
	if !(speed >= 0 && speed < 1e9 && pitch >= 0 && pitch <= mp3scalMaxPitch) {
		b.Fail("kspeed is %g and kpitch %g, but neither can be negative, nor kpitch above %d", speed, pitch, mp3scalMaxPitch)
		return false
	}
	step, interpolates := pitch*r.ratio, b.At(8, at) != 0
	m.speed = speed
	m.position = min(m.position+float64(r.hop*r.ratio*speed), 1<<52)
	back := m.position - math.Ceil(r.hop*step) // whole frames, as measured on Csound
	first := math.Floor(back)
	needed := m.excerpt[:int((r.hop+float64(len(r.wave)))*step)+3]
	for i := range m.vocoder.channels {
		channel := &m.vocoder.channels[i]
		m.file.Read(needed, min(i, m.file.Channels-1), int64(first))
		m.analyse(r.back, back-first, step, interpolates)
		m.analyse(r.front, m.position-first, step, interpolates)
		m.vocoder.align(channel.last, b.At(7, at) != 0)
		r.fft.Inverse(r.wave, channel.last.re, channel.last.im)
		channel.out.add(r.wave, r.window, 0)
	}
	return true
}

// analyse takes the spectrum of the excerpt from a place on, read step frames apart.
func (m *mp3scal) analyse(into bins, start, step float64, interpolates bool) {
	r := &m.vocoder.reader
	for n, w := range r.window {
		place := start + float64(float64(n)*step)
		i := int(place)
		x := m.excerpt[i]
		if interpolates {
			x = lerp(x, m.excerpt[i+1], place-float64(i))
		}
		r.wave[n] = w * x
	}
	r.fft.Forward(into.re, into.im, r.wave)
}
