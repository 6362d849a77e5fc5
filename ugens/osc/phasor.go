package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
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
			at = rise(dst, at, step, period)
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

// rise is fill for a steady step, from 0 up to the period. It returns the next phase.
func rise(dst []float64, at, step, period float64) float64 {
	for i := 0; i < len(dst); {
		for ; i+4 <= len(dst); i += 4 {
			second := at + step
			third := second + step
			fourth := third + step
			next := fourth + step
			if next >= period {
				break
			}
			four := dst[i : i+4 : i+4]
			four[0], four[1], four[2], four[3], at = at, second, third, fourth, next
		}
		for i < len(dst) {
			dst[i], at, i = at, at+step, i+1
			if at >= period {
				at -= period
				break
			}
		}
	}
	return at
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
