package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "phasor", Family: family,
		Doc:     "A ramp from 0 to 1, repeated xcps times a second, as for indexing a table.",
		Params:  waveParams + startParam + "\nares, kres: the phase, from 0 up to 1",
		Resumes: "iphs<0",
		Example: "out (phasor:a(110) - .5) * phasor:k(2, .25)",
		Forms: []builtin.Form{
			{Signature: "ares <- xcps, iphs=0", New: ugens.New[phasor]},
			{Signature: "kres <- kcps, iphs=0", New: ugens.New[phasor]},
		},
	}, builtin.Opcode{
		Name: "poscil", Family: family,
		Doc:     "A table oscillator with linear interpolation and a floating-point phase, which keeps very low frequencies exact.",
		Params:  tableParams,
		Resumes: "iphs<0",
		Example: "out poscil:a(poscil:k(.5, .5), 440)",
		Forms:   bothRates("ifn=-1, iphs=0", func() ugens.Unit { return &poscil{lookup: scan.Linear} }),
	}, builtin.Opcode{
		Name: "poscil3", Family: family,
		Doc:     "A table oscillator with cubic interpolation and a floating-point phase, which keeps very low frequencies exact.",
		Params:  tableParams,
		Resumes: "iphs<0",
		Example: "iwave ftgen 0, 0, -50, 10, 1, .4\nout poscil3:a(.5, 220, iwave)",
		Forms:   bothRates("ifn=-1, iphs=0", func() ugens.Unit { return &poscil{lookup: scan.Cubic} }),
	})
}

// ramp is a floating-point phase. It is summed sample by sample, because the rounding errors
// decide on which sample it wraps.
type ramp struct {
	at    float64
	scale float64 // the step for 1 Hz
}

// fill writes the phase at each sample. It falls back by one period when it leaves [0, period), so
// a step longer than that runs away, as phasor does in Csound, unless it is to be confined.
func (r *ramp) fill(dst, hz []float64, period float64, confine bool) {
	at, scale := r.at, r.scale
	if len(hz) == 1 {
		step := float64(hz[0] * scale)
		if step >= 0 && step < period && at >= 0 && at < period {
			for i := range dst {
				dst[i] = at
				if at += step; at >= period {
					at -= period
				}
			}
		} else {
			for i := range dst {
				dst[i], at = at, wrap(at+step, period, confine)
			}
		}
	} else {
		for i, v := range hz[:len(dst)] {
			dst[i] = at
			if at += float64(v * scale); !(at >= 0 && at < period) {
				at = wrap(at, period, confine)
			}
		}
	}
	r.at = at
}

func wrap(x, period float64, confine bool) float64 {
	if x >= period {
		x -= period
	} else if x < 0 {
		x += period
	}
	if confine && !(x >= 0 && x < period) {
		return x - float64(period*math.Floor(x/period))
	}
	return x
}

type phasor struct{ ramp }

func (p *phasor) Init(c *ugens.Init) error {
	p.start(c, c.Float(1))
	return nil
}

func (p *phasor) start(c *ugens.Init, cycles float64) {
	if p.scale = 1 / c.Rate(); cycles >= 0 {
		p.at = scan.Fraction(cycles)
	}
}

func (p *phasor) Process(b *ugens.Block) {
	if b.N() == 1 {
		builtin.Wires(b).Results[0].Data[builtin.Wires(b).Own.Lo], p.at = p.at, wrap(p.at+float64(scan.First(b, 0)*p.scale), 1, false)
		return
	}
	p.fill(b.Out(0), scan.Signal(b, 0), 1, false)
}

// poscil counts its phase in points of the table.
type poscil struct {
	ramp
	table  *ugens.Table
	size   int // of the table when the phase was last moved
	rate   float64
	lookup scan.Lookup
}

func (p *poscil) Init(c *ugens.Init) (err error) {
	if p.table, err = c.Table(c.Float(2)); err != nil {
		return err
	}
	p.rate = c.Rate()
	if p.fit(); c.Float(3) >= 0 {
		p.at = math.Mod(c.Float(3)*float64(p.size), float64(p.size))
	}
	return nil
}

// fit keeps the place in the cycle when the table's size changes.
func (p *poscil) fit() {
	if size := p.table.Len(); size != p.size {
		p.at *= float64(size) / float64(max(p.size, 1))
		p.size = size
	}
	p.scale = float64(p.size) * (1 / p.rate)
}

func (p *poscil) Process(b *ugens.Block) {
	if p.size != p.table.Len() {
		p.fit()
	}
	out, table, index := b.Out(0), p.table.Data, simd.Index{Scale: 1}
	if len(out) == 1 && p.lookup == scan.Linear {
		out[0] = index.LineAt(table, p.at) * scan.First(b, 0)
		p.at = wrap(p.at+float64(scan.First(b, 1)*p.scale), float64(p.size), true)
		return
	}
	p.fill(out, scan.Signal(b, 1), float64(p.size), true)
	if p.lookup == scan.Linear {
		index.Read(out, table, out, scan.Signal(b, 0), true)
		return
	}
	readAround(out, table)
	scan.Amplify(b, out, 0)
}
