package granular

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	names, factors := []string{"kfrq1", "kfrq2", "kfrq3", "kfrq4"}, []string{"0.75", "1.25", "0.5", "1.5"}
	for voices := 2; voices <= len(names); voices++ {
		name, frequencies := fmt.Sprint("harmon", voices), strings.Join(names[:voices], ", ")
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family,
			Doc: fmt.Sprintf("Makes %d voices from a sound whose pitch is known, with its formants, by repeating its latest pulse at each "+
				"voice's frequency. While the pitch is below ilowest it fades over to the input itself.", voices),
			Params: frequencies + `: the frequency of each voice; 0 turns it off
				ares: the new voices
				asig: the sound, with one pitch at a time
				koct: its pitch in octaves, where 8.75 is A4
				icpsmode: 0 takes the frequencies as factors of that pitch, and 1 as Hz
				ilowest: the lowest pitch that is harmonized, in octaves, from 4
				ipolarity: 1 if the pulses of the sound point up, and 0 if down`,
			Example: "asound diskin2 \"example.wav\", 1, 0, 1\nout 0.3 * " + name + "(asound, octcps(230), " + strings.Join(factors[:voices], ", ") + ", 0, 6)",
			Forms: []builtin.Form{{
				Signature: "ares <- asig, koct, " + frequencies + ", icpsmode, ilowest, ipolarity=1",
				New:       func() ugens.Unit { return &harmonizer{voices: voices} },
			}},
		})
	}
}

const (
	harmonizerPulses = 8   // for each voice
	harmonizerFade   = 0.1 // seconds
	lowestOctave     = 4
)

type harmonizer struct {
	pulses
	voices          int
	inHertz         bool
	lowest, sign    float64
	sr, middleC, hz float64 // hz is the last pitch that was high enough
	wet             float64 // the share of the voices in the output
}

func (h *harmonizer) Init(c *ugens.Init) error {
	*h = harmonizer{voices: h.voices, inHertz: c.Float(2+h.voices) != 0, sign: 1, sr: c.SR, middleC: c.A4 * simd.Exp2Of(-0.75)}
	if h.lowest = within(c.Float(3+h.voices), lowestOctave, math.MaxInt32); c.Float(4+h.voices) == 0 {
		h.sign = -1
	}
	return h.init(c, 5*h.periodAt(h.hertz(h.lowest))+2, harmonizerPulses*h.voices)
}

func (h *harmonizer) hertz(octaves float64) float64 {
	return h.middleC * simd.Exp2Of(min(octaves, 20)-8)
}

func (h *harmonizer) periodAt(hz float64) float64 { return max(math.Ceil(h.sr/hz), 4) }

func (h *harmonizer) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		h.hear(in[lo:hi])
		fade := -1 / (harmonizerFade * h.sr)
		if octaves := b.At(1, lo); octaves >= h.lowest {
			h.hz, fade = h.hertz(octaves), -fade
		}
		var steps [len(h.clocks)]float64
		dry := 0.0
		for voice := range h.voices {
			hz := b.At(2+voice, lo)
			if hz != 0 {
				dry = 1
			}
			if !h.inHertz {
				hz *= h.hz
			}
			if h.hz > 0 && (h.wet > 0 || fade > 0) {
				steps[voice] = within(hz/h.sr, 0, 1)
			}
		}
		h.play(out[lo:hi], steps[:h.voices], h.latest)
		for n := lo; n < hi; n++ {
			out[n] = float64(h.wet*out[n]) + float64((1-h.wet)*dry*in[n])
			h.wet = within(h.wet+fade, 0, 1)
		}
	}
}

// latest returns the last whole pulse, faded at each end over twice the time that it takes to reach its peak.
func (h *harmonizer) latest() pulse {
	period := int(h.periodAt(h.hz))
	at, peak := h.onset(h.end-period-period/2, period, h.sign)
	margin, end := max(min(peak-at, period/4), 1), at+period
	for away := range period / 4 { // it ends where the next one begins
		if i := end - away; h.crosses(i) {
			end = i
			break
		} else if i = end + away; h.crosses(i) {
			end = i
			break
		}
	}
	return pulse{at: at + 1 - margin, length: end - at + 2*margin - 1, rise: 2 * margin, fall: 2 * margin}
}

func (h *harmonizer) crosses(i int) bool {
	return h.sign*h.past[i] <= 0 && h.sign*h.past[i+1] > 0
}
