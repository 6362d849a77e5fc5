package spectral

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsfreeze", Family: family,
		Doc:     "Holds the amplitudes of an f-signal while kamps is 1 or more, and its frequencies while kfreqs is.",
		Example: resynthesised("khold line 0, p3, 2\nfnew pvsfreeze fsound, khold, khold"),
		Forms:   stateful[pvsfreeze]("fsig <- fin, kamps, kfreqs"),
	}, builtin.Opcode{
		Name: "pvsmooth", Family: family,
		Doc:     "Low-pass filters the amplitude and the frequency of each bin in time. The cutoffs go from 0 to 1, which is half the frame rate.",
		Example: resynthesised("fnew pvsmooth fsound, 0.02, 0.5"),
		Forms:   stateful[pvsmooth]("fsig <- fin, xampcutoff, xfreqcutoff"),
	}, builtin.Opcode{
		Name: "pvsblur", Family: family,
		Doc:     "Averages each bin over the last kseconds, which may be at most imaxseconds.",
		Example: resynthesised("fnew pvsblur fsound, 0.1, 0.2"),
		Forms:   stateful[pvsblur]("fsig <- fin, kseconds, imaxseconds"),
	})
}

// memory is a frame that a rule keeps.
type memory struct{ frame }

func (m *memory) prepare(c *ugens.Init, s *wire.Spectrum) error {
	return allocate(c, binsOf(s), &m.amp, &m.freq)
}

type pvsfreeze struct{ memory }

func (p *pvsfreeze) apply(b *ugens.Block, out, in, _ frame) {
	if b.At(1, 0) < 1 {
		copy(p.amp, in.amp)
	}
	if b.At(2, 0) < 1 {
		copy(p.freq, in.freq)
	}
	out.copyFrom(p.frame)
}

type pvsmooth struct{ memory }

func (p *pvsmooth) apply(b *ugens.Block, out, in, _ frame) {
	follow(p.amp, in.amp, b.At(1, 0))
	follow(p.freq, in.freq, b.At(2, 0))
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

// pvsblur keeps a ring of past frames.
type pvsblur struct {
	past      wire.Spectrum
	frameRate float64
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
	return nil
}

func (p *pvsblur) apply(b *ugens.Block, out, in, _ frame) {
	out.copyFrom(in)
	if n := int(clamp(b.At(1, 0)*p.frameRate, 0, float64(p.past.Depth))); n > 0 {
		out.copyFrom(frameOf(&p.past, p.past.Count))
		for age := 1; age < n; age++ {
			old := frameOf(&p.past, p.past.Count-age)
			for k := range old.amp {
				out.amp[k] += old.amp[k]
				out.freq[k] += old.freq[k]
			}
		}
		for k := range out.amp {
			out.amp[k] /= float64(n)
			out.freq[k] /= float64(n)
		}
	}
	p.past.Count++
	frameOf(&p.past, p.past.Count).copyFrom(in)
}
