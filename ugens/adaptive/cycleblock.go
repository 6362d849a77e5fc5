package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "cycleblock", Family: family, Own: true,
		Doc: "Removes the mean of each cycle of a periodic sound, and leaves its harmonics as they are, in level and phase. " +
			"Unlike a fixed high-pass it also removes the thump where an offset starts or changes. The latency is 4 int(sr / 40) frames.",
		Params: `
			aout: the sound without its offset
			ain: the sound
			xcps: how often it repeats, in Hz; below 21 the sound passes as it is`,
		Example: "out cycleblock(abs(poscil:a(.5, 110)), 220)",
		Forms:   []builtin.Form{{Signature: "aout <- ain, xcps", New: ugens.New[cycleBlock]}},
	})
}

const (
	lowestCycleHz    = 21
	cycleFadeSeconds = 0.02
)

// cycleBlock is (1 - M^2)^2, where M takes the mean over the cycle around each frame. That is
// 60 dB down at a tenth of the pitch, and 29 dB at a quarter.
type cycleBlock struct {
	sr         float64
	half, gain float64 // half a cycle in frames, and how much of the mean goes
	stages     [2]struct {
		means        [2]cycleMean
		direct, gain delayline.Line
	}
}

// cycleMean reads a running sum half a cycle to either side of the frame that lies reach back.
type cycleMean struct {
	sums   delayline.Line
	halves delayline.Line // reach long
	sum    float64
}

func (u *cycleBlock) Init(c *ugens.Init) error {
	reach := max(int(c.SR/40), 1)
	sums := 2*reach + 4 + builtin.Setup(c).MaxBlock
	memory, err := c.Alloc(float64(4*(3*reach+sums)), "the cycles")
	if err != nil {
		return err
	}
	line := func(n int) (l delayline.Line) {
		l, memory = delayline.Over(memory[:n]), memory[n:]
		return l
	}
	*u = cycleBlock{sr: c.SR, half: 0.5}
	for i := range u.stages {
		s := &u.stages[i]
		s.direct, s.gain = line(2*reach), line(2*reach)
		for j := range s.means {
			s.means[j] = cycleMean{sums: line(sums), halves: line(reach)}
			simd.Fill(s.means[j].halves.Advance(reach), u.half)
		}
	}
	return nil
}

func (u *cycleBlock) Process(b *ugens.Block) {
	out, halves, gains, mean, spare := b.Out(0), b.Temp(0), b.Temp(1), b.Temp(2), b.Temp(3)
	step, longest := 1/(cycleFadeSeconds*u.sr), float64(u.stages[0].means[0].halves.Len())
	for i, hz := range b.In(1) {
		if hz >= lowestCycleHz {
			u.half, u.gain = min(max(u.sr/2/hz, 0.5), longest), min(u.gain+step, 1)
		} else {
			u.gain = max(u.gain-step, 0)
		}
		halves[i], gains[i] = u.half, u.gain
	}
	delay := func(l *delayline.Line, x []float64) {
		l.Exchange(spare, x)
		copy(x, spare)
	}
	copy(out, b.In(0))
	for i := range u.stages {
		s := &u.stages[i]
		copy(mean, out)
		for j := range s.means {
			delay(&s.means[j].halves, halves)
			s.means[j].run(b, mean, halves)
		}
		delay(&s.direct, out)
		delay(&s.gain, gains)
		simd.Mul(mean, mean, gains)
		simd.Sub(out, out, mean)
	}
}

// run replaces x with its means. It uses two temporary buffers of b, from the fourth on.
func (m *cycleMean) run(b *ugens.Block, x, halves []float64) {
	sum := m.sum
	for i, v := range x {
		sum += v
		x[i] = sum
	}
	m.sum = sum
	m.sums.Write(x)
	middle, delays, older := float64(m.halves.Len())+0.5, b.Temp(3), b.Temp(4) // the delay of the sum up to the middle of that frame
	simd.ConstSub(delays, halves, middle)
	m.sums.Sweep(delayline.TwoPoint, x, delays, 1, len(x), 0, math.Inf(1))
	simd.AddConst(delays, halves, middle)
	m.sums.Sweep(delayline.TwoPoint, older, delays, 1, len(x), 0, math.Inf(1))
	simd.Weigh(x, x, older, 0.5, -0.5)
	simd.Div(x, x, halves)
}
