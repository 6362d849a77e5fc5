package midi

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	for _, count := range []int{8, 16, 32, 64} {
		for _, lags := range []bool{false, true} {
			name, doc, fields, row := fmt.Sprint("slider", count), fmt.Sprintf("A bank of %d controllers of one channel.", count), "", ", 20, 220, 440, 330, 0"
			if lags {
				name, doc, fields, row = name+"f", doc+" Each is smoothed.", ", and the cutoff of its smoothing in Hz", row+", 8"
			}
			unit := func() ugens.Unit { return &sliders{count: count, lags: lags} }
			op := builtin.Opcode{
				Name: name, Family: family, Doc: doc, Example: sounding(resultList(count)+" "+name+" 1"+strings.Repeat(row, count), "k1"),
				Params: "xfirst, xmore: the value of each\nichannel: from 1 to 16\nisetting: for each, its controller, its least and greatest value, the value that it starts on, " +
					"and a table that shapes it (0 or less for a straight line, as in Csound)" + fields,
				Forms: []builtin.Form{{Signature: "kfirst, kmore... <- ichannel, isetting...", Effects: builtin.UsesBus, New: unit}},
			}
			builtin.Declare(op)
		}
	}
}

// resultList returns "k1, k2" and so on, for an example.
func resultList(count int) string {
	results := "k1"
	for i := 1; i < count; i++ {
		results += fmt.Sprint(", k", i+1)
	}
	return results
}

type slider struct {
	slot
	low, high float64
	shape     *ugens.Table
	lag
}

type sliders struct {
	count int
	lags  bool
	each  []slider
}

func (s *sliders) Init(c *ugens.Init) error {
	width := 5
	if s.lags {
		width++
	}
	if setup := builtin.Setup(c); len(setup.Results) != s.count || len(setup.Args) != 1+width*s.count {
		return fmt.Errorf("it needs %d results, and a channel with %d settings for each", s.count, width)
	}
	channel, err := channelAt(c, 0)
	s.each = make([]slider, s.count)
	for i := 0; i < s.count && err == nil; i++ {
		if err = s.each[i].open(c, channel, 1+i*width); s.lags {
			s.each[i].lag = newLag(c.Float(i*width+width), c.KR())
		}
	}
	return err
}

func (s *slider) open(c *ugens.Init, channel, arg int) error {
	number, err := numberAt(c, arg)
	if err != nil {
		return err
	}
	return s.openAt(c, channel, number, arg+1)
}

// openAt reads the least and the greatest value, the start and the shape from argument arg on.
func (s *slider) openAt(c *ugens.Init, channel int, number midi.Slot, arg int) (err error) {
	start, shape := c.Float(arg+2), c.Float(arg+3)
	*s = slider{slot: openSlot(c, channel, number), low: c.Float(arg), high: c.Float(arg + 1)}
	share := (start - s.low) / (s.high - s.low)
	if shape > 0 {
		if s.shape, err = c.Table(shape); err != nil {
			return err
		}
	}
	if !(share >= 0 && share <= 1) {
		return fmt.Errorf("the slider of controller %d starts on %g, which is outside its range", number, start)
	}
	s.set(math.Floor(float64(share*127) + 0.5))
	return nil
}

func (s *slider) scale(position float64) float64 {
	share := position / 127
	if s.shape != nil {
		share = s.shape.Data[int(min(max(share, 0), 1)*float64(s.shape.Len()))]
	}
	return between(s.low, s.high, share)
}

func (s *sliders) Process(b *ugens.Block) {
	for i := range s.each {
		one, out := &s.each[i], b.Out(i)
		one.read(b, out)
		before := one.last
		if scan.AllSame(out) && math.Float64bits(one.next(one.scale(out[0]))) == math.Float64bits(before) {
			simd.Fill(out, before) // it has come to rest
			continue
		}
		one.last = before
		for n, x := range out {
			out[n] = one.next(one.scale(x))
		}
	}
}
