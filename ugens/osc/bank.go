package osc

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const additiveParams = `
	ares: the sum of the partials
	kamp: the factor on every amplitude, in any unit
	kcps: the frequency, in Hz, of a partial whose ratio is 1
	iwfn: a table with one cycle of a partial; it is read without interpolation
	ifreqfn: a table of each partial's frequency over kcps
	iampfn: a table of each partial's amplitude
	icnt: the number of partials, from 1 to the size of those tables
	iphs: the starting phase in cycles, from 0 to 1; above 1 for random phases; if negative, they go on from the note before`

func init() {
	const partials = "isine ftgen 0, 0, 4096, 10, 1\nifreqs ftgen 0, 0, 4, -2, 1, 2.01, 2.76, 5.4\niamps ftgen 0, 0, 4, -2, 1, .6, .4, .2\n"
	additive := func(glides bool) []builtin.Form {
		return []builtin.Form{{Signature: "ares <- kamp, kcps, iwfn, ifreqfn, iampfn, icnt, iphs=0", New: func() ugens.Unit { return &adsynt{glides: glides} }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "adsynt", Family: family, Forms: additive(false),
		Doc:     "Adds partials whose frequencies and amplitudes come from two tables, which may change as it plays.",
		Params:  additiveParams,
		Resumes: "iphs<0",
		Example: partials + "out adsynt(expon:k(.3, 1, .01), 330, isine, ifreqs, iamps, 4)",
	}, builtin.Opcode{
		Name: "adsynt2", Family: family, Forms: additive(true),
		Doc:     "Adds partials whose frequencies and amplitudes come from two tables. The amplitudes glide across each control period.",
		Params:  additiveParams,
		Resumes: "iphs<0",
		Example: partials + "out adsynt2(expon:k(.3, 1, .01), 330, isine, ifreqs, iamps, 4)",
	}, builtin.Opcode{
		Name: "hsboscil", Family: family,
		Doc: "Adds ioctcnt octaves of table iwfn under the window ioctfn. ktone moves the pitch round the octave above ibasfreq, " +
			"and kbrite moves the window, in octaves. A rising ktone gives Risset's endless glissando.",
		Params: startParam + `
			ares: the sum of the octaves
			kamp: the peak, in any unit
			ktone: the place in the octave above ibasfreq, from 0 to 1; it wraps round
			kbrite: the centre of the window, in octaves above ibasfreq
			ibasfreq: the frequency in Hz at which ktone and kbrite are 0
			iwfn: a table with one cycle of each octave's wave
			ioctfn: a table with the window that weighs the octaves
			ioctcnt: the number of octaves, from 2 to 10`,
		Resumes: "iphs<0",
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
	counts                  []float64 // 0, 1, 2 and so on, for a period
	ksmps                   int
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
	state, err := c.Alloc(float64(2*count+c.Ksmps), "the partials")
	if err != nil {
		return err
	}
	copy(state[:count], a.phases)
	a.phases, a.levels, a.counts, a.ksmps = state[:count], state[count:2*count], state[2*count:], c.Ksmps
	for n := range a.counts {
		a.counts[n] = float64(n)
	}
	a.phase.Tune(c.SR, scan.PhaseBits, true)
	if start := c.Float(6); start > 1 {
		for i := range a.phases {
			scan.StartPhase(&a.phase.At, builtin.HostOf(c).Random().Lehmer())
			a.phases[i] = float64(a.phase.At)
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
	if b.Periods() > 1 && len(out) == b.Periods()*a.ksmps {
		a.sweepGliding(b, count)
		return
	}
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		a.glide(out[lo:hi], b.At(0, lo), b.At(1, lo), count)
	}
}

// glide adds the partials to one period. Those whose level rests take a shorter loop.
func (a *adsynt) glide(out []float64, amp, hz float64, count int) {
	wave, perFrame := a.wave.Data, 1/float64(a.ksmps)
	levels, phases, ratios := a.levels[:count], a.phases[:count], a.ratios.Data[:count]
	for i, strength := range a.strengths.Data[:count] {
		from, to, at, step := levels[i], float64(strength*amp), uint32(phases[i]), a.phase.Step(ratios[i]*hz)
		if levels[i], phases[i] = to, float64(at+step*uint32(len(out))); from == to {
			addSteady(out, wave, at, step, to)
		} else {
			addGliding(out, wave, a.counts, at, step, from, float64((to-from)*perFrame))
		}
	}
}

// addSteady and addGliding stay out of line, so that their loops keep all their values in registers.
//
//go:noinline
func addSteady(out, wave []float64, at, step uint32, level float64) {
	size := uint64(len(wave) - 1)
	for ; len(out) >= 4; out, at = out[4:], at+4*step {
		out[0] += float64(wave[uint64(at)*size>>32] * level)
		out[1] += float64(wave[uint64(at+step)*size>>32] * level)
		out[2] += float64(wave[uint64(at+2*step)*size>>32] * level)
		out[3] += float64(wave[uint64(at+3*step)*size>>32] * level)
	}
	for n := range out {
		out[n] += float64(wave[uint64(at)*size>>32] * level)
		at += step
	}
}

//go:noinline
func addGliding(out, wave, counts []float64, at, step uint32, from, slope float64) {
	size := uint64(len(wave) - 1)
	for n, elapsed := range counts[:len(out)] {
		out[n] += float64(wave[uint64(at)*size>>32] * (from + float64(elapsed*slope)))
		at += step
	}
}

// sweepGliding is glide for many whole periods at once.
func (a *adsynt) sweepGliding(b *ugens.Block, count int) {
	out, partial, shaped, amp, hz := b.Out(0), b.Temp(0), b.Temp(1), b.Control(0), scan.Coarse(b, 1)
	last, pitches := len(amp)-1, b.Temp(2)[:len(hz)]
	from, slopes := b.Temp(3)[:len(amp)], b.Temp(4)[:len(amp)]
	for i := range count {
		simd.MulConst(slopes, amp, a.strengths.Data[i])
		copy(from[1:], slopes)
		from[0], a.levels[i] = a.levels[i], slopes[last]
		simd.Sub(slopes, slopes, from)
		simd.MulConst(slopes, slopes, 1/float64(a.ksmps))
		simd.MulConst(pitches, hz, a.ratios.Data[i])
		a.phase.At = uint32(a.phases[i])
		a.phase.Scan(partial, a.wave.Data, pitches, unity, false)
		a.phases[i] = float64(a.phase.At)
		simd.GlideGain(shaped, partial, from, slopes, a.ksmps)
		simd.Add(out, out, shaped)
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
