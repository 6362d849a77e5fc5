package osc

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "vco2", Family: family,
		Doc: "Band-limited classic waves, read from tables with as many harmonics as the frequency allows.",
		Params: waveParams + `
			imode: 0 saw, 2 pulse, 4 leaning triangle, 6 impulses, 8 parabola, 10 square, 12 triangle, 14 wave -1 of vco2init; add 16 to let kphs move, and 1 to go on from the note before
			kpw: the width of the pulse or the rise of the leaning triangle, as a fraction of a cycle; from 0.01 to 0.99
			kphs: the phase in cycles; without 16 in imode, only the starting phase
			inyx: the highest frequency of a harmonic, as a fraction of the sample rate; from 0 to 0.5`,
		Resumes: "imode",
		Example: "out vco2(.3, expon:k(110, 1, 880), 2, line:k(.1, 1, .5))",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kcps, imode=0, kpw=0, kphs=0, inyx=0.5", New: ugens.New[vco2]}},
	})
}

var vco2Waves = [...]int{saw, saw, parabola, impulses, parabola, square, triangle, ownWave}

// The shapes, imode / 2, that are a wave less a copy delayed by kpw of a cycle.
const (
	vco2Pulse = 1
	vco2Ramp  = 2
)

type vco2 struct {
	phase        simd.Phase
	shape        int
	wave         *waveform
	sr, top      float64 // top is the highest frequency of a harmonic
	width, shift float64 // kpw and kphs of the last period
	ksmps        int
	table        []float64
	least, most  float64 // the counts of harmonics that table serves

	shifts, made, started bool
}

func (v *vco2) Init(c *ugens.Init) error {
	mode := whole(math.Round(c.Float(2))) & 31
	if v.made && mode&1 != 0 {
		return nil
	}
	*v = vco2{shape: mode >> 1 & 7, shifts: mode&16 != 0, sr: c.SR, top: c.SR * max(0, min(c.Float(5), 0.5)), ksmps: c.Ksmps, made: true}
	if v.wave = waveSetsOf(c).find(vco2Waves[v.shape]); v.wave == nil {
		v.made = false
		return errors.New("imode 14 needs a wave of your own, made by vco2init with iwave -1")
	}
	if (v.shape == vco2Pulse || v.shape == vco2Ramp) && builtin.Setup(c).Given < 4 {
		return errors.New("this imode needs the pulse width kpw")
	}
	if v.phase.Tune(c.SR, wideBits, false); !v.shifts {
		v.phase.At = widePhase(c.Float(4))
	}
	return nil
}

func (v *vco2) Process(b *ugens.Block) {
	out, signal, hz, widths, shifts := b.Out(0), scan.Signal(b, 1), b.Control(1), b.Control(3), b.Control(4)
	for k, lo, hi := 0, 0, 0; k < len(hz); k, lo = k+1, hi {
		width, shift := scan.Fraction(widths[k]), 0.0
		if v.shifts {
			shift = shifts[k]
		}
		if !v.started {
			v.width, v.shift, v.started = width, shift, true
		}
		if width != v.width || shift != v.shift {
			_, hi = b.Period(k)
			v.glide(out[lo:hi], b.Temp(0)[lo:hi], hz[k], width, shift)
			continue
		}
		v.pick(hz[k])
		for k+1 < len(hz) && widths[k+1] == widths[k] && shifts[k+1] == shifts[k] && (hz[k+1] == hz[k] || v.serves(hz[k+1])) {
			k++
		}
		if _, hi = b.Period(k); len(signal) == 1 {
			v.steady(out[lo:hi], b.Temp(0)[lo:hi], signal)
		} else {
			v.steady(out[lo:hi], b.Temp(0)[lo:hi], signal[lo:hi])
		}
	}
	scan.Amplify(b, out, 0)
}

// serves reports whether the table in use is the one for a frequency.
func (v *vco2) serves(hz float64) bool {
	harmonics := v.top / math.Abs(hz)
	return harmonics >= v.least && harmonics < v.most
}

func (v *vco2) pick(hz float64) {
	if !v.serves(hz) {
		v.table, v.least, v.most = v.wave.table(v.top / math.Abs(hz))
	}
}

func (v *vco2) steady(out, delayed, hz []float64) {
	now := v.phase
	now.At += widePhase(v.shift)
	before := now
	now.Scan(out, v.table, hz, unity, true)
	v.phase.At += now.At - before.At
	if v.shape == vco2Pulse || v.shape == vco2Ramp {
		before.At -= widePhase(v.width)
		before.Scan(delayed, v.table, hz, unity, true)
		gain, offset := v.levels(v.width)
		simd.Sub(out, out, delayed)
		simd.MulConst(out, out, gain)
		simd.AddConst(out, out, offset)
	}
}

// glide plays one period in which the width and the phase move, the short way round, to new values.
func (v *vco2) glide(out, delayed []float64, hz, width, shift float64) {
	widthStep, shiftStep := shortWay(width-v.width)/float64(v.ksmps), shortWay(shift-v.shift)/float64(v.ksmps)
	v.pick(hz + float64(shiftStep*v.sr))
	at, lag := v.phase.At+widePhase(v.shift), widePhase(v.width)
	step, lagStep := v.phase.Step(hz)+widePhase(shiftStep), widePhase(widthStep)
	cursor := simd.Cursor{Table: v.table, At: uint64(at) << 32, Step: uint64(step) << 32}
	if cursor.Read(out, unity); v.shape == vco2Pulse || v.shape == vco2Ramp {
		cursor.At, cursor.Step = uint64(at-lag)<<32, uint64(step-lagStep)<<32
		cursor.Read(delayed, unity)
		for i, x := range delayed[:len(out)] {
			gain, offset := v.levels(float64(lag) * 0x1p-32)
			out[i], lag = float64((out[i]-x)*gain)+offset, lag+lagStep
		}
	}
	v.phase.At += v.phase.Step(hz) * uint32(len(out))
	v.width, v.shift = width, shift
}

// shortWay returns a number of cycles less the nearest whole one.
func shortWay(cycles float64) float64 { return cycles - math.RoundToEven(cycles) }

// levels returns what brings the difference of the two waves into the range -1 to 1.
func (v *vco2) levels(width float64) (gain, offset float64) {
	if v.shape == vco2Pulse {
		if width == 0 {
			width = 1
		}
		return 1, float64(2*width) - 1
	}
	if width == 0 {
		return 0, 0
	}
	return 0.25 / (width - float64(width*width)), 0
}
