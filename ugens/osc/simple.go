package osc

import (
	"fmt"
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "oscils", Family: family,
		Doc: "A pure sine of fixed amplitude and frequency.",
		Params: `
			ares: the sine
			iamp: the peak, in any unit
			icps: the frequency in Hz
			iphs: the starting phase, in cycles
			iflg: if odd, the sine of the note before goes on; the precision is double whatever its value`,
		Resumes: "iflg",
		Example: "out oscils(.5, 440, .25)",
		Forms:   []builtin.Form{{Signature: "ares <- iamp, icps, iphs, iflg=0", New: ugens.New[oscils]}},
	}, builtin.Opcode{
		Name: "mpulse", Family: family,
		Doc: "A train of single-sample impulses.",
		Params: `
			ares: the impulses
			kamp: the height of an impulse, in any unit
			kintvl: the seconds to the next impulse, or samples if negative; 0 for no more
			ioffset: the seconds before the first impulse, or samples if negative`,
		Example: "out mpulse(.5, .01, .1)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kintvl, ioffset=0", New: ugens.New[mpulse]}},
	}, builtin.Opcode{
		Name: "lfo", Family: family,
		Doc:     "A low-frequency oscillator with six shapes, which are not band-limited.",
		Params:  waveParams + "\nitype: 0 sine, 1 triangle, 2 square, 3 square from 0 to 1, 4 rising and 5 falling saw from 0 to 1",
		Example: "out oscili:a(lfo:a(.5, 4, 5), 440 + lfo:k(20, 6, 1))",
		Forms: []builtin.Form{
			{Signature: "ares <- kamp, kcps, itype=0", New: ugens.New[lfo]},
			{Signature: "kres <- kamp, kcps, itype=0", New: ugens.New[lfo]},
		},
	})
}

type oscils struct {
	phase      simd.FinePhase
	amp        float64
	hz, offset [1]float64
	started    bool
}

func (o *oscils) Init(c *ugens.Init) error {
	if !o.started || whole(math.Round(c.Float(3)))&1 == 0 {
		*o = oscils{amp: c.Float(0), hz: [1]float64{c.Float(1)}, offset: [1]float64{2 * math.Pi * c.Float(2)}, started: true}
		o.phase.Tune(c.SR)
	}
	return nil
}

func (o *oscils) Process(b *ugens.Block) {
	out := b.Out(0)
	o.phase.Angles(out, o.hz[:], o.offset[:])
	simd.Sin(out, out)
	simd.MulConst(out, out, o.amp)
}

type mpulse struct {
	sr   float64
	wait int // samples before the next impulse
}

const never = math.MaxInt64 / 2

// samples converts seconds, or a negative count of samples.
func (m *mpulse) samples(time float64) float64 {
	if time < 0 {
		return -time
	}
	return time * m.sr
}

func (m *mpulse) Init(c *ugens.Init) error {
	m.sr, m.wait = c.SR, never
	if wait := math.RoundToEven(m.samples(c.Float(2))); wait < never {
		m.wait = int(wait)
	}
	return nil
}

func (m *mpulse) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	for m.wait < len(out) {
		out[m.wait] = b.At(0, m.wait)
		if interval := m.samples(b.At(1, m.wait)); interval > 0 && interval < never {
			m.wait += max(int(interval), 1)
		} else {
			m.wait = never
		}
	}
	m.wait -= len(out)
}

// lfo reads each shape from a table, at a phase of 24 bits.
type lfo struct {
	phase       simd.Phase
	shape       []float64
	interpolate bool
}

var lfoShapes = [][]float64{1: {0, 1, 0, -1, 0}, 2: {1, -1, 1}, 3: {1, 0, 1}, 4: {0, 1}, 5: {1, 0}}

func (l *lfo) Init(c *ugens.Init) error {
	shape := whole(c.Float(2))
	if shape < 0 || shape >= len(lfoShapes) {
		return fmt.Errorf("itype must be 0 to 5, not %g", c.Float(2))
	}
	l.phase.At, l.shape, l.interpolate = 0, lfoShapes[shape], shape != 2 && shape != 3
	l.phase.Tune(c.Rate(), 24, true)
	if shape == 0 {
		l.shape = lfoSine()
	}
	return nil
}

var lfoSine = sync.OnceValue(func() []float64 {
	sine := make([]float64, 4097)
	for i := range sine {
		sine[i] = simd.SinOf(2 * math.Pi * float64(i) / 4096)
	}
	return sine
})

func (l *lfo) Process(b *ugens.Block) {
	scan.Scan(b, &l.phase, l.shape, scan.Coarse(b, 1), l.interpolate)
}
