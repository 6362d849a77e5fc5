package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const params = waveParams + `
		kfn: a table with one cycle, of any size
		istor: unless 0, the phase goes on from the note before`
	const waves = "i1 ftgen 1, 0, 1024, 10, 1\ni2 ftgen 2, 0, 512, 10, 1, 0, .3\nkwave = (timeinsts() < .5 ? 1 : 2)\n"
	builtin.Declare(builtin.Opcode{
		Name: "oscilikt", Family: family, Forms: bothRates("kfn, iphs=0, istor=0", ugens.New[oscilikt]),
		Doc:     "An interpolating oscillator whose table can change as it plays.",
		Params:  params + "\niphs: the starting phase, in cycles",
		Resumes: "istor",
		Example: waves + "out oscilikt:a(.5, 220, kwave)",
	}, builtin.Opcode{
		Name: "osciliktp", Family: family,
		Doc:     "An interpolating oscillator whose table and phase can change as it plays.",
		Params:  params + "\nkphs: the shift of the phase in cycles, which glides across each control period",
		Resumes: "istor",
		Example: waves + "out osciliktp(220, kwave, oscili:k(2, 5)) / 2",
		Forms:   []builtin.Form{{Signature: "ares <- kcps, kfn, kphs, istor=0", New: ugens.New[shiftedOscil]}},
	}, builtin.Opcode{
		Name: "oscilikts", Family: family,
		Doc: "An interpolating oscillator whose table can change as it plays, and that a signal can restart.",
		Params: params + `
			async: restarts the wave wherever it is above 0
			kphs: the phase at the start and at each restart, in cycles`,
		Resumes: "istor",
		Example: waves + "out oscilikts(.5, line:k(150, 1, 500), kwave, mpulse(1, .01), 0)",
		Forms:   []builtin.Form{{Signature: "ares <- xamp, xcps, kfn, async, kphs, istor=0", New: ugens.New[syncedOscil]}},
	})
}

// wideBits is the precision of the phase of Csound's later oscillators.
const wideBits = 31

// widePhase returns a phase of wideBits for any number of cycles.
func widePhase(cycles float64) uint32 {
	return uint32(uint64(math.RoundToEven(scan.Fraction(cycles)*(1<<wideBits)))) << (32 - wideBits)
}

// switching is the phase of an oscillator that picks its table as it plays.
type switching struct {
	phase   simd.Phase
	find    func(float64) (*ugens.Table, error)
	started bool
}

func (s *switching) open(c *ugens.Init, keep float64) {
	s.phase.Tune(c.Rate(), wideBits, false)
	s.find, s.started = builtin.HostOf(c).AnyTable(), s.started && keep != 0
}

// wave returns the points of a table, or fails the block and returns nil.
func (s *switching) wave(b *ugens.Block, number float64) []float64 {
	table, err := s.find(number)
	if err != nil {
		b.Fail("%w", err)
		return nil
	}
	return table.Data
}

type oscilikt struct{ switching }

func (o *oscilikt) Init(c *ugens.Init) error {
	if o.open(c, 0); c.Float(4) == 0 {
		o.phase.At = widePhase(c.Float(3))
	}
	return nil
}

func (o *oscilikt) Process(b *ugens.Block) {
	out, amp, hz := b.Out(0), b.In(0), b.In(1)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2)
		wave := o.wave(b, b.At(2, lo))
		if wave == nil {
			return
		}
		o.phase.Scan(out[lo:hi], wave, hz[lo:hi], amp[lo:hi], true)
	}
}

// shiftedOscil adds the change of kphs to its frequency.
type shiftedOscil struct {
	switching
	shift, sr, ksmps float64
}

func (o *shiftedOscil) Init(c *ugens.Init) error {
	o.open(c, c.Float(3))
	o.sr, o.ksmps = c.SR, float64(c.Ksmps)
	return nil
}

func (o *shiftedOscil) Process(b *ugens.Block) {
	out, hz, shifts := b.Out(0), b.Temp(0), b.Control(2)
	if !o.started {
		o.phase.At, o.shift, o.started = widePhase(shifts[0]), shifts[0], true
	}
	for k, cps := range b.Control(0) {
		lo, hi := b.Period(k)
		simd.Fill(hz[lo:hi], float64(int32(o.phase.Step(cps)+widePhase((shifts[k]-o.shift)/o.ksmps)))*0x1p-32*o.sr)
		o.shift = shifts[k]
	}
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		wave := o.wave(b, b.At(1, lo))
		if wave == nil {
			return
		}
		o.phase.Scan(out[lo:hi], wave, hz[lo:hi], unity, true)
	}
}

type syncedOscil struct{ switching }

func (o *syncedOscil) Init(c *ugens.Init) error {
	o.open(c, c.Float(5))
	return nil
}

func (o *syncedOscil) Process(b *ugens.Block) {
	out, amp, hz, restarts := b.Out(0), b.In(0), b.In(1), b.In(3)
	for lo, end := 0, 0; lo < len(out); {
		end = b.Steady(lo, 2)
		wave := o.wave(b, b.At(2, lo))
		if wave == nil {
			return
		}
		for lo < end {
			if restarts[lo] > 0 || !o.started {
				o.phase.At, o.started = widePhase(b.At(4, lo)), true
			}
			hi := lo + 1
			for hi < end && !(restarts[hi] > 0) {
				hi++
			}
			o.phase.Scan(out[lo:hi], wave, hz[lo:hi], amp[lo:hi], true)
			lo = hi
		}
	}
}
