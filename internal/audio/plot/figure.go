package plot

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/fmrender/fmrender/internal/source"
)

// Sizes in pixels.
const (
	leftMargin, rightMargin = 78, 14 // of each sound
	titleHeight, axisHeight = 32, 46
	gap                     = 14 // between panels
	pitchHeight             = 130
	barRoom, barWidth       = 76, 12
)

// figure is a grid of sounds, each a stack of panels.
type figure struct {
	Options
	sounds []*summary
	across int
	scales scales
}

func newFigure(sounds int, o Options) *figure {
	f := &figure{Options: o, sounds: make([]*summary, sounds), across: min(sounds, 3)}
	if sounds == 4 {
		f.across = 2
	}
	f.Width = cmp.Or(f.Width, [...]int{1: 1100, 2: 680, 3: 520}[f.across])
	return f
}

func (f *figure) panelWidth() int { return f.Width - leftMargin - rightMargin }

// mainHeight is that of the spectrogram or the spectrum.
func (f *figure) mainHeight() vg.Length { return vg.Length(100 + f.Width/4) }

// wavesHeight is the room of each sound's waveforms, with a gap after each.
func (f *figure) wavesHeight() (height vg.Length) {
	for _, s := range f.sounds {
		if n := len(s.waves); n > 0 {
			height = max(height, vg.Length(n*(gap+max(40, (50+f.Width/12)*2/(n+1)))))
		}
	}
	return height
}

func (f *figure) cellHeight() vg.Length {
	height := titleHeight + f.wavesHeight() + f.mainHeight() + axisHeight
	if f.Pitch {
		height += f.gapAbovePitch() + pitchHeight
	}
	return height
}

func (f *figure) gapAbovePitch() vg.Length {
	if f.Spectrum {
		return axisHeight + gap
	}
	return gap
}

func (f *figure) encode(w io.Writer, svg bool) error {
	width, ticks := vg.Length(f.across*f.Width+gap), f.panelWidth()/50
	if !f.Spectrum {
		width, ticks = width+barRoom-gap, int(f.mainHeight())/28
	}
	f.scales = chooseScales(f.sounds, f.Options, ticks)
	height := f.cellHeight() * vg.Length((len(f.sounds)+f.across-1)/f.across)
	if !svg {
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(int(vg.Inch)))
		f.draw(draw.New(canvas))
		out := bufio.NewWriter(w)
		return cmp.Or(png.Encode(out, canvas.Image()), out.Flush())
	}
	var markup bytes.Buffer
	canvas := vgsvg.New(width, height)
	f.draw(draw.New(canvas))
	if _, err := canvas.WriteTo(&markup); err != nil {
		return err
	}
	_, err := strings.NewReplacer(
		"font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif", // Arial has the same metrics
		`"data:image/jpg;`, `"data:image/png;`, // gonum mislabels its PNG data, and strict viewers then show nothing
		"<image ", `<image preserveAspectRatio="none" `, // the colour bar is one pixel wide
	).WriteString(w, markup.String())
	return err
}

func (f *figure) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	for i, s := range f.sounds {
		corner := vg.Point{X: vg.Length(i%f.across*f.Width + leftMargin), Y: c.Max.Y - vg.Length(i/f.across)*f.cellHeight()}
		main := f.drawSound(c, s, corner)
		if endsRow := i%f.across == f.across-1 || i == len(f.sounds)-1; endsRow && !f.Spectrum {
			main.Min.X, main.Max.X = main.Max.X+barRoom-barWidth, main.Max.X+barRoom
			levels := linearAxis("Level (dB)", f.scales.topDB-spectrogramDepth, f.scales.topDB, 8)
			panel{axis{high: 1}, levels, paintColorBar}.draw(c, main)
		}
	}
}

// drawSound stacks a sound's panels downwards from a corner, and returns the place of the main one.
func (f *figure) drawSound(c draw.Canvas, s *summary, corner vg.Point) (main vg.Rectangle) {
	width := vg.Length(f.panelWidth())
	next := func(height, gap vg.Length) vg.Rectangle {
		r := vg.Rectangle{Min: vg.Point{X: corner.X, Y: corner.Y - height}, Max: vg.Point{X: corner.X + width, Y: corner.Y}}
		corner.Y -= height + gap
		return r
	}
	f.drawTitle(c, s, next(titleHeight, 0))
	time := linearAxis("Time (s)", s.start(), s.end(), f.panelWidth()/50)
	peak := f.scales.amplitude
	for i, w := range s.waves {
		levels := axis{low: -peak, high: peak}
		for _, v := range []float64{-peak, 0, peak} {
			levels.ticks = append(levels.ticks, tick{value: v, label: fmt.Sprintf("%.3g", v)})
		}
		if i == (len(s.waves)-1)/2 {
			levels.label = "Amplitude"
		}
		panel{time.bare(), levels, func(a area) { s.paintWave(a, w) }}.draw(c, next(f.wavesHeight()/vg.Length(len(s.waves))-gap, gap))
	}
	p := panel{time, f.scales.frequency, func(a area) { s.paintSpectrogram(a, f.scales) }}
	if f.Spectrum {
		levels := linearAxis("Level (dB)", f.scales.topDB-spectrumDepth, f.scales.topDB, 6)
		p = panel{f.scales.frequency, levels, func(a area) { s.paintSpectrum(a, f.scales) }}
	} else if f.Pitch {
		p.x = time.bare()
	}
	main = next(f.mainHeight(), f.gapAbovePitch())
	if p.draw(c, main); f.Pitch {
		panel{time, f.scales.pitch, s.paintPitch}.draw(c, next(pitchHeight, 0))
	}
	return main
}

// drawTitle cuts a title that is too long from the left, since the end of a path says most.
func (f *figure) drawTitle(c draw.Canvas, s *summary, room vg.Rectangle) {
	title := strings.Join(strings.Fields(source.Sanitise(s.title)), " ")
	if f.At != nil {
		title += fmt.Sprintf(" at %g s", *f.At)
	} else if f.Spectrum {
		title += fmt.Sprintf(", mean from %.6g to %.6g s", s.start(), s.end())
	}
	style := lettering(14)
	style.YAlign = text.YCenter
	for rest := []rune(title); style.Width(title) > room.Size().X; rest = rest[1:] {
		title = "…" + string(rest[1:])
	}
	c.FillText(style, vg.Point{X: room.Min.X, Y: (room.Min.Y + room.Max.Y) / 2}, title)
}
