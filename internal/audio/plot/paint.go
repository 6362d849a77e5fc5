package plot

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
)

// heat runs from black to white and grows steadily lighter, so it reads in grey too.
var heat = sync.OnceValue(func() color.Palette {
	colors := moreland.ExtendedBlackBody()
	colors.SetMax(1)
	return colors.Palette(90).Colors()
})

// paintHeat fills the area with the colours of shares from 0 to 1. Rows count from the bottom.
func paintHeat(a area, columns int, share func(column int, low, high float64) float64) {
	rows := int(math.Round(float64(a.Size().Y)))
	picture := image.NewPaletted(image.Rect(0, 0, columns, rows), heat())
	for x := range columns {
		for y := range rows {
			v := min(max(share(x, float64(y)/float64(rows), float64(y+1)/float64(rows)), 0), 1)
			picture.SetColorIndex(x, rows-1-y, uint8(math.Round(v*float64(len(picture.Palette)-1))))
		}
	}
	a.DrawImage(a.Rectangle, picture)
}

func (s *summary) paintSpectrogram(a area, sc scales) {
	paintHeat(a, len(s.spectra.columns), func(column int, low, high float64) float64 {
		return 1 + (s.spectra.level(column, sc.frequency.at(low)/s.rate, sc.frequency.at(high)/s.rate)-sc.topDB)/spectrogramDepth
	})
}

func paintColorBar(a area) {
	paintHeat(a, 1, func(_ int, low, high float64) float64 { return (low + high) / 2 })
}

func (s *summary) paintSpectrum(a area, sc scales) {
	points := make([]vg.Point, int(2*a.Size().X))
	silent, n := true, float64(len(points))
	for i := range points {
		level := s.spectra.level(0, sc.frequency.at(float64(i)/n)/s.rate, sc.frequency.at(float64(i+1)/n)/s.rate)
		points[i] = a.point(sc.frequency.at((float64(i)+0.5)/n), max(level, sc.topDB-spectrumDepth))
		silent = silent && level < -250
	}
	if a.line(lineColor, 1.2, points...); silent {
		a.remark("silent")
	}
}

// paintWave draws the peaks light and the RMS level dark, or the samples themselves if there is room.
func (s *summary) paintWave(a area, w wave) {
	curve := func(value func(i int) float64) []vg.Point {
		points := make([]vg.Point, len(w.low))
		for i := range points {
			frames := (float64(i)+0.5)*float64(s.frames)/float64(len(points)) - 0.5
			points[i] = a.point(s.start()+frames/s.rate, value(i))
		}
		return points
	}
	band := func(c color.Color, low, high func(i int) float64) {
		outline := curve(low)
		slices.Reverse(outline)
		outline = append(outline, curve(high)...)
		a.FillPolygon(c, outline)
		a.line(c, 1, outline...)
	}
	low, high := func(i int) float64 { return w.low[i] }, func(i int) float64 { return w.high[i] }
	const framesForRMS = 100 // in a column; with fewer it only follows the wave
	switch {
	case s.frames == 1:
		a.line(lineColor, 1, a.point(s.start(), w.high[0]), a.point(s.end(), w.high[0]))
	case s.frames <= framesForRMS*int64(len(w.low)):
		band(lineColor, low, high)
	default:
		band(peakColor, low, high)
		rms := func(i int, sign float64) float64 { // smoothed, since a column holds no whole number of periods
			m := w.meanSquare
			return min(max(sign*math.Sqrt((m[max(i-1, 0)]+2*m[i]+m[min(i+1, len(m)-1)])/4), w.low[i]), w.high[i])
		}
		band(lineColor, func(i int) float64 { return rms(i, -1) }, func(i int) float64 { return rms(i, 1) })
	}
	a.remark(s.describe(w))
}

func (s *summary) describe(w wave) (words string) {
	if w.lastChannel > w.firstChannel {
		words = fmt.Sprintf("channels %d to %d  ", w.firstChannel+1, w.lastChannel+1)
	} else if len(s.waves) > 1 {
		words = fmt.Sprintf("channel %d  ", w.firstChannel+1)
	}
	if s.frames == 0 {
		return words + "empty"
	}
	if slices.Min(w.low) == 0 && slices.Max(w.high) == 0 {
		return words + "silent"
	}
	return words
}

// paintPitch joins the estimates, but not across a pause or a leap.
func (s *summary) paintPitch(a area) {
	const leap = 1.09 // one and a half semitones
	var run []vg.Point
	pitched := false
	for i, p := range s.pitches {
		if p.hz == 0 {
			continue
		}
		run, pitched = append(run, a.point(p.seconds, p.hz)), true
		if i+1 == len(s.pitches) || s.pitches[i+1].hz > p.hz*leap || s.pitches[i+1].hz < p.hz/leap {
			a.line(lineColor, 1.8, append(run, run[len(run)-1].Add(vg.Point{X: 1}))...) // a lone point shows too
			run = nil
		}
	}
	if !pitched {
		a.remark("no pitch")
	}
}
