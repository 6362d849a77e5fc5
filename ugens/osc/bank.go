package osc

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const partials = "isine ftgen 0, 0, 4096, 10, 1\nifreqs ftgen 0, 0, 4, -2, 1, 2.01, 2.76, 5.4\niamps ftgen 0, 0, 4, -2, 1, .6, .4, .2\n"
	additive := func(glides bool) []builtin.Form {
		return []builtin.Form{{Signature: "ares <- kamp, kcps, iwfn, ifreqfn, iampfn, icnt, iphs=0", New: func() ugens.Unit { return &adsynt{glides: glides} }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "adsynt", Family: family, Forms: additive(false),
		Doc:     "Adds icnt partials of table iwfn, with frequency ratios and amplitudes from two tables that may change. An iphs above 1 picks random phases.",
		Example: partials + "out adsynt(expon:k(.3, 1, .01), 330, isine, ifreqs, iamps, 4)",
	}, builtin.Opcode{
		Name: "adsynt2", Family: family, Forms: additive(true),
		Doc:     "adsynt whose amplitudes glide across each control period.",
		Example: partials + "out adsynt2(expon:k(.3, 1, .01), 330, isine, ifreqs, iamps, 4)",
	}, builtin.Opcode{
		Name: "hsboscil", Family: family,
		Doc: "Adds ioctcnt octaves of table iwfn under the window ioctfn. ktone moves the pitch round the octave above ibasfreq, " +
			"and kbrite moves the window, in octaves. A rising ktone gives Risset's endless glissando.",
		Example: "isine ftgen 0, 0, 4096, 10, 1\niwindow ftgen 0, 0, 1024, -19, 1, .5, 270, .5\nout hsboscil(.5, line:k(0, 1, 2), 0, 440, isine, iwindow, 5)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, ktone, kbrite, ibasfreq, iwfn, ioctfn, ioctcnt=3, iphs=0", New: ugens.New[hsboscil]}},
	})
}

// addPartial adds a table oscillator of steady frequency to out.
func addPartial(b *ugens.Block, out []float64, p *simd.Phase, wave []float64, hz float64, amp []float64, interpolate bool) {
	partial := b.Temp(0)[:len(out)]
	p.Scan(partial, wave, []float64{hz}, amp, interpolate)
	simd.Add(out, out, partial)
}

type adsynt struct {
	wave, ratios, strengths *ugens.Table
	phase                   simd.Phase
	phases, levels          []float64 // of each partial
	ksmps                   float64
	glides                  bool
}

func (a *adsynt) Init(c *ugens.Init) (err error) {
	for i, t := range []**ugens.Table{&a.wave, &a.ratios, &a.strengths} {
		if *t, err = c.Table(c.Float(2 + i)); err != nil {
			return err
		}
	}
	count := max(1, whole(min(c.Float(5), math.MaxInt32)))
	if most := min(a.ratios.Len(), a.strengths.Len()); count > most {
		return fmt.Errorf("icnt is %g, but the tables describe only %d partials", c.Float(5), most)
	}
	state, err := c.Alloc(float64(2*count), "the partials")
	if err != nil {
		return err
	}
	copy(state[:count], a.phases)
	a.phases, a.levels, a.ksmps = state[:count], state[count:], float64(c.Ksmps)
	a.phase.Tune(c.SR, scan.PhaseBits, true)
	if start := c.Float(6); start > 1 {
		random := rand.NewPCG(builtin.HostOf(c).Random().Fork(), 0)
		for i := range a.phases {
			a.phases[i] = float64(random.Uint64() >> 32)
		}
	} else if start >= 0 {
		scan.StartPhase(&a.phase.At, start)
		simd.Fill(a.phases, float64(a.phase.At))
	}
	return nil
}

func (a *adsynt) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	// A table may have been replaced by a shorter one.
	count := min(len(a.phases), a.ratios.Len(), a.strengths.Len())
	if !a.glides {
		a.sweep(b, count)
		return
	}
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		amp, hz, level := b.At(0, lo), b.At(1, lo), b.Temp(1)[:hi-lo]
		for i := range count {
			from, to := a.levels[i], a.strengths.Data[i]*amp
			for n := range level {
				level[n] = from + (to-from)*float64(n)/a.ksmps
			}
			a.levels[i], a.phase.At = to, uint32(a.phases[i])
			addPartial(b, out[lo:hi], &a.phase, a.wave.Data, a.ratios.Data[i]*hz, level, false)
			a.phases[i] = float64(a.phase.At)
		}
	}
}

// sweep takes each partial through the whole block at once.
func (a *adsynt) sweep(b *ugens.Block, count int) {
	out, partial, amp, hz := b.Out(0), b.Temp(0), scan.Coarse(b, 0), scan.Coarse(b, 1)
	levels, pitches := b.Temp(1)[:len(amp)], b.Temp(2)[:len(hz)]
	for i := range count {
		simd.MulConst(levels, amp, a.strengths.Data[i])
		simd.MulConst(pitches, hz, a.ratios.Data[i])
		a.phase.At = uint32(a.phases[i])
		a.phase.Scan(partial, a.wave.Data, pitches, levels, false)
		simd.Add(out, out, partial)
		a.phases[i] = float64(a.phase.At)
	}
}

type hsboscil struct {
	wave, window  *ugens.Table
	phases        [10]simd.Phase // an octave keeps its phase for as long as it sounds
	count         int
	base, nyquist float64
}

func (h *hsboscil) Init(c *ugens.Init) (err error) {
	if h.count = whole(min(c.Float(6), float64(len(h.phases)))); h.count < 2 {
		h.count = 3
	}
	h.base, h.nyquist = c.Float(3), c.SR/2
	for i := range h.phases {
		h.phases[i].Tune(c.SR, scan.PhaseBits, true)
		scan.StartPhase(&h.phases[i].At, c.Float(7))
	}
	if h.wave, err = c.Table(c.Float(4)); err != nil {
		return err
	}
	h.window, err = c.Table(c.Float(5))
	return err
}

// weight returns the window at a number of octaves from its start.
func (h *hsboscil) weight(octaves float64) float64 {
	return h.window.Data[max(0, min(whole(octaves*float64(h.window.Len())/float64(h.count)), h.window.Len()))]
}

func (h *hsboscil) Process(b *ugens.Block) {
	out, total := b.Out(0), 0.0
	clear(out)
	for i := range h.count {
		total += h.weight(float64(i))
	}
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2)
		tone := scan.Fraction(b.At(1, lo))
		shift := b.At(2, lo) - tone + 1 - float64(h.count)/2
		lowest := math.Floor(shift)
		for i := range h.count {
			hz, amp := h.base*simd.Exp2Of(tone+lowest+float64(i)), b.At(0, lo)/total*h.weight(float64(i+1)-scan.Fraction(shift))
			if hz > h.nyquist {
				amp = 0
			}
			addPartial(b, out[lo:hi], &h.phases[simd.Modulo(whole(lowest-math.Floor(b.At(1, lo)))+i, h.count)], h.wave.Data, hz, []float64{amp}, true)
		}
	}
}
