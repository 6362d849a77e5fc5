package adaptive

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pitchamdf", Family: analysisFamily,
		Doc: "Follows pitch by the lag, in whole samples, at which the sound differs least from itself, and gives the RMS of " +
			"the last period. imedi and irmsmedi smooth with medians, idowns keeps every nth sample, and iexcps analyses " +
			"so many times a second.",
		Params: `
			kcps: the pitch in Hz
			krms: the RMS amplitude
			asig: the sound, with one pitch at a time
			imincps: the lowest pitch to look for, in Hz, above 0
			imaxcps: the highest pitch to look for, in Hz, up to sr / idowns
			icps: the pitch in Hz to give until the first analysis; 0 for the middle of the range of periods
			imedi: the analyses on either side in the median of the pitch; 0 for no median
			idowns: the factor of downsampling, from 1
			iexcps: the analyses a second; 0 for imincps
			irmsmedi: the control periods on either side in the median of the level; 0 for no median`,
		Example: "kcps, krms pitchamdf poscil:a(.3, expon:k(200, p3, 280)), 150, 300\nout poscil:a(krms, kcps * 2)",
		Forms: []builtin.Form{{
			Signature: "kcps, krms <- asig, imincps, imaxcps, icps=0, imedi=1, idowns=1, iexcps=0, irmsmedi=0",
			New:       ugens.New[differenceTrack],
		}},
	})
}

// differenceTrack picks the lag with the least sum of |x[n] - x[n+lag]| over a window.
type differenceTrack struct {
	rate              float64 // after downsampling
	keepEvery, skip   int
	samples           []float64 // the longest period and the interval between analyses
	filled            int
	shortest, longest int
	period            int
	periods, levels   median
}

func (u *differenceTrack) Init(c *ugens.Init) error {
	low, high, start, downs, often := c.Float(1), c.Float(2), c.Float(3), math.Round(c.Float(5)), c.Float(6)
	if !(downs >= 0 && downs <= c.SR) {
		return fmt.Errorf("the downsampling factor idowns must be 1 or more, not %g", c.Float(5))
	}
	*u = differenceTrack{keepEvery: max(int(downs), 1)}
	u.rate = c.SR / float64(u.keepEvery)
	if !(low > 0 && low < high && high <= u.rate) {
		return fmt.Errorf("imincps and imaxcps must rise from above 0 to at most %g Hz, not from %g to %g", u.rate, low, high)
	}
	if often == 0 {
		often = low
	}
	if !(often > 0 && often <= u.rate) {
		return fmt.Errorf("the analysis rate iexcps must be from 0 to %g Hz, not %g", u.rate, often)
	}
	var err error
	if u.samples, err = c.Alloc(math.Floor(u.rate/low)+math.Floor(u.rate/often), "the analysis window"); err != nil {
		return err
	}
	u.shortest, u.longest = int(u.rate/high), int(u.rate/low)
	if u.period = (u.shortest + u.longest) / 2; start > 0 {
		u.period = int(min(u.rate/start, math.MaxInt32))
	}
	if err = u.periods.init(c, c.Float(4), "imedi"); err != nil {
		return err
	}
	return u.levels.init(c, c.Float(7), "irmsmedi")
}

func (u *differenceTrack) Process(b *ugens.Block) {
	in, hz, rms := b.In(0), b.Out(0), b.Out(1)
	for k := range hz {
		lo, hi := b.Period(k)
		for lo += u.skip; lo < hi; lo += u.keepEvery {
			u.samples[u.filled] = in[lo]
			if u.filled++; u.filled == len(u.samples) {
				u.analyse()
			}
		}
		u.skip, hz[k] = lo-hi, 0
		var level float64
		if u.period > 0 {
			hz[k] = u.rate / float64(u.period)
		}
		if u.period > 0 && u.period <= u.filled {
			for _, v := range u.samples[u.filled-u.period : u.filled] {
				level += float64(v * v)
			}
			level = math.Sqrt(level / float64(u.period))
		}
		rms[k] = u.levels.next(level)
	}
}

func (u *differenceTrack) analyse() {
	x, best, least := u.samples, u.shortest, math.Inf(1)
	var unmatched float64 // the last samples are compared with silence
	for lag := 1; lag <= u.longest; lag++ {
		if unmatched += math.Abs(x[len(x)-lag]); lag < u.shortest {
			continue
		}
		if sum := simd.Distance(x[lag:], x) + unmatched; sum < least {
			best, least = lag, sum
		}
	}
	u.period = int(u.periods.next(float64(best)))
	u.filled = copy(x, x[len(x)-u.longest:])
}

// median filters a sequence. As in Csound, it starts full of zeros and leaves out the newest half of a window.
type median struct {
	past, sorted []float64
}

// init makes a filter over 2 half + 1 values; with a half of 0 it passes them through.
func (m *median) init(c *ugens.Init, half float64, name string) error {
	const mostHalf = 1000
	if !(half >= 0 && half <= mostHalf) {
		return fmt.Errorf("the median size %s must be from 0 to %d, not %g", name, mostHalf, half)
	}
	if half = math.Round(half); half == 0 {
		return nil
	}
	memory, err := c.Alloc(5*half+2, "the median filter")
	if err != nil {
		return err
	}
	m.past, m.sorted = memory[:3*int(half)+1], memory[3*int(half)+1:]
	return nil
}

func (m *median) next(v float64) float64 {
	if len(m.past) == 0 {
		return v
	}
	m.past[copy(m.past, m.past[1:])] = v
	copy(m.sorted, m.past)
	slices.Sort(m.sorted)
	return m.sorted[len(m.sorted)/2]
}
