package spectral

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const formants = inAndOut + `
		kkeepform: holds the formants in place: 0 not, 1 by the cepstrum, 2 by the slower true envelope. In a sliding signal 1 does nothing, and 2 weighs each bin by its share of the loudest
		kgain: a factor on the amplitudes
		kcoefs: the terms of the cepstrum, which set the detail of the formants; 0 for 80`
	builtin.Declare(builtin.Opcode{
		Name: "pvscale", Family: family, Facts: builtin.Slides,
		Doc: "Transposes an f-signal by a ratio. In a sliding signal the ratio may change with every sample, which gives FM of any sound.",
		Params: formants + `
			xratio: the factor on every frequency; its sign is ignored`,
		Example: resynthesised("fnew pvscale fsound, 1.5"),
		Forms:   stateful[pvscale]("fsig <- fin, xratio, kkeepform=0, kgain=1, kcoefs=0", framedOrSliding),
	}, builtin.Opcode{
		Name: "pvshift", Family: family, Facts: builtin.Slides,
		Doc: "Adds xhz to every frequency above klowest, which makes a harmonic sound inharmonic. In a sliding signal the shift may change with every sample.",
		Params: formants + `
			xhz: the shift in Hz, up or down
			klowest: the frequency in Hz below which bins stay as they are`,
		Example: resynthesised("fnew pvshift fsound, 170, 500"),
		Forms:   stateful[pvshift]("fsig <- fin, xhz, klowest, kkeepform=0, kgain=1, kcoefs=0", framedOrSliding),
	}, builtin.Opcode{
		Name: "pvswarp", Family: family,
		Doc: "Moves the formants of an f-signal and keeps its pitch. As in Csound, a ratio above 1 leaves some bins silent.",
		Params: inAndOut + `
			kratio: the factor on the frequencies of the formants; its sign is ignored
			khz: a shift of the formants in Hz, up or down
			klowest: the frequency in Hz below which the envelope is not moved
			kmethod: how the envelope is found: 1 by the cepstrum, 2 as the slower true envelope
			kgain: a factor on the amplitudes
			kcoefs: the terms of the cepstrum, which set the detail of the formants; 0 for 80`,
		Example: resynthesised("fnew pvswarp fsound, 0.9, 0"),
		Forms:   stateful[pvswarp]("fsig <- fin, kratio, khz, klowest=0, kmethod=1, kgain=1, kcoefs=0", framed),
	}, builtin.Opcode{
		Name: "pvspread", Family: family, Own: true,
		Doc: "Stretches the spectrum of an f-signal: the distance of each partial above kbase from that frequency is multiplied by kspread. " +
			"With kbase at the fundamental, the pitch stays and the sound turns bell-like.",
		Params: inAndOut + `
			kspread: the factor on the distances; 1 changes nothing
			kbase: the frequency in Hz up to which partials stay`,
		Example: resynthesised("fnew pvspread fsound, 1.3, 330"),
		Forms:   stateful[pvspread]("fsig <- fin, kspread, kbase=0", framed),
	})
}

// mover carries bins to other places.
type mover struct {
	envelope envelope
	outline  []float64 // nil unless the formants stay
	binHz    float64
	gain     float64
}

func (v *mover) prepare(c *ugens.Init, s *wire.Spectrum) error {
	if v.binHz = c.SR / float64(s.Size); s.Format == sliding {
		return nil
	}
	return v.envelope.init(c, s)
}

// begin empties out, except for its two ends, and reads kkeepform, kgain and kcoefs from argument arg on.
func (v *mover) begin(m moment, out, in frame, arg int) {
	v.outline, v.gain = nil, m.arg(arg+1)
	if method := m.arg(arg); method >= 1 {
		v.outline = v.envelope.of(in.amp, m.arg(arg+2), method >= 2)
	}
	clear(out.amp)
	simd.Fill(out.freq, vacant)
	for _, k := range [...]int{0, len(out.amp) - 1} {
		out.amp[k], out.freq[k] = in.amp[k], 0
	}
}

func (v *mover) move(out, in *frame, from, to int, hz float64) {
	out.amp[to], out.freq[to] = v.gain*in.amp[from], hz
	if v.outline != nil { // Csound flattens each bin by the envelope of the next
		out.amp[to] *= v.outline[to] / v.outline[from+1]
	}
}

// slide is the work on a sliding signal, whose bins stay in place: from bin first up to, but without, bin end,
// f becomes f ratio + hz. It reads kkeepform and kgain from argument arg on.
func (v *mover) slide(m moment, out, in frame, first, end int, ratio, hz float64, arg int) {
	out.copyFrom(in)
	last, gain, loudest := len(in.amp)-1, m.arg(arg+1), 0.0
	if m.arg(arg) >= 2 {
		loudest = slices.Max(in.amp[1:last])
	}
	nyquist := v.binHz * float64(last)
	simd.MulConst(out.amp[first:end], in.amp[first:], gain)
	hertz := out.freq[first:end]
	simd.MulConst(hertz, hertz, ratio)
	simd.AddConst(hertz, hertz, hz)
	for k := first; k < end; k++ {
		if math.Abs(out.freq[k]) > nyquist {
			out.amp[k] = 0
		} else if loudest > 0 {
			out.amp[k] *= in.amp[k] / loudest
		}
	}
}

