package spectral

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const common = " klock ties the phases of neighbouring bins together, which sounds less hollow. " +
		"The FFT size is 2048 by default, and the hop is that divided by idecim, 4 by default."
	builtin.Declare(builtin.Opcode{
		Name: "mincer", Family: family,
		Doc:     "Plays the sound in a table at the time atime, which may run at any speed or stand still, transposed by kpitch." + common,
		Example: soundTable + "asound mincer line:a(0.1, p3, 0.3), 0.5, 1.25, isound, 0\nout asound",
		Forms:   []builtin.Form{{Signature: "ares... <- atime, kamp, kpitch, ktab, klock, ifftsize=0, idecim=0", New: ugens.New[mincer]}},
	}, builtin.Opcode{
		Name: "temposcal", Family: family,
		Doc: "Plays the sound in a table at kspeed, transposed by kpitch. " +
			"With kdetect, a rise in power of more than kdbthresh passes unstretched." + common,
		Example: soundTable + "asound temposcal 0.5, 0.5, 1, isound, 0\nout asound",
		Forms: []builtin.Form{{
			Signature: "ares... <- kspeed, kamp, kpitch, ktab, klock, ifftsize=0, idecim=0, kdetect=1, ioffset=0, kdbthresh=1",
			New:       func() ugens.Unit { return &mincer{paced: true} },
		}},
	})
}

// mincer is Puckette's phase-locked vocoder. Each bin of the front spectrum F is turned by the
// angle between the last output Y and the back spectrum B, which is where F stood a hop ago:
//
//	Y' = F Z / |Z|, with Z = conj(B) Y / |Y|, summed over three bins when the phases are locked.
type mincer struct {
	paced    bool // temposcal: the first argument is a speed, not a time
	reader   tableReader
	tempo    tempo
	channels []mincerChannel
	turn     bins
	gain     float64
	rise     float64
}

type mincerChannel struct {
	last bins
	out  overlap
}

func (m *mincer) Init(c *ugens.Init) error { return m.init(c, len(builtin.Setup(c).Results)) }

// init takes the FFT size and idecim from arguments 5 and 6.
func (m *mincer) init(c *ugens.Init, channels int) error {
	size, overlaps := cmp.Or(c.Float(5), 2048), math.Floor(cmp.Or(c.Float(6), 4))
	if !(overlaps >= 1 && overlaps <= max(size, 4)) {
		return fmt.Errorf("idecim is %g, but must be from 1 to the FFT size", c.Float(6))
	}
	layout, err := layoutOf(size, size/overlaps, size, 1)
	if err != nil {
		return err
	}
	m.gain, m.channels = 8.0/3/overlaps, make([]mincerChannel, channels)
	if m.paced {
		m.tempo = tempo{position: float64(c.Float(8)*c.SR) + float64(layout.Hop)}
		m.rise = math.Inf(1) // the start is an attack
	}
	for i := range m.channels {
		if err := errors.Join(m.channels[i].last.init(c, layout.Size), m.channels[i].out.init(c, layout.Size, layout.Hop)); err != nil {
			return err
		}
	}
	return errors.Join(m.reader.init(c, layout), m.turn.init(c, layout.Size))
}

func (m *mincer) Process(b *ugens.Block) {
	for at, n := 0, 0; at < b.N(); at += n {
		due := false
		for i := range m.channels {
			due = m.channels[i].out.due()
		}
		if due && !m.addFrame(b, at) {
			return
		}
		for i := range m.channels {
			n = m.channels[i].out.send(b.Out(i)[at:])
		}
	}
	amp := b.In(1)
	for i := range m.channels {
		out := b.Out(i)
		for n := range out {
			out[n] *= m.gain * amp[n]
		}
	}
}

func (m *mincer) addFrame(b *ugens.Block, at int) bool {
	r, time, pitch := &m.reader, b.At(0, at), b.At(2, at)
	if !r.choose(b, b.At(3, at)) {
		return false
	}
	position := r.hop * math.Trunc(time*r.sr*r.ratio/r.hop*(1+1e-10)) // a ramp often lands on a hop, give or take rounding
	if m.paced {
		if b.At(7, at) == 0 {
			m.rise = 0
		}
		m.tempo.step(r, time, m.rise, b.At(9, at))
		m.tempo.position = r.inLoop(m.tempo.position)
		position = m.tempo.position
	}
	for i := range m.channels {
		channel := &m.channels[i]
		r.analyse(i, position, pitch)
		if m.paced && i == len(m.channels)-1 {
			m.rise = r.rise(position+r.hop, pitch)
		}
		m.align(channel.last, b.At(4, at) != 0)
		r.fft.Inverse(r.wave, channel.last.re, channel.last.im)
		channel.out.add(r.wave, r.window, 0)
	}
	return true
}

func (m *mincer) align(y bins, lock bool) {
	front, back, z, last := m.reader.front, m.reader.back, m.turn, len(y.re)-1
	front.im[0], back.im[0] = front.re[last], back.re[last] // as measured on Csound; it sways the lowest bins for good
	for k := range y.re {
		z.re[k], z.im[k] = 0, 0
		if y.re[k] != 0 || y.im[k] != 0 {
			re, im := unit(y.re[k], y.im[k])
			z.re[k], z.im[k] = times(re, im, back.re[k], -back.im[k])
		}
	}
	for k := range y.re {
		re, im := z.re[k], z.im[k]
		switch {
		case !lock:
		case k == 0:
			re, im = re+z.re[1], 0
		case k == last:
			re, im = re+z.re[last-1], 0
		default:
			re, im = z.re[k-1]+re+z.re[k+1], z.im[k-1]+im+z.im[k+1]
		}
		re, im = unit(re, im)
		y.re[k], y.im[k] = times(front.re[k], front.im[k], re, im)
	}
}
