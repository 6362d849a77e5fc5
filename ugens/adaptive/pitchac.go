package adaptive

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pitchac", Family: analysisFamily,
		Doc: "Follows pitch by the highest peak of the autocorrelation, in whole samples. The result is 0 at first, " +
			"and holds while the peak lies outside the range. pitchtrack is right more often.",
		Params: `
			kcps: the pitch in Hz
			asig: the sound, with one pitch at a time
			kmincps: the lowest pitch to accept, in Hz; also the analyses a second, held between ilowest and 1000
			kmaxcps: the highest pitch to accept, in Hz
			ilowest: the window lasts one period of this, in Hz, from 10 to sr/4; keep it well below the pitch`,
		Example: "kcps pitchac poscil:a(.3, 350), 300, 600, 50\nout poscil:a(linseg:a(0, .2, 0, .1, .3), kcps * 1.5)",
		Forms:   []builtin.Form{{Signature: "kcps <- asig, kmincps, kmaxcps, ilowest", New: ugens.New[correlationTrack]}},
	})
}

const mostCorrelations = 1000 // in a second

type correlationTrack struct {
	past        delayline.Line
	window      []float64
	correlation workspace.Autocorrelation
	sr, hz      float64
	since       int // frames since the last analysis
}

func (u *correlationTrack) Init(c *ugens.Init) error {
	lowest := c.Float(3)
	if !(lowest >= f0.LowestHz && lowest <= c.SR/4) {
		return fmt.Errorf("ilowest must be from %d Hz to a quarter of the sample rate, not %g", f0.LowestHz, lowest)
	}
	n := int(c.SR / lowest)
	memory, err := c.Alloc(float64(2*n), "the analysis window")
	if err != nil {
		return err
	}
	*u = correlationTrack{past: delayline.Over(memory[:n]), window: memory[n:], sr: c.SR}
	return u.correlation.Init(c, n)
}

func (u *correlationTrack) Process(b *ugens.Block) {
	in, out, low, high := b.In(0), b.Out(0), b.Control(1), b.Control(2)
	for k := range out {
		lo, hi := b.Period(k)
		u.past.Write(in[lo:hi])
		if u.since += hi - lo; u.since >= u.past.Len() || float64(u.since)*min(low[k], mostCorrelations) >= u.sr {
			u.since = 0
			if hz := u.analyse(); hz > 0 && hz >= low[k] && hz <= high[k] {
				u.hz = hz
			}
		}
		out[k] = u.hz
	}
}

// analyse returns the pitch of the highest peak, or 0 for none.
func (u *correlationTrack) analyse() (hz float64) {
	u.past.Read(u.window, len(u.window))
	r := u.correlation.Of(u.window)
	highest := 1e-13 * r[0] // below that a peak is rounding
	for lag := 1; lag < len(r)-1; lag++ {
		if r[lag] > highest && r[lag] > r[lag-1] && r[lag] >= r[lag+1] {
			hz, highest = u.sr/float64(lag), r[lag]
		}
	}
	return hz
}
