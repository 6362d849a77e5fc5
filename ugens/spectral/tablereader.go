package spectral

import (
	"cmp"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

// bins is a complex spectrum.
type bins struct{ re, im []float64 }

func (s *bins) init(c *ugens.Init, size int) error { return allocate(c, size/2+1, &s.re, &s.im) }

// tableReader takes spectra from any place in a table that holds a sound, which it treats as a loop.
// The advance of a bin's phase from back to front, one hop later, gives its frequency.
type tableReader struct {
	find         func(number float64) (*ugens.Table, error)
	table        *ugens.Table
	channels     int
	frames       float64
	sr, ratio    float64 // ratio is frames of the table to one of the piece
	hop          float64
	fft          *fft.Real
	window, wave []float64
	front, back  bins
}

func (r *tableReader) init(c *ugens.Init, layout wire.Spectrum) error {
	*r = tableReader{find: builtin.HostOf(c).AnyTable(), channels: len(builtin.Setup(c).Results), sr: c.SR, hop: float64(layout.Hop)}
	if r.channels == 0 {
		return errors.New("the statement needs a result for each channel of the sound")
	}
	if err := cmp.Or(workspace.FFT(c, layout.Size, &r.fft), allocate(c, layout.Size, &r.window, &r.wave), r.front.init(c, layout.Size), r.back.init(c, layout.Size)); err != nil {
		return err
	}
	window.Shape(window.Hann).Fill(r.window)
	return nil
}

// choose switches to a table, or fails the note.
func (r *tableReader) choose(b *ugens.Block, number float64) bool {
	t, err := r.find(number)
	switch {
	case err != nil:
		b.Fail("%v", err)
		return false
	case max(t.Channels, 1) != r.channels || t.Len() < r.channels:
		b.Fail("table %d holds a sound with %d channels, so the statement needs as many results, not %d", t.Number, max(t.Channels, 1), r.channels)
		return false
	}
	r.table, r.frames, r.ratio = t, float64(t.Len()/r.channels), 1
	if t.SampleRate != 0 {
		r.ratio = t.SampleRate / r.sr
	}
	return true
}

// inLoop brings a position into the table.
func (r *tableReader) inLoop(position float64) float64 { return wrapInto(position, r.frames) }

// cut windows the sound from back frames before position on, read step frames apart, into r.wave.
// As measured on Csound, going back changes the frames that are read but not the weights between them.
func (r *tableReader) cut(channel int, position, back, step float64) {
	x, stride, frames := r.table.Data[channel:], r.channels, int(r.frames)
	place, position, step := r.inLoop(position-back), r.inLoop(position), r.inLoop(step)
	if i := int(place); step == 1 && i+len(r.wave) < frames {
		f := position - math.Floor(position)
		if x = x[i*stride:]; stride == 1 {
			simd.Weigh(r.wave, x, x[1:], 1-f, f)
			simd.Mul(r.wave, r.wave, r.window)
			return
		}
		for n, w := range r.window {
			r.wave[n] = w * lerp(x[n*stride], x[(n+1)*stride], f)
		}
		return
	}
	wave, end := r.wave[:len(r.window)], r.frames
	for n, w := range r.window {
		i := int(place)
		next := i + 1
		if next == frames {
			next = 0
		}
		wave[n] = w * lerp(x[i*stride], x[next*stride], position-float64(int64(position)))
		if position, place = position+step, place+step; place >= end {
			place -= end
		}
	}
}

// analyse fills back and front, and leaves the front's windowed samples in r.wave.
func (r *tableReader) analyse(channel int, position, pitch float64) {
	step := pitch * r.ratio
	r.cut(channel, position, float64(r.hop*step), step)
	r.fft.Forward(r.back.re, r.back.im, r.wave)
	r.cut(channel, position, 0, step)
	r.fft.Forward(r.front.re, r.front.im, r.wave)
}

// energy returns the power of r.wave in the bins between 0 Hz and half the rate, by Parseval's theorem.
// As measured on Csound, the cosine in the first bin counts half.
func (r *tableReader) energy() float64 {
	var squares, even, odd, first float64
	for n := 0; n < len(r.wave); n += 2 {
		a, b := r.wave[n], r.wave[n+1]
		squares, even, odd = squares+power(a, b), even+a, odd+b
		first += float64(a*(1-2*r.window[n])) + float64(b*(1-2*r.window[n+1]))
	}
	return float64(squares*float64(len(r.wave))) - power(even+odd, even-odd) - float64(first*first)
}

// rise returns the power of the last channel at a place ahead, over that which analyse has just found.
func (r *tableReader) rise(ahead, pitch float64) float64 {
	now := r.energy()
	r.cut(r.channels-1, ahead, 0, pitch*r.ratio)
	return r.energy() / now
}

// tempo moves through a table at a speed, but passes an attack at its natural pace so as not to
// smear it. The step after an attack is shortened by the number of hops that it lasted.
type tempo struct {
	position float64
	attack   int
}

// step moves on by a hop. It is an attack if the power rises by more than so many of Csound's decibels, which count double.
func (t *tempo) step(r *tableReader, speed, rise, decibels float64) {
	if speed >= 0 && speed < 1 && 20*math.Log10(rise) > decibels {
		t.position += float64(r.hop * r.ratio)
		t.attack++
		return
	}
	t.position += r.hop * r.ratio * speed / float64(1+t.attack)
	t.attack = 0
}
