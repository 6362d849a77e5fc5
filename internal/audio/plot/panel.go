package plot

import (
	"image/color"
	"math"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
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

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

var typesetter = sync.OnceValue(func() text.Handler {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err)
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{{Font: sans, Face: face}})}
})

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.From(sans, size), Handler: typesetter()}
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

// tickLength and labelGap are in pixels.
const tickLength, labelGap = 4, 3

// draw puts the data exactly into a rectangle, and the axes around it, so that panels line up.
func (p panel) draw(c vg.Canvas, data vg.Rectangle) {
	a := area{Canvas: draw.Canvas{Canvas: c, Rectangle: data}}
	a.x = func(value float64) vg.Length { return a.X(p.x.share(value)) }
	a.y = func(value float64) vg.Length { return a.Y(p.y.share(value)) }
	for _, t := range p.x.ticks {
		a.line(gridColor, 1, a.point(t.value, p.y.low), a.point(t.value, p.y.high))
	}
	for _, t := range p.y.ticks {
		a.line(gridColor, 1, a.point(p.x.low, t.value), a.point(p.x.high, t.value))
	}
	p.paint(a)
	p.x.drawBelow(a)
	p.y.drawBeside(a)
}

var axisLine = draw.LineStyle{Color: ink, Width: 1}

func (a axis) drawBelow(c area) {
	style, y := lettering(12), c.Min.Y
	style.XAlign, style.YAlign = text.XCenter, text.YTop
	c.StrokeLine2(axisLine, c.Min.X, y, c.Max.X, y)
	for _, t := range a.ticks {
		at := c.x(t.value)
		c.StrokeLine2(axisLine, at, y, at, y-tickLength)
		c.FillText(style, vg.Point{X: at, Y: y - tickLength}, t.label)
	}
	c.FillText(style, vg.Point{X: c.Center().X, Y: y - tickLength - style.Height("0") - labelGap}, a.label)
}

func (a axis) drawBeside(c area) {
	style, x, widest := lettering(12), c.Min.X, vg.Length(0)
	style.XAlign, style.YAlign = text.XRight, text.YCenter
	c.StrokeLine2(axisLine, x, c.Min.Y, x, c.Max.Y)
	for _, t := range a.ticks {
		at := c.y(t.value)
		c.StrokeLine2(axisLine, x, at, x-tickLength, at)
		c.FillText(style, vg.Point{X: x - tickLength - labelGap, Y: at + 1}, t.label)
		widest = max(widest, style.Width(t.label))
	}
	style.XAlign, style.YAlign, style.Rotation = text.XCenter, text.YBottom, math.Pi/2
	c.FillText(style, vg.Point{X: x - tickLength - widest - 3*labelGap, Y: c.Center().Y}, a.label)
}

// bare returns the axis with its ticks, but no words.
func (a axis) bare() axis {
	ticks := make([]tick, len(a.ticks))
	for i, t := range a.ticks {
		ticks[i].value = t.value
	}
	a.label, a.ticks = "", ticks
	return a
}
