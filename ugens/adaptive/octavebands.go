package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// bandTop is the highest frequency, in cycles a sample, that is measured at a halved rate.
const bandTop = 0.125

// octaveBands is a spectrum of constant Q. The sound is halved in rate again and again, and each
// band is a windowed sinusoid at the lowest rate that holds it.
type octaveBands struct {
	rates  []halvedRate
	bands  []octaveBand
	levels []float64
	spare  []float64
}

type halvedRate struct {
	line    delayline.Line
	lowpass [2]biquad.Direct1 // before the next halving
	odd     bool
}

type octaveBand struct {
	rate     int
	cos, sin []float64
}

// init takes the lowest band in cycles a frame, and the periods under each window.
func (s *octaveBands) init(c *ugens.Init, lowest, perOctave float64, count int, periods float64) error {
	longest := int(2*periods/bandTop) + 2
	memory, err := c.Alloc(float64((2*count+65)*longest), "the bands")
	if err != nil {
		return err
	}
	take := func(n int) (part []float64) {
		part, memory = memory[:n], memory[n:]
		return part
	}
	*s = octaveBands{spare: take(longest)}
	for i := range count {
		frequency, band := lowest*simd.Exp2Of(float64(i)/perOctave), octaveBand{}
		if frequency > 0.46 {
			break
		}
		for ; frequency <= bandTop/2; frequency *= 2 {
			band.rate++
		}
		for len(s.rates) <= band.rate {
			lowpass := biquad.Direct1{Coefficients: biquad.LowPass(bandTop * 1.3)}
			s.rates = append(s.rates, halvedRate{line: delayline.Over(take(longest)), lowpass: [...]biquad.Direct1{lowpass, lowpass}})
		}
		n := int(periods / frequency)
		band.cos, band.sin = window.Shape(window.Hann).Fill(take(n)), take(n)
		for j, w := range band.cos {
			angle, height := 2*math.Pi*frequency*float64(j), 4*w/float64(n)
			band.cos[j], band.sin[j] = height*simd.CosOf(angle), height*simd.SinOf(angle)
		}
		s.bands, s.levels = append(s.bands, band), append(s.levels, 0)
	}
	return nil
}

func (s *octaveBands) add(x []float64) {
	for len(x) > 0 {
		part := s.spare[:copy(s.spare, x)]
		x = x[len(part):]
		for i := range s.rates {
			r, kept := &s.rates[i], 0
			r.line.Write(part)
			r.lowpass[0].Run(part, part)
			r.lowpass[1].Run(part, part)
			for _, v := range part {
				if r.odd = !r.odd; r.odd {
					part[kept] = v
					kept++
				}
			}
			part = part[:kept]
		}
	}
}

// measure returns the amplitude in each band.
func (s *octaveBands) measure() []float64 {
	for i, band := range s.bands {
		var re, im float64
		for j, v := range s.rates[band.rate].line.Span(s.spare[:len(band.cos)], len(band.cos)) {
			re, im = re+float64(v*band.cos[j]), im+float64(v*band.sin[j])
		}
		s.levels[i] = math.Sqrt(float64(re*re) + float64(im*im))
	}
	return s.levels
}
