package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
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

// poscil counts its phase in points of the table. Where the frequency lasts a while, and the table
// closes on itself so that it does not matter on which sample the phase wraps, a cursor takes over.
type poscil struct {
	ramp
	table  *ugens.Table
	size   int // of the table when the phase was last moved
	rate   float64
	lookup scan.Lookup
	steady bool
	cursor simd.Cursor
	hz     float64 // of the cursor's step
}

func (p *poscil) Init(c *ugens.Init) (err error) {
	if p.table, err = c.Table(c.Float(2)); err != nil {
		return err
	}
	if p.rate = c.Rate(); p.steady {
		p.at = float64(p.cursor.At>>12) * 0x1p-52 * float64(p.size)
	}
	if p.fit(); c.Float(3) >= 0 {
		p.at = simd.ModOf(c.Float(3)*float64(p.size), float64(p.size))
	}
	kind, points := builtin.Setup(c).Kind(1), p.table.Data
	p.steady = builtin.Setup(c).Audio && (kind == wire.I || kind == wire.K && c.Ksmps >= 8) && math.Abs(points[p.size]-points[0]) < 1e-12
	p.cursor, p.hz = simd.Cursor{At: simd.Turns(p.at / float64(p.size))}, 0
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
	if p.steady {
		p.playSteady(b)
		return
	}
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

func (p *poscil) playSteady(b *ugens.Block) {
	out, amp, hz := b.Out(0), scan.Signal(b, 0), builtin.Wires(b).Args[1].Data[:1]
	if p.cursor.Table = p.table.Data; builtin.Wires(b).Args[1].Type.Kind == wire.K {
		if hz = b.Control(1); scan.AllSame(hz) {
			hz = hz[:1]
		}
	}
	for k, v := range hz {
		lo, hi := 0, len(out)
		if len(hz) > 1 {
			lo, hi = b.Period(k)
		}
		if v != p.hz {
			p.hz, p.cursor.Step = v, simd.Turns(v/p.rate)
		}
		if p.lookup == scan.Linear {
			p.cursor.Read(out[lo:hi], amp[min(lo, len(amp)-1):])
		} else {
			p.cursor.Places(out[lo:hi])
		}
	}
	if p.lookup == scan.Cubic {
		readAround(out, p.table.Data)
		scan.Amplify(b, out, 0)
	}
}
