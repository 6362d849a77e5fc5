// Package sounddiff says where and by how much two sounds differ. It reads both as streams.
//
// Compare works on samples, for sounds that should be the same. Judge adds spectra, for sounds that
// may only resemble each other. Mask tells whether the difference can be heard.
package sounddiff

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

// DefaultTolerance is in dB. It lets through the rounding of a 24-bit file at ordinary levels.
const DefaultTolerance = -90

// Sound is a stream of frames at full scale 1.
type Sound struct {
	Rate, Channels int
	// Read fills a slice for each channel and returns the frames read: fewer only at the end.
	Read func(channels [][]float64) (int, error)
}

// FromReader returns the rest of a sound file.
func FromReader(r *soundfile.Reader) Sound { return Sound{r.Rate, r.Channels, r.Read} }

// FromSamples returns a sound that can be read once.
func FromSamples(rate int, samples [][]float64) Sound {
	rest := slices.Clone(samples)
	return Sound{rate, len(samples), func(channels [][]float64) (n int, _ error) {
		for c := range rest {
			n = copy(channels[c], rest[c])
			rest[c] = rest[c][n:]
		}
		return n, nil
	}}
}

// Place is one sample of both sounds.
type Place struct {
	Frame     int64
	Channel   int // from 0
	Want, Got float64
}

// Size returns the difference, which is infinite if either sample is not a number.
func (p Place) Size() float64 {
	if size := math.Abs(p.Got - p.Want); !math.IsNaN(size) {
		return size
	}
	return math.Inf(1)
}

// Difference is how a sound departs from its reference. The shorter one is padded with silence.
type Difference struct {
	Rate, Channels        int
	WantFrames, GotFrames int64
	Worst                 Place

	signal, noise float64 // sums of squares
	records       []Place // each sample that differs by 1% more than the record before it
}

// Compare reads both sounds to their ends. It is an error if their rates or channels differ.
func Compare(want, got Sound) (*Difference, error) { return compare(want, got, hop, nil) }

// compare hands both sounds to also, so many frames at a time, and ends with a block of silence.
func compare(want, got Sound, block int, also func(want, got [][]float64)) (*Difference, error) {
	if want.Rate != got.Rate || want.Channels != got.Channels {
		return nil, fmt.Errorf("the formats differ: %d-channel at %d Hz against %d-channel at %d Hz", want.Channels, want.Rate, got.Channels, got.Rate)
	}
	d := &Difference{Rate: want.Rate, Channels: want.Channels}
	a, b := soundfile.Buffers(d.Channels, block), soundfile.Buffers(d.Channels, block)
	for start := int64(0); ; start += int64(block) {
		m, err := readPadded(want, a)
		if err != nil {
			return nil, err
		}
		n, err := readPadded(got, b)
		if err != nil {
			return nil, err
		}
		d.WantFrames, d.GotFrames = d.WantFrames+int64(m), d.GotFrames+int64(n)
		if d.add(start, a, b, max(m, n)); also != nil {
			also(a, b)
		}
		if m == 0 && n == 0 {
			return d, nil
		}
	}
}

func readPadded(s Sound, channels [][]float64) (int, error) {
	n, err := s.Read(channels)
	for _, channel := range channels {
		clear(channel[n:])
	}
	return n, err
}

func (d *Difference) add(start int64, want, got [][]float64, frames int) {
	for i := range frames {
		for c := range want {
			p := Place{start + int64(i), c, want[c][i], got[c][i]}
			if d.signal += p.Want * p.Want; p.Want == p.Got {
				continue
			}
			size := p.Size()
			if d.noise += size * size; size <= d.Worst.Size() {
				continue
			}
			if d.Worst = p; len(d.records) == 0 || size > 1.01*d.records[len(d.records)-1].Size() {
				d.records = append(d.records, p)
			}
		}
	}
}

// Residual returns the energy of the difference over that of the reference, in dB.
// It is -Inf if all samples are equal, and +Inf if only the reference is silent.
func (d *Difference) Residual() float64 {
	switch ratio := d.noise / d.signal; {
	case d.noise == 0:
		return math.Inf(-1)
	case math.IsNaN(ratio):
		return math.Inf(1)
	default:
		return 10 * math.Log10(ratio)
	}
}

// Audible reports whether the reference is finite and not silent, so that a residual means something.
func (d *Difference) Audible() bool { return d.signal > 0 && !math.IsInf(d.signal, 0) }

// Within reports whether the lengths are equal and the residual is at most tolerance.
func (d *Difference) Within(tolerance float64) bool {
	return d.WantFrames == d.GotFrames && d.Residual() <= tolerance
}

// First returns the first sample that differs by more than tolerance, in dB from the RMS level of
// the reference and to within 0.1 dB.
func (d *Difference) First(tolerance float64) (Place, bool) {
	samples := float64(max(d.WantFrames, d.GotFrames)) * float64(d.Channels)
	limit := math.Sqrt(d.signal/samples) * math.Pow(10, tolerance/20)
	for _, p := range d.records {
		if !(p.Size() <= limit) {
			return p, true
		}
	}
	return d.Worst, d.Worst.Size() > limit
}

// Describe returns a few lines that give the residual, any difference in length, and the first
// and the worst place.
func (d *Difference) Describe(tolerance float64) string {
	lines := d.lengths()
	place := func(name string, p Place) {
		lines = append(lines, fmt.Sprintf("%-9s at %.6f s (frame %d), channel %d: %.9g against %.9g, a difference of %.1f dBFS",
			name, d.seconds(p.Frame), p.Frame, p.Channel+1, p.Want, p.Got, 20*math.Log10(p.Size())))
	}
	if d.noise == 0 {
		return strings.Join(append(lines, "residual  none: every sample is equal"), "\n")
	}
	lines = append(lines, fmt.Sprintf("residual  %.1f dB (tolerance %g dB)", d.Residual(), tolerance))
	if first, found := d.First(tolerance); found {
		place("first", first)
	}
	place("worst", d.Worst)
	return strings.Join(lines, "\n")
}

func (d *Difference) seconds(frames int64) float64 { return float64(frames) / float64(d.Rate) }

// lengths returns a line that gives both lengths, unless they are equal.
func (d *Difference) lengths() []string {
	if d.WantFrames == d.GotFrames {
		return nil
	}
	return []string{fmt.Sprintf("length    %.6f s (%d frames) against %.6f s (%d frames)",
		d.seconds(d.WantFrames), d.WantFrames, d.seconds(d.GotFrames), d.GotFrames)}
}
