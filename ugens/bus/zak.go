package bus

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/zak"
)

func init() {
	declare := func(name, doc, example, signature string, form builtin.Form) {
		form.Signature, form.Effects = signature, form.Effects|builtin.UsesBus
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Forms: []builtin.Form{form},
			Params: `
				iaudio, icontrol: the highest audio location and the highest control location, from 0 to 100000
				xindex: the location, from 0; a fraction is dropped
				xres: what the location holds
				xsig: the value to store
				kgain: a factor
				imix: 0 replaces what the location holds; otherwise it adds
				kfirst, klast: the first and the last location; a klast of -1 stands for kfirst`,
			Example: "zakinit 2, 2\ninstr 1\n" + example + "\nendin",
		})
	}
	const (
		audio   = "zaw oscili:a(.2, 440), 1\nzawm oscili:a(.2, 660), 1\nout zar:a(1)\nzacl 0, 2"
		control = "zkw line:k(200, p3, 400), 1\nzkwm 100, 1\nout oscili:a(.3, zkr:k(1))\nzkcl 0, 2"
		atInit  = "ziw 300, 1\nziwm 140, 1\nout oscili:a(.3, zir:i(1))"
	)
	unit := func(u func() ugens.Unit) builtin.Form { return builtin.Form{New: u} }
	declare("zakinit", "Makes the zak space: audio and control locations from 0 to the given numbers.", audio, "<- iaudio, icontrol", builtin.Form{Once: makeZak})
	declare("zar", "Reads a zak audio location.", audio, "ares <- kindex", unit(ugens.New[zakAudioReader]))
	declare("zarg", "Reads a zak audio location, times a gain.", "zaw oscili:a(1, 440), 1\nout zarg:a(1, .3)", "ares <- kindex, kgain", unit(ugens.New[zakAudioReader]))
	declare("zaw", "Writes a zak audio location.", audio, "<- asig, kindex", unit(ugens.New[zakAudioWriter]))
	declare("zawm", "Adds to a zak audio location, or writes it if imix is 0.", audio, "<- asig, kindex, imix=1", unit(ugens.New[zakAudioWriter]))
	declare("zacl", "Clears a range of zak audio locations, or one.", audio, "<- kfirst, klast=-1", unit(ugens.New[zakAudioClearer]))
	declare("zkr", "Reads a zak control location.", control, "kres <- kindex", unit(ugens.New[zakControlReader]))
	declare("zkw", "Writes a zak control location.", control, "<- ksig, kindex", unit(ugens.New[zakControlWriter]))
	declare("zkwm", "Adds to a zak control location, or writes it if imix is 0.", control, "<- ksig, kindex, imix=1", unit(ugens.New[zakControlWriter]))
	declare("zkcl", "Clears a range of zak control locations.", control, "<- kfirst, klast", unit(ugens.New[zakControlClearer]))
	declare("zir", "Reads a zak control location at init time.", atInit, "ires <- iindex", builtin.Form{Once: readZakAtInit})
	declare("ziw", "Writes a zak control location at init time.", atInit, "<- isig, iindex", builtin.Form{Once: writeZakAtInit})
	declare("ziwm", "Adds to a zak control location at init time, or writes it if imix is 0.", atInit, "<- isig, iindex, imix=1", builtin.Form{Once: writeZakAtInit})
}

const maxZak = 100_000

func makeZak(c *ugens.Init) error {
	audio, control := c.Float(0), c.Float(1)
	switch space := zak.Of(c); {
	case space.Audio > 0:
		return errors.New("zakinit may be used only once")
	case !(audio >= 0 && audio <= maxZak && control >= 0 && control <= maxZak):
		return fmt.Errorf("zakinit needs sizes from 0 to %d", maxZak)
	default:
		*space = zak.Space{Audio: int(audio) + 1, Control: int(control) + 1}
	}
	return nil
}

// locations is the zak locations that one argument can pick.
type locations[T any] struct {
	choice[T]
	size int
}

func openAudio(l *locations[builtin.Port], c *ugens.Init, arg int, access builtin.Access) error {
	if l.size = zak.Of(c).Audio; l.size == 0 {
		return zak.ErrMissing
	}
	l.open(c, arg, 0, l.size, func(index int, sometimes builtin.Access) builtin.Port {
		return builtin.HostOf(c).Port(builtin.Address{Space: builtin.Zak, Index: index}, access|sometimes)
	})
	return nil
}

