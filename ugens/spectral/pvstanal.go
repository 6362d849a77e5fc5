package spectral

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// soundTable starts an example with a short sound in a table.
const soundTable = "isound ftgen 0, 0, 0, 1, \"example.wav\", 0, 0, 0\n"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvstanal", Family: family,
		Doc: "Makes an f-signal for each channel of the sound in a table, moving at kspeed and transposed by kpitch. " +
			"With kdetect, a rise in power of more than idbthresh passes unstretched. kwrap loops the table. " +
			"The FFT size is 2048 and the hop 512 by default.",
		Params: sizeAndHop + `
			fsig: an f-signal for each channel
			kspeed: the speed through the table; 1 as recorded, below 0 backwards
			kamp: a factor on the amplitudes
			kpitch: the factor on the pitch
			ktab: the table that holds the sound
			kdetect: 0 stretches attacks too
			kwrap: 0 gives silence outside the table
			ioffset: where to start, in seconds
			idbthresh: the rise in dB over a hop that counts as an attack`,
		Example: soundTable + "fsound pvstanal 0.5, 0.5, 1, isound, 0\nout pvsynth(fsound)",
		Forms: []builtin.Form{{
			Signature: "fsig... <- kspeed, kamp, kpitch, ktab, kdetect=1, kwrap=1, ioffset=0, ifftsize=0, ihop=0, idbthresh=1",
			New:       ugens.New[pvstanal],
		}},
	})
}

type pvstanal struct {
	reader tableReader
	tempo  tempo
	out    []output
	clock  frameClock
}

func (p *pvstanal) Init(c *ugens.Init) error {
	size := cmp.Or(c.Float(7), 2048)
	layout, err := layoutOf(size, cmp.Or(c.Float(8), min(512, size)), size, 1)
	if err != nil {
		return err
	}
	*p = pvstanal{tempo: tempo{position: c.Float(6) * c.SR}, out: make([]output, len(builtin.Setup(c).Results))}
	for i := range p.out {
		if err := p.out[i].open(c, i, layout); err != nil {
			return err
		}
	}
	p.clock.start(c, layout.Hop, true)
	return p.reader.init(c, layout)
}

func (p *pvstanal) Process(b *ugens.Block) {
	for due := p.clock.tick(); due > 0 && p.reader.choose(b, b.At(3, 0)); due-- {
		speed, pitch := b.At(0, 0), b.At(2, 0)
		if b.At(5, 0) == 0 && (p.tempo.position >= p.reader.frames || p.tempo.position < 0) {
			for i := range p.out {
				out := p.out[i].next()
				clear(out.amp)
				clear(out.freq)
			}
			continue
		}
		if p.tempo.position = p.reader.inLoop(p.tempo.position); p.tempo.position < p.reader.hop {
			p.tempo.position += p.reader.hop // Csound keeps out of the first hop, so going slowly backwards stops there
		}
		for i := range p.out {
			p.reader.analyse(i, p.tempo.position, pitch)
			p.convert(p.out[i].next(), b.At(1, 0))
		}
		rise := 0.0
		if b.At(4, 0) != 0 {
			rise = p.reader.rise(math.Floor(p.tempo.position+p.reader.hop), pitch)
		}
		p.tempo.step(&p.reader, speed, rise, b.At(9, 0))
	}
}

func (p *pvstanal) convert(out frame, gain float64) {
	r, last := &p.reader, len(out.amp)-1
	size := float64(len(r.wave))
	gain *= 4 / size
	simd.Polar(r.back.re, r.back.im, r.back.re, r.back.im)
	simd.Polar(out.amp, out.freq, r.front.re, r.front.im)
	simd.Advances(out.freq, r.back.im, out.amp, r.hop/size, r.sr/r.hop, -1)
	simd.MulConst(out.amp, out.amp, gain)
	out.amp[0], out.freq[0], out.amp[last], out.freq[last] = 0, 0, 0, 0
}
