package analysis

import (
	"cmp"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const (
		params   = pvocParams + "\niformants: if not 0, the formants stay in place"
		buffered = "pvbufread line:k(0.5, p3, 0), \"example.pvx\"\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "pvoc", Family: family,
		Doc:     "Plays a PVOC-EX file at any speed and pitch, with an inverse transform in every control period. A larger ksmps is faster.",
		Params:  params,
		Example: "out pvoc(line:k(0, p3, 0.5), 1, \"example.pvx\")",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, kratio, Tfile, iformants=0, iextract=0, ilimit=0, igate=0", New: ugens.New[pvoc]}},
	}, builtin.Opcode{
		Name: "vpvoc", Family: family,
		Doc:     "Plays a PVOC-EX file as pvoc does, with each bin scaled by a point of a table or of the last tableseg or tablexseg.",
		Params:  params + "\nienvelope: the table, or 0; bins beyond its end are silent",
		Example: "ienvelope ftgen 0, 0, 128, 7, 0, 16, 1, 112, 1\nout vpvoc(line:k(0, p3, 0.5), 1, \"example.pvx\", 0, ienvelope)",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, kratio, Tfile, iformants=0, ienvelope=0", Effects: builtin.Conducts, New: ugens.New[vpvoc]}},
	}, builtin.Opcode{
		Name: "pvbufread", Family: family,
		Doc:     "Reads a PVOC-EX file for the pvcross and pvinterp statements that follow it.",
		Params:  params,
		Example: buffered + "out pvcross(0.1, 1, \"example.pvx\", 1, 0)",
		Forms:   []builtin.Form{{Signature: "<- ktime, Tfile", Effects: builtin.Conducts, New: ugens.New[pvbufread]}},
	}, builtin.Opcode{
		Name: "pvcross", Family: family,
		Doc:     "Plays the frequencies of a PVOC-EX file with a mix of its amplitudes and those that the last pvbufread reads.",
		Params:  params + "\nkother, kown: the factors on the amplitudes from pvbufread and on its own",
		Example: buffered + "out pvcross(line:k(0, p3, 0.5), 1, \"example.pvx\", 0.7, 0.3)",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, kratio, Tfile, kother, kown, iformants=0", Effects: builtin.Conducts, New: ugens.New[pvcross]}},
	}, builtin.Opcode{
		Name: "pvinterp", Family: family,
		Doc: "Plays a sound between a PVOC-EX file and the one that the last pvbufread reads, bin by bin.",
		Params: params + `
			kotherfreq, kownfreq: factors on the frequencies from pvbufread and on its own
			kotheramp, kownamp: the same for the amplitudes
			kfreqs, kamps: how far the frequencies and the amplitudes have moved, from its own (0) to those from pvbufread (1)`,
		Example: buffered + "out pvinterp(line:k(0, p3, 0.5), 1, \"example.pvx\", 1, 1.01, 0.5, 1, 0.3, 0.6)",
		Forms: []builtin.Form{{
			Signature: "ares <- ktime, kratio, Tfile, kotherfreq, kownfreq, kotheramp, kownamp, kfreqs, kamps",
			Effects:   builtin.Conducts, New: ugens.New[pvinterp],
		}},
	})
}

// pvoc gives each bin a phase that follows its frequency. In each control period it transforms them to
// a wave, reads that about its middle at the ratio, and fades from the last period's wave to it.
type pvoc struct {
	frames
	transform   workspace.Packed
	phase, wave []float64
	fade, tail  []float64
	envelope    []float64 // nil unless the formants stay
	sr          float64
}

func (p *pvoc) Init(c *ugens.Init) error {
	if err := p.start(c, c.Float(3)); err != nil {
		return err
	}
	return p.sift(c, 4)
}

func (p *pvoc) start(c *ugens.Init, formants float64) error {
	if err := p.open(c, 2, 0, math.Inf(1)); err != nil {
		return err
	}
	size := p.file.Size
	if p.sr, p.envelope = c.SR, nil; formants != 0 {
		if err := workspace.Zeros(c, len(p.amp), &p.envelope); err != nil {
			return err
		}
	}
	err := cmp.Or(p.transform.Init(c, size), workspace.Zeros(c, len(p.amp), &p.phase), workspace.Zeros(c, size, &p.wave),
		workspace.Zeros(c, 2*c.Ksmps, &p.fade), workspace.Zeros(c, c.Ksmps, &p.tail))
	window.Shape(window.Hann).Fill(p.fade)
	return err
}

func (p *pvoc) Process(b *ugens.Block) { p.play(b, func() {}) }

// play lets change alter each frame before it sounds.
func (p *pvoc) play(b *ugens.Block, change func()) {
	eachPeriod(b, func(out []float64, at int) {
		p.read(b.At(0, at))
		change()
		ratio, period := b.At(1, at), len(p.tail)
		if !(math.Abs(ratio) < float64(len(p.wave))) {
			ratio = 0
		}
		stride := ratio * p.file.Rate / p.sr
		if p.envelope != nil {
			p.keepFormants(math.Abs(ratio))
		}
		p.makeWave(ratio, stride)
		for n := range out {
			out[n] = p.tail[n] + float64(p.fade[n]*p.waveAt(float64(n-period)*stride))
		}
		for n := range p.tail {
			p.tail[n] = p.fade[period+n] * p.waveAt(float64(n)*stride)
		}
	})
}

