package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

const (
	lowestLogHz      = 20
	spectrogramDepth = 80  // dB from the top of the colour scale to its bottom
	spectrumDepth    = 120 // dB
)

// scales are the ranges that the sounds of a picture share.
type scales struct {
	amplitude, topDB float64
	frequency, pitch axis
}

// axis is a range, and what is written along it.
type axis struct {
	label     string
	low, high float64
	log       bool
	ticks     []tick
}

type tick struct {
	value float64
	label string
}

// share is the inverse of at.
func (a axis) share(value float64) float64 {
	if a.log {
		return math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return (value - a.low) / (a.high - a.low)
}

// at returns the value at a share of the axis's length.
func (a axis) at(share float64) float64 {
	if a.log {
		return a.low * math.Pow(a.high/a.low, share)
	}
	return a.low + share*(a.high-a.low)
}

func chooseScales(sounds []*summary, o Options, frequencyTicks int) scales {
	var peak, reach, nyquist float64
	loudest, depth := math.Inf(-1), 60.0
	if o.Spectrum {
		depth = 90
	}
	var pitches []float64
	for _, s := range sounds {
		for _, w := range s.waves {
			for i := range w.low {
				peak = max(peak, -w.low[i], w.high[i])
			}
		}
		for _, p := range s.pitches {
			if p.hz > 0 {
				pitches = append(pitches, p.hz)
			}
		}
		loudest, nyquist = max(loudest, s.spectra.loudest()), max(nyquist, s.rate/2)
		reach = max(reach, s.spectra.reach(depth)*s.rate)
	}
	result := scales{amplitude: 1, topDB: 10 * math.Ceil(loudest/10-0.01), pitch: pitchAxis(pitches)}
	if peak > 1e-12 {
		result.amplitude = roundUp(peak*0.9999, 1, 1.5, 2, 3, 4, 5, 6, 8)
	}
	if loudest < -250 { // silence
		result.topDB = 0
	}
	top := cmp.Or(o.MaxHz, min(roundUp(max(1.1*reach, 500), 1, 1.5, 2, 3, 4, 5, 6, 8), nyquist))
	if result.frequency = linearAxis("Frequency (Hz)", 0, top, frequencyTicks); o.Log {
		result.frequency = octaveAxis(max(top, 2*lowestLogHz))
	}
	return result
}

// roundUp returns the least number from x on that is one of the steps times a power of ten.
func roundUp(x float64, steps ...float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(x)))
	for _, step := range steps {
		if step*decade >= x {
			return step * decade
		}
	}
	return 10 * decade
}

// linearAxis has at most about so many ticks, on round numbers.
func linearAxis(label string, low, high float64, ticks int) axis {
	a := axis{label: label, low: low, high: high}
	step := roundUp((high-low)/float64(ticks), 1, 2, 5)
	digits := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := int64(math.Ceil(low/step - 1e-9)); float64(i) <= high/step+1e-9; i++ {
		v := float64(i) * step
		a.ticks = append(a.ticks, tick{value: min(max(v, low), high), label: strconv.FormatFloat(v, 'f', digits, 64)})
	}
	return a
}

func octaveAxis(top float64) axis {
	a := axis{label: "Frequency (Hz)", low: lowestLogHz, high: top, log: true}
	for hz := a.low; hz <= top; hz = roundUp(1.5*hz, 1, 2, 5) {
		label := strconv.FormatFloat(hz, 'f', 0, 64)
		if hz >= 1000 {
			label = fmt.Sprintf("%.0fk", hz/1000)
		}
		a.ticks = append(a.ticks, tick{value: hz, label: label})
	}
	return a
}

// pitchAxis spans the pitches with a semitone to spare, and names some notes of equal temperament.
func pitchAxis(pitches []float64) axis {
	if len(pitches) == 0 {
		pitches = []float64{110, 880}
	}
	key := func(hz float64) int { return int(math.Round(69 + 12*math.Log2(hz/440))) }
	hz := func(key int) float64 { return 440 * math.Exp2(float64(key-69)/12) }
	low, high := key(slices.Min(pitches))-1, key(slices.Max(pitches))+1
	a := axis{label: "Pitch (Hz)", low: hz(low), high: hz(high), log: true}
	steps := []int{1, 2, 3, 4, 6, 12, 24}
	step := steps[max(slices.IndexFunc(steps, func(step int) bool { return high-low <= 7*step }), 0)]
	names := [12]string{"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"}
	for k := max(low, 0); k <= high; k++ {
		if k%step == 0 {
			a.ticks = append(a.ticks, tick{value: hz(k), label: fmt.Sprintf("%s%d %.0f", names[k%12], k/12-1, hz(k))})
		}
	}
	return a
}
