package spectral

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const common = `
		ares: a signal for each channel of the sound
		kamp: a factor on the amplitude
		kpitch: the factor on the pitch; below 0 each frame is read backwards
		ktab: the table that holds the sound
		klock: if not 0, the phases of neighbouring bins are tied together, which sounds less hollow
		ifftsize: the samples in a transform, from 4 to 1048576; 0 for 2048
		idecim: the size over the hop, from 1 to the size; 0 for 4`
	const paced = `
		kspeed: the speed through the sound; 1 as recorded
		kdetect: 0 stretches attacks too
		ioffset: where to start, in seconds
		kdbthresh: the rise in dB over a hop that counts as an attack`
	builtin.Declare(builtin.Opcode{
		Name: "mincer", Family: family,
		Doc: "Plays the sound in a table at the time atime, which may run at any speed or stand still, transposed by kpitch.",
		Params: common + `
			atime: the place in the sound, in seconds; it wraps round`,
		Example: soundTable + "asound mincer line:a(0.1, p3, 0.3), 0.5, 1.25, isound, 0\nout asound",
		Forms:   []builtin.Form{{Signature: "ares... <- atime, kamp, kpitch, ktab, klock, ifftsize=0, idecim=0", New: ugens.New[mincer]}},
	}, builtin.Opcode{
		Name: "temposcal", Family: family,
		Doc: "Plays the sound in a table at kspeed, transposed by kpitch. " +
			"With kdetect, a rise in power of more than kdbthresh passes unstretched.",
		Params:  common + paced,
		Example: soundTable + "asound temposcal 0.5, 0.5, 1, isound, 0\nout asound",
		Forms: []builtin.Form{{
			Signature: "ares... <- kspeed, kamp, kpitch, ktab, klock, ifftsize=0, idecim=0, kdetect=1, ioffset=0, kdbthresh=1",
			New:       func() ugens.Unit { return &mincer{paced: true} },
		}},
	}, builtin.Opcode{
		Name: "filescal", Family: family,
		Doc: "Plays a sound file once at kspeed, transposed by kpitch, as temposcal plays a table. It reads the whole file into memory.",
		Params: common + paced + `
			Sfile: the sound file`,
		Example: "asound filescal 0.5, 0.5, 1, \"example.wav\", 0\nout asound",
		Forms: []builtin.Form{{
			Signature: "ares... <- kspeed, kamp, kpitch, Sfile, klock, ifftsize=0, idecim=0, kdetect=1, ioffset=0, kdbthresh=1",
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
	end      float64 // filescal: the frames of the file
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
	if err := cmp.Or(m.reader.init(c, layout), m.turn.init(c, layout.Size)); err != nil || builtin.Setup(c).Kind(3) != wire.S {
		return err
	}
	return m.load(c, layout.Size)
}

// load gives the reader a table with the sound file, and so much silence that frames near its end do not wrap round.
func (m *mincer) load(c *ugens.Init, size int) error {
	const padding = 8 // transforms
	file, err := recording.OpenFile(c, c.Text(3), size)
	if err != nil {
		return err
	}
	defer file.Close()
	if file.Channels != len(m.channels) {
		return fmt.Errorf("%q has %d channels, so the statement needs as many results, not %d", file.Name, file.Channels, len(m.channels))
	}
	table := &ugens.Table{SampleRate: file.Rate, Channels: file.Channels}
	if table.Data, err = c.Alloc((float64(file.Frames)+float64(padding*size))*float64(file.Channels)+1, "the sound file"); err != nil {
		return err
	}
	for start := 0; start < int(file.Frames); start += size {
		for channel := range file.Channels {
			file.Read(m.reader.wave, channel, int64(start))
			for n, x := range m.reader.wave {
				table.Data[(start+n)*file.Channels+channel] = file.Gain * x
			}
		}
	}
	m.end, m.reader.find = float64(file.Frames), func(float64) (*ugens.Table, error) { return table, nil }
	return nil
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
	amp := b.Temp(0)
	simd.MulConst(amp, b.In(1), m.gain)
	for i := range m.channels {
		simd.Mul(b.Out(i), b.Out(i), amp)
	}
}

func (m *mincer) addFrame(b *ugens.Block, at int) bool {
	r, time, pitch := &m.reader, b.At(0, at), b.At(2, at)
	table := 0.0
	if builtin.Wires(b).Args[3].Type.Kind != wire.S {
		table = b.At(3, at)
	} else if m.tempo.position >= m.end {
		return true
	}
	if !r.choose(b, table) {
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
	simd.Normalise(y.re, y.im, 0)
	simd.Products(z.re, z.im, y.re, y.im, back.re, back.im, -1)
	if lock {
		addNeighbours(y.re, z.re)
		addNeighbours(y.im, z.im)
		y.im[0], y.im[last], z = 0, 0, y
	}
	simd.Normalise(z.re, z.im, 1)
	simd.Products(y.re, y.im, front.re, front.im, z.re, z.im, 1)
}

// addNeighbours sets dst[k] = x[k-1] + x[k] + x[k+1], as far as those exist.
func addNeighbours(dst, x []float64) {
	dst[0] = x[0]
	simd.Add(dst[1:], x, x[1:])
	simd.Add(dst[:len(dst)-1], dst, x[1:])
}