func (p *pvoc) makeWave(ratio, stride float64) {
	const transposedGain = 1.11 // as measured on Csound
	t, turnsPerHz, gain := &p.transform, ratio*float64(len(p.tail))/p.sr, float64(len(p.wave))/2
	simd.AddScaled(p.phase, p.hz, turnsPerHz)
	if ratio != 1 {
		gain *= transposedGain
	}
	if stride = math.Abs(stride); stride > 1 { // these bins would fold back
		clear(p.amp[int(float64(len(p.amp))/stride):])
	}
	simd.MulConst(p.amp, p.amp, gain)
	simd.Rectangular(t.Re, t.Im, p.amp, p.phase)
	t.Inverse(p.wave, t.Re, t.Im)
}

// waveAt reads the wave as a loop.
func (p *pvoc) waveAt(place float64) float64 {
	whole, size := math.Floor(place), len(p.wave)
	i := simd.Modulo(int(whole), size)
	if whole == place {
		return p.wave[i]
	}
	if i > 0 && i+2 < size {
		y := p.wave[i-1 : i+3]
		return simd.Cubic(y[0], y[1], y[2], y[3], place-whole)
	}
	return simd.Cubic(p.wave[(i+size-1)%size], p.wave[i], p.wave[(i+1)%size], p.wave[(i+2)%size], place-whole)
}

// keepFormants gives each bin the level of the envelope where it will sound. The envelope joins the
// peaks by lines, leaving out those that lie below a fall of 64 / size a bin from the last.
func (p *pvoc) keepFormants(ratio float64) {
	last, end, fall := 0, len(p.amp)-1, max(1-64/float64(len(p.wave)), 0.5)
	for k, floor := 1, p.amp[0]; k <= end; k++ {
		if floor *= fall; k < end && (p.amp[k] < p.amp[k-1] || p.amp[k] <= p.amp[k+1] || p.amp[k] < floor) {
			continue
		}
		for i := last; i <= k; i++ {
			p.envelope[i] = max(lerp(p.amp[last], p.amp[k], float64(i-last)/float64(k-last)), p.amp[i])
		}
		last, floor = k, p.amp[k]
	}
	for k, own := range p.envelope {
		if to := float64(float64(k) * ratio); to < float64(end) && own > 0 {
			p.amp[k] *= p.envelope[int(to+0.5)] / own
		} else {
			p.amp[k] = 0
		}
	}
}

type vpvoc struct {
	pvoc
	gains *ugens.Table
}

func (v *vpvoc) Init(c *ugens.Init) (err error) {
	if c.Float(4) != 0 {
		v.gains, err = c.Table(c.Float(4))
	} else if v.gains = stored.Board[lastTableSegment](c).Table; v.gains == nil {
		err = errors.New("without ienvelope, a tableseg or a tablexseg must come first")
	}
	return cmp.Or(err, v.start(c, c.Float(3)))
}

func (v *vpvoc) Process(b *ugens.Block) {
	v.play(b, func() {
		n := min(len(v.amp), len(v.gains.Data))
		simd.Mul(v.amp[:n], v.amp, v.gains.Data)
		clear(v.amp[n:])
	})
}

type pvbufread struct{ frames }

type lastPVBuffer struct{ *frames }

func (p *pvbufread) Init(c *ugens.Init) error {
	err := p.open(c, 1, 0, math.Inf(1))
	if err == nil {
		stored.Board[lastPVBuffer](c).frames = &p.frames
	}
	return err
}

func (p *pvbufread) Process(b *ugens.Block) { p.read(b.At(0, 0)) }

// twoFiles is a pvoc that also has the frames of a pvbufread.
type twoFiles struct {
	pvoc
	other *frames
}

func (t *twoFiles) start(c *ugens.Init, formants float64) error {
	if t.other = stored.Board[lastPVBuffer](c).frames; t.other == nil {
		return errors.New("a pvbufread must come first")
	}
	if err := t.pvoc.start(c, formants); err != nil || len(t.other.amp) == len(t.amp) {
		return err
	}
	return errors.New("the file must have the same FFT size as that of pvbufread")
}

// weigh sets own to a mix of itself and other, unless a reinit has given other another size.
func weigh(own, other []float64, ownShare, otherShare float64) {
	if len(own) == len(other) {
		simd.Weigh(own, own, other, ownShare, otherShare)
	}
}

type pvcross struct{ twoFiles }

func (p *pvcross) Init(c *ugens.Init) error { return p.start(c, c.Float(5)) }

func (p *pvcross) Process(b *ugens.Block) {
	p.play(b, func() { weigh(p.amp, p.other.amp, b.At(4, 0), b.At(3, 0)) })
}

type pvinterp struct{ twoFiles }

func (p *pvinterp) Init(c *ugens.Init) error { return p.start(c, 0) }

func (p *pvinterp) Process(b *ugens.Block) {
	p.play(b, func() {
		freqs, amps := b.At(7, 0), b.At(8, 0)
		weigh(p.hz, p.other.hz, (1-freqs)*b.At(4, 0), freqs*b.At(3, 0))
		weigh(p.amp, p.other.amp, (1-amps)*b.At(6, 0), amps*b.At(5, 0))
	})
}
