package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const formants = " kkeepform holds the formants in place: 1 by the cepstrum, 2 by the slower true envelope, with kcoefs terms (80 by default)."
	builtin.Declare(builtin.Opcode{
		Name: "pvscale", Family: family,
		Doc:     "Transposes an f-signal by a ratio." + formants,
		Example: resynthesised("fnew pvscale fsound, 1.5"),
		Forms:   stateful[pvscale]("fsig <- fin, xratio, kkeepform=0, kgain=1, kcoefs=0"),
	}, builtin.Opcode{
		Name: "pvshift", Family: family,
		Doc:     "Adds xhz to every frequency above klowest, which makes a harmonic sound inharmonic." + formants,
		Example: resynthesised("fnew pvshift fsound, 170, 500"),
		Forms:   stateful[pvshift]("fsig <- fin, xhz, klowest, kkeepform=0, kgain=1, kcoefs=0"),
	}, builtin.Opcode{
		Name: "pvspread", Family: family, Own: true,
		Doc: "Stretches the spectrum of an f-signal: the distance of each partial above kbase from that frequency is multiplied by kspread. " +
			"With kbase at the fundamental, the pitch stays and the sound turns bell-like.",
		Example: resynthesised("fnew pvspread fsound, 1.3, 330"),
		Forms:   stateful[pvspread]("fsig <- fin, kspread, kbase=0"),
	})
}

// mover carries bins to other places.
type mover struct {
	envelope envelope
	outline  []float64 // nil unless the formants stay
	binHz    float64
	gain     float64
}

func (m *mover) prepare(c *ugens.Init, s *wire.Spectrum) error {
	m.binHz = c.SR / float64(s.Size)
	return m.envelope.init(c, s)
}

// begin empties out, except for its two ends, and reads kkeepform, kgain and kcoefs from argument arg on.
func (m *mover) begin(b *ugens.Block, out, in frame, arg int) {
	m.outline, m.gain = nil, b.At(arg+1, 0)
	if method := b.At(arg, 0); method >= 1 {
		m.outline = m.envelope.of(in.amp, b.At(arg+2, 0), method >= 2)
	}
	for k := range out.amp {
		out.amp[k], out.freq[k] = 0, vacant
	}
	for _, k := range [...]int{0, len(out.amp) - 1} {
		out.amp[k], out.freq[k] = in.amp[k], 0
	}
}

func (m *mover) move(out, in frame, from, to int, hz float64) {
	out.amp[to], out.freq[to] = m.gain*in.amp[from], hz
	if m.outline != nil { // Csound flattens each bin by the envelope of the next
		out.amp[to] *= m.outline[to] / m.outline[from+1]
	}
}

type pvscale struct{ mover }

func (p *pvscale) apply(b *ugens.Block, out, in, _ frame) {
	p.begin(b, out, in, 2)
	ratio, last := math.Abs(b.At(1, 0)), len(in.amp)-1
	for k := 1; k < last; k++ {
		if to := float64(float64(k)*ratio) + 0.5; to >= 1 && to < float64(last) {
			p.move(out, in, k, int(to), in.freq[k]*ratio)
		}
	}
}

type pvshift struct{ mover }

func (p *pvshift) apply(b *ugens.Block, out, in, _ frame) {
	p.begin(b, out, in, 3)
	hz, last := b.At(1, 0), len(in.amp)-1
	lowest := int(clamp(math.Abs(b.At(2, 0))/p.binHz, 1, float64(last)))
	copy(out.amp[1:lowest], in.amp[1:])
	copy(out.freq[1:lowest], in.freq[1:])
	bins := int(clamp(hz/p.binHz, -maxSize, maxSize))
	for k := lowest; k < last; k++ {
		if to := k + bins; to > lowest && to < last {
			p.move(out, in, k, to, in.freq[k]+hz)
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

func (p *pvspread) apply(b *ugens.Block, out, in, _ frame) {
	clear(out.amp)
	for lo, hi, peak := 0, 0, 0; lo < len(in.amp); lo = hi {
		peak, hi = hill(in.amp, lo)
		hz := clamp(spreadBy(in.freq[peak], b.At(1, 0), b.At(2, 0)), -maxSize, maxSize)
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
