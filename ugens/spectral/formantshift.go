package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	formantWindow = 0.046 // seconds
	// The spacing of the outline's points in Hz: until a pitch is heard, and the least.
	usualSpacing, leastSpacing = 250, 90
	mostFormantGain            = 30 // in amplitude, up or down
	deepestDip                 = 0.1
)

// formantShifter gives the gains that move the outline of a spectrum and leave its partials in
// place. The outline joins the powers of the harmonics by straight lines in dB.
type formantShifter struct {
	pitch               *recording.Pitch
	step                float64 // frames of the recording to one of the tape
	sr                  float64
	lens                lens
	spectra             []bins
	power               []float64
	hillPower, hillGain []float64
	harmonics           []float64 // their powers, from the fundamental
	outline             []float64 // the base 2 logarithms of their amplitudes
	spacing             float64   // in cycles a frame
	centre              int
	ratio               float64
	makeUp              float64
}

func (f *formantShifter) init(c *ugens.Init, source *recording.Recording) error {
	size, _ := sizeFor(formantWindow, c.SR)
	lenses, err := newLenses(c, window.Hann, size, size)
	if err != nil {
		return err
	}
	*f = formantShifter{lens: lenses[0], step: source.Rate / c.SR, sr: c.SR, spacing: usualSpacing / c.SR}
	if f.pitch, err = recording.NewPitch(c, source, 0, 0); err != nil {
		return err
	}
	f.spectra, err = spectra(c, source.Channels, size)
	return errors.Join(err, allocate(c, size/2+1, &f.power, &f.hillPower, &f.hillGain), allocate(c, int(c.SR/2/leastSpacing)+2, &f.harmonics, &f.outline))
}

// measure takes the outline around a frame, which is to move by ratio.
func (f *formantShifter) measure(sound []strip, centre int, ratio float64) {
	if ratio == f.ratio && max(centre-f.centre, f.centre-centre) < f.lens.size()/8 {
		return
	}
	f.centre, f.ratio = centre, ratio
	if period := f.pitch.Period(float64(centre) * f.step); period > 0 {
		f.spacing = max(f.step/period, leastSpacing/f.sr)
	}
	f.lens.look(f.spectra, sound, centre)
	totalPower(f.power, f.spectra)
	count := max(int(0.5/f.spacing), 1)
	level := f.harmonics[:count]
	simd.Fill(level, 1e-30)
	for k, p := range f.power {
		level[min(max(int(float64(k)/(f.spacing*float64(f.lens.size()))-0.5), 0), count-1)] += p
	}
	f.outline = f.outline[:count]
	for n, p := range level {
		// A lone weak harmonic is no trait of the outline, and the tracker may be an octave low.
		f.outline[n] = math.Log2(max(p, deepestDip*min(level[max(n-1, 0)], level[min(n+1, count-1)]))) / 2
	}
	f.balance()
}

// balance finds the make-up with which the sound keeps its power.
func (f *formantShifter) balance() {
	count, before := 0, total(f.power)
	for lo, hi, peak := 0, 0, 0; lo < len(f.power); lo, count = hi, count+1 {
		peak, hi = hill(f.power, lo)
		f.hillPower[count], f.hillGain[count] = total(f.power[lo:hi]), f.lift(summitOf(f.power, peak)/float64(f.lens.size()))
	}
	f.makeUp = 1
	for range 4 {
		after := 1e-100
		for i, p := range f.hillPower[:count] {
			after += float64(p * power(f.madeUp(f.hillGain[i]), 0))
		}
		f.makeUp *= math.Sqrt((before + 1e-100) / after)
	}
}

func (f *formantShifter) outlineAt(frequency float64) float64 {
	at := clamp(frequency/f.spacing-1, 0, float64(len(f.outline)-1))
	return lerp(f.outline[int(at)], f.outline[min(int(at)+1, len(f.outline)-1)], at-math.Floor(at))
}

// lift returns the gain that puts a partial on the moved outline. What lies below the fundamental goes with that.
func (f *formantShifter) lift(frequency float64) float64 {
	frequency = max(frequency, f.spacing)
	return clamp(simd.Exp2Of(f.outlineAt(frequency/f.ratio)-f.outlineAt(frequency)), 1.0/mostFormantGain, mostFormantGain)
}

// madeUp gives back what a gain has taken, and at most 6 dB more. Beyond that it would raise the noise of a mellow note.
func (f *formantShifter) madeUp(gain float64) float64 { return min(f.makeUp*gain, 2*max(gain, 1)) }

func (f *formantShifter) gain(frequency float64) float64 { return f.madeUp(f.lift(frequency)) }