func openControl(l *locations[builtin.Cell], c *ugens.Init, arg int, access builtin.Access) error {
	if l.size = zak.Of(c).Control; l.size == 0 {
		return zak.ErrMissing
	}
	l.open(c, arg, 0, l.size, func(index int, sometimes builtin.Access) builtin.Cell {
		return builtin.HostOf(c).Cell(builtin.Address{Space: builtin.Zak, Index: index}, access|sometimes)
	})
	return nil
}

// use is choice.each, with a failure for a location that does not exist.
func (l *locations[T]) use(b *ugens.Block, use func(T)) {
	l.each(b, func(option T, ok bool, _, _ int) {
		if ok {
			use(option)
		} else {
			b.Fail("%v", zak.Outside(b.At(l.arg, 0)+l.bias, l.size))
		}
	})
}

type zakAudioReader struct{ locations[builtin.Port] }

func (z *zakAudioReader) Init(c *ugens.Init) error {
	return openAudio(&z.locations, c, 0, builtin.Reads)
}

func (z *zakAudioReader) Process(b *ugens.Block) {
	if z.settled {
		z.only.Read(b, b.Out(0))
	} else {
		z.use(b, func(port builtin.Port) { port.Read(b, b.Out(0)) })
	}
	if len(builtin.Wires(b).Args) > 1 {
		simd.Mul(b.Out(0), b.Out(0), b.In(1))
	}
}

func mixes(c *ugens.Init) bool { return len(builtin.Setup(c).Args) > 2 && c.Float(2) != 0 }

type zakAudioWriter struct {
	locations[builtin.Port]
	mix bool
}

func (z *zakAudioWriter) Init(c *ugens.Init) error {
	if z.mix = mixes(c); z.mix {
		return openAudio(&z.locations, c, 1, builtin.Adds)
	}
	return openAudio(&z.locations, c, 1, builtin.Writes)
}

func (z *zakAudioWriter) Process(b *ugens.Block) {
	if z.settled {
		z.store(b, z.only)
	} else {
		z.use(b, func(port builtin.Port) { z.store(b, port) })
	}
}

func (z *zakAudioWriter) store(b *ugens.Block, port builtin.Port) {
	if z.mix {
		port.Add(b, b.In(0))
	} else {
		port.Write(b, b.In(0))
	}
}

// zakRange is the locations from argument 0 to argument 1.
type zakRange[T any] struct {
	first, size int
	members     []T
	settled     bool // the arguments are fixed, and name all members
}

func (r *zakRange[T]) bounds(first, last float64) (lo, hi int, err error) {
	if last == -1 {
		last = first
	}
	for _, index := range []float64{first, last} {
		if !(index > -1 && index < float64(r.size)) {
			return 0, 0, zak.Outside(index, r.size)
		}
	}
	if math.Trunc(first) > last {
		return 0, 0, fmt.Errorf("the first zak location, %g, lies beyond the last, %g", first, last)
	}
	return int(first), int(last) + 1, nil
}

func (r *zakRange[T]) open(c *ugens.Init, size int, open func(builtin.Address, builtin.Access) T, access builtin.Access) error {
	if r.size, r.members = size, r.members[:0]; size == 0 {
		return zak.ErrMissing
	}
	lo, hi, err := r.bounds(c.Float(0), c.Float(1))
	if r.settled = err == nil && builtin.Setup(c).Args[0].Fixed && builtin.Setup(c).Args[1].Fixed; !r.settled {
		lo, hi, access = 0, size, access|builtin.Sometimes
	}
	for r.first = lo; lo < hi; lo++ {
		r.members = append(r.members, open(builtin.Address{Space: builtin.Zak, Index: lo}, access))
	}
	return nil
}

// selected returns the members that the arguments name at the start of b.
func (r *zakRange[T]) selected(b *ugens.Block) []T {
	lo, hi, err := r.bounds(b.At(0, 0), b.At(1, 0))
	if err != nil {
		b.Fail("%v", err)
		return nil
	}
	return r.members[lo-r.first : hi-r.first]
}

// each calls use with the selected members, with b narrowed to each run in which the range stays the same.
func (r *zakRange[T]) each(b *ugens.Block, use func(*ugens.Block, []T)) {
	if r.settled {
		use(b, r.members)
		return
	}
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, 0, 1)
		whole := builtin.Wires(b).Narrow(lo, hi)
		use(b, r.selected(b))
		builtin.Wires(b).Widen(whole)
	}
}

