package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvspitch", Family: family,
		Doc: "Finds the pitch of an f-signal as the highest common factor of its peaks, so the fundamental may be missing. Noise gives a low pitch.",
		Params: `
			kcps: the pitch in Hz; 0 if there is no peak, or the first lies below 20 Hz
			kamp: half the sum of the amplitudes, without those of the peaks
			fsig: the f-signal to measure
			kthreshold: the amplitude that a peak must pass, as a share of 0dbfs`,
		Example: "fsound pvsanal poscil:a(0.2, 600) + poscil:a(0.2, 900), 1024, 256, 1024, 1\nkcps, kamp pvspitch fsound, 0.1\nout poscil:a(kamp, round(kcps))",
		Forms:   []builtin.Form{{Signature: "kcps, kamp <- fsig, kthreshold", New: ugens.New[pvspitch]}},
	})
}

type pvspitch struct {
	in                 input
	peaks              []float64 // in Hz, from the lowest bin
	hz, amp, fullScale float64
}

func (p *pvspitch) Init(c *ugens.Init) error {
	*p = pvspitch{fullScale: c.ZeroDBFS}
	if err := p.in.open(c, 0, ampFreq); err != nil {
		return err
	}
	return workspace.Room(c, binsOf(p.in.Spectrum), &p.peaks)
}

func (p *pvspitch) Process(b *ugens.Block) {
	if p.in.fresh() && p.in.intact(b) {
		in, floor := p.in.latest(), b.At(1, 0)*p.fullScale
		p.peaks, p.amp = p.peaks[:0], 0
		for k, amp := range in.amp {
			if k > 0 && k+1 < len(in.amp) && amp > max(floor, in.amp[k-1], in.amp[k+1]) {
				p.peaks = append(p.peaks, in.freq[k])
			} else {
				p.amp += amp / 2
			}
		}
		p.hz = commonFactor(p.peaks)
	}
	b.Out(0)[0], b.Out(1)[0] = p.hz, p.amp
}

// commonFactor tries the first peak as each harmonic of a pitch above 20 Hz, and takes the one that
// leaves the peaks nearest to harmonics. Two of those must be at most two apart (Schouten).
func commonFactor(peaks []float64) float64 {
	const lowest = 20 // Hz
	if len(peaks) == 0 || !(peaks[0] >= lowest && peaks[0] < maxSize) {
		return 0
	}
	pitch, least := peaks[0], math.Inf(1)
	for n := 1.0; peaks[0]/n >= lowest; n++ {
		hz, miss, adjacent, last := peaks[0]/n, 0.0, false, math.Inf(-1)
		for _, peak := range peaks {
			harmonic := math.Round(peak / hz)
			miss += math.Abs(peak/hz-harmonic) / peak
			adjacent, last = adjacent || harmonic-last <= 2 && harmonic != last, harmonic
		}
		if adjacent && miss < least {
			pitch, least = hz, miss
		}
	}
	sum := 0.0
	for _, peak := range peaks {
		sum += peak / max(math.Round(peak/pitch), 1)
	}
	return sum / float64(len(peaks))
}
