package plot

import (
	"image/color"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	ink       = color.Gray{Y: 0x30}
	gridColor = color.Gray{Y: 0xe2}
	peakColor = color.RGBA{0x7f, 0xa8, 0xd6, 0xff}
	lineColor = color.RGBA{0x1f, 0x55, 0x99, 0xff}
)

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: gonum.DefaultTextHandler}
}

// area is where a panel's data goes. One unit is one pixel.
type area struct {
	draw.Canvas
	x, y func(value float64) vg.Length
}

func (a area) point(x, y float64) vg.Point { return vg.Point{X: a.x(x), Y: a.y(y)} }

func (a area) line(c color.Color, width vg.Length, points ...vg.Point) {
	a.StrokeLines(draw.LineStyle{Color: c, Width: width}, a.ClipLinesXY(points)...)
}

// remark writes in the upper right corner, over what is there.
func (a area) remark(words string) {
	if words = strings.TrimSpace(words); words == "" {
		return
	}
	style := lettering(11)
	style.XAlign, style.YAlign = text.XRight, text.YTop
	backing := vg.Rectangle{Min: a.Max.Sub(vg.Point{X: style.Width(words) + 8, Y: 15}), Max: a.Max.Sub(vg.Point{Y: 1})}
	a.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xe0})
	a.Fill(backing.Path())
	a.FillText(style, vg.Point{X: a.Max.X - 4, Y: a.Max.Y - 1}, words)
}

// panel is a pair of axes, and what is drawn between them.
type panel struct {
	x, y  axis
	paint func(area)
}

// Plot implements gonum's Plotter.
func (p panel) Plot(c draw.Canvas, chart *gonum.Plot) {
	a := area{Canvas: c}
	a.x, a.y = chart.Transforms(&c)
	for _, t := range p.x.ticks {
		a.line(gridColor, 1, a.point(t.Value, p.y.low), a.point(t.Value, p.y.high))
	}
	for _, t := range p.y.ticks {
		a.line(gridColor, 1, a.point(p.x.low, t.Value), a.point(p.x.high, t.Value))
	}
	p.paint(a)
}

// draw puts the data exactly into a rectangle, and the axes around it, so that panels line up.
func (p panel) draw(c vg.Canvas, data vg.Rectangle) {
	chart := gonum.New()
	chart.BackgroundColor = nil
	p.x.configure(&chart.X)
	p.y.configure(&chart.Y)
	chart.Add(p)
	outer := draw.Canvas{Canvas: c, Rectangle: data}
	for range 4 { // the room that the labels take depends a little on the size
		inner := chart.DataCanvas(outer)
		outer.Min, outer.Max = outer.Min.Add(data.Min.Sub(inner.Min)), outer.Max.Add(data.Max.Sub(inner.Max))
	}
	chart.Draw(outer)
}

func (a axis) configure(to *gonum.Axis) {
	to.Min, to.Max, to.Padding = a.low, a.high, 0
	to.Label.Text, to.Label.Padding = a.label, 4
	for _, style := range []*text.Style{&to.Label.TextStyle, &to.Tick.Label} {
		style.Font, style.Color = lettering(12).Font, ink
	}
	to.Tick.Marker, to.Tick.Length = gonum.ConstantTicks(a.ticks), 4
	to.LineStyle = draw.LineStyle{Color: ink, Width: 1}
	if to.Tick.LineStyle = to.LineStyle; a.log {
		to.Scale = gonum.LogScale{}
	}
}

// bare returns the axis with its ticks, but no words.
func (a axis) bare() axis {
	ticks := make([]gonum.Tick, len(a.ticks))
	for i, t := range a.ticks {
		ticks[i].Value = t.Value
	}
	a.label, a.ticks = "", ticks
	return a
}
