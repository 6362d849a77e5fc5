package analysis

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const pvocParams = common + `
	Tfile: a PVOC-EX file, of which the first channel is read: its name, or the N of pvoc.N
	iextract: 1 keeps the bins whose frequency moves by more than ilimit a frame, 2 those that move less, 0 all
	ilimit: that movement, in Hz`

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvread", Family: family,
		Doc: "Returns the frequency and the amplitude in one bin of a PVOC-EX file.",
		Params: pvocParams + `
			kfreq, kamp: the frequency in Hz, and the amplitude
			ibin: the number of the bin, from 0`,
		Example: "kfreq, kamp pvread line:k(0, p3, 0.5), \"example.pvx\", 5\nout poscil:a(kamp, kfreq)",
		Forms:   []builtin.Form{{Signature: "kfreq, kamp <- ktime, Tfile, ibin", New: ugens.New[pvread]}},
	}, builtin.Opcode{
		Name: "pvadd", Family: family,
		Doc: "Plays bins of a PVOC-EX file with a bank of oscillators.",
		Params: pvocParams + `
			ibins: the width of the range of bins; 1 or more
			ioffset: the first bin, from 0
			istep: the distance between the bins that are played; 1 or more`,
		Example: "isine ftgen 0, 0, 16384, 10, 1\nout pvadd(line:k(0, p3, 0.5), 1.5, \"example.pvx\", isine, 20)",
		Forms: []builtin.Form{{
			Signature: "ares <- ktime, kratio, Tfile, ifn, ibins, ioffset=0, istep=1, iextract=0, ilimit=0, igate=0", New: ugens.New[pvadd],
		}},
	})
}

// frames reads a range of bins from a PVOC-EX file.
type frames struct {
	file           *analysis.PVOC
	first          int
	amp, hz        []float64
	fullScale      float64
	extract, limit float64
	gate           gate
	unpacked       [2]unpacked // an even frame and an odd one
}

// unpacked is the bins of one frame, which serves many periods.
type unpacked struct {
	frame   int // counted from 1
	amp, hz []float64
}

func (f *frames) unpack(frame int) *unpacked {
	u := &f.unpacked[frame%2]
	if u.frame != frame+1 {
		u.frame = frame + 1
		pairs := f.file.Frame(frame, 0)[2*f.first:]
		for k := range u.amp {
			u.amp[k], u.hz[k] = f.fullScale*float64(pairs[2*k]), float64(pairs[2*k+1])
		}
	}
	return u
}

// open loads the file of argument i, to read count bins from first on, or as many as it has.
func (f *frames) open(c *ugens.Init, i int, first, count float64) (err error) {
	*f = frames{fullScale: c.ZeroDBFS}
	if f.file, err = stored.PVOC(c, i); err != nil {
		return err
	}
	bins := float64(f.file.Size/2 + 1)
	if !(first >= 0 && first < bins && count >= 1) {
		return fmt.Errorf("the file has the bins 0 to %g, so it cannot give %g from bin %g on", bins-1, count, first)
	}
	f.first = int(first)
	return workspace.Zeros(c, int(min(count, bins-float64(f.first))), &f.amp, &f.hz,
		&f.unpacked[0].amp, &f.unpacked[0].hz, &f.unpacked[1].amp, &f.unpacked[1].hz)
}

// sift reads iextract, ilimit and igate from argument i on.
func (f *frames) sift(c *ugens.Init, i int) error {
	f.extract, f.limit = c.Float(i), c.Float(i+1)
	return f.gate.init(c, i+2, f.file.MaxAmp*f.fullScale)
}

func (f *frames) read(seconds float64) {
	frame, next, along := analysis.Locate(seconds*f.file.Rate/float64(f.file.Hop), f.file.Frames)
	before, after := f.unpack(frame), f.unpack(next)
	simd.Weigh(f.amp, before.amp, after.amp, 1-along, along)
	simd.Weigh(f.hz, before.hz, after.hz, 1-along, along)
	if f.extract == 1 || f.extract == 2 {
		for k := range f.amp {
			switch moves := f.movement(frame, f.first+k); {
			case f.extract == 2 && moves < f.limit:
				f.amp[k] *= 1 - moves/f.limit
			case f.extract == 2 || moves <= f.limit:
				f.amp[k] = 0
			case moves < 2*f.limit:
				f.amp[k] *= moves/f.limit - 1
			}
		}
	}
	for k := 0; f.gate.table != nil && k < len(f.amp); k++ {
		f.amp[k] = f.gate.pass(f.amp[k])
	}
}

// movement returns the mean change in the frequency of a bin, over the next few frames.
func (f *frames) movement(frame, bin int) float64 {
	const steps = 5
	sum := 0.0
	for i := frame; i < min(frame+steps, f.file.Frames-1); i++ {
		sum += math.Abs(float64(f.file.Frame(i+1, 0)[2*bin+1] - f.file.Frame(i, 0)[2*bin+1]))
	}
	return sum / steps
}

type pvread struct{ frames }

func (p *pvread) Init(c *ugens.Init) error { return p.open(c, 1, c.Float(2), 1) }

func (p *pvread) Process(b *ugens.Block) {
	for k, seconds := range b.Control(0) {
		p.read(seconds)
		b.Out(0)[k], b.Out(1)[k] = p.hz[0], p.amp[0]
	}
}

type pvadd struct {
	frames
	oscillators []oscillator
	cycle       *ugens.Table
	step        int
	sr          float64
}

func (p *pvadd) Init(c *ugens.Init) (err error) {
	if !(c.Float(6) >= 1) {
		return fmt.Errorf("istep is %g, but must be 1 or more", c.Float(6))
	}
	if err := p.open(c, 2, c.Float(5), c.Float(4)); err != nil {
		return err
	}
	p.step, p.sr = int(min(c.Float(6), float64(len(p.amp)))), c.SR
	p.cycle, err = c.Table(c.Float(3))
	err = cmp.Or(err, p.sift(c, 7), workspace.Room(c, (len(p.amp)+p.step-1)/p.step, &p.oscillators))
	p.oscillators = p.oscillators[:cap(p.oscillators)]
	return err
}

func (p *pvadd) Process(b *ugens.Block) {
	eachPeriod(b, func(out []float64, at int) {
		p.read(b.At(0, at))
		for i, ratio := 0, b.At(1, at); i < len(p.oscillators); i++ {
			if speed := p.hz[i*p.step] * ratio / p.sr; speed != 0 && speed < 0.5 {
				p.oscillators[i].hold(out, p.cycle.Data, p.amp[i*p.step], speed)
			}
		}
	})
}
