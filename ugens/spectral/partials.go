package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/spectrum"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "partials", Family: family,
		Doc: "Follows the peaks of an f-signal as tracks. A peak must pass kthreshold times the loudest bin, or, if that is negative, " +
			"so much of 0dbfs, to start a track. A track sounds once it has lasted kminpoints frames. Without a peak it keeps its level " +
			"for up to kmaxgap frames, unless its bin has faded. The oldest tracks come first.",
		Params: `
			ftracks: the amplitude, frequency and phase of each track
			ffreq: amplitudes and frequencies, from pvsifd or pvsanal
			fphase: the phases from pvsifd; with any other f-signal the phases are 0
			kthreshold: the level that starts a track, from -1 to 1
			kminpoints: how many frames a track must last before it sounds; 1 or more
			kmaxgap: how many frames a track may go without a peak
			imaxtracks: the most tracks at a time; 1 or more`,
		Example: tracked + "out tradsyn(ftracks, 1, 1, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ftracks <- ffreq, fphase, kthreshold, kminpoints, kmaxgap, imaxtracks", New: ugens.New[partials]}},
	})
}

// summit returns the place of the top of a parabola through three levels, and its level.
func summit(left, middle, right float64) (offset, level float64) {
	return spectrum.Summit(left, middle, right)
}

type crest struct{ bin, amp float64 }

// track is a partial, at its latest peak.
type track struct {
	crest
	id, age, gap int // the age is in frames
}

type partials struct {
	in, phases input
	out        output
	tracks     []track // by id
	peaks      []crest
	free       byBin // the peaks that no track had taken when the frame began
	fresh      int   // how many of the peaks are of the latest frame; their bins rise
	lastID     int
	fullScale  float64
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
	p.fullScale = c.ZeroDBFS
	return cmp.Or(p.phases.open(c, 1, ampPhase, ampFreq), p.out.open(c, 0, layout),
		workspace.Room(c, int(min(c.Float(5), float64(binsOf(&layout)))), &p.tracks), workspace.Room(c, binsOf(&layout), &p.peaks),
		workspace.Room(c, binsOf(&layout)+1, &p.free.first, &p.free.next))
}

func (p *partials) Process(b *ugens.Block) {
	for p.in.fresh() && p.in.intact(b) {
		in, threshold := p.in.take(), b.At(2, 0)
		floor := -threshold * p.fullScale
		if threshold >= 0 {
			floor = threshold * simd.Greatest(in.amp)
		}
		p.fresh = p.findPeaks(in, faded*floor)
		p.continueTracks(in, floor, b.At(4, 0))
		var phases []float64
		if p.phases.Format == ampPhase && p.phases.Size == p.in.Size {
			phases = p.phases.take().freq
		}
		out, n := p.out.next(), 0
		for _, t := range p.tracks {
			if float64(t.age+1) > b.At(3, 0) {
				k, along := int(t.bin), t.bin-math.Floor(t.bin)
				out.amp[n], out.freq[n], out.id[n], out.phase[n] = t.amp, lerp(in.freq[k], in.freq[k+1], along), float64(t.id), 0
				if phases != nil {
					out.phase[n] = phaseBetween(in.amp[k:], phases[k:], along)
				}
				n++
			}
		}
		out.end(n)
	}
}

// phaseBetween returns the phase in turns on the line between the first two bins, whose phases are in radians.
func phaseBetween(amp, phase []float64, along float64) float64 {
	sin0, cos0 := sincos(phase[0] / (2 * math.Pi))
	sin1, cos1 := sincos(phase[1] / (2 * math.Pi))
	return angle(lerp(float64(amp[0]*cos0), float64(amp[1]*cos1), along), lerp(float64(amp[0]*sin0), float64(amp[1]*sin1), along))
}

// findPeaks writes the peaks of a frame over the start of the list, and returns their number. As in
// Csound, older peaks stay beyond them until a track takes them, so a sound that dies away wakes faint echoes of itself.
func (p *partials) findPeaks(in frame, floor float64) (n int) {
	for k := 1; k < len(in.amp)-1; k++ {
		// A negative offset has no logarithm, so Csound finds no peak beside it.
		if left, amp, right := in.amp[k-1], in.amp[k], in.amp[k+1]; amp > floor && amp > left && amp >= right && amp <= math.MaxFloat32 && left >= 0 {
			offset, level := summit(math.Log(max(left, amp/1000)), math.Log(amp), math.Log(max(right, amp/1000)))
			p.peaks = p.peaks[:max(len(p.peaks), n+1)]
			p.peaks[n] = crest{float64(k) + offset, math.Exp(level)}
			n++
		}
	}
	return n
}

// Both are as measured on Csound.
const (
	reach = 1   // how far, in bins, a track may move from one frame to the next
	faded = 0.2 // a track follows peaks down to this share of the threshold, and waits while its bin has this share of its level
)

// byBin links the peaks within each bin. Its numbers count from 1, and 0 ends a list.
type byBin struct{ first, next []int32 }

func (l *byBin) list(peaks []crest) {
	l.first, l.next = l.first[:cap(l.first)], l.next[:len(peaks)]
	clear(l.first)
	for i, peak := range peaks {
		if peak.amp > 0 {
			l.next[i], l.first[int(peak.bin)] = l.first[int(peak.bin)], int32(i+1)
		}
	}
}

// take uses up the nearest peak within reach of a bin.
func (p *partials) take(bin float64) (taken crest, ok bool) {
	best, distance := -1, min(reach, bin) // 0 Hz counts as a peak
	for k := max(int(bin)-reach, 0); k <= min(int(bin)+reach, len(p.free.first)-1); k++ {
		for i := int(p.free.first[k]) - 1; i >= 0; i = int(p.free.next[i]) - 1 {
			if d := math.Abs(p.peaks[i].bin - bin); (d < distance || d == distance && i < best) && p.peaks[i].amp > 0 {
				best, distance = i, d
			}
		}
	}
	if best < 0 {
		return crest{}, false
	}
	taken, p.peaks[best].amp = p.peaks[best], 0
	return taken, true
}

// continueTracks gives each track, the oldest first, the nearest free peak, unless the frame has none.
// The peaks left over start new tracks, if above floor.
func (p *partials) continueTracks(in frame, floor, maxGap float64) {
	p.free.list(p.peaks)
	kept := p.tracks[:0]
	for _, t := range p.tracks {
		if t.bin < 1 && t.amp == 0 { // in Csound all younger tracks end with it
			break
		}
		next, found := crest{}, false
		if p.fresh > 0 {
			next, found = p.take(t.bin)
		}
		switch t.age, t.gap = t.age+1, t.gap+1; {
		case found:
			t.crest, t.gap = next, 0
		case t.bin < 1: // as in Csound, it fades out to 0 Hz
			t.crest = crest{}
		case float64(t.gap) > maxGap || !(in.amp[int(t.bin+0.5)] > faded*t.amp):
			continue
		}
		kept = append(kept, t)
	}
	for _, peak := range p.peaks {
		if peak.amp > floor && len(kept) < cap(kept) {
			p.lastID++
			kept = append(kept, track{crest: peak, id: p.lastID, age: 1})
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
