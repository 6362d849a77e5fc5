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

// poscil counts its phase in points of the table. At a round frequency, samples fall right on the
// wave's zeros, and the rounding of that sum decides their sign. Once another frequency has come, a
// quicker cursor takes over, if frequencies last a while and the table closes on itself.
type poscil struct {
	ramp
	table            *ugens.Table
	size             int // of the table when the phase was last moved
	rate             float64
	lookup           scan.Lookup
	mayDrift, drifts bool // the cursor may take over, and has
	cursor           simd.Cursor
	hz               float64 // the last frequency, and that of the cursor's step
}

func (p *poscil) Init(c *ugens.Init) (err error) {
	if p.table, err = c.Table(c.Float(2)); err != nil {
		return err
	}
	if p.rate = c.Rate(); p.drifts {
		p.at = float64(p.cursor.At>>12) * 0x1p-52 * float64(p.size)
	}
	if p.fit(); c.Float(3) >= 0 {
		p.at = simd.ModOf(c.Float(3)*float64(p.size), float64(p.size))
	}
	kind, points := builtin.Setup(c).Kind(1), p.table.Data
	p.mayDrift = builtin.Setup(c).Audio && (kind == wire.I || kind == wire.K && c.Ksmps >= 8) && math.Abs(points[p.size]-points[0]) < 1e-12
	p.drifts, p.hz = false, 0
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

// isRound reports whether a frequency has at most three decimals, or a cycle of whole samples.
func isRound(hz, rate float64) bool {
	isWhole := func(x float64) bool { return !(math.Abs(x-math.RoundToEven(x)) > 1e-6) }
	return isWhole(float64(1000*hz)) || isWhole(rate/hz)
}

func (p *poscil) Process(b *ugens.Block) {
	if p.size != p.table.Len() {
		p.fit()
	}
	if !p.mayDrift && b.N() == 1 && p.lookup == scan.Linear {
		index := simd.Index{Scale: 1}
		b.Out(0)[0] = index.LineAt(p.table.Data, p.at) * scan.First(b, 0)
		p.at = wrap(p.at+float64(scan.First(b, 1)*p.scale), float64(p.size), true)
		return
	}
	out, amp := b.Out(0), scan.Signal(b, 0)
	if p.mayDrift {
		p.playPeriods(b, out, amp)
	} else {
		p.sum(out, scan.Signal(b, 1), amp)
	}
	if p.lookup == scan.Cubic {
		readAround(out, p.table.Data)
		scan.Amplify(b, out, 0)
	}
}

// sum plays by summing the phase. For cubic interpolation it leaves the places.
func (p *poscil) sum(out, hz, amp []float64) {
	if p.fill(out, hz, float64(p.size), true); p.lookup == scan.Linear {
		index := simd.Index{Scale: 1}
		index.Read(out, p.table.Data, out, amp, true)
	}
}

// playPeriods is sum for a frequency that lasts a period or more.
func (p *poscil) playPeriods(b *ugens.Block, out, amp []float64) {
	hz := builtin.Wires(b).Args[1].Data[:1]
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
			if !p.drifts && !isRound(v, p.rate) {
				p.drifts, p.cursor.At = true, simd.Turns(p.at/float64(p.size))
			}
			p.hz, p.cursor.Step = v, simd.Turns(v/p.rate)
		}
		switch levels := amp[min(lo, len(amp)-1):]; {
		case !p.drifts:
			p.sum(out[lo:hi], hz[k:k+1], levels)
		case p.lookup == scan.Linear:
			p.cursor.Read(out[lo:hi], levels)
		default:
			p.cursor.Places(out[lo:hi])
		}
	}
}