type pvscale struct{ mover }

func (p *pvscale) apply(m moment, out, in, _ frame) {
	ratio, last := math.Abs(m.arg(1)), len(in.amp)-1
	if m.sliding {
		p.slide(m, out, in, 1, last, ratio, 0, 2)
		out.amp[last] *= m.arg(3)
		return
	}
	p.begin(m, out, in, 2)
	for k, place := 1, 1.0; k < last; k, place = k+1, place+1 {
		to := float64(place*ratio) + 0.5
		if !(to < float64(last)) {
			break
		}
		if to >= 1 {
			p.move(&out, &in, k, int(to), in.freq[k]*ratio)
		}
	}
}

type pvshift struct{ mover }

func (p *pvshift) apply(m moment, out, in, _ frame) {
	hz, last := m.arg(1), len(in.amp)-1
	lowest := int(clamp(math.Abs(m.arg(2))/p.binHz, 1, float64(last)))
	if m.sliding {
		p.slide(m, out, in, lowest, last+1, 1, hz, 3)
		return
	}
	p.begin(m, out, in, 3)
	copy(out.amp[1:lowest], in.amp[1:])
	copy(out.freq[1:lowest], in.freq[1:])
	bins := int(clamp(hz/p.binHz, -maxSize, maxSize))
	for k := lowest; k < last; k++ {
		if to := k + bins; to > lowest && to < last {
			p.move(&out, &in, k, to, in.freq[k]+hz)
		}
	}
}

// spreadBy returns how far spectral stretching moves a frequency.
func spreadBy(hz, spread, base float64) float64 { return float64(max(hz-base, 0) * (spread - 1)) }

// hill returns the peak and the end of the hill of a spectrum that begins at bin lo.
func hill(level []float64, lo int) (peak, hi int) {
	for peak = lo; peak+1 < len(level) && level[peak+1] >= level[peak]; {
		peak++
	}
	for hi = peak + 1; hi < len(level) && (hi+1 == len(level) || level[hi+1] < level[hi]); {
		hi++
	}
	return peak, hi
}

// pvspread moves each hill of the spectrum as a whole, so that it still describes one sinusoid.
// A bin's phase is the sum of its past frequencies, so that is how the moved phases are passed on.
type pvspread struct {
	binHz, hopSeconds           float64
	phase, turn, wanted, played []float64
}

func (p *pvspread) prepare(c *ugens.Init, s *wire.Spectrum) error {
	p.binHz, p.hopSeconds = c.SR/float64(s.Size), float64(s.Hop)/c.SR
	if err := allocate(c, binsOf(s), &p.phase, &p.turn, &p.wanted, &p.played); err != nil {
		return err
	}
	startPhases(p.phase, s.WindowSize/2-lag(s), s.Size) // at the middle of the window
	copy(p.played, p.phase)
	return nil
}

func (p *pvspread) apply(m moment, out, in, _ frame) {
	clear(out.amp)
	for lo, hi, peak := 0, 0, 0; lo < len(in.amp); lo = hi {
		peak, hi = hill(in.amp, lo)
		hz := clamp(spreadBy(in.freq[peak], m.arg(1), m.arg(2)), -maxSize, maxSize)
		turn, by := wrap(p.turn[peak]+float64(hz*p.hopSeconds)), int(math.Round(hz/p.binHz))
		for k := lo; k < hi; k++ {
			p.phase[k], p.turn[k] = wrap(p.phase[k]+float64(in.freq[k]*p.hopSeconds)), turn
			if to := k + by; to >= 0 && to < len(out.amp) && in.amp[k] > out.amp[to] {
				out.amp[to], out.freq[to], p.wanted[to] = in.amp[k], in.freq[k]+hz, p.phase[k]+turn
			}
		}
	}
	for k, amp := range out.amp {
		if amp == 0 {
			out.freq[k] = float64(k) * p.binHz
		} else {
			out.freq[k] += wrap(p.wanted[k]-p.played[k]-float64(out.freq[k]*p.hopSeconds)) / p.hopSeconds
		}
		p.played[k] = wrap(p.played[k] + float64(out.freq[k]*p.hopSeconds))
	}
}

// pvswarp moves the envelope as pvscale and pvshift move bins, under partials that stay.
type pvswarp struct{ mover }

func (p *pvswarp) apply(m moment, out, in, _ frame) {
	last, ratio, gain := len(in.amp)-1, math.Abs(m.arg(1)), m.arg(5)
	outline := p.envelope.of(in.amp, m.arg(6), m.arg(4) >= 2)
	shift, lowest := math.Trunc(m.arg(2)/p.binHz), int(clamp(math.Abs(m.arg(3))/p.binHz, 1, float64(last)))
	out.copyFrom(in)
	clear(out.amp[lowest:last])
	out.freq[0] = 0
	for k := lowest; k < last-1; k++ {
		if place := math.Floor(float64(float64(k)*ratio)+0.5) + shift; place >= 1 && place < float64(last) {
			to := int(place)
			out.amp[to] = gain * in.amp[to] * outline[k+1] / outline[to+1]
		}
	}
}
