package midi

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	for _, count := range []int{8, 16, 32, 64} {
		declareSliderTable(count, false)
		declareSliderTable(count, true)
	}
	for _, count := range []int{16, 32} {
		name := fmt.Sprintf("s%db14", count)
		unit := func() ugens.Unit { return &fineSliders{count: count} }
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: fmt.Sprintf("A bank of %d values of 14 bits, each from two controllers of one channel.", count),
			Params: "xfirst, xmore: the value of each\nichannel: from 1 to 16\nisetting: for each, its coarse and its fine controller, its least and greatest value, " +
				"the value that it starts on (which the i-rate form lacks), and a table that shapes it (0 for a straight line)",
			Example: sounding(resultList(count)+" "+name+" 1"+strings.Repeat(", 20, 52, 220, 440, 300, 0", count), "k1"),
			Forms: []builtin.Form{
				{Signature: "ifirst, imore... <- ichannel, isetting...", Effects: builtin.UsesBus, Once: (&fineSliders{count: count}).once},
				{Signature: "kfirst, kmore... <- ichannel, isetting...", Effects: builtin.UsesBus, New: unit},
			},
		})
	}
	builtin.Declare(builtin.Opcode{
		Name: "sliderKawai", Family: family, Doc: "The volume, controller 7, of each of the 16 channels.",
		Params: "kfirst, kmore: the value of each\nisetting: for each, its least and greatest value, the value that it starts on, " +
			"and a table that shapes it (0 or less for a straight line)",
		Example: sounding(resultList(midi.Channels)+" sliderKawai 220, 440, 330, 0"+strings.Repeat(", 0, 1, 1, 0", midi.Channels-1), "k1"),
		Forms:   []builtin.Form{{Signature: "kfirst, kmore... <- isetting...", Effects: builtin.UsesBus, New: ugens.New[volumes]}},
	})
}

func declareSliderTable(count int, lags bool) {
	name, fields, row := fmt.Sprint("slider", count, "table"), "", ", 20, 220, 440, 330, 0"
	doc := fmt.Sprintf("Keeps the values of %d controllers of one channel in a table.", count)
	if lags {
		name, doc, fields, row = name+"f", doc+" Each is smoothed.", ", and the cutoff of its smoothing in Hz", row+", 8"
	}
	unit := func() ugens.Unit { return &sliderTable{count: count, lags: lags} }
	builtin.Declare(builtin.Opcode{
		Name: name, Family: family, Doc: doc,
		Params: "kmoved: 1 in a period in which a controller has moved, and otherwise 0; always 1 if they are smoothed\nichannel: from 1 to 16\nifn: the table to write\n" +
			"ioffset: the point that takes the first value\nisetting: for each, its controller, its least and greatest value, the value that it starts on, " +
			"and its shape (0 for a straight line, -1 for an exponential one, or a table, with which the start is from 0 to 1)" + fields,
		Example: sounding("ivalues ftgen 0, 0, 64, -2, 0\nkmoved "+name+" 1, ivalues, 0"+strings.Repeat(row, count), "table:k(0, ivalues) + 100 * kmoved"),
		Forms:   []builtin.Form{{Signature: "kmoved <- ichannel, ifn, ioffset, isetting...", Effects: builtin.UsesBus | builtin.WritesTables, New: unit}},
	})
}

type volumes struct{ sliders }

func (v *volumes) Init(c *ugens.Init) (err error) {
	const volume, width = 7, 4
	if setup := builtin.Setup(c); len(setup.Results) != midi.Channels || len(setup.Args) != width*midi.Channels {
		return fmt.Errorf("it needs %d results, and %d settings for each", midi.Channels, width)
	}
	v.each = make([]slider, midi.Channels)
	for i := 0; i < len(v.each) && err == nil; i++ {
		err = v.each[i].openAt(c, i+1, volume, i*width)
	}
	return err
}

// fineSlider has seven more bits in a second controller.
type fineSlider struct {
	slider
	fine slot
}

const fineSteps = 1<<14 - 1

func (s *fineSlider) scale(coarse, fine float64) float64 {
	share := (float64(coarse*128) + fine) / fineSteps
	if s.shape != nil {
		place := float64(min(max(share, 0), 1) * float64(s.shape.Len()))
		point := min(int(place), s.shape.Len()-1)
		share = between(s.shape.Data[point], s.shape.Data[point+1], place-float64(point))
	}
	return between(s.low, s.high, share)
}

type fineSliders struct {
	count int
	each  []fineSlider
}

