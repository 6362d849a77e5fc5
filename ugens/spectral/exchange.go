package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const frameArrays = `
			kpairs: an amplitude and a frequency in Hz for each bin, so two more elements than the FFT size
			kamps, kfreqs: the amplitudes, and the frequencies in Hz; an element for each bin`

func init() {
	const (
		tables = `
			iamps, ifreqs: tables with a point for each bin, for the amplitudes and the frequencies in Hz; 0 for none`
		flag = `
			kflag: 1 in a period that brings a new frame, otherwise 0
			fsig: the f-signal to read`
	)
	builtin.Declare(builtin.Opcode{
		Name: "pvsfromarray", Aliases: []string{"tab2pvs"}, Family: family,
		Doc:     "Makes an f-signal from one array or two, which it reads once a hop. By default the hop is a quarter of the FFT size.",
		Params:  frameArrays + sizeAndHop + windowAndFormat + "\nfsig: the f-signal",
		Example: "kamps[] init 513\nkfreqs[] init 513\nkamps[10] = 0.3\nkfreqs[10] = 440\nout pvsynth(pvsfromarray(kamps, kfreqs))",
		Forms: []builtin.Form{
			{Signature: "fsig <- kpairs[], ihop=0, iwinsize=0, iwintype=1", New: ugens.New[pvsfromarray]},
			{Signature: "fsig <- kamps[], kfreqs[], ihop=0, iwinsize=0, iwintype=1", New: ugens.New[pvsfromarray]},
		},
	}, builtin.Opcode{
		Name: "pvsftw", Family: family,
		Doc:     "Writes each new frame of an f-signal to tables, where the piece can read or change it.",
		Params:  flag + tables,
		Example: resynthesised("iamps ftgen 0, 0, 512, 2, 0\nkflag pvsftw fsound, iamps\nfnew pvsmaska fsound, iamps, 0.9"),
		Forms:   []builtin.Form{{Signature: "kflag <- fsig, iamps, ifreqs=0", Effects: builtin.WritesTables, New: ugens.New[pvsftw]}},
	}, builtin.Opcode{
		Name: "pvsftr", Family: family,
		Doc:     "Replaces the amplitudes or the frequencies in each new frame of an f-signal by those in tables.",
		Params:  tables + "\nfsig: the f-signal to change",
		Example: resynthesised("iamps ftgen 0, 0, 512, -7, 0.01, 60, 0\nfnew pvsgain fsound, 1\npvsftr fnew, iamps"),
		Forms:   []builtin.Form{{Signature: "<- fsig, iamps, ifreqs=0", Effects: builtin.Updates, New: ugens.New[pvsftr]}},
	}, builtin.Opcode{
		Name: "pvsenvftw", Family: family,
		Doc: "Writes the spectral envelope of each new frame of an f-signal to a table.",
		Params: flag + `
			kfn: a table with a point for each bin but the last
			kmethod: 1 for the cepstrum, 2 for the true envelope, which rests on the peaks
			kgain: a factor on the envelope
			kcoefs: the terms of the cepstrum; 0 for 80`,
		Example: resynthesised("ienvelope ftgen 0, 0, 512, 2, 0\nkflag pvsenvftw fsound, ienvelope, 1, 20\nfnew pvsmaska fsound, ienvelope, 0.5"),
		Forms:   []builtin.Form{{Signature: "kflag <- fsig, kfn, kmethod=1, kgain=1, kcoefs=0", Effects: builtin.WritesTables, New: ugens.New[pvsenvftw]}},
	}, builtin.Opcode{
		Name: "pvsceps", Family: family,
		Doc: "Returns the cepstrum of each frame of an f-signal, as ceps does for an array. cepsinv turns its first terms into the spectral envelope.",
		Params: `
			kcepstrum: an element for each bin, in the order of rfft
			fsig: the f-signal, with an FFT size that 4 divides
			icoefs: how many complex terms to keep; 0 for all`,
		Example: "fsound pvsanal diskin2:a(\"example.wav\", 1, 0, 1), 1024, 256, 1024, 1\nkenvelope[] cepsinv pvsceps(fsound, 30)\nout poscil:a(20 * kenvelope[10], 440)",
		Forms:   []builtin.Form{{Signature: "kcepstrum[] <- fsig, icoefs=0", New: ugens.New[pvsceps]}},
	})
}

// leadingArrays returns the one or two arrays with which the arguments start.
func leadingArrays(c *ugens.Init) []*wire.Array {
	if builtin.Setup(c).Args[1].Type.Array {
		return []*wire.Array{workspace.Argument(c, 0), workspace.Argument(c, 1)}
	}
	return []*wire.Array{workspace.Argument(c, 0)}
}

type pvsfromarray struct {
	out    output
	arrays []*wire.Array
	clock  frameClock
}

