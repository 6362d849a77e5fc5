package spectral

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
)

func init() {
	const file = `
		fsig: the f-signal, with the size and the hop of the file
		Tfile: a PVOC-EX file: its name, or the N of pvoc.N`
	builtin.Declare(builtin.Opcode{
		Name: "pvsfread", Family: family,
		Doc: "Makes an f-signal from any place in a PVOC-EX file, between its two nearest frames.",
		Params: file + `
			ktime: the place, in seconds; outside the file its first or last frame holds
			ichannel: the channel, from 0`,
		Example: "out pvsynth(pvsfread(line:k(0, p3, 0.4), \"example.pvx\"))",
		Forms:   []builtin.Form{{Signature: "fsig <- ktime, Tfile, ichannel=0", New: ugens.New[pvsfread]}},
	}, builtin.Opcode{
		Name: "pvsdiskin", Family: family,
		Doc: "Makes an f-signal by playing a PVOC-EX file in a loop, at any speed.",
		Params: file + `
			kspeed: the speed through the file; 1 as analysed, below 0 backwards
			kgain: a factor on the amplitudes
			ioffset: where to start; as in Csound, in seconds times the FFT size over the hop
			ichannel: the channel, from 1
			kinterpolate: 0 takes whole frames, anything else reads between them`,
		Example: "out pvsynth(pvsdiskin(\"example.pvx\", 0.4, 1))",
		Forms:   []builtin.Form{{Signature: "fsig <- Tfile, kspeed, kgain, ioffset=0, ichannel=1, kinterpolate=1", New: ugens.New[pvsdiskin]}},
	})
}

// filePlayer makes an f-signal from a channel of a file.
type filePlayer struct {
	file      *analysis.PVOC
	channel   int
	out       output
	clock     frameClock
	fullScale float64
}

// open loads the file of argument i. Its channels are numbered from first.
func (p *filePlayer) open(c *ugens.Init, i int, channel, first float64) (err error) {
	if p.file, err = stored.PVOC(c, i); err != nil {
		return err
	}
	f := p.file
	if !(channel >= first && channel < first+float64(f.Channels)) {
		return fmt.Errorf("ichannel is %g, but the file has the channels %g to %g", channel, first, first+float64(f.Channels-1))
	}
	if f.Rate != c.SR {
		c.Warn("the file was analysed at %g Hz, but sr is %g, so its frequencies do not fit their bins", f.Rate, c.SR)
	}
	layout, err := layoutOf(float64(f.Size), float64(f.Hop), float64(f.WindowSize), float64(f.Window))
	if err != nil {
		return err
	}
	p.channel, p.fullScale = int(channel-first), c.ZeroDBFS
	p.clock.start(c, layout.Hop, true)
	return p.out.open(c, 0, layout)
}

func (p *filePlayer) emit(place, gain float64) {
	out := p.out.next()
	p.file.Read(out.amp, out.freq, 0, p.channel, place, gain*p.fullScale)
}

type pvsfread struct{ filePlayer }

func (p *pvsfread) Init(c *ugens.Init) error { return p.open(c, 1, c.Float(2), 0) }

// Process starts with the first frame of the file, and then counts the time from the second, as Csound does.
func (p *pvsfread) Process(b *ugens.Block) {
	for range p.clock.tick() {
		place := 0.0
		if p.out.Count > 0 {
			place = 1 + max(b.At(0, 0), 0)*p.file.Rate/float64(p.file.Hop)
		}
		p.emit(place, 1)
	}
}

type pvsdiskin struct {
	filePlayer
	place float64 // in frames
}

func (p *pvsdiskin) Init(c *ugens.Init) error {
	if err := p.open(c, 0, c.Float(4), 1); err != nil {
		return err
	}
	p.place = c.Float(3) * c.SR / float64(p.file.Size)
	return nil
}

func (p *pvsdiskin) Process(b *ugens.Block) {
	for range p.clock.tick() {
		p.place = wrapInto(p.place, float64(p.file.Frames-1))
		if b.At(5, 0) == 0 {
			p.emit(float64(int(p.place)), b.At(2, 0))
		} else {
			p.emit(p.place, b.At(2, 0))
		}
		p.place += b.At(1, 0)
	}
}