// open reads width settings for each slider, of which the table is the last.
func (f *fineSliders) open(c *ugens.Init, width int) ([]fineSlider, error) {
	if setup := builtin.Setup(c); len(setup.Results) != f.count || len(setup.Args) != 1+width*f.count {
		return nil, fmt.Errorf("it needs %d results, and a channel with %d settings for each", f.count, width)
	}
	channel, err := channelAt(c, 0)
	if err != nil {
		return nil, err
	}
	each := make([]fineSlider, f.count)
	for i := range each {
		s, arg := &each[i], 1+i*width
		for j, part := range []*slot{&s.slot, &s.fine} {
			number, err := numberAt(c, arg+j)
			if err != nil {
				return nil, err
			}
			*part = openSlot(c, channel, number)
		}
		if s.low, s.high = c.Float(arg+2), c.Float(arg+3); c.Float(arg+width-1) > 0 {
			if s.shape, err = c.Table(c.Float(arg + width - 1)); err != nil {
				return nil, err
			}
		}
	}
	return each, nil
}

func (f *fineSliders) once(c *ugens.Init) error {
	each, err := f.open(c, 5)
	for i, s := range each {
		c.Set(i, s.scale(s.value(), s.fine.value()))
	}
	return err
}

func (f *fineSliders) Init(c *ugens.Init) (err error) {
	const width = 6
	f.each, err = f.open(c, width)
	for i, s := range f.each {
		start := c.Float(i*width + 5)
		share := (start - s.low) / (s.high - s.low)
		if !(share >= 0 && share <= 1) {
			return outOfRange(i+1, start)
		}
		steps := int(float64(share*fineSteps) + 0.5)
		s.set(float64(steps >> 7))
		s.fine.set(float64(steps & 127))
	}
	return err
}

func (f *fineSliders) Process(b *ugens.Block) {
	for i := range f.each {
		s, out := &f.each[i], b.Out(i)
		fine := b.Temp(0)[:len(out)]
		s.read(b, out)
		s.fine.read(b, fine)
		for n, coarse := range out {
			out[n] = s.scale(coarse, fine[n])
		}
	}
}

func outOfRange(slider int, start float64) error {
	return fmt.Errorf("slider %d starts on %g, which is outside its range", slider, start)
}

type tabledSlider struct {
	slider
	exponential bool
	position    float64 // of the controller in the last period
}

func (s *tabledSlider) open(c *ugens.Init, channel, arg, ordinal int) error {
	number, err := numberAt(c, arg)
	if err != nil {
		return err
	}
	start, shape := c.Float(arg+3), c.Float(arg+4)
	s.slot, s.low, s.high, s.position = openSlot(c, channel, number), c.Float(arg+1), c.Float(arg+2), -1
	share := (start - s.low) / (s.high - s.low)
	switch s.exponential = shape == -1; {
	case s.exponential:
		share = math.Log(start/s.low) / math.Log(s.high/s.low)
	case shape != 0:
		if s.shape, err = c.Table(shape); err != nil {
			return err
		}
		share = start
	}
	if !(share >= 0 && share <= 1) {
		return outOfRange(ordinal, start)
	}
	s.set(math.Floor(float64(share*127) + 0.5))
	return nil
}

type sliderTable struct {
	count, offset int
	lags          bool
	table         *ugens.Table
	each          []tabledSlider
}

func (t *sliderTable) Init(c *ugens.Init) error {
	width := 5
	if t.lags {
		width++
	}
	if len(builtin.Setup(c).Args) != 3+width*t.count {
		return fmt.Errorf("it needs a channel, a table, an offset and %d settings for each of %d sliders", width, t.count)
	}
	channel, err := channelAt(c, 0)
	if err != nil {
		return err
	}
	if t.table, err = builtin.HostOf(c).WritableTable(c.Float(1)); err != nil {
		return err
	}
	if !(c.Float(2) >= 0 && c.Float(2) < float64(t.table.Len()-t.count+1)) {
		return fmt.Errorf("table %d has %d points, so %d values from point %g on do not fit", t.table.Number, t.table.Len(), t.count, c.Float(2))
	}
	t.offset, t.each = int(c.Float(2)), make([]tabledSlider, t.count)
	for i := 0; i < t.count && err == nil; i++ {
		if err = t.each[i].open(c, channel, 3+i*width, i+1); t.lags {
			t.each[i].lag = newLag(c.Float(2+(i+1)*width), c.KR())
		}
	}
	return err
}

func (t *sliderTable) Process(b *ugens.Block) {
	moved := 0.0
	for i := range t.each {
		s := &t.each[i]
		position := s.value()
		if position == s.position && !t.lags {
			continue
		}
		s.position, moved = position, 1
		value := s.scale(position)
		if s.exponential {
			value = s.low * simd.PowOf(s.high/s.low, position/127)
		}
		if t.offset+i < t.table.Len() { // the table may have been made again
			t.table.Data[t.offset+i] = s.next(value)
		}
	}
	b.Out(0)[0] = moved
}
