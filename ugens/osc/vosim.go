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
		Name: "vosim", Family: family,
		Doc: "One formant of a voice, after Kaegi and Tempelaars: each cycle is a run of fading pulses and then silence. " +
			"The controls are read as a cycle starts, and no pulse starts that would outlast it.",
		Params: `
			ares: the pulses, which have an offset
			kamp: the height of the first pulse, in any unit
			kFund: the pitch in Hz; a cycle is a whole number of samples
			kForm: the formant in Hz: one over the length of the first pulse; if negative, the table is read backwards
			kDecay: what each pulse loses in height, in the unit of kamp
			kPulseCount: the most pulses in a cycle
			kPulseFactor: each pulse's frequency over that of the one before
			ifn: a table with one pulse, usually a squared half of a sine
			iskip: unless 0, the cycle of the note before goes on`,
		Resumes: "iskip",
		Example: "ipulse ftgen 0, 0, 4096, 19, 1, .5, 270, .5\nout vosim(.5, 110, line:k(400, 1, 1200), .1, 4, 1, ipulse)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kFund, kForm, kDecay, kPulseCount, kPulseFactor, ifn, iskip=0", New: ugens.New[vosim]}},
	})
}

type vosim struct {
	table                 *ugens.Table
	sr                    float64
	left, pulses          int // the samples and the pulses left in this cycle
	phase, step           int // a pulse is one cycle of the phase
	height, decay, factor float64
}

func (v *vosim) Init(c *ugens.Init) (err error) {
	if c.Float(7) == 0 || v.table == nil {
		*v = vosim{sr: c.SR}
	}
	v.table, err = c.Table(c.Float(6))
	return err
}

func (v *vosim) Process(b *ugens.Block) {
	out, table := b.Out(0), v.table.Data
	for i := range out {
		if v.left == 0 {
			v.startCycle(b, i)
		} else if v.pulses > 0 && (v.phase >= cycle || v.phase < 0) {
			v.height, v.step = v.height-v.decay, whole(float64(v.step)*v.factor)
			v.pulses--
			v.startPulse()
		}
		if out[i] = 0; v.pulses > 0 {
			out[i] = v.height * simd.PointAt(table, uint32(v.phase)<<(32-scan.PhaseBits))
			v.phase += v.step
		}
		v.left--
	}
}

func (v *vosim) startCycle(b *ugens.Block, i int) {
	v.left = math.MaxInt32
	if samples := v.sr / math.Abs(b.At(1, i)); samples < math.MaxInt32 {
		v.left = max(int(samples), 1)
	}
	v.height, v.decay, v.pulses, v.factor = b.At(0, i), b.At(3, i), whole(b.At(4, i)), b.At(5, i)
	if v.phase, v.step = 0, whole(b.At(2, i)*(cycle/v.sr)); v.step < 0 {
		v.phase = -1
	}
	v.startPulse()
}

func (v *vosim) startPulse() {
	if v.phase &= cycle - 1; v.step == 0 || cycle/max(v.step, -v.step) > v.left {
		v.pulses = 0
	}
}
