package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsfreeze", Family: family, Facts: builtin.Slides,
		Doc: "Holds the amplitudes of an f-signal while kamps is 1 or more, and its frequencies while kfreqs is.",
		Params: inAndOut + `
			kamps, kfreqs: 1 or more holds the amplitudes and the frequencies`,
		Example: resynthesised("khold line 0, p3, 2\nfnew pvsfreeze fsound, khold, khold"),
		Forms:   stateful[pvsfreeze]("fsig <- fin, kamps, kfreqs", framedOrSliding),
	}, builtin.Opcode{
		Name: "pvsmooth", Family: family, Facts: builtin.Slides,
		Doc: "Low-pass filters the amplitude and the frequency of each bin in time. The cutoffs go from 0 to 1, which is half the frame rate.",
		Params: inAndOut + `
			xampcutoff, xfreqcutoff: the cutoffs for the amplitudes and the frequencies, from 0 to 1`,
		Example: resynthesised("fnew pvsmooth fsound, 0.02, 0.5"),
		Forms:   stateful[pvsmooth]("fsig <- fin, xampcutoff, xfreqcutoff", framedOrSliding),
	}, builtin.Opcode{
		Name: "pvsblur", Family: family,
		Doc: "Averages each bin over the last kseconds, which may be at most imaxseconds.",
		Params: inAndOut + `
			kseconds: the time to average over, from 0 to imaxseconds
			imaxseconds: the longest such time, 0 or more`,
		Example: resynthesised("fnew pvsblur fsound, 0.1, 0.2"),
		Forms:   stateful[pvsblur]("fsig <- fin, kseconds, imaxseconds", framed),
	}, builtin.Opcode{
		Name: "pvslock", Family: family,
		Doc: "Gives the two bins on each side of a peak the frequency of the peak, where they are within 1% of it. That keeps partials clear.",
		Params: inAndOut + `
			klock: 0 passes the f-signal unchanged`,
		Example: resynthesised("fnew pvslock fsound, 1"),
		Forms:   stateless("fsig <- fin, klock", framed, pvslock),
	}, builtin.Opcode{
		Name: "pvsgendy", Family: family, Facts: builtin.Slides,
		Doc: "Moves the frequency of each bin by a random amount in each frame, the lower bins further.",
		Params: inAndOut + `
			kamps: the width of the random change of each amplitude; as in Csound, only a sliding signal gets it
			kfreqs: the width of the random change in Hz, which bin k divides by 2k + 1, or by k + 1 in a sliding signal`,
		Example: resynthesised("fnew pvsgendy fsound, 0, 400"),
		Forms:   stateful[pvsgendy]("fsig <- fin, kamps, kfreqs", framedOrSliding),
	})
}

// memory is a frame that a rule keeps.
type memory struct{ frame }

func (m *memory) prepare(c *ugens.Init, s *wire.Spectrum) error {
	return allocate(c, binsOf(s), &m.amp, &m.freq)
}

type pvsfreeze struct{ memory }

func (p *pvsfreeze) apply(m moment, out, in, _ frame) {
	if m.arg(1) < 1 {
		copy(p.amp, in.amp)
	}
	if m.arg(2) < 1 {
		copy(p.freq, in.freq)
	}
	out.copyFrom(p.frame)
}

type pvsmooth struct{ memory }

func (p *pvsmooth) apply(m moment, out, in, _ frame) {
	follow(p.amp, in.amp, m.arg(1))
	follow(p.freq, in.freq, m.arg(2))
	out.copyFrom(p.frame)
}

// follow takes one step of the filter of tone for each bin.
func follow(state, in []float64, cutoff float64) {
	b := 2 - math.Cos(math.Pi*clamp(cutoff, 0, 1))
	pole := b - math.Sqrt(float64(b*b)-1)
	for k, x := range in {
		state[k] = lerp(x, state[k], pole)
	}
}

// pvsblur keeps a ring of past frames, and the running sum of the latest. That is added up afresh
// whenever all of them have been replaced, so rounding errors do not gather.
type pvsblur struct {
	sum          frame
	summed, slid int // the frames in sum, and those that have passed through it
	past         wire.Spectrum
	frameRate    float64
}

func (p *pvsblur) prepare(c *ugens.Init, s *wire.Spectrum) (err error) {
	if !(c.Float(2) >= 0) {
		return fmt.Errorf("imaxseconds is %g, but must not be negative", c.Float(2))
	}
	p.frameRate = c.SR / float64(s.Hop)
	depth := max(math.Floor(c.Float(2)*p.frameRate), 1)
	p.past = wire.Spectrum{Size: s.Size, Depth: int(depth), Count: int(depth)}
	if p.past.Data, err = c.Alloc(depth*float64(frameLength(s)), "the frames to average"); err != nil {
		return err
	}
	for i := range p.past.Depth {
		freq := frameOf(&p.past, i).freq
		for k := range freq { // Csound starts each bin an octave up; that sets the phases for good
			freq[k] = 2 * float64(k) * c.SR / float64(s.Size)
		}
	}
	p.summed = 0
	return allocate(c, binsOf(s), &p.sum.amp, &p.sum.freq)
}

func (p *pvsblur) apply(m moment, out, in, _ frame) {
	n := int(clamp(m.arg(1)*p.frameRate, 0, float64(p.past.Depth)))
	if n != p.summed || p.slid >= n {
		p.summed, p.slid = n, 0
		clear(p.sum.amp)
		clear(p.sum.freq)
		for age := range n {
			p.sum.add(frameOf(&p.past, p.past.Count-age), 1)
		}
	}
	if n == 0 {
		out.copyFrom(in)
	} else {
		simd.MulConst(out.amp, p.sum.amp, 1/float64(n))
		simd.MulConst(out.freq, p.sum.freq, 1/float64(n))
		p.sum.add(frameOf(&p.past, p.past.Count-n+1), -1)
		p.sum.add(in, 1)
		p.slid++
	}
	p.past.Count++
	frameOf(&p.past, p.past.Count).copyFrom(in)
}

func (f frame) add(other frame, weight float64) {
	simd.AddScaled(f.amp, other.amp, weight)
	simd.AddScaled(f.freq, other.freq, weight)
}

func pvslock(m moment, out, in, _ frame) {
	if out.copyFrom(in); m.arg(1) == 0 {
		return
	}
	for k := 2; k < len(in.amp)-2; k++ {
		if in.amp[k] <= max(in.amp[k-2], in.amp[k-1], in.amp[k+1], in.amp[k+2]) {
			continue
		}
		for near, hz := k-2, in.freq[k]; near <= k+2; near++ {
			if math.Abs(in.freq[near]-hz) < 0.01*hz {
				out.freq[near] = hz
			}
		}
	}
}

type pvsgendy struct{ random chance.Stream }

func (p *pvsgendy) prepare(c *ugens.Init, _ *wire.Spectrum) error {
	p.random = chance.NewStream(builtin.HostOf(c).Random().Fork())
	return nil
}

func (p *pvsgendy) apply(m moment, out, in, _ frame) {
	amps, freqs, fall, last := 0.0, m.arg(2), 2, len(in.amp)-1
	if m.sliding {
		amps, fall = m.arg(1), 1
	}
	for k := range last {
		out.amp[k] = in.amp[k] + float64(amps*(p.random.Float()-0.5))
		out.freq[k] = in.freq[k] + freqs*(p.random.Float()-0.5)/float64(fall*k+1)
	}
	out.amp[last], out.freq[last] = 0, 0
}
