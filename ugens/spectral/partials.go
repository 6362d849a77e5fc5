package spectral

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "partials", Family: family,
		Doc: "Follows the peaks of an f-signal as tracks. A peak must pass kthreshold times the loudest bin, or, if that is negative, " +
			"so much of 0dbfs, to start a track. A track sounds once it has kminpoints peaks. Without a peak it keeps its level " +
			"for up to kmaxgap frames, unless its bin has faded. The oldest tracks come first.",
		Example: tracked + "out tradsyn(ftracks, 1, 1, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ftracks <- ffreq, fphase, kthreshold, kminpoints, kmaxgap, imaxtracks", New: ugens.New[partials]}},
	}, builtin.Opcode{
		Name: "trscale", Family: family,
		Doc:     "Transposes tracks by a ratio, and scales their amplitudes.",
		Example: tracked + "fscaled trscale ftracks, 1.5, 0.8\nout tradsyn(fscaled, 1, 1, 100, -1)",
		Forms: []builtin.Form{{Signature: "ftracks <- fin, kratio, kgain=1",
			New: func() ugens.Unit { return &transform{rule: plain(trscale), format: tracks} }}},
	})
}

func trscale(b *ugens.Block, out, in, _ frame) {
	ratio, gain := math.Abs(b.At(1, 0)), b.At(2, 0)
	for i := range in.id {
		out.amp[i], out.freq[i] = gain*in.amp[i], ratio*in.freq[i]
	}
	copy(out.id, in.id)
}

// summit fits a parabola through three equally spaced levels, of which the middle one is the
// highest. It returns the place of the top, from -1/2 to 1/2, and its level.
func summit(left, middle, right float64) (offset, level float64) {
	if bend := left - 2*middle + right; bend < 0 {
		offset = (left - right) / (2 * bend)
	}
	return offset, middle - float64((left-right)*offset/4)
}

// track is a partial. As a peak of one frame it has no id yet.
type track struct {
	bin, amp        float64
	id, points, gap int
}

type partials struct {
	in            input
	out           output
	tracks, peaks []track // tracks by id, peaks by bin
	lastID        int
	fullScale     float64
}

func (p *partials) Init(c *ugens.Init) error {
	if err := p.in.open(c, 0, ampFreq); err != nil {
		return err
	}
	if !(c.Float(5) >= 1) {
		return fmt.Errorf("imaxtracks is %g, but must be 1 or more", c.Float(5))
	}
	layout := *p.in.Spectrum
	layout.Format = tracks
	p.tracks, p.peaks = make([]track, 0, int(min(c.Float(5), float64(binsOf(&layout))))), make([]track, 0, binsOf(&layout))
	p.fullScale = c.ZeroDBFS
	return p.out.open(c, 0, layout)
}

func (p *partials) Process(b *ugens.Block) {
	for p.in.fresh() && p.in.intact(b) {
		in, threshold := p.in.take(), b.At(2, 0)
		floor := -threshold * p.fullScale
		if threshold >= 0 {
			floor = threshold * slices.Max(in.amp)
		}
		p.findPeaks(in, faded*floor)
		p.continueTracks(in, floor, b.At(4, 0))
		out, n := p.out.next(), 0
		for _, t := range p.tracks {
			if float64(t.points) >= b.At(3, 0) {
				k := int(t.bin)
				out.amp[n], out.freq[n], out.id[n] = t.amp, lerp(in.freq[k], in.freq[k+1], t.bin-float64(k)), float64(t.id)
				n++
			}
		}
		if n < len(out.id) {
			out.id[n] = -1
		}
	}
}

func (p *partials) findPeaks(in frame, floor float64) {
	p.peaks = p.peaks[:0]
	for k := 1; k < len(in.amp)-1; k++ {
		if left, amp, right := in.amp[k-1], in.amp[k], in.amp[k+1]; amp > max(floor, left) && amp >= right && amp <= math.MaxFloat32 {
			offset, level := summit(math.Log(max(left, amp/1000)), math.Log(amp), math.Log(max(right, amp/1000)))
			p.peaks = append(p.peaks, track{bin: float64(k) + offset, amp: math.Exp(level)})
		}
	}
}

// Both are as measured on Csound.
const (
	reach = 1   // how far, in bins, a track may move from one frame to the next
	faded = 0.2 // a track follows peaks down to this share of the threshold, and waits while its bin has this share of its level
)

// continueTracks gives each track, the oldest first, the nearest free peak. The peaks left over start new tracks, if above floor.
func (p *partials) continueTracks(in frame, floor, maxGap float64) {
	kept := p.tracks[:0]
	for _, t := range p.tracks {
		if i := nearest(p.peaks, t.bin, func(t *track) float64 { return t.bin }); i >= 0 && p.peaks[i].id == 0 && math.Abs(p.peaks[i].bin-t.bin) < reach {
			p.peaks[i].id, p.peaks[i].points = t.id, t.points+1
			kept = append(kept, p.peaks[i])
		} else if t.gap++; float64(t.gap) <= maxGap && in.amp[int(t.bin+0.5)] > faded*t.amp {
			kept = append(kept, t)
		}
	}
	for _, peak := range p.peaks {
		if peak.id == 0 && peak.amp > floor && len(kept) < cap(kept) {
			p.lastID++
			peak.id, peak.points = p.lastID, 1
			kept = append(kept, peak)
		}
	}
	p.tracks = kept
}

// nearest returns the index of the item whose place is closest to x, or -1 if there is none. The places rise.
func nearest[T any](items []T, x float64, place func(*T) float64) int {
	lo, hi := 0, len(items)-1
	for lo < hi {
		if mid := (lo + hi) / 2; 2*x > place(&items[mid])+place(&items[mid+1]) {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return hi
}
