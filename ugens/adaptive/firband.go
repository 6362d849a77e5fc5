package adaptive

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "firband", Family: family, Own: true,
		Doc: "Keeps a band and shifts no phase within it, so its result can be added to other copies of the sound. " +
			"It takes the offset out of what an effect adds. The latency is int(sr / 2) frames.",
		Params: `
			aout: the band
			ain: the sound
			ilow: the lower edge in Hz, where the gain is a half; it is 60 dB down 8 Hz below. 0 for none
			ihigh: the upper edge in Hz, below sr/2; it is 60 dB down 0.01 sr above. 0 for none`,
		Example: "out firband(abs(poscil:a(.5, 110)), 18)",
		Forms:   []builtin.Form{{Signature: "aout <- ain, ilow, ihigh=0", New: ugens.New[linearBand]}},
	})
}

// upperReach is half the length of the upper edge's filter. A long one would ring audibly.
const upperReach = 96

// linearBand is the difference of two windowed sincs.
type linearBand struct{ filter *fir.Long }

func (u *linearBand) Init(c *ugens.Init) (err error) {
	low, high := c.Float(1)/c.SR, c.Float(2)/c.SR
	if high == 0 {
		high = 0.5
	}
	if !(low >= 0 && low < high && high <= 0.5) {
		return fmt.Errorf("the band from %g to %g Hz must rise, and lie between 0 and sr/2", c.Float(1), high*c.SR)
	}
	u.filter, err = fir.NewLong(max(int(c.SR/2), 4), func(taps []float64) {
		taper, middle := window.Kaiser(6), len(taps)/2
		if low > 0 {
			simd.MulConst(taps, fir.LowPass(taps, low, 0, taper), -1)
		}
		reach := min(upperReach, middle)
		short := taps[middle-reach : middle+reach+1]
		simd.Add(short, short, fir.LowPass(make([]float64, len(short)), high, 0, taper))
	}, c.Alloc)
	return err
}

func (u *linearBand) Process(b *ugens.Block) { u.filter.Run(b.Out(0), b.In(0)) }