func (p *pvsfromarray) Init(c *ugens.Init) error {
	p.arrays = leadingArrays(c)
	n := len(p.arrays)
	size := float64(n*len(p.arrays[0].Numbers) - 2)
	layout, err := layoutOf(size, cmp.Or(c.Float(n), size/4), c.Float(n+1), c.Float(n+2))
	if err != nil {
		return fmt.Errorf("with an array of %d elements, %w", len(p.arrays[0].Numbers), err)
	}
	p.clock.start(c, layout.Hop, false)
	return p.out.open(c, 0, layout)
}

func (p *pvsfromarray) Process(*ugens.Block) {
	for range p.clock.tick() {
		out, first := p.out.next(), p.arrays[0].Numbers
		if len(p.arrays) == 2 {
			clear(out.amp[copy(out.amp, first):])
			clear(out.freq[copy(out.freq, p.arrays[1].Numbers):])
			continue
		}
		n := min(len(first)/2, len(out.amp))
		simd.Deinterleave(out.amp[:n], out.freq[:n], first)
		clear(out.amp[n:])
		clear(out.freq[n:])
	}
}

// binTables is an f-signal, and the tables for its amplitudes and its frequencies. Either may be nil.
type binTables struct {
	in          input
	amps, freqs *ugens.Table
}

func (t *binTables) open(c *ugens.Init, find func(number float64) (*ugens.Table, error)) error {
	*t = binTables{}
	err := t.in.open(c, 0, ampFreq, ampPhase)
	for i, table := range [...]**ugens.Table{&t.amps, &t.freqs} {
		if number := c.Float(i + 1); err == nil && number != 0 {
			*table, err = find(number)
			err = cmp.Or(err, holdsBins(*table, binsOf(t.in.Spectrum)))
		}
	}
	return err
}

func pointsOf(t *ugens.Table) []float64 {
	if t == nil {
		return nil
	}
	return t.Data
}

type pvsftw struct{ binTables }

func (p *pvsftw) Init(c *ugens.Init) error { return p.open(c, builtin.HostOf(c).WritableTable) }

func (p *pvsftw) Process(b *ugens.Block) {
	if b.Out(0)[0] = 0; p.in.fresh() && p.in.intact(b) {
		in := p.in.latest()
		copy(pointsOf(p.amps), in.amp)
		copy(pointsOf(p.freqs), in.freq)
		b.Out(0)[0] = 1
	}
}

type pvsftr struct{ binTables }

func (p *pvsftr) Init(c *ugens.Init) error { return p.open(c, c.Table) }

func (p *pvsftr) Process(b *ugens.Block) {
	for p.in.fresh() && p.in.intact(b) {
		p.in.take().copyFrom(frame{amp: pointsOf(p.amps), freq: pointsOf(p.freqs)})
	}
}

type pvsenvftw struct {
	in       input
	envelope envelope
	find     func(number float64) (*ugens.Table, error)
}

func (p *pvsenvftw) Init(c *ugens.Init) error {
	if err := p.in.open(c, 0, ampFreq); err != nil {
		return err
	}
	p.find = builtin.HostOf(c).AnyTable()
	return p.envelope.init(c, p.in.Spectrum)
}

func (p *pvsenvftw) Process(b *ugens.Block) {
	if b.Out(0)[0] = 0; !p.in.fresh() || !p.in.intact(b) {
		return
	}
	table, err := p.find(b.At(1, 0))
	if err != nil {
		b.Fail("%v", err)
		return
	}
	outline := p.envelope.of(p.in.latest().amp, b.At(4, 0), b.At(2, 0) >= 2)
	simd.MulConst(table.Data[:min(table.Len(), len(outline)-1)], outline, b.At(3, 0)*math.Exp(p.envelope.peak))
	b.Out(0)[0] = 1
}

type pvsceps struct {
	in        input
	out       *wire.Array
	transform workspace.Packed
	cepstrum  []float64
}

func (p *pvsceps) Init(c *ugens.Init) error {
	if err := p.in.open(c, 0, ampFreq, ampPhase); err != nil {
		return err
	}
	if p.out = workspace.Result(c, 0); p.in.Size%4 != 0 {
		return fmt.Errorf("the FFT size is %d, but must be a multiple of 4", p.in.Size)
	}
	bins := binsOf(p.in.Spectrum)
	return cmp.Or(p.transform.Init(c, bins-1), allocate(c, bins, &p.cepstrum), workspace.Size(c, p.out, bins))
}

func (p *pvsceps) Process(b *ugens.Block) {
	if p.in.fresh() && p.in.intact(b) {
		p.transform.Cepstrum(p.cepstrum, p.in.latest().amp, b.At(1, 0))
		copy(p.out.Numbers, p.cepstrum)
	}
}