type zakAudioClearer struct{ zakRange[builtin.Port] }

func (z *zakAudioClearer) Init(c *ugens.Init) error {
	return z.open(c, zak.Of(c).Audio, builtin.HostOf(c).Port, builtin.Clears)
}

func (z *zakAudioClearer) Process(b *ugens.Block) {
	z.each(b, clearPorts)
}

func clearPorts(b *ugens.Block, ports []builtin.Port) {
	for _, port := range ports {
		port.Clear(b)
	}
}

type zakControlClearer struct{ zakRange[builtin.Cell] }

func (z *zakControlClearer) Init(c *ugens.Init) error {
	return z.open(c, zak.Of(c).Control, builtin.HostOf(c).Cell, builtin.Writes)
}

// oneZero is a period of silence, which nothing may change.
var oneZero = []float64{0}

func (z *zakControlClearer) Process(b *ugens.Block) {
	if z.settled && b.N() == 1 {
		for _, cell := range z.members {
			cell.Write(b, oneZero)
		}
		return
	}
	z.each(b, func(b *ugens.Block, cells []builtin.Cell) {
		zeros := b.Temp(0)
		clear(zeros)
		for _, cell := range cells {
			cell.Write(b, zeros)
		}
	})
}

type zakControlReader struct{ locations[builtin.Cell] }

func (z *zakControlReader) Init(c *ugens.Init) error {
	if builtin.Setup(c).Args[0].Fixed {
		warnOutsideZak(c)
	}
	return openControl(&z.locations, c, 0, builtin.Reads)
}

func (z *zakControlReader) Process(b *ugens.Block) {
	if z.settled {
		z.only.Read(b, b.Out(0))
		return
	}
	z.each(b, func(cell builtin.Cell, ok bool, _, _ int) {
		if ok {
			cell.Read(b, b.Out(0))
		} else {
			clear(b.Out(0))
		}
	})
}

// warnOutsideZak reports whether a read misses the control locations, which gives 0.
func warnOutsideZak(c *ugens.Init) bool {
	size, index := zak.Of(c).Control, c.Float(0)
	outside := size > 0 && !(index > -1 && index < float64(size))
	if outside {
		c.Warn("%v", zak.Outside(index, size))
	}
	return outside
}

type zakControlWriter struct {
	locations[builtin.Cell]
	mix bool
	one [1]float64
}

func (z *zakControlWriter) Init(c *ugens.Init) error {
	if z.mix = mixes(c); z.mix {
		return openControl(&z.locations, c, 1, builtin.Reads|builtin.Writes)
	}
	return openControl(&z.locations, c, 1, builtin.Writes)
}

func (z *zakControlWriter) Process(b *ugens.Block) {
	switch {
	case !z.settled:
		z.use(b, func(cell builtin.Cell) { z.store(b, cell) })
	case z.mix && b.N() == 1:
		z.only.Read(b, z.one[:])
		z.one[0] += b.At(0, 0)
		z.only.Write(b, z.one[:])
	default:
		z.store(b, z.only)
	}
}

func (z *zakControlWriter) store(b *ugens.Block, cell builtin.Cell) {
	x := b.In(0)
	if z.mix { // it reads what it writes, so it plays a period at a time
		sum := b.Temp(0)
		cell.Read(b, sum)
		for k := range sum {
			sum[k] += x[k]
		}
		x = sum
	}
	cell.Write(b, x)
}

func zakCell(c *ugens.Init, arg int) (builtin.Cell, error) {
	switch size, index := zak.Of(c).Control, c.Float(arg); {
	case size == 0:
		return nil, zak.ErrMissing
	case !(index > -1 && index < float64(size)):
		return nil, zak.Outside(index, size)
	default:
		return builtin.HostOf(c).Cell(builtin.Address{Space: builtin.Zak, Index: int(index)}, 0), nil
	}
}

func readZakAtInit(c *ugens.Init) error {
	if warnOutsideZak(c) {
		c.Set(0, 0)
		return nil
	}
	cell, err := zakCell(c, 0)
	if err == nil {
		c.Set(0, cell.Value())
	}
	return err
}

func writeZakAtInit(c *ugens.Init) error {
	cell, err := zakCell(c, 1)
	switch {
	case err != nil:
	case mixes(c):
		cell.Set(c.Float(0) + cell.Value())
	default:
		cell.Set(c.Float(0))
	}
	return err
}
